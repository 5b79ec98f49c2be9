//! Which of a package's schemas judges a message, and which of their faults are reported for it.

use crate::support::*;

fn document(namespace: &str, body: &str) -> String {
    schema(body).replacen(
        r#"targetNamespace="urn:t""#,
        &format!(r#"targetNamespace="{namespace}" xmlns:c="urn:c""#),
        1,
    )
}

fn import(namespace: &str, location: &str) -> String {
    format!(r#"<xs:import namespace="{namespace}" schemaLocation="{location}"/>"#)
}

const OPEN_ROOT: &str = r#"<xs:element name="Root"><xs:complexType><xs:sequence><xs:any minOccurs="0"/></xs:sequence></xs:complexType></xs:element>"#;

#[test]
fn a_further_namespace_gets_the_nearest_document() {
    let folder = Folder::new();
    folder.write("p/v2/root.xsd", schema(OPEN_ROOT));
    folder.write("p/a.xsd", document("urn:c", r#"<xs:element name="C" type="xs:date"/>"#));
    folder.write("p/v2/deep/c.xsd", document("urn:c", r#"<xs:element name="C" type="xs:int"/>"#));
    // The message's own hint names the other.
    folder.write("m.xml", message(r#"<C xmlns="urn:c" xsi:schemaLocation="urn:c p/a.xsd">1</C>"#));
    for option in ["--iepd", "--schema"] {
        folder
            .run(&format!("validate --xsd --deny-warnings {option} p m.xml"))
            .expect(0, "structure valid");
    }
}

#[test]
fn faults_reach_only_the_messages_that_need_them() {
    let folder = Folder::new();
    let cycle = r#"<xs:simpleType name="T"><xs:restriction base="c:T"/></xs:simpleType><xs:element name="C" type="c:T"/>"#;
    folder.write("p/root.xsd", schema(OPEN_ROOT)).write("p/cycle.xsd", document("urn:c", cycle));
    folder.write("p/broken.xsd", document("urn:b", "<unclosed>"));
    folder.write(
        "p/lacking.xsd",
        document("urn:l", &format!(r#"{}<xs:element name="L"/>"#, import("urn:gone", "gone.xsd"))),
    );
    let run =
        |xml: &str| folder.write("m.xml", xml).run("validate --xsd --deny-warnings --iepd p m.xml");
    run(&message("")).expect(0, "structure valid");
    run(&message(r#"<L xmlns="urn:l"/>"#)).expect(1, "gone.xsd");
    run(&message(r#"<B xmlns="urn:b"/>"#)).expect(1, "broken.xsd");
    run(r#"<B xmlns="urn:b"/>"#).expect(2, "broken.xsd");
    run(r#"<C xmlns="urn:c"/>"#).expect(2, "cycle.xsd");
    let checked = folder.run("check p");
    ["broken.xsd", "cycle.xsd", "gone.xsd"].iter().for_each(|file| checked.expect(1, file));
}

#[test]
fn an_undeclared_root_gets_a_suggestion() {
    let folder = Folder::new();
    folder.write("p/root.xsd", schema(OPEN_ROOT));
    for root in [r#"<Rooot xmlns="urn:t"/>"#, r#"<Root xmlns="urn:t:2"/>"#] {
        folder
            .write("m.xml", root)
            .run("validate --xsd --iepd p m.xml")
            .expect(1, r#"did you mean Root, in the namespace "urn:t"?"#);
        folder.run("validate --iepd p m.xml").expect(0, "did you mean Root");
    }
}

#[test]
fn check_keeps_two_subsets_apart() {
    let folder = Folder::new();
    for name in ["a", "b"] {
        let root =
            format!(r#"{}<xs:element name="Root" type="c:{name}"/>"#, import("urn:c", "core.xsd"));
        folder.write(&format!("p/{name}/root.xsd"), document(&format!("urn:{name}"), &root));
        folder.write(
            &format!("p/{name}/core.xsd"),
            document("urn:c", &format!(r#"<xs:complexType name="{name}"/>"#)),
        );
        folder.write(
            &format!("p/{name}/xml-catalog.xml"),
            catalog(r#"<uri name="urn:c" uri="core.xsd"/>"#),
        );
    }
    folder.write("p/mapping.csv", ",,\n\"");
    folder.run("check p --xsd --deny-warnings").expect(0, "2 catalogs, 4 schemas: 0 errors");
}

#[test]
fn dangling_entries_with_one_cause_are_reported_once() {
    let (folder, mut entries) = (Folder::new(), String::new());
    for name in ["a", "b", "c"] {
        folder.write(&format!("p/niem/{name}.xsd"), document(&format!("urn:{name}"), ""));
        entries += &format!(r#"<uri name="urn:{name}" uri="{name}.xsd"/>"#);
    }
    let run = folder.write("p/xml-catalog.xml", catalog(&entries)).run("check p");
    run.expect(1, r#"all under "niem/""#);
    run.expect(1, ": 1 error");
}

#[test]
fn a_wsdls_schemas_inherit_its_prefixes() {
    let types = format!(
        r#"<xs:schema targetNamespace="urn:t"><xs:import namespace="urn:c"/><xs:element name="Root" type="c:T"/></xs:schema>
        <xs:schema targetNamespace="urn:c"><xs:simpleType name="T">{BOUND}<xs:restriction base="xs:token"/></xs:simpleType></xs:schema>"#
    );
    let wsdl = format!(
        r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:c="urn:c" {PREFIXES}><types>{types}</types></definitions>"#
    );
    let folder = Folder::new();
    folder.write("p/s.wsdl", wsdl).write("m.xml", message("Z")).write("a.csv", "code\nA\n");
    for set in ["--schema p/s.wsdl", "--iepd p"] {
        folder
            .run(&format!("validate --xsd {set} --list urn:l:a=a.csv m.xml"))
            .expect(1, "1 invalid in 1 message; structure valid");
        folder
            .run(&format!("check --xsd {set} --list urn:l:a=a.csv"))
            .expect(0, "1 schema-time binding");
    }
}

fn element_of(base: &str) -> String {
    document("urn:c", &format!(r#"<xs:element name="C" type="{base}"/>"#))
}

#[test]
fn copies_of_a_root_s_schema_are_ambiguous_if_their_imports_differ() {
    let folder = Folder::new();
    let root = schema(&(import("urn:c", "c.xsd") + OPEN_ROOT));
    folder.write("p/v1/root.xsd", &root).write("p/v1/c.xsd", element_of("xs:int"));
    folder.write("p/v2/root.xsd", &root).write("p/v2/c.xsd", element_of("xs:int"));
    let command = "validate --xsd --deny-warnings --iepd p m.xml";
    folder.write("m.xml", message("")).run(command).expect(0, "structure valid");
    folder.write("p/v2/c.xsd", element_of("xs:date"));
    folder.run(command).expect(1, "p/v2/root.xsd (in what it imports)");
}

#[test]
fn an_older_copy_does_not_stand_in_for_a_broken_schema_in_silence() {
    let folder = Folder::new();
    folder.write("p/root.xsd", schema("<unclosed>")).write("p/old/root.xsd", schema(OPEN_ROOT));
    folder.write("m.xml", message(""));
    folder.run("validate --xsd --iepd p m.xml").expect(0, "cannot be read, and may declare it too");
}

#[test]
fn a_document_that_is_passed_over_is_named_to_the_messages_that_use_it() {
    let folder = Folder::new();
    let run =
        |xml: &str| folder.write("m.xml", message(xml)).run("validate --xsd --iepd p m.xml").out;
    folder.write("p/root.xsd", schema(OPEN_ROOT)).write("p/c.xsd", element_of("xs:int"));
    folder.write("p/sub/c.xsd", document("urn:c", r#"<xs:element name="D"/>"#));
    let importer = import("urn:c", "c.xsd") + r#"<xs:element name="B"/>"#;
    folder.write("p/sub/b.xsd", document("urn:b", &importer));
    assert!(!run(r#"<C xmlns="urn:c">1</C>"#).contains("shadowed-schema"));
    assert!(run(r#"<D xmlns="urn:c"/>"#).contains("declares an element that a message has"));
    assert!(run(r#"<B xmlns="urn:b"/>"#).contains("p/sub/c.xsd is served by p/c.xsd"));
}
