//! The library, as an engineer's tests use it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use niemcl::{Bind, Builder, CodeList, Origin, Report, Rule, Severity, Validator};

use crate::support::*;

const CATALOG: &str = "examples/towing/xml-catalog.xml";
const INVALID: &str = "examples/towing/messages/invalid.xml";

#[test]
fn threads_share_one_validator_and_all_entry_points_agree() {
    let validator = Validator::builder().catalog(CATALOG).show_bindings(true).build().unwrap();
    let text = std::fs::read_to_string(INVALID).unwrap();
    let reports = std::thread::scope(|scope| {
        let threads = [
            scope.spawn(|| validator.validate_file(INVALID).unwrap()),
            scope.spawn(|| validator.validate_str(&text)),
            scope.spawn(|| validator.validate_reader(INVALID, text.as_bytes()).unwrap()),
        ];
        threads.map(|thread| thread.join().unwrap())
    });
    assert_eq!(verdicts(&reports[0]), "----");
    assert!(
        reports
            .iter()
            .all(|report| report.to_string().replace("message.xml", INVALID)
                == reports[0].to_string())
    );
}

#[test]
fn a_binding_has_its_path_values_and_entries() {
    let validator = Validator::builder().catalog(CATALOG).show_bindings(true).build().unwrap();
    let report = validator.validate_file("examples/towing/messages/valid.xml").unwrap();
    let weight = report.bindings().nth(2).unwrap();
    assert_eq!(
        (weight.path.as_str(), weight.line, weight.column, weight.origin),
        ("/tow:TowReport/tow:Vehicle[1]/tow:Weight[1]", 8, 5, Origin::SchemaTime)
    );
    assert_eq!(
        (weight.values[0].value.as_str(), weight.entries[0].get("class")),
        ("2150.5", Some("light"))
    );
}

#[test]
fn a_failed_assertion_prints_the_report() {
    let validator = with_list().build().unwrap();
    let panic_of = |report: Report, assertion: fn(&Report)| {
        *catch_unwind(AssertUnwindSafe(|| assertion(&report)))
            .unwrap_err()
            .downcast::<String>()
            .unwrap()
    };
    let of = |value: &str| validator.validate_str(&values("#code", &[value]));
    assert!(panic_of(of("a"), Report::assert_valid).contains(r#"did you mean "A"?"#));
    assert!(
        panic_of(of("A"), |report| report.assert_invalid(Rule::CodeNotInList))
            .contains("none invalid")
    );
    assert!(
        panic_of(of("a"), |report| report.assert_invalid(Rule::UnknownColumn))
            .contains("code-not-in-list")
    );
    assert!(panic_of(validator.validate_str("<a/>"), Report::assert_valid).contains("no-bindings"));
}

#[test]
fn assert_complete_fails_until_a_gap_is_closed_or_accepted() {
    let elements = r#"<xs:element name="Root"/><xs:element name="ColorCode" type="xs:token"/>"#;
    let report = |adjust: fn(Builder) -> Builder| {
        let validator = adjust(with_list().schema_str("t.xsd", &schema(elements))).build().unwrap();
        validator.validate_str(&message("<t:ColorCode>PINK</t:ColorCode>"))
    };
    let panic_of = |report: Report| {
        *catch_unwind(AssertUnwindSafe(|| report.assert_complete()))
            .unwrap_err()
            .downcast::<String>()
            .unwrap()
    };
    let said = panic_of(report(|builder| builder));
    assert!(
        said.contains(r#"ColorCode, such as "PINK""#) && said.contains("Builder::bind"),
        "{said}"
    );
    report(|builder| builder.allow_unchecked("no-list")).assert_complete();
    let bound = report(|builder| builder.bind(Bind::new("{urn:t}ColorCode", "urn:l:a")));
    bound.assert_complete();
    bound.assert_invalid(Rule::CodeNotInList);
    assert!(panic_of(with_list().build().unwrap().validate_str("<a>")).contains("error["));
}

#[test]
fn a_string_is_text_whatever_it_declares() {
    let list = CodeList::from_rows("list", ["code"], [["é"]]).unwrap();
    let validator =
        Validator::builder().code_list("urn:l:a", &list).deny_warnings(true).build().unwrap();
    for encoding in ["ISO-8859-1", "UTF-16"] {
        validator
            .validate_str(&format!(
                "<?xml version='1.0' encoding='{encoding}'?>{}",
                values("#code", &["é"])
            ))
            .assert_valid();
    }
    assert!(CodeList::from_rows("list", ["a", "b"], [["x"]]).is_err());
}

#[test]
fn a_cut_report_keeps_its_counts_and_its_errors() {
    let notes =
        r#"<t:V cli:codeListURI="urn:l:a" cli:codeListConstrainingIndicator="false">B</t:V>"#
            .repeat(5);
    let report = with_list()
        .max_findings(2)
        .build()
        .unwrap()
        .validate_str(&message(&format!("{notes}\n<t:V cli:codeListURI=\"urn:l:a\">B</t:V>")));
    assert_eq!(
        report.findings().map(|finding| finding.severity).collect::<Vec<_>>(),
        [Severity::Note, Severity::Error]
    );
    let summary = report.summary();
    assert_eq!((summary.errors, summary.notes, summary.omitted), (1, 5, 4));
    assert!(report.to_string().contains("4 more findings of message.xml not listed"));
}

#[test]
fn a_finding_about_a_list_stands_once_among_many_messages() {
    let validator = Validator::builder().list_str("urn:l:a", "code;name\nA;x\n").build().unwrap();
    let report: Report = (0..3).map(|_| validator.validate_str(&values("#code", &["A"]))).collect();
    assert_eq!(
        (report.set_findings().count(), report.summary().warnings, report.documents().len()),
        (1, 1, 3)
    );
}

#[test]
fn very_many_identifiers_are_all_judged() {
    let body: String = (0..3000)
        .map(|n| {
            format!(
                r#"<t:V cli:codeListURI="urn:x:{n}">A</t:V><t:V cli:codeListURI="urn:l:a">A</t:V>"#
            )
        })
        .collect();
    let summary =
        with_list().max_findings(1).build().unwrap().validate_str(&message(&body)).summary();
    assert_eq!((summary.bindings, summary.invalid_bindings), (6000, 3000));
}
