//! What `check` tells a package's author of imports, restrictions, columns, lists and catalogs.

use crate::support::{Folder, Run, catalog, codes, message, schema};

const CLSA_6: &str =
    "https://docs.oasis-open.org/niemopen/ns/specification/code-lists/6.0/appinfo/";

fn other_schema(body: &str) -> String {
    format!(
        r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:core">{body}</xs:schema>"#
    )
}

fn importing(location: &str) -> String {
    schema(&format!(
        r#"<xs:import namespace="urn:core" {location}/><xs:element name="Root"><xs:complexType>
<xs:sequence><xs:element xmlns:c="urn:core" ref="c:Days"/></xs:sequence></xs:complexType></xs:element>"#
    ))
}

fn check_xsd(body: &str) -> Run {
    Folder::new().write("p/a.xsd", schema(body)).run("check --xsd p")
}

#[test]
fn an_import_gets_the_document_that_validate_uses() {
    let folder = Folder::new();
    folder.write("p/sub/copy.xsd", other_schema(r#"<xs:element name="Days" type="xs:int"/>"#));
    for location in ["", r#"schemaLocation="http://example.org/core.xsd""#] {
        folder.write("p/a.xsd", importing(location));
        folder.run("check --xsd --deny-warnings p").expect(0, "0 errors");
    }
    folder.write("p/a.xsd", importing(r#"schemaLocation="typo.xsd""#));
    folder.run("check --deny-warnings p").expect(0, "0 errors");
    folder.run("check --xsd p").expect(0, "copy.xsd is used");
}

#[test]
fn a_missing_local_file_is_an_error_with_xsd() {
    let folder = Folder::new();
    folder.write("p/a.xsd", importing(r#"schemaLocation="typo.xsd""#));
    folder.run("check p").expect(0, "warning[unresolved-schema]");
    folder.run("check --xsd p").expect(1, "error[unresolved-schema]");
    folder.write("p/a.xsd", importing(r#"schemaLocation="http://example.org/core.xsd""#));
    folder.run("check --xsd p").expect(0, "warning[unresolved-schema]");
    check_xsd(r#"<xs:include schemaLocation="gone.xsd"/>"#).expect(1, "gone.xsd");
}

#[test]
fn a_file_that_only_the_built_in_copy_replaces_is_a_warning() {
    let import =
        r#"<xs:import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation="xml.xsd"/>"#;
    check_xsd(import).expect(0, "so niemcl's built-in copy is used");
}

#[test]
fn a_missing_import_hides_no_fault_of_a_complete_namespace() {
    let folder = Folder::new();
    let imports = r#"<xs:import namespace="urn:core" schemaLocation="core.xsd"/><xs:import namespace="urn:far"/>
<xs:complexType name="T"><xs:sequence><xs:element xmlns:f="urn:far" ref="f:E"/></xs:sequence></xs:complexType>"#;
    folder.write("p/a.xsd", schema(imports));
    folder.write("p/core.xsd", other_schema(r#"<xs:element name="N" type="xs:int" default="x"/>"#));
    folder.run("check --xsd p").expect(1, "error[invalid-schema]");
}

const GROUP: &str = r#"<xs:complexType name="Id"/>
<xs:complexType name="More"><xs:complexContent><xs:extension base="t:Id"><xs:attribute name="a"/></xs:extension></xs:complexContent></xs:complexType>
<xs:element name="Head" type="t:Id"/><xs:element name="Other" type="t:Id"/>
<xs:element name="Extended" type="t:More" substitutionGroup="t:Head"/>
<xs:element name="Nillable" type="t:Id" nillable="true" substitutionGroup="t:Head"/>
<xs:element name="Deep" type="t:More" substitutionGroup="t:Nillable"/>"#;

/// `Name` is a reference, with `?`, `*` or `+` for how often; `(` `)` a sequence; `[` `]` a choice.
fn particles(short: &str) -> String {
    let particle = |word: &str| match word {
        "(" => "<xs:sequence>".to_owned(),
        ")" => "</xs:sequence>".to_owned(),
        "[" => "<xs:choice>".to_owned(),
        "]" => "</xs:choice>".to_owned(),
        _ => {
            let name = word.trim_end_matches(['?', '*', '+']);
            let min = u8::from(!word.ends_with(['?', '*']));
            let max = if word.ends_with(['*', '+']) { "unbounded" } else { "1" };
            format!(r#"<xs:element ref="t:{name}" minOccurs="{min}" maxOccurs="{max}"/>"#)
        }
    };
    short.split(' ').map(particle).collect()
}

fn restriction(base: &str, derived: &str, attributes: &str) -> [String; 2] {
    let base =
        format!(r#"{GROUP}<xs:complexType name="Base">{}</xs:complexType>"#, particles(base));
    let content = format!(
        r#"<xs:complexContent><xs:restriction base="t:Base">{}{attributes}</xs:restriction></xs:complexContent>"#,
        particles(derived)
    );
    [
        format!(r#"{base}<xs:complexType name="Narrow">{content}</xs:complexType>"#),
        format!(
            r#"{base}<xs:element name="E"><xs:complexType>{content}</xs:complexType></xs:element>"#
        ),
    ]
}

/// Each verdict is that of Xerces in Java 17, with full schema checking.
#[test]
fn a_member_may_take_the_place_of_its_head() {
    let cases = [
        ("( Head )", "( Extended )", 0),
        ("( Head )", "( Nillable )", 0),
        ("( Head )", "( Deep )", 0),
        ("( Other Head? )", "( Other Extended )", 0),
        ("( Head )", "[ Deep Extended ]", 0),
        ("( Head* )", "( Extended Deep )", 0),
        ("[ Head Other ]", "[ Extended Deep ]", 0),
        ("( Head )", "( Extended+ )", 1),
        ("( Head )", "( Extended Deep )", 1),
        ("( Head Other )", "( Extended )", 1),
        ("( Other )", "( Extended )", 1),
    ];
    for (base, derived, status) in cases {
        for body in restriction(base, derived, "") {
            let run = check_xsd(&body);
            assert_eq!(run.status, status, "{base} by {derived}: {}", run.out);
        }
    }
}

#[test]
fn a_legal_restriction_hides_no_other_fault() {
    for body in restriction("( Head )", "( Extended )", r#"<xs:attribute name="new"/>"#) {
        check_xsd(&body).expect(1, "'new'");
    }
    let ambiguous =
        format!(r#"<xs:complexType name="U">{}</xs:complexType>"#, particles("( Other? Other )"));
    for body in restriction("( Head )", "( Extended )", "") {
        check_xsd(&format!("{body}{ambiguous}")).expect(1, "cos-nonambig");
        let one_line = format!(
            r#"<?xml version="1.0" encoding="UTF-8"?><!--é-->{}"#,
            schema(&body).replace('\n', "")
        );
        Folder::new().write("p/a.xsd", one_line).run("check --xsd p").expect(0, "0 errors");
    }
}

#[test]
fn check_and_validate_give_one_hint_for_an_unintended_column() {
    let pair = r#"<xs:element name="A" type="xs:token"/><xs:element name="B" type="xs:token"/>
<xs:element name="Root"><xs:annotation><xs:appinfo><clsa:ComplexCodeListBinding codeListURI="urn:l:a">
<clsa:ElementCodeListBinding elementName="t:A"/><clsa:ElementCodeListBinding elementName="t:B" columnName="make"/>
</clsa:ComplexCodeListBinding></xs:appinfo></xs:annotation>
<xs:complexType><xs:sequence><xs:element ref="t:A"/><xs:element ref="t:B"/></xs:sequence></xs:complexType></xs:element>"#;
    let simple = r#"<xs:element name="Root" type="xs:int">{BOUND}</xs:element>"#;
    for (body, list, content, hint) in [
        (pair, "make,model\nFORD,Ka\n", "<t:A>FORD</t:A><t:B>Ka</t:B>", "its own columnName"),
        (
            simple,
            "minimum-inclusive,maximum-exclusive\n0,9\n",
            "5",
            "give #range as the columnName",
        ),
    ] {
        let folder = Folder::new();
        folder.write("a.xsd", schema(body)).write("a.csv", list).write("m.xml", message(content));
        folder.run("check --schema a.xsd --list urn:l:a=a.csv").expect(0, hint);
        folder.run("validate --schema a.xsd --list urn:l:a=a.csv m.xml").expect(1, hint);
    }
}

#[test]
fn a_mapped_or_supplied_list_is_checked_whatever_its_name() {
    for name in ["a.txt", "a", "a.xml"] {
        let folder = Folder::new();
        folder.write("c.xml", catalog(&format!(r#"<uri name="urn:l:a" uri="{name}"/>"#)));
        folder.write(name, "code,definition\nA,x,y\n").run("check c.xml").expect(1, "csv-syntax");
    }
    let folder = Folder::new();
    folder.write("lists/good.gc", codes("good", &["A"])).write("lists/README.txt", "a,b\nc\n");
    folder.run("check --list lists").expect(0, "1 list");
    folder
        .write("lists/a.dat", codes("a", &["A", "A"]))
        .write("lists/b.csv", "code,definition\nA,x,y\n");
    let run = folder.run("check --list lists");
    run.expect(1, "duplicate-key");
    run.expect(1, "csv-syntax");
}

#[test]
fn text_in_an_unmapped_xml_file_is_no_list() {
    let folder = Folder::new();
    folder.write("p/a.xsd", schema("")).write("p/empty.xml", "").write("p/token.xml", "a,b\nc\n");
    folder.run("check --deny-warnings p").expect(0, "1 schema: 0 errors");
}

#[test]
fn a_package_without_a_catalog_is_given_one_that_works() {
    let folder = Folder::new();
    folder.write("p/a.xsd", schema(r#"<xs:element name="E" type="xs:token">{BOUND}</xs:element>"#));
    let run = folder.write("p/my lists/a.csv", "code\nA\n").run("check p");
    let (start, end) = (run.out.find("<catalog ").unwrap(), run.out.find("</catalog>").unwrap());
    folder.write("p/xml-catalog.xml", format!("{}</catalog>", &run.out[start..end]));
    folder.run("check --deny-warnings p").expect(0, "1 list");
}

#[test]
fn hints_and_conversions_use_the_niem_version_at_hand() {
    let niem_6 = |namespace: &str| {
        other_schema(&format!(
            r#"<xs:import namespace="https://docs.oasis-open.org/niemopen/ns/model/structures/6.0/"/>
<xs:element name="E"><xs:annotation><xs:appinfo><SimpleCodeListBinding xmlns="{namespace}" codeListURI="urn:l:a"/></xs:appinfo></xs:annotation></xs:element>"#
        ))
    };
    let folder = Folder::new();
    folder.write("a.csv", "code\nA\n").write("a.xsd", niem_6("urn:wrong"));
    assert!(folder.run("check a.xsd").out.contains(CLSA_6));
    folder.write("a.xsd", niem_6(CLSA_6));
    folder.run("check a.xsd --list urn:l:a=a.csv").expect(0, "code-lists/6.0/#SchemaDocument");

    let convert = |more: &str| folder.run(&format!("convert a.csv --to xsd --uri urn:l:a {more}"));
    convert("").expect(0, "code-lists/4.0/code-lists-schema-appinfo/");
    convert("--niem 6").expect(0, CLSA_6);
    let core = other_schema("").replace("urn:core", "http://release.niem.gov/niem/niem-core/5.0/");
    folder.write("p/core.xsd", core);
    convert("--iepd p").expect(0, "code-lists/5.0/code-lists-schema-appinfo/");
}

#[test]
fn the_manuals_niem_6_snippets_make_a_legal_schema() {
    let manual = include_str!("../../docs/authors.md").replace('\r', "");
    let blocks = manual.split("```xml\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let folder = Folder::new();
    folder.write("a.xsd", blocks.collect::<String>() + "</xs:schema>");
    let run = folder.run("check a.xsd --xsd --deny-warnings --external urn:example:*");
    run.expect(0, "3 schema-time bindings");
}

#[test]
fn the_help_of_check_says_what_xsd_does_there() {
    Folder::new().run("check --help").expect(0, "legal XSD 1.0");
    Folder::new().run("validate --help").expect(0, "validate messages against the schema");
}

#[test]
fn an_xsd_1_1_attribute_is_reported_once_in_its_own_file() {
    let folder = Folder::new();
    let core =
        other_schema("").replace(" target", r###" xpathDefaultNamespace="##local" target"###);
    let importer = schema(r#"<xs:import namespace="urn:core" schemaLocation="core.xsd"/>"#);
    folder.write("p/core.xsd", core).write("p/a.xsd", &importer);
    let run = folder.write("p/b.xsd", importer.replace("urn:t", "urn:b")).run("check --xsd p");
    run.expect(1, "core.xsd");
    run.expect(1, ": 1 error");
}
