//! Messages as they were sent: in SOAP envelopes, in MIME captures, and gzipped.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use niemcl::{Builder, Limit, Report, Rule};

use crate::support::*;

const SOAP: [&str; 2] =
    ["http://schemas.xmlsoap.org/soap/envelope/", "http://www.w3.org/2003/05/soap-envelope"];
const INCLUDE: &str =
    r#"<x:Include xmlns:x="http://www.w3.org/2004/08/xop/include" href="cid:1"/>"#;

fn builder() -> Builder {
    let body = r#"<xs:element name="V" type="xs:token">{BOUND}</xs:element><xs:element name="B" type="xs:base64Binary"/><xs:element name="N" type="xs:int"/>"#;
    with_list().schema_str("t.xsd", &schema(body)).xsd(true)
}

fn judge(message: impl AsRef<[u8]>) -> Report {
    builder().build().unwrap().validate_reader("m", message.as_ref()).unwrap()
}

fn envelope(version: &str, header: &str, body: &str) -> String {
    format!(
        r#"<s:Envelope xmlns:s="{version}" {PREFIXES}><s:Header>{header}</s:Header><s:Body>{body}</s:Body></s:Envelope>"#
    )
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn the_envelope_has_no_findings_and_each_payload_is_strict() {
    for version in SOAP {
        let header = r#"<w:To xmlns:w="urn:w" s:mustUnderstand="1"><t:V s:role="r">A</t:V></w:To>"#;
        let sound = judge(envelope(version, header, "<t:V>A</t:V><t:N>1</t:N>"));
        assert_eq!((verdicts(&sound).as_str(), sound.findings().count()), ("++", 0), "{sound}");
        for (header, body) in [
            ("", "<t:N>1</t:N><t:Other/>"),
            ("<t:N>x</t:N>", "<t:N>1</t:N>"),
            ("", "<s:Fault><detail><t:N>x</t:N></detail></s:Fault>"),
        ] {
            judge(envelope(version, header, body)).assert_invalid(Rule::SchemaInvalid);
        }
        assert!(has(&judge(envelope(version, "", "")), Rule::NoBindings));
    }
}

#[test]
fn the_root_part_is_judged_with_the_files_lines() {
    let root = format!(
        "Content-Type: application/xop+xml\nContent-ID: <root>\n\n<?xml version='1.0'?>\n{}",
        envelope(SOAP[0], "", &format!("<t:B>{INCLUDE}</t:B>\n<t:V>Z</t:V>"))
    );
    let parts = format!(
        "--b\nContent-Type: image/png\n\n<\0>\n--bb\n--b\n{root}\n--b\n\n<other/>\n--b--\n"
    );
    let headers = "POST / HTTP/1.1\nContent-Type: multipart/related; type=\"a;b\";\n start=\"<root>\"; boundary=b\n\npreamble\n";
    for (capture, line) in
        [(parts.clone(), 12), (parts.replace('\n', "\r\n"), 12), (format!("{headers}{parts}"), 17)]
    {
        for report in [judge(&capture), judge(gzip(capture.as_bytes()))] {
            let found: Vec<_> =
                report.findings().map(|finding| (finding.rule, finding.place.line)).collect();
            assert_eq!(found, [(Rule::CodeNotInList, Some(line))], "{report}");
        }
    }
    judge(format!("{}{parts}", headers.replace("<root>", "<gone>")))
        .assert_invalid(Rule::NotWellFormed);
}

#[test]
fn an_include_stands_only_for_an_attachment_of_binary_content() {
    judge(envelope(SOAP[0], "", &format!("<t:B>{INCLUDE}</t:B>")))
        .assert_invalid(Rule::SchemaInvalid);
    for name in ["N", "V"] {
        judge(format!(
            "--b\n\n{}\n--b--",
            envelope(SOAP[0], "", &format!("<t:{name}>{INCLUDE}</t:{name}>"))
        ))
        .assert_invalid(Rule::SchemaInvalid);
    }
}

#[test]
fn damaged_gzip_is_not_well_formed() {
    let whole = gzip(br#"<V xmlns="urn:t">A</V>"#);
    judge(&whole).assert_valid();
    judge(&whole[..whole.len() - 3]).assert_invalid(Rule::NotWellFormed);
}

#[test]
fn expansion_is_limited() {
    // Members of a gzip file follow each other, so one is packed and repeated. As an attachment,
    // they are read and dropped.
    let bomb =
        [gzip(b"--b\n\n<V xmlns='urn:t'>A</V>\n--b\n\n"), gzip(&vec![0; 1 << 20]).repeat(65)]
            .concat();
    judge(&bomb).assert_invalid(Rule::LimitExceeded);
    builder()
        .limit(Limit::GzipRatio, 2000)
        .build()
        .unwrap()
        .validate_reader("m", bomb.as_slice())
        .unwrap()
        .assert_valid();
}

#[test]
fn globs_pick_a_folders_messages() {
    let folder = Folder::new();
    folder
        .write("in/a.XML", "<a/>")
        .write("in/b.mime", "--b\n\n<a/>\n--b--")
        .write("in/old/c.mime", "<a/>");
    for (globs, said) in [
        ("", "1 message,"),
        ("--glob *.mime", "2 messages"),
        ("--glob old/* --glob a.*", "2 messages"),
    ] {
        folder.run(&format!("validate in {globs}")).expect(0, said);
    }
    folder.run("validate in --glob *.json").expect(2, "no *.json file");
}

#[test]
fn what_stands_around_the_root_part_is_passed_over() {
    let part = format!("--b\r\nContent-Type: text/xml\r\n\r\n<t:V {PREFIXES}>Z</t:V>\r\n--b--\r\n");
    let related = "Content-Type: multipart/related; boundary=b\r\n\r\n";
    for (capture, line) in [
        (format!("This is a message in MIME format.\r\n{part}"), 5),
        (format!("HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\n{related}{part}"), 9),
        (
            format!("Content-Type: multipart/mixed; boundary=a\r\n\r\n--a\r\n{related}{part}--a--"),
            9,
        ),
    ] {
        let report = judge(&capture);
        let found: Vec<_> = report.findings().map(|one| (one.rule, one.place.line)).collect();
        assert_eq!(found, [(Rule::CodeNotInList, Some(line))], "{capture}");
    }
}

#[test]
fn a_stated_charset_serves_a_message_that_declares_none() {
    let start =
        format!("--b\r\nContent-Type: text/xml; charset=ISO-8859-1\r\n\r\n<t:V {PREFIXES}>");
    let report = judge([start.as_bytes(), b"\xe9</t:V>\r\n--b--"].concat());
    assert!(report.to_string().contains("\"é\" is not a code"), "{report}");
}

#[test]
fn a_form_holds_one_message() {
    let part = |code: &str| format!("--b\r\n\r\n<t:V {PREFIXES}>{code}</t:V>\r\n");
    let form = |parts: &str| {
        judge(format!("Content-Type: multipart/form-data; boundary=b\r\n\r\n{parts}--b--\r\n"))
    };
    form(&part("A")).assert_valid();
    form(&(part("A") + &part("Z"))).assert_invalid(Rule::NotWellFormed);
}

#[test]
fn an_attachment_does_not_excuse_the_text_before_it() {
    judge(format!("--b\r\n\r\n<t:B {PREFIXES}>!{INCLUDE}</t:B>\r\n--b--"))
        .assert_invalid(Rule::SchemaInvalid);
}
