//! Lists that could be misread, or matched in a way that their authors did not mean.

use niemcl::{Report, Rule, Validator};

use crate::support::*;

fn judge(list: &str, column: &str, texts: &[&str]) -> Report {
    let builder = Validator::builder().list_str("urn:l:a", list).show_bindings(true);
    builder.build().unwrap().validate_str(&values(column, texts))
}

fn says(report: &Report, words: &str) -> bool {
    report.to_string().contains(words)
}

#[test]
fn a_match_on_an_incomplete_row_draws_a_warning() {
    let ranges = "minimum-inclusive,maximum-exclusive,name\n0,10,low\n";
    let required = genericode(
        "CodeList",
        "a",
        &format!(
            "<ColumnSet>{}</ColumnSet><SimpleCodeList><Row><Value><SimpleValue>0</SimpleValue></Value></Row></SimpleCodeList>",
            ["minimum-inclusive", "maximum-inclusive"].map(|name| format!(
                r#"<Column Id="{name}" Use="required"><CanonicalUri>http://reference.niem.gov/niem/specification/code-lists/4.0/column/{name}</CanonicalUri><Data Type="integer"/></Column>"#
            )).concat()
        ),
    );
    for (list, column, value, lacks) in [
        ("code,name\nA,Ay\n,Heading\n", "name", "Heading", "has no code"),
        ("status,unit\n,KMT\n", "#code", "", "nothing in the column"),
        (&format!("{ranges},,unknown\n"), "#range", "999", "no bound at all"),
        (&required, "#range", "999", "required bound"),
    ] {
        let report = judge(list, column, &[value]);
        assert!(verdicts(&report) == "+" && says(&report, lacks), "{report}");
    }
    for (list, column, value) in [
        ("code,name\nA,Ay\n,Heading\n", "name", "Ay"),
        (&format!("{ranges}10,,high\n"), "#range", "999"),
    ] {
        assert!(!has(&judge(list, column, &[value]), Rule::MissingValue), "{list}");
    }
}

#[test]
fn an_empty_value_is_no_integer_but_an_absent_child_matches_an_empty_cell() {
    let types = r#"<xs:element name="N" type="xs:integer"><xs:annotation><xs:appinfo>
          <clsa:SimpleCodeListBinding codeListURI="urn:l:n" columnName="size"/></xs:appinfo></xs:annotation></xs:element>
        <xs:element name="C" type="xs:integer"/>
        <xs:element name="P"><xs:annotation><xs:appinfo><clsa:ComplexCodeListBinding codeListURI="urn:l:n">
          <clsa:ElementCodeListBinding elementName="t:C" columnName="size"/></clsa:ComplexCodeListBinding></xs:appinfo></xs:annotation></xs:element>"#;
    let builder =
        with_list().list_str("urn:l:n", "code,size\nA,1\nB,\n").schema_str("t.xsd", &schema(types));
    let report =
        builder.build().unwrap().validate_str(&message("<t:N/><t:N> </t:N><t:N>1</t:N><t:P/>"));
    assert_eq!(verdicts(&report), "--++");
    assert!(!has(&report, Rule::MissingValue), "{report}");
}

#[test]
fn spaces_in_a_header_change_no_verdict() {
    for header in
        ["minimum-inclusive, maximum-exclusive", " minimum-inclusive ,maximum-exclusive\u{A0}"]
    {
        assert_eq!(
            verdicts(&judge(&format!("{header}\n50, 3500\n"), "#range", &["60", "999999"])),
            "+-"
        );
    }
    let spaced = "name, code\n\"a, b\", \"X, Y\"\n5\" nail, Z\n";
    assert_eq!(verdicts(&judge(spaced, "#code", &["X, Y", "Z"])), "++");
    assert_eq!(verdicts(&judge(spaced, "name", &["a, b"])), "+");
}

