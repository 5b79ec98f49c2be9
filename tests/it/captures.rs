//! Messages as they were sent: in SOAP envelopes, in MIME captures, and gzipped.

use std::io::Write;
use std::sync::LazyLock;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::Compression;
use flate2::write::GzEncoder;
use niemcl::{Builder, Limit, MessageOptions, Report, Rule, Validator};

use crate::support::*;

const SOAP: [&str; 2] =
    ["http://schemas.xmlsoap.org/soap/envelope/", "http://www.w3.org/2003/05/soap-envelope"];
const INCLUDE: &str =
    r#"<x:Include xmlns:x="http://www.w3.org/2004/08/xop/include" href="cid:1"/>"#;

fn builder() -> Builder {
    let body = r#"<xs:element name="V" type="xs:token">{BOUND}</xs:element><xs:element name="B" type="xs:base64Binary"/><xs:element name="N" type="xs:int"/><xs:element name="S" type="xs:string"/><xs:element name="H" type="xs:hexBinary"/>"#;
    with_list().schema_str("t.xsd", &schema(body)).xsd(true)
}

fn judge(message: impl AsRef<[u8]>) -> Report {
    static VALIDATOR: LazyLock<Validator> = LazyLock::new(|| builder().build().unwrap());
    VALIDATOR.validate_reader("m", message.as_ref()).unwrap()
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
        "--b\nContent-Type: image/png\n\n<\0>\n--bb\n--b\n{root}\n--b\nContent-ID: <1>\n\n%PDF\n--b--\n"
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
    for name in ["N", "V", "S", "H"] {
        judge(format!(
            "--b\n\n{}\n--b\nContent-ID: <1>\n\n--b--",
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

const GOOD: &str = "<V xmlns='urn:t'>A</V>";
const BAD: &str = "<V xmlns='urn:t'>Z</V>";
const XML: &str = "Content-Type: text/xml\r\n";

/// A multipart body with its header. Each part has its own headers and blank line.
fn multipart(subtype: &str, boundary: &str, parts: &[&[u8]]) -> Vec<u8> {
    let mut all =
        format!("Content-Type: multipart/{subtype}; boundary={boundary}\r\n\r\n").into_bytes();
    for part in parts {
        all.extend([b"--", boundary.as_bytes(), b"\r\n", part, b"\r\n"].concat());
    }
    [all, format!("--{boundary}--\r\n").into_bytes()].concat()
}

fn entity(headers: &str, content: impl AsRef<[u8]>) -> Vec<u8> {
    [headers.as_bytes(), b"\r\n", content.as_ref()].concat()
}

fn request(headers: &str, content: impl AsRef<[u8]>) -> Vec<u8> {
    entity(&format!("POST /desk HTTP/1.1\r\n{headers}"), content)
}

fn chunked(bytes: &[u8]) -> Vec<u8> {
    let chunk =
        |data: &[u8]| [format!("{:x};a=b\r\n", data.len()).as_bytes(), data, b"\r\n"].concat();
    bytes.chunks(11).chain([&b""[..]]).flat_map(chunk).collect()
}

fn found(report: &Report) -> Vec<Rule> {
    report.findings().map(|finding| finding.rule).collect()
}

/// The same XML as a part in each encoding.
fn encoded_parts(xml: &str) -> Vec<Vec<u8>> {
    let base64 = |bytes: &[u8]| {
        BASE64_STANDARD.encode(bytes).as_bytes().chunks(7).collect::<Vec<_>>().join(&b"\r\n"[..])
    };
    let long = format!("<!--{}-->{xml}", "=x".repeat(20_000));
    let escaped = |xml: &str| xml.replace('=', "=3D").replace("urn", "u= \r\nrn");
    let utf_16 = |bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("\u{feff}{xml}\n").encode_utf16().flat_map(bytes).collect()
    };
    let in_base64 =
        "Content-Type: application/octet-stream\r\nContent-Transfer-Encoding: BASE64\r\n";
    let quoted = "Content-Transfer-Encoding: quoted-printable (a comment)\r\n";
    vec![
        entity(XML, xml),
        entity("", xml),
        entity("Content-Type: text/plain; name=\"a.xml\"\r\n", xml),
        entity(in_base64, base64(xml.as_bytes())),
        entity(in_base64, base64(long.as_bytes())),
        entity(in_base64, base64(&gzip(xml.as_bytes()))),
        entity(quoted, escaped(xml)),
        entity(quoted, escaped(&long)),
        entity(XML, utf_16(u16::to_le_bytes)),
        entity(XML, utf_16(u16::to_be_bytes)),
        multipart("related", "in", &[&entity(XML, xml)]),
        entity("Content-Type: message/rfc822\r\n", entity(&format!("From: a\r\n{XML}"), xml)),
    ]
}

/// The same XML as the body of a request in each coding, and as tools save those.
fn encoded_requests(xml: &str) -> Vec<Vec<u8>> {
    let (in_chunks, packed) = ("Transfer-Encoding: chunked\r\n", "Content-Encoding: gzip\r\n");
    let both = format!("{in_chunks}{packed}");
    let parts = format!("--b\r\n{XML}\r\n{xml}\r\n--b--");
    let related = "Content-Type: multipart/related (a; boundary=c); type=text/xml;\r\n boundary=\"b\" (d)\r\n";
    let gzipped = gzip(xml.as_bytes());
    vec![
        request(XML, format!("{xml}\r\n")),
        request(&format!("Content-Length: {}\r\n", xml.len()), xml),
        request(in_chunks, chunked(xml.as_bytes())),
        request(&format!("{packed}Content-Length: {}\r\n", gzipped.len()), &gzipped),
        request(packed, &gzipped),
        request(&both, chunked(&gzipped)),
        request(&both, format!("{xml}\n")),
        request(related, &parts),
        request(&format!("{related}{both}"), chunked(&gzip(parts.as_bytes()))),
        format!("HTTP/2 200\ncontent-type: text/xml\n\n{xml}\n").into_bytes(),
    ]
}

#[test]
fn a_message_is_judged_in_each_encoding() {
    let text = entity("Content-Type: text/plain\r\n", "<b>See</b> the file.\r\n-- \r\nThe clerk");
    let page = entity("Content-Type: text/html\r\n", "<p>See the file.");
    let words = multipart("alternative", "alt", &[&text, &page]);
    for (xml, rules) in [(GOOD, &[][..]), (BAD, &[Rule::CodeNotInList])] {
        let mails =
            encoded_parts(xml).into_iter().map(|part| multipart("mixed", "b", &[&words, &part]));
        for capture in mails.chain(encoded_requests(xml)) {
            let report = judge(&capture);
            assert_eq!(found(&report), rules, "{report}{}", capture.escape_ascii());
            assert!(report.is_complete(), "{}", capture.escape_ascii());
        }
    }
}

#[test]
fn a_further_message_is_on_record_or_judged() {
    let first = entity(XML, GOOD);
    let mut captures: Vec<_> =
        encoded_parts(BAD).iter().map(|part| multipart("mixed", "b", &[&first, part])).collect();
    for before in encoded_requests(GOOD) {
        captures.extend(encoded_requests(BAD).iter().map(|after| [&before[..], after].concat()));
    }
    let field =
        |xml| entity("Content-Disposition: form-data; name=a\r\nContent-Type: text/plain\r\n", xml);
    captures.push(multipart("form-data", "b", &[&field("yes"), &field(GOOD), &field(BAD)]));
    for after in
        [format!("--b\n\n{BAD}\n--b--"), format!("text\n--c\n{XML}\n{BAD}\n--c--"), BAD.to_owned()]
    {
        captures.push(format!("--b\n\n{GOOD}\n--b--\n{after}").into_bytes());
    }
    let (recording, judging) =
        (builder().build().unwrap(), builder().payloads(true).build().unwrap());
    for capture in captures {
        let report = recording.validate_reader("m", capture.as_slice()).unwrap();
        assert_eq!(found(&report), [Rule::UncheckedContent], "{report}{}", capture.escape_ascii());
        assert!(!report.is_complete());
        let report = judging.validate_reader("m", capture.as_slice()).unwrap();
        assert_eq!(found(&report), [Rule::CodeNotInList], "{report}{}", capture.escape_ascii());
    }
}

#[test]
fn a_payload_has_a_name_and_its_fault_hides_nothing() {
    let parts = [
        entity("Content-ID: <early>\r\n", "<a><b></a>"),
        entity("Content-ID: <root>\r\n", format!("<B xmlns='urn:t'>{INCLUDE}</B>")),
        entity("Content-ID: <1>\r\n", r#"{"a": 1}"#),
        entity("Content-Disposition: attachment; filename*=utf-8''a%20b.xml\r\n", GOOD),
        entity("Content-Transfer-Encoding: base64\r\n", BASE64_STANDARD.encode(BAD)),
    ];
    let capture = multipart("related; start=\"<root>\"", "b", &parts.each_ref().map(Vec::as_slice));
    let report = judge(&capture);
    let mut names: Vec<_> = report.unchecked().iter().map(|gap| gap.name.as_str()).collect();
    names.sort_unstable();
    assert_eq!(names, ["1", "a b.xml", "early", "part 5"]);
    report.assert_valid();
    let report =
        builder().payloads(true).build().unwrap().validate_reader("m", capture.as_slice()).unwrap();
    let place = |rule| {
        report
            .findings()
            .find(|one| one.rule == rule)
            .map(|one| (one.place.file.as_str(), one.place.line))
    };
    assert_eq!(place(Rule::NotWellFormed), Some(("m", Some(6))), "{report}");
    assert_eq!(place(Rule::CodeNotInList), Some(("m (part 5)", Some(1))), "{report}");
    assert!(!report.is_complete());
}

#[test]
fn the_stated_type_outranks_a_preamble() {
    let mut options = MessageOptions::default();
    options.content_type = "multipart/related; boundary=b".to_owned();
    let validator = builder().build().unwrap();
    let other = format!("--c\n\n{GOOD}\n--c--");
    for preamble in
        [GOOD, &other, &format!("Content-Type: multipart/related; boundary=c\n\n{other}")]
    {
        let body = format!("{preamble}\n--b\n\n{BAD}\n--b--");
        let report = validator.validate_reader_with("m", body.as_bytes(), &options).unwrap();
        report.assert_invalid(Rule::CodeNotInList);
    }
    validator.validate_reader_with("m", GOOD.as_bytes(), &options).unwrap().assert_valid();
}

#[test]
fn an_include_stands_alone_and_names_a_part() {
    let capture = |content: &str, id: &str| {
        format!("--b\n\n<B xmlns='urn:t'>{content}</B>\n--b\nContent-ID: <{id}>\n\n%PDF\n--b--")
    };
    for xsd in [false, true] {
        let validator = builder().xsd(xsd).build().unwrap();
        let judge = |capture: String| validator.validate_reader("m", capture.as_bytes()).unwrap();
        assert!(judge(capture(&format!("\n {INCLUDE}\n"), "1")).is_complete());
        assert!(judge(capture(&INCLUDE.replace("cid:1", "cid:a%40b"), "a@b")).is_complete());
        judge(capture(INCLUDE, "2")).assert_invalid(Rule::NotWellFormed);
        judge(capture(&INCLUDE.replace("cid:", ""), "1")).assert_invalid(Rule::NotWellFormed);
        let extended = INCLUDE.replace("/>", &format!(">{BAD}</x:Include>"));
        assert!(!judge(capture(&extended, "1")).is_complete());
        for content in [format!("QQ=={INCLUDE}"), format!("{INCLUDE}QQ=="), INCLUDE.repeat(2)] {
            let rule = if xsd { Rule::SchemaInvalid } else { Rule::NotWellFormed };
            judge(capture(&content, "1")).assert_invalid(rule);
        }
    }
}

#[test]
fn a_capture_that_is_cut_off_is_never_complete() {
    let parts = multipart("related", "b", &[&entity(XML, GOOD), &entity("", "%PDF-1.7")]);
    let chunks = request("Transfer-Encoding: chunked\r\n", chunked(GOOD.as_bytes()));
    // What is left out here is the last line break, or the end of the last chunk's line.
    for (whole, spare) in [(parts, 2), (chunks, 8)] {
        for length in 0..whole.len() - spare {
            assert!(!judge(&whole[..length]).is_complete(), "{}", whole[..length].escape_ascii());
        }
        assert!(judge(&whole[..whole.len() - 12]).to_string().contains("is cut off"));
    }
}

/// A good request, and a response whose stated length may be wrong.
fn exchange(media_type: &str, stated_length: usize, content: &str) -> Vec<u8> {
    let headers = format!(
        "HTTP/1.1 200 OK\r\nContent-Type: {media_type}\r\nContent-Length: {stated_length}\r\n"
    );
    [request(XML, format!("{GOOD}\r\n")), entity(&headers, content)].concat()
}

#[test]
fn a_skipped_body_takes_no_message_with_it() {
    let validator = builder().payloads(true).build().unwrap();
    let bodies =
        [("text/plain", "ok"), ("text/html", "<html>ok</html>"), ("application/pdf", "%PDF-1.7")];
    for (media_type, content) in bodies {
        let whole = exchange(media_type, content.len(), content);
        assert!(judge(&whole).is_complete(), "{}", judge(&whole));
        for capture in [
            [exchange(media_type, 5000, content), b"\r\n".to_vec(), request(XML, BAD)].concat(),
            [&whole, BAD.as_bytes()].concat(),
            [&whole, format!("\r\n{BAD}").as_bytes()].concat(),
            [&whole, format!("\r\n12:00:01 INFO Payload: {BAD}").as_bytes()].concat(),
        ] {
            let report = validator.validate_reader("m", capture.as_slice()).unwrap();
            assert_eq!(found(&report), [Rule::CodeNotInList], "{}", capture.escape_ascii());
        }
    }
}

#[test]
fn markup_inside_a_skipped_body_is_no_payload() {
    let pdf = format!("%PDF-1.7\n{BAD}\n%%EOF\n");
    assert!(judge(exchange("application/pdf", pdf.len(), &pdf)).is_complete());
    let signed = format!("--b\n\n{GOOD}\n--b--\nThe clerk <clerk@example.org> {{on leave}}");
    assert!(judge(signed).is_complete());
}

#[test]
fn an_exchange_that_ends_in_its_response_is_cut_off() {
    let whole = exchange("application/pdf", 8, "%PDF-1.7");
    let response = request(XML, format!("{GOOD}\r\n")).len() + "HTTP/1.1 200".len();
    for length in response..whole.len() - "\r\n".len() {
        let report = judge(&whole[..length]);
        assert!(report.to_string().contains("is cut off"), "{}", whole[..length].escape_ascii());
    }
    assert!(judge(exchange("text/plain", 0, "").trim_ascii_end()).is_complete());
}

#[test]
fn an_attachment_that_is_named_as_a_message_is_never_skipped() {
    let headers = "Content-Type: application/octet-stream; name=a.xml\r\n";
    let parts = [entity(XML, GOOD), entity(headers, BASE64_STANDARD.encode(BAD))];
    let report = judge(multipart("mixed", "b", &parts.each_ref().map(Vec::as_slice)));
    assert_eq!(report.unchecked()[0].name, "a.xml");
}

#[test]
fn a_capture_may_be_saved_as_utf_16() {
    for capture in [request(XML, BAD), multipart("related", "b", &[&entity(XML, BAD)])] {
        let text = format!("\u{FEFF}{}", String::from_utf8(capture).unwrap());
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let report = judge(text.encode_utf16().flat_map(to_bytes).collect::<Vec<_>>());
            assert_eq!(found(&report), [Rule::CodeNotInList], "{report}");
        }
    }
}

#[test]
fn a_delimiter_is_found_at_each_offset_of_a_read() {
    let validator = builder().build().unwrap();
    for length in 16_300..16_400 {
        let filler = entity("", "x".repeat(length));
        let capture = multipart("mixed", "b", &[&filler, &entity(XML, BAD), &filler]);
        let report = validator.validate_reader("m", capture.as_slice()).unwrap();
        assert_eq!(found(&report), [Rule::CodeNotInList], "{length}");
    }
}

#[test]
fn nesting_and_nested_expansion_are_limited() {
    let nested = (0..40)
        .fold(entity(XML, GOOD), |inner, n| multipart("mixed", &format!("b{n}x"), &[&inner]));
    judge(nested).assert_invalid(Rule::LimitExceeded);
    let zeros = gzip(&vec![0; 1 << 20]).repeat(33);
    let response = entity("HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n", zeros);
    judge([request(XML, format!("{GOOD}\n")), response.repeat(2)].concat())
        .assert_invalid(Rule::LimitExceeded);
}

#[test]
fn content_that_cannot_be_decoded_is_on_record() {
    let part = entity("Content-Transfer-Encoding: x-uuencode\r\n", "begin 644 a.xml");
    let response = entity("HTTP/1.1 200 OK\r\nContent-Encoding: br\r\n", b"\x1b\x03\0");
    for capture in [
        multipart("mixed", "b", &[&entity(XML, GOOD), &part]),
        [request(XML, format!("{GOOD}\n")), response].concat(),
    ] {
        let report = judge(capture);
        assert!(
            !report.is_complete() && report.to_string().contains("cannot be decoded"),
            "{report}"
        );
    }
}

#[test]
fn a_charset_must_agree_with_the_declaration() {
    for (charset, rules) in
        [("utf8", &[][..]), ("us-ascii", &[]), ("ISO-8859-1", &[Rule::GuessedEncoding])]
    {
        let xml = format!("<?xml version='1.0' encoding='UTF-8'?>{GOOD}");
        assert_eq!(
            found(&judge(request(&format!("Content-Type: text/xml; charset={charset}\r\n"), xml))),
            rules
        );
    }
}

#[test]
fn what_is_no_message_is_named() {
    let log = |line: &str| format!("{line}\n{GOOD}").into_bytes();
    for (file, said) in [
        (b"%PDF-1.7\n--b\n\n<a/>".to_vec(), "a PDF document"),
        (b"\x89PNG\r\n".to_vec(), "a PNG image"),
        (b"{\\rtf1".to_vec(), "(RTF)"),
        (zip(&[("[Content_Types].xml", b"<a/>")]), "an Office file"),
        (request("Content-Type: application/pdf\r\n", "%PDF-1.7"), "a PDF document"),
        (log("INFO: sent"), "text before the XML on line 2"),
        (log("12:30:01 sent"), "text before the XML on line 2"),
        (log("[2026-01-05 12:30] sent"), "text before the XML on line 2"),
    ] {
        let report = judge(file);
        report.assert_invalid(Rule::NotWellFormed);
        assert!(report.to_string().contains(said), "{report}");
    }
}

/// The report on a sound message with this part after it, when payloads are judged.
fn with_further_part(part: &[u8]) -> Report {
    let capture = multipart("mixed", "b", &[&entity(XML, GOOD), part]);
    builder().payloads(true).build().unwrap().validate_reader("m", capture.as_slice()).unwrap()
}

#[test]
fn a_forwarded_mail_is_read_however_long_its_first_header_is() {
    for (media_type, length) in [("message/rfc822", 40_000), ("application/octet-stream", 2_000)] {
        let mail = entity(&format!("DKIM-Signature: {}\r\n{XML}", "x".repeat(length)), BAD);
        with_further_part(&entity(&format!("Content-Type: {media_type}\r\n"), mail))
            .assert_invalid(Rule::CodeNotInList);
    }
}

#[test]
fn an_encoded_file_name_shows_a_text_part_to_be_a_message() {
    for name in ["=?UTF-8?Q?Antr=C3=A4g.xml?=", "=?utf-8?B?QW50csOkZw==?= =?utf-8?b?LnhtbA?="] {
        let part = entity(&format!("Content-Type: text/plain; name=\"{name}\"\r\n"), BAD);
        with_further_part(&part).assert_invalid(Rule::CodeNotInList);
        let unjudged = judge(multipart("mixed", "b", &[&entity(XML, GOOD), &part]));
        assert_eq!(unjudged.unchecked()[0].name, "Anträg.xml");
    }
}

#[test]
fn each_mail_of_an_mbox_file_is_read() {
    let mail =
        |body: &[u8]| [b"From a@example.org Mon Jan 1 00:00:00 2024\nTo: b\n", body].concat();
    let text = mail(b"Content-Type: text/plain\n\nFrom here on\nNote: all is well\n\n");
    let [good, bad] = [GOOD, BAD].map(|xml| mail(&entity(XML, format!("{xml}\n\n"))));
    let validator = builder().payloads(true).build().unwrap();
    let judge = |mails: &[&[u8]]| validator.validate_reader("m", &*mails.concat()).unwrap();
    assert_eq!(found(&judge(&[&text.repeat(40), &good, &text])), []);
    assert_eq!(found(&judge(&[&good, &text, &bad])), [Rule::CodeNotInList]);
}

#[test]
fn a_message_inside_text_is_recorded() {
    let after_message = |media_type: &str, body: &str| {
        let further = request(&format!("Content-Type: {media_type}\r\n"), body);
        [request(XML, format!("{GOOD}\r\n")), further].concat()
    };
    let form = "application/x-www-form-urlencoded";
    let preamble = format!("Content-Type: multipart/related; boundary=b\r\n\r\nSee\r\n{BAD}\r\n");
    for capture in [
        after_message(form, "a=1&xml=%3CV+xmlns%3D%27urn%3At%27%3EZ%3C%2FV%3E"),
        after_message("text/event-stream", "event: a\ndata: {\"t:V\": \"Z\"}\n"),
        after_message("text/plain", &format!("OK\r\n\r\n{BAD}")),
        format!("{preamble}--b\r\n{XML}\r\n{GOOD}\r\n--b--").into_bytes(),
    ] {
        let report = judge(capture);
        assert_eq!((found(&report), report.is_complete()), (vec![Rule::UncheckedContent], false));
    }
    judge(after_message(form, "a=1&b=%3C2")).assert_complete();
}

#[test]
fn the_lines_of_a_transfer_encoding_are_one_list() {
    let headers = "Transfer-Encoding: gzip\r\nTransfer-Encoding: chunked\r\n";
    let report = judge(request(headers, chunked(&gzip(BAD.as_bytes()))));
    assert_eq!(found(&report), [Rule::CodeNotInList]);
}

#[test]
fn ascii_conflicts_with_a_declaration_only_if_the_text_goes_beyond_it() {
    for (text, expected) in [(&b"e"[..], &[][..]), (b"\xe9", &[Rule::GuessedEncoding])] {
        let start = b"<?xml version='1.0' encoding='iso-8859-1'?><S xmlns='urn:t'>";
        let xml = [start, text, b"</S>"].concat();
        let report = judge(request("Content-Type: text/xml; charset=us-ascii\r\n", xml));
        assert_eq!(found(&report), expected);
    }
}

#[test]
fn the_parts_of_a_capture_share_the_limit_on_entities() {
    let xml = format!("<!DOCTYPE S [<!ENTITY e '{}'>]><S xmlns='urn:t'>&e;</S>", "x".repeat(600));
    let validator = builder().payloads(true).limit(Limit::EntitySize, 1000).build().unwrap();
    for (parts, is_refused) in [(1, false), (2, true)] {
        let capture = multipart("mixed", "b", &vec![&*entity(XML, &xml); parts]);
        let report = validator.validate_reader("m", capture.as_slice()).unwrap();
        assert_eq!(has(&report, Rule::LimitExceeded), is_refused, "{report}");
    }
}
