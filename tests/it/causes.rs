//! What is reported where a fault of the schema keeps content from being judged.

use niemcl::{Report, Rule, StructureValidity, Validator};

use crate::support::{CODE_KEY, Folder, genericode, message, schema};

fn validator(folder: &Folder) -> Validator {
    Validator::builder().iepd(folder.path("p")).xsd(true).build().unwrap()
}

fn pair(root: &str, prefix: &str) -> String {
    format!(
        r#"<xs:element name="{root}" xmlns:g="urn:gone"><xs:complexType><xs:sequence><xs:element name="a" type="{prefix}:A"/><xs:element name="b" type="{prefix}:B"/></xs:sequence></xs:complexType></xs:element>"#
    )
}

#[test]
fn a_missing_document_draws_one_finding_for_the_set_and_one_for_each_message() {
    let import = r#"<xs:import namespace="urn:gone" schemaLocation="gone.xsd"/>"#;
    let include = r#"<xs:include schemaLocation="gone.xsd"/>"#;
    for (link, prefix, second) in [(import, "g", "Other"), (include, "t", "Root")] {
        let folder = Folder::new();
        for root in ["Root", second] {
            folder
                .write(&format!("p/{root}.xsd"), schema(&(link.to_owned() + &pair(root, prefix))));
        }
        let one = |root: &str| format!(r#"<t:{root} xmlns:t="urn:t"><a/><b/></t:{root}>"#);
        let envelope = format!(
            r#"<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/"><e:Body>{}</e:Body></e:Envelope>"#,
            one("Root").repeat(2)
        );
        let validator = validator(&folder);
        let report: Report =
            [one(second), envelope].iter().map(|text| validator.validate_str(text)).collect();
        let rules: Vec<_> = report.findings().map(|finding| finding.rule).collect();
        let expected = [Rule::UnresolvedSchema, Rule::MissingComponent, Rule::MissingComponent];
        assert_eq!(rules, expected, "{report}");
        assert_eq!(report.summary().unchecked, 6, "{report}");
    }
}

/// A package whose root takes any elements, and whose schema of `urn:b` is cut short.
fn broken_package() -> Folder {
    let folder = Folder::new();
    folder.write("p/t.xsd", schema(
        r#"<xs:import namespace="urn:b"/><xs:element name="Typeless" type="t:Gone"/><xs:element name="Root"><xs:complexType><xs:sequence><xs:any maxOccurs="9"/></xs:sequence></xs:complexType></xs:element>"#,
    ));
    folder.write(
        "p/b.xsd",
        r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:b">"#,
    );
    folder
}

const NEEDS_BROKEN: &str = r#"<x xmlns="urn:b"/><y xmlns="urn:b"/>"#;

#[test]
fn a_broken_schema_leaves_a_message_not_judged_and_not_valid() {
    let validator = validator(&broken_package());
    for text in [message(NEEDS_BROKEN), r#"<Typeless xmlns="urn:t"/>"#.to_owned()] {
        let report = validator.validate_str(&text);
        let summary = report.summary();
        assert!(report.is_unjudged() && !report.is_valid() && !report.is_complete(), "{report}");
        assert_eq!(report.documents()[0].structure(), Some(StructureValidity::NotJudged));
        assert_eq!((summary.structures, summary.unjudged_structures, summary.errors), (0, 1, 1));
    }
    let report = validator.validate_str(&message(&format!("{NEEDS_BROKEN}<t:Wrong/>")));
    assert_eq!(report.documents()[0].structure(), Some(StructureValidity::Invalid));
    assert!(!report.is_unjudged(), "{report}");
}

#[test]
fn each_format_says_not_judged() {
    let folder = broken_package();
    folder.write("m.xml", message(NEEDS_BROKEN));
    let run =
        |format: &str| folder.run(&format!("validate --xsd --iepd p --format {format} m.xml"));
    run("text").expect(1, "0 bindings: structure not judged in 1 message");
    run("html").expect(1, "Not judged, since the schema is broken");
    let report = run("json").json();
    assert_eq!(report["documents"][0]["structure"], "not-judged");
    assert_eq!(report["summary"]["unjudged_documents"], 1);
    assert_eq!(report["summary"]["invalid_structures"], 0);
}

#[test]
fn a_pattern_that_nests_too_deep_is_on_the_record() {
    let (folder, pattern) = (Folder::new(), format!("{}a{}", "(".repeat(40), ")".repeat(40)));
    folder.write("p/t.xsd", schema(&format!(
        r#"<xs:element name="Root"><xs:simpleType><xs:restriction base="xs:string"><xs:pattern value="{pattern}"/></xs:restriction></xs:simpleType></xs:element>"#
    )));
    let report = validator(&folder).validate_str(&message("b"));
    assert!(!report.is_complete() && report.unchecked()[0].name.contains("pattern"), "{report}");
}

#[test]
fn a_cell_whose_pattern_is_undecided_cannot_be_judged() {
    let folder = Folder::new();
    for (cell, text) in [("ab".repeat(5000), "cannot be judged"), ("b".to_owned(), "does not fit")]
    {
        folder.write("a.gc", genericode("CodeList", "a", &format!(
            r#"<ColumnSet><Column Id="code" Use="required"><ShortName>code</ShortName><Data Type="token"><Parameter ShortName="pattern">.*a.{{100000}}</Parameter></Data></Column>{CODE_KEY}</ColumnSet>
<SimpleCodeList><Row><Value><SimpleValue>{cell}</SimpleValue></Value></Row></SimpleCodeList>"#
        )));
        folder.run("check a.gc").expect(1, text);
    }
}

#[test]
fn a_message_whose_root_has_a_broken_schema_is_not_judged() {
    let folder = broken_package();
    folder.write("x.xml", r#"<x xmlns="urn:b"/>"#);
    let run = |format| folder.run(&format!("validate --xsd --iepd p --format {format} x.xml"));
    run("html").expect(2, "<h2>Not judged, since the schema is broken");
    run("html").expect(2, ">not judged</span>");
    let report = run("json").json();
    let document = &report["documents"][0];
    assert_eq!([&document["file"], &document["structure"]], ["x.xml", "not-judged"]);
    assert_eq!(document["findings"][0]["file"], "p/b.xsd");
    assert_eq!(report["valid"], false);
}

#[test]
fn a_bound_value_whose_list_may_be_unresolved_is_not_told_to_be_bound() {
    let folder = Folder::new();
    let body =
        r#"<xs:element name="Root"/><xs:element name="V" type="xs:token">{BOUND}</xs:element>"#;
    folder.write("t.xsd", schema(body)).write("m.xml", message("<t:V>A</t:V>"));
    let run = folder.run("validate --schema t.xsd --allow unresolved-code-list m.xml");
    run.expect(0, "it is bound, but its list or column cannot be used");
    assert!(!run.out.contains("--bind"), "{}", run.out);
}
