//! Bindings from outside the schema, and lists that are empty.

use niemcl::{Bind, Builder, Rule};

use crate::support::*;

const COMPONENTS: &str = r#"<xs:element name="Root"/>
    <xs:simpleType name="ColorType"><xs:restriction base="xs:token"/></xs:simpleType>
    <xs:attribute name="tint" type="xs:token"/>
    <xs:element name="Color" type="t:ColorType"/>
    <xs:element name="Shade" substitutionGroup="t:Color"/>
    <xs:element name="Car"><xs:complexType><xs:sequence><xs:element ref="t:Color"/></xs:sequence><xs:attribute ref="t:tint"/></xs:complexType></xs:element>
    <xs:element name="Twin"/><xs:attribute name="Twin"/>"#;

fn bound(bind: Bind) -> Builder {
    with_list().schema_str("t.xsd", &schema(COMPONENTS)).bind(bind)
}

#[test]
fn a_name_reaches_what_an_annotation_on_it_would() {
    let body = message(r#"<t:Color>A</t:Color><t:Car t:tint="X"><t:Shade>B</t:Shade></t:Car>"#);
    for (name, expected) in [
        ("t:Color", "+-"),
        ("{urn:t}Color", "+-"),
        ("t:ColorType", "+-"),
        ("t:Shade", "-"),
        ("t:tint", "-"),
        ("t:Car/t:Color", "-"),
        ("t:Root/t:Color", "+"),
        ("t:Root/t:Car/@t:tint", "-"),
        ("t:Root/@t:tint", ""),
    ] {
        let report = bound(Bind::new(name, "urn:l:a")).build().unwrap().validate_str(&body);
        assert_eq!(verdicts(&report), expected, "{name}");
    }
}

#[test]
fn a_name_that_is_unknown_or_ambiguous_stops_the_run_with_a_suggestion() {
    for (name, meant) in [
        ("t:Colour", "t:Color"),
        ("x:Color", "t:Color"),
        ("Color", "t:Color"),
        ("t:Twin", "element(t:Twin)"),
        ("t:Kar/t:Color", "t:Car"),
    ] {
        let error = bound(Bind::new(name, "urn:l:a")).build().unwrap_err().to_string();
        assert!(error.contains(meant), "{name}: {error}");
    }
}

#[test]
fn check_judges_them_and_names_their_place() {
    let report =
        bound(Bind::new("t:Color", "urn:l:a").column("hue")).build().unwrap().check().unwrap();
    let finding = report.findings().find(|finding| finding.rule == Rule::UnknownColumn).unwrap();
    assert!(finding.place.file.contains("t:Color"), "{report}");
    let report = bound(Bind::new("t:Car/t:Root", "urn:l:a")).build().unwrap().check().unwrap();
    assert!(has(&report, Rule::UnreachableElement), "{report}");
}

#[test]
fn a_list_may_be_named_by_its_file() {
    let folder = Folder::new();
    folder.write("t.xsd", schema(COMPONENTS)).write("m.xml", message("<t:Color>B</t:Color>"));
    folder.write("my/b.gc", codes("b", &["B"])).write("a.csv", "code\nA\n");
    let run = folder.run("validate --schema t.xsd --bind t:Color=my\\b.gc m.xml");
    run.expect(0, "1 binding");
    assert!(!run.out.contains("note"), "{}", run.out);
    folder.run("validate --schema t.xsd --bind t:Color=a.csv m.xml").expect(1, "--bind t:Color");
    assert_ne!(folder.run("validate --schema t.xsd --bind t:Color=gone.csv m.xml").status, 0);
}

#[test]
fn an_empty_list_is_one_finding_in_text_and_can_be_skipped() {
    let empty = niemcl::Validator::builder().list_str("urn:l:a", "code\n");
    let body = values("#code", &["A", "B", "C"]);
    let report = empty.clone().build().unwrap().validate_str(&body);
    assert_eq!((report.findings().count(), report.to_string().matches("error[").count()), (3, 1));
    assert!(report.to_string().contains("skip_empty_lists"), "{report}");
    let summary = empty.skip_empty_lists(true).build().unwrap().validate_str(&body).summary();
    assert_eq!((summary.errors, summary.skipped_bindings), (0, 3));
}
