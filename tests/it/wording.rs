//! The library names its own methods, and only the program names options.

use niemcl::{Builder, ConvertOptions, Limit, ListFormat, Report, ReportFormat, Validator};
use serde_json::Value;

use crate::support::*;

/// A report in each format. SARIF's table of rules is the manual's, and is left out.
fn written(report: &Report) -> String {
    let mut all = Vec::new();
    for format in
        [ReportFormat::Text, ReportFormat::Json, ReportFormat::Junit, ReportFormat::Github]
    {
        report.write(format, &mut all).unwrap();
    }
    let mut sarif = Vec::new();
    report.write(ReportFormat::Sarif, &mut sarif).unwrap();
    let mut sarif: Value = serde_json::from_slice(&sarif).unwrap();
    sarif["runs"][0]["tool"].take();
    format!("{}{sarif}", String::from_utf8(all).unwrap())
}

/// Reports of faults whose remedy is a setting.
fn reports(new: fn() -> Builder) -> Vec<String> {
    let list = |text: &str| new().list_str("urn:l:a", text);
    let twice = |builder: Builder, message: &str| {
        let validator = builder.build().unwrap();
        written(&[message; 2].into_iter().map(|text| validator.validate_str(text)).collect())
    };
    let check = |builder: Builder| written(&builder.build().unwrap().check().unwrap());
    let wrong = values("#code", &["B", "C"]);
    let unbound =
        schema(r#"<xs:element name="Root"/><xs:element name="ColorCode" type="xs:token"/>"#);
    let drifted = schema(
        r#"<xs:simpleType name="S">{BOUND}<xs:restriction base="xs:token"><xs:enumeration value="B"/></xs:restriction></xs:simpleType>"#,
    );
    vec![
        twice(new(), &wrong),
        twice(new(), "<a/>"),
        twice(list("code\n"), &wrong),
        twice(list("code\nA\n").max_findings(1), &wrong),
        twice(new().limit(Limit::Depth, 1), &wrong),
        twice(list("code\n").skip_empty_lists(true), &wrong),
        twice(new().external("urn:l:a"), &wrong),
        twice(new().schema_str("t.xsd", &unbound), &message("<t:ColorCode>A</t:ColorCode><t:X/>")),
        check(list("code\n")),
        check(list(&format!("code\n{}", "A\n".repeat(9)))),
        check(list("code\nA\n").schema_str("t.xsd", &drifted)),
    ]
}

/// Errors and findings outside reports, whose remedy is a setting.
fn errors_outside_reports(new: fn() -> Builder) -> Vec<String> {
    let folder = Folder::new();
    let codelist = |id| format!(r#"<Codelist agencyID="X" id="{id}" version="1.0"/>"#);
    folder.write("two.xml", sdmx(&(codelist("A") + &codelist("B"))));
    let lists = new().list_str("urn:l:a", "code\n=1+1\n").build_lists().unwrap();
    let convert =
        |format| lists.get("urn:l:a").unwrap().convert(format, &ConvertOptions::default());
    vec![
        new().xsd(true).build().unwrap_err().to_string(),
        new().iepd(folder.path("")).build().unwrap_err().to_string(),
        lists.get("urn:l:b").unwrap_err().to_string(),
        lists.open(folder.path("two.xml"), None).unwrap_err().to_string(),
        convert(ListFormat::Genericode).unwrap_err().to_string(),
        convert(ListFormat::Csv).unwrap().findings[0].to_string(),
    ]
}

fn names_an_option(text: &str) -> bool {
    let starts_word = |rest: &str| rest.starts_with(|c: char| c.is_ascii_lowercase());
    text.split("--").skip(1).any(starts_word) || text.contains("`niemcl ")
}

#[test]
fn the_library_names_no_option() {
    let said = [reports(Validator::builder), errors_outside_reports(Validator::builder)].concat();
    let lines: Vec<_> =
        said.iter().flat_map(|text| text.lines()).filter(|line| names_an_option(line)).collect();
    assert!(lines.is_empty(), "{}", lines.join("\n"));
}

#[test]
fn the_program_names_an_option_for_each_of_those_faults() {
    let new = || Validator::builder().command_line_wording(true);
    for text in [reports(new), errors_outside_reports(new)].concat() {
        assert!(names_an_option(&text) && !text.contains("Builder::"), "{text}");
    }
}