#[test]
fn points_that_group_thousands_are_named() {
    let header = "minimum-inclusive;maximum-exclusive\n";
    for (rows, is_named) in [
        ("1.234;3.567", true),
        ("500;1.000.000", true),
        ("0.080;0.150", false),
        ("1.5;3.500", false),
    ] {
        assert_eq!(
            says(&judge(&format!("{header}{rows}"), "#range", &["2"]), "group thousands"),
            is_named,
            "{rows}"
        );
    }
    let decimal = message(r#"<t:V xsi:type="xs:decimal" cli:codeListURI="urn:l:a">1</t:V>"#);
    let validator = Validator::builder().list_str("urn:l:a", "code\n1.000\n").build().unwrap();
    assert!(says(&validator.validate_str(&decimal), "group thousands"));
}

#[test]
fn check_and_convert_warn_of_rows_that_are_no_entries() {
    let folder = Folder::new();
    for (list, remark) in [
        ("AL,Alabama\nAK,Alaska\n", "looks like a code"),
        ("101,Theft\n102,Fraud\n", "looks like a code"),
        ("red,Red\nblue,Blue\n", "looks like a code"),
        ("code,name\nA,Ay\n\u{FEFF}Code,Name\nB,Bee\n", "repeats the header"),
        ("code,name,fee\nA,Ay,5\nTotal,,5\n", "looks like a total"),
    ] {
        folder.write("a.csv", list).run("check a.csv").expect(0, remark);
        folder.run("convert a.csv --to csv").expect(0, remark);
    }
    for clean in [
        "MAKE,MODEL\nFORD,F150\n",
        "ST,Region\nAL,1\n",
        "code,name\nF,Female\nTOTAL,Both sexes\n",
        "color\nred\n",
    ] {
        folder.write("a.csv", clean).run("check --deny-warnings a.csv").expect(0, "0 errors");
    }
    assert_eq!(verdicts(&judge("code\nA\ncode\nB\n", "#code", &["code", "B"])), "-+");
}

#[test]
fn no_stub_in_a_folder_hides_the_rows() {
    let described = genericode("CodeList", "a", &format!("<ColumnSet>{CODE_COLUMN}</ColumnSet>"));
    for stub in [described, codes("a", &[])] {
        let folder = Folder::new();
        folder
            .write("d/1.gc", stub)
            .write("d/2.gc", codes("a", &["A"]))
            .write("d/3.tsv", "code\tname\n");
        let run = folder.write("m.xml", values("#code", &["A"])).run("validate --list d m.xml");
        run.expect(0, "none invalid");
        run.expect(0, "3.tsv");
    }
}

#[test]
fn a_near_identifier_is_named_unless_a_message_uses_it() {
    let folder = Folder::new();
    folder
        .write("c.xml", catalog(r#"<uri name="urn:l:colors" uri="a.csv"/>"#))
        .write("a.csv", "code\nA\n");
    for name in ["color", "colors"] {
        folder.write(
            &format!("{name}.xml"),
            message(&format!(r#"<t:V cli:codeListURI="urn:l:{name}">A</t:V>"#)),
        );
    }
    let run = |rest: &str| folder.run(&format!("validate --deny-warnings --catalog c.xml {rest}"));
    run("--list urn:l:color=a.csv colors.xml").expect(1, "--list urn:l:colors=a.csv");
    run("--list urn:l:color=a.csv colors.xml color.xml").expect(0, "none invalid");
    run("--list urn:l:makes=a.csv colors.xml").expect(0, "none invalid");
}

#[test]
fn what_is_not_read_is_named() {
    let old_sdmx =
        r#"<Structure xmlns="http://www.SDMX.org/resources/SDMXML/schemas/v2_0/message"/>"#;
    for (list, name) in [
        (old_sdmx, "SDMX 2.0"),
        (r#"{"data": {"codelists": []}}"#, "SDMX-JSON"),
        ("// made by a tool\n{\"codeList\": {}}", "comment"),
        (&format!("<?xml version='1.1'?>{}", codes("a", &["&#1;"])), "XML 1.1"),
    ] {
        let report = judge(list, "#code", &["A"]);
        assert!(verdicts(&report) == "?" && says(&report, name), "{report}");
    }
}

#[test]
fn a_letter_of_another_script_is_named_on_either_side() {
    assert!(says(&judge("code\n\u{421}A\n", "#code", &["CA"]), "The list has \u{421} (U+0421)"));
    assert!(says(&judge("code\nIT\n", "#code", &["\u{399}T"]), "The value has \u{399} (U+0399)"));
}

#[test]
fn very_long_numbers_and_formats_are_read() {
    let digits = "1".repeat(70_000);
    let list = format!(
        r#"{{"codeList": {{"columnSet": {{"columns": [{{"id": "code", "type": "number"}}]}},
        "dataSet": {{"rows": [{{"code": {digits}e1}}, {{"code": 1e401}}]}}}}}}"#
    );
    let report = judge(&list, "#code", &[&format!("{digits}0")]);
    assert!(verdicts(&report) == "+" && has(&report, Rule::CapReached));

    let mut workbook = rust_xlsxwriter::Workbook::new();
    let format = rust_xlsxwriter::Format::new().set_num_format(format!("0.{}", "0".repeat(70_000)));
    workbook
        .add_worksheet()
        .write(0, 0, "code")
        .unwrap()
        .write_with_format(1, 0, 7, &format)
        .unwrap();
    let folder = Folder::new();
    folder.write("a.xlsx", workbook.save_to_buffer().unwrap());
    folder.run("convert a.xlsx --to csv").expect(0, &format!("7.{}", "0".repeat(70_000)));
}

#[test]
fn the_findings_of_the_set_respect_max_findings() {
    let types =
        r#"<xs:element name="Root"/><xs:element name="V" type="xs:token">{BOUND}</xs:element>"#;
    let validator =
        with_list().schema_str("t.xsd", &schema(types)).max_findings(5).build().unwrap();
    let report = |first: usize| {
        let body: String =
            (first..first + 20).map(|number| format!("<X xmlns='urn:x:{number}'/>")).collect();
        validator.validate_str(&message(&format!("{body}<t:V>A</t:V>")))
    };
    let whole: Report = [report(0), report(10)].into_iter().collect();
    let summary = whole.summary();
    assert_eq!((whole.set_findings().count(), summary.notes, summary.omitted), (5, 30, 25));
}
