//! Files as people save them: each gives the clean file's result, or a message that names the cause.

use crate::support::*;

fn utf_16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// The ways in which editors and tools save one text.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let is_xml = text.starts_with('<');
    let declaring = |encoding: &str| {
        if is_xml {
            format!("<?xml version=\"1.0\" encoding=\"{encoding}\"?>{text}")
        } else {
            text.to_owned()
        }
    };
    let marked = |text: &str| format!("\u{FEFF}{text}");
    vec![
        marked(text).into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        utf_16(&marked(&declaring("UTF-16")), u16::to_le_bytes),
        utf_16(&marked(&declaring("utf-8")), u16::to_be_bytes),
        utf_16(&declaring("UTF-16LE"), u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(&declaring("windows-1252")).0.into(),
        declaring("UTF-16").into(),
        declaring("US-ASCII").into(),
        if is_xml {
            format!("<!DOCTYPE x [<!ENTITY e \"é\">]>{}", text.replace('é', "&e;"))
        } else {
            format!("{text}\n\n")
        }
        .into(),
    ]
}

#[test]
fn every_kind_of_file_is_read_in_every_encoding() {
    let json = r#"{"opencoli":"0.1.2",
        "codeList":{"columnSet":{"columns":[{"id":"code","type":"string"}]},"dataSet":{"rows":[[{"value":"é"}]]}}}"#;
    let bind =
        |list: &str, value: &str| format!("<t:V cli:codeListURI=\"urn:l:{list}\">{value}</t:V>\n");
    let body = [
        bind("csv", "é"),
        bind("b", "é"),
        bind("json", "é"),
        "<t:E/>\n".to_owned(),
        bind("csv", "e"),
    ]
    .concat();
    let entries = r#"<uri name="urn:t" uri="t.xsd"/><uri name="urn:l:a" uri="é.csv"/>
        <uri name="urn:l:csv" uri="é.csv"/><uri name="urn:l:b" uri="b.gc"/><uri name="urn:l:json" uri="c.json"/>"#;
    let files = [
        ("xml-catalog.xml", catalog(entries)),
        (
            "t.xsd",
            schema(r#"<xs:element name="E" type="xs:token" default="é">{BOUND}</xs:element>"#),
        ),
        ("é.csv", "code,name\né,x\n".to_owned()),
        ("b.gc", codes("b", &["é"])),
        ("c.json", json.to_owned()),
        ("m.xml", message(&body)),
    ];
    let folder = Folder::new();
    files.iter().for_each(|(name, text)| _ = folder.write(name, text));
    for (name, text) in &files {
        for (number, form) in saved_forms(text).iter().enumerate() {
            let run = folder.write(name, form).run("validate m.xml");
            assert!(
                run.out.contains("5 bindings: 1 invalid") && run.out.contains("m.xml:6:"),
                "form {number} of {name}:\n{}{}",
                run.out,
                run.err
            );
        }
        folder.write(name, text);
    }
}

#[test]
fn csv_dialects_give_the_clean_result_and_a_warning() {
    let folder = Folder::new();
    folder.write("m.xml", values("#code", &["A", "NA", "007", "7"]));
    for (list, guess) in [
        ("name;code\n1,5;A\nx;NA\nx;007\n", "semicolons"),
        ("code;name, long\nA;x, y\nNA;x, y\n007;x, y\n", "semicolons"),
        ("name\tcode\nx\tA\nx\tNA\nx\t007", "tabs"),
        ("sep=|\r\nname|code\r\nx|A\r\nx|NA\r\nx|007\r\n", "sep= line"),
        ("\"sep=;\"\ncode\nA\nNA\n007\n", "sep= line"),
        ("\ncode,name\nA,x\n,\n\nNA,x\n007,x\n", "3 blank rows"),
        ("code,,\nA,,\nNA\n007,,\n", "empty columns"),
    ] {
        let run = folder.write("a.csv", list).run("validate --list urn:l:a=a.csv m.xml");
        ["4 bindings: 1 invalid", "leading zeros", guess]
            .into_iter()
            .for_each(|text| run.expect(1, text));
    }
}

#[test]
fn an_unmatched_value_names_its_likely_cause() {
    let folder = Folder::new();
    for (list, column, value, cause) in [
        ("Colors\ncode\nA\n", "#code", "B", "title"),
        ("Colors,2024\nname,code\nx,A\n", "#code", "A", "title"),
        ("Colors\nA,x\nB,y\n", "#code", "A", "title"),
        ("A,x\nB,y\n", "#code", "A", "read as the header"),
        ("code\nA\u{A0}\n", "#code", "A", "differ in spaces"),
        ("code\nE\u{301}\n", "#code", "É", "Unicode"),
        ("code\n\"22,5\"\n", "#code", "22.5", "local spelling"),
        ("code\n25.12.2024\n", "#code", "2024-12-25", "local spelling"),
        ("code,name\nA,Alpha\n", "#code", "Alpha", r#"did you mean "A"?"#),
        (
            "minimum-inclusive\n2024-01-01\n25/12/2024\n",
            "#range",
            "2023-01-01",
            "a.csv:3 cannot be read as xs:date; write a date as",
        ),
        ("minimum-inclusive\n1\n", "#range", "2,5", "decimal comma"),
        ("code,name\nA,x\r\nB,\"open\nC,\"y\"\n", "#code", "A", "a.csv:3: a quote that opens"),
        ("code,name\r\"A\r\",x\rB\r", "#code", "A", "a.csv:4: this row has 1 cell"),
    ] {
        folder
            .write("a.csv", list)
            .write("m.xml", values(column, &[value]))
            .run("validate --list urn:l:a=a.csv m.xml")
            .expect(1, cause);
    }
}

#[test]
fn a_typo_is_found_in_a_long_list_too() {
    let list: String = (0..5000).map(|number| format!("K{:06}\n", 111 * number)).collect();
    let validator =
        niemcl::Validator::builder().list_str("urn:l:a", &format!("code\n{list}")).build().unwrap();
    for slip in ["k000999", "K00999", "K0009999", "K000989", "0K00999"] {
        let report = validator.validate_str(&values("#code", &[slip])).to_string();
        assert!(report.contains(r#""K000999""#), "{report}");
    }
}

#[test]
fn a_default_in_a_message_s_dtd_binds() {
    let doctype = r#"<!DOCTYPE t:Root [<!ATTLIST t:V cli:codeListURI CDATA "urn:l:a">]>"#;
    let report = with_list()
        .build()
        .unwrap()
        .validate_str(&format!("{doctype}{}", message("<t:V>A</t:V><t:V>B</t:V>")));
    assert_eq!(verdicts(&report), "+-");
}

#[test]
fn bytes_outside_the_declared_encoding_are_an_error_with_their_place() {
    let folder = Folder::new();
    folder.write("m.xml", b"<a>\ncaf\xE9</a>").run("validate m.xml").expect(1, "m.xml:2:4");
    folder
        .write("m.xml", b"<?xml version='1.0' encoding='EBCDIC'?><a/>")
        .run("validate m.xml")
        .expect(1, "EBCDIC is not supported");
}
