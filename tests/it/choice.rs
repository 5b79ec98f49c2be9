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

const STRICT: &str = "validate --xsd --deny-warnings --iepd p m.xml";
const LENIENT: &str = "validate --xsd --iepd p m.xml";
const HOLDS_C: &str = r#"<xs:element name="Root"><xs:complexType><xs:sequence><xs:element ref="c:C"/></xs:sequence></xs:complexType></xs:element>"#;

/// A schema whose root holds one `c:C`, from the document at `location`.
fn importer(location: &str) -> String {
    document("urn:t", &(import("urn:c", location) + HOLDS_C))
}

/// A folder whose message is valid only if `c:C` is an integer.
fn with_integer_message() -> Folder {
    let folder = Folder::new();
    folder.write("m.xml", message(r#"<C xmlns="urn:c">1</C>"#));
    folder
}

fn wsdl(body: &str) -> String {
    format!(
        r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" {PREFIXES}><types><xs:schema targetNamespace="urn:t">{body}</xs:schema></types></definitions>"#
    )
}

#[test]
fn evidence_outranks_the_path_and_the_warning_says_which() {
    let open = schema(OPEN_ROOT);
    let rivals = [
        ("p/a.wsdl", wsdl(OPEN_ROOT), "an .xsd comes before a WSDL"),
        ("p/samples/t.xsd", importer("gone.xsd") + "<!-- copy -->", "it resolves in full"),
        ("p/old/t.xsd", importer("c.xsd") + "<!-- old -->", "it resolves in full"),
        ("p/z/z/z/t.xsd", open.clone(), "it is in fewer folders"),
        ("p/z/z/t.xsd", open, "it is first by path"),
    ];
    for (file, text, reason) in rivals {
        let folder = with_integer_message();
        folder
            .write("p/xsd/1/t.xsd", importer("c.xsd"))
            .write("p/xsd/1/c.xsd", element_of("xs:int"));
        folder.write("p/old/c.xsd", document("urn:c", "")).write(file, text);
        let run = folder.run(LENIENT);
        run.expect(0, &format!("too: {file}; it was chosen since {reason}"));
        run.expect(0, "p/xsd/1/t.xsd");
    }
}

#[test]
fn top_files_that_share_the_declaring_file_are_named() {
    let (folder, include) = (Folder::new(), r#"<xs:include schemaLocation="part.xsd"/>"#);
    folder.write("p/part.xsd", schema(OPEN_ROOT)).write("m.xml", message(""));
    folder.write("p/a.xsd", schema(include)).write("p/s.wsdl", wsdl(include));
    folder.write("p/dos/part.xsd", schema(OPEN_ROOT).replace('\n', "\r\n"));
    folder.run(STRICT).expect(0, "structure valid");
    folder.write("p/b.xsd", schema(&format!(r#"{include}<xs:element name="More"/>"#)));
    let run = folder.run(STRICT);
    run.expect(1, "too: p/b.xsd; it was chosen since it is first by path");
    assert!(run.out.contains("p/a.xsd") && !run.out.contains("part.xsd"), "{}", run.out);
}

#[test]
fn a_broken_schema_beside_the_chosen_one_is_named() {
    let folder = Folder::new();
    folder.write("p/a.xsd", schema("<unclosed>")).write("p/b.xsd", schema(OPEN_ROOT));
    folder
        .write("m.xml", message(""))
        .run(STRICT)
        .expect(1, "cannot be read, and may declare it too");
}

#[test]
fn a_remote_import_gets_the_copy_whose_path_ends_most_alike() {
    for name in ["core.xsd", "Core.XSD", "core.xml", "core.xsd.xml"] {
        let folder = with_integer_message();
        folder.write("p/app/t.xsd", importer("https://example.org/niem/core/2.0/core.xsd?v=1"));
        for decoy in
            ["p/app/core.xsd", "p/app/2.0/core.xsd", "p/example.org/niem/core/1.0/core.xsd"]
        {
            folder.write(decoy, element_of("xs:date"));
        }
        folder.write("p/a/example.org/niem/core/2.0/core.xsd", document("urn:other", ""));
        folder.write("p/b/example.org/niem/core/2.0/core.xsd", document("urn:c", "<unclosed>"));
        folder.write(&format!("p/vendor/core/2.0/{name}"), element_of("xs:int"));
        folder.run(STRICT).expect(0, "structure valid");
    }
}

#[test]
fn a_named_schema_serves_the_imports_of_a_package() {
    let folder = with_integer_message();
    folder.write("p/t.xsd", importer("c.xsd")).write("p/c.xsd", element_of("xs:int"));
    folder.write("mine.xsd", element_of("xs:date"));
    folder.run(STRICT).expect(0, "structure valid");
    folder.run(&format!("{LENIENT} --schema mine.xsd")).expect(1, "schema-invalid");
}

#[test]
fn another_version_does_not_stand_in_for_a_broken_copy_in_silence() {
    let folder = with_integer_message();
    folder.write("p/t.xsd", importer("https://example.org/2.0/c.xsd"));
    folder.write("p/1.0/c.xsd", element_of("xs:int"));
    folder.run(STRICT).expect(0, "structure valid");
    folder.write("p/2.0/c.xsd", document("urn:c", "<unclosed>"));
    folder.run(LENIENT).expect(0, "cannot be read, so p/1.0/c.xsd is used");
}

#[test]
fn check_reports_an_import_in_the_wrong_letter_case() {
    let folder = Folder::new();
    folder.write("p/t.xsd", importer("C.xsd")).write("p/c.xsd", element_of("xs:int"));
    folder.run("check p").expect(0, "letter case");
}

#[test]
fn a_remote_include_joins_its_copy_to_the_includer() {
    for name in ["t.xsd", "t.xml"] {
        let folder = Folder::new();
        let whole = r#"<xs:include schemaLocation="http://example.org/v1/t.xsd"/><xs:simpleType name="T"><xs:restriction base="xs:int"/></xs:simpleType>"#;
        folder.write("p/x/v1/t.xsd", schema(whole));
        folder.write(&format!("p/v1/{name}"), schema(r#"<xs:element name="Root" type="t:T"/>"#));
        folder.write("m.xml", message("1")).run(STRICT).expect(0, "structure valid");
        folder.write("m.xml", message("x")).run(STRICT).expect(1, "schema-invalid");
    }
}

#[test]
fn the_nearest_catalog_resolves_a_root_s_imports() {
    let maps_c = r#"<uri name="urn:c" uri="lib/subset.xsd"/>"#;
    let maps_both = format!(r#"{maps_c}<uri name="urn:t" uri="t.xsd"/>"#);
    for (branch, entries) in [("p/b/v1", maps_c), ("p/b", maps_c), ("p/b", &maps_both)] {
        let folder = with_integer_message();
        folder.write("p/a/xml-catalog.xml", catalog(maps_c));
        folder.write("p/a/lib/subset.xsd", element_of("xs:date"));
        folder.write(&format!("{branch}/xml-catalog.xml"), catalog(entries));
        folder.write(&format!("{branch}/lib/subset.xsd"), element_of("xs:int"));
        folder.write(&format!("{branch}/t.xsd"), importer("http://example.org/c.xsd"));
        folder.run(STRICT).expect(0, "structure valid");
    }
}

#[test]
fn two_catalogs_that_each_map_the_root_are_ambiguous() {
    let folder = with_integer_message();
    for (branch, base) in [("p/a", "xs:int"), ("p/b", "xs:date")] {
        folder.write(
            &format!("{branch}/xml-catalog.xml"),
            catalog(r#"<uri name="urn:t" uri="t.xsd"/>"#),
        );
        folder.write(&format!("{branch}/t.xsd"), importer("c.xsd"));
        folder.write(&format!("{branch}/c.xsd"), element_of(base));
    }
    folder.run(LENIENT).expect(0, "p/b/t.xsd (in what it imports)");
}

#[test]
fn each_root_gets_the_list_of_its_nearest_catalog() {
    let folder = Folder::new();
    for (branch, code) in [("p/a", "A"), ("p/b/v1", "B")] {
        folder.write(
            &format!("{branch}/xml-catalog.xml"),
            catalog(r#"<uri name="urn:l:a" uri="l.csv"/>"#),
        );
        folder.write(&format!("{branch}/l.csv"), format!("code\n{code}\n"));
    }
    folder.write(
        "p/b/v1/t.xsd",
        schema(r#"<xs:element name="Root" type="xs:token">{BOUND}</xs:element>"#),
    );
    folder.write(
        "p/a/c.xsd",
        document("urn:c", r#"<xs:element name="C" type="xs:token">{BOUND}</xs:element>"#),
    );
    folder.write("m.xml", message("B")).write("n.xml", r#"<C xmlns="urn:c">A</C>"#);
    folder.run(&format!("{STRICT} n.xml")).expect(0, "2 bindings: all valid");
    folder.write("m.xml", message("A")).run(STRICT).expect(1, "1 invalid");
}

#[test]
fn a_root_gets_the_subset_that_it_imports_of_those_that_are_stated() {
    let pointers = ["a/c.xsd", "b/c.xsd", "t.xsd"]
        .map(|file| format!(r#"<SchemaDocument pathURI="{file}"/>"#));
    let manifest = format!(
        r#"<Catalog xmlns="http://reference.niem.gov/niem/resource/mpd/catalog/3.0/">{}</Catalog>"#,
        pointers.concat()
    );
    let catalog = catalog(r#"<uri name="urn:c" uri="a/c.xsd"/><uri name="urn:t" uri="t.xsd"/>"#);
    for (file, text, other_subset) in [
        ("p/mpd-catalog.xml", manifest, element_of("xs:date")),
        ("p/xml-catalog.xml", catalog, document("urn:c", "")),
    ] {
        let folder = with_integer_message();
        folder.write(file, text).write("p/t.xsd", importer("b/c.xsd"));
        folder.write("p/a/c.xsd", other_subset).write("p/b/c.xsd", element_of("xs:int"));
        folder.run(STRICT).expect(0, "structure valid");
    }
}

#[test]
fn only_an_element_leads_to_a_schema_without_a_namespace() {
    let folder = Folder::new();
    let stray = format!(
        r#"<xs:schema {PREFIXES}><xs:attribute name="id" type="xs:int"/><xs:element name="Note" type="xs:int"/><xs:element name="Lost" type="Gone"/></xs:schema>"#
    );
    let root = r#"<xs:element name="Root"><xs:complexType><xs:anyAttribute processContents="lax"/></xs:complexType></xs:element>"#;
    folder.write("p/t.xsd", schema(root)).write("p/docs/stray.xsd", stray);
    folder.write("m.xml", r#"<Root xmlns="urn:t" id="x"/>"#);
    let run = folder.run(LENIENT);
    run.expect(0, "structure valid");
    assert!(!run.out.contains("stray.xsd"), "{}", run.out);
    folder.write("p/t.xsd", schema(OPEN_ROOT));
    folder
        .write("m.xml", message(r#"<Note xmlns="">1</Note>"#))
        .run(LENIENT)
        .expect(0, "structure valid");
}

#[test]
fn the_findings_on_a_message_do_not_depend_on_the_messages_before_it() {
    let open = |name: &str| {
        format!(
            r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:{name}"><element name="Root"/></schema>"#
        )
    };
    let catalog = r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
<uri name="urn:a" uri="a.xsd"/><uri name="urn:far" uri="http://example.org/far.xsd"/></catalog>"#;
    let folder = Folder::new();
    folder
        .write("p/xml-catalog.xml", catalog)
        .write("p/a.xsd", open("a"))
        .write("p/b.xsd", open("b"));
    folder.write("a.xml", r#"<Root xmlns="urn:a"><Far xmlns="urn:far"/></Root>"#);
    folder.write("b.xml", r#"<Root xmlns="urn:b"/>"#);
    for messages in ["a.xml b.xml", "b.xml a.xml"] {
        folder
            .run(&format!("validate -j1 --xsd --iepd p {messages}"))
            .expect(0, "far.xsd is not local");
    }
}

/// Writes a catalog into `folder`, which maps `urn:l:a` to a list there of this one code.
fn write_list(package: &Folder, folder: &str, code: &str) {
    package.write(&format!("{folder}/a.csv"), format!("code\n{code}\n"));
    package.write(
        &format!("{folder}/xml-catalog.xml"),
        catalog(r#"<uri name="urn:l:a" uri="a.csv"/>"#),
    );
}

const BOUND_ROOT: &str = r#"<xs:element name="Root" type="xs:token">{BOUND}</xs:element>"#;

#[test]
fn a_deep_catalog_of_the_roots_branch_comes_before_another_branchs() {
    for lists in ["p/b/xsd/lists", "p/b/other/lists"] {
        let folder = Folder::new();
        folder.write("p/b/xsd/root.xsd", schema(BOUND_ROOT)).write("m.xml", message("OWN"));
        write_list(&folder, "p/a", "OTHER");
        write_list(&folder, lists, "OWN");
        folder.run("validate --iepd p m.xml").expect(0, "1 binding: all valid");
    }
}

#[test]
fn equal_schemas_are_ambiguous_if_their_lists_differ() {
    let folder = Folder::new();
    folder.write("p/v1/root.xsd", schema(BOUND_ROOT)).write("p/v2/root.xsd", schema(BOUND_ROOT));
    folder.write("m.xml", message("A"));
    write_list(&folder, "p/v1", "A");
    for (code, status, said) in [("A\r", 0, "all valid"), ("B", 1, "(in its code lists)")] {
        write_list(&folder, "p/v2", code);
        folder.run("validate --deny-warnings --iepd p m.xml").expect(status, said);
    }
}

#[test]
fn a_mirror_of_the_url_comes_before_an_equally_far_catalog() {
    let folder = with_integer_message();
    folder.write("p/app/root.xsd", importer("http://e.example/core/2.0/c.xsd"));
    folder.write("p/app/xml-catalog.xml", catalog(""));
    folder.write("p/other/xml-catalog.xml", catalog(r#"<uri name="urn:c" uri="c.xsd"/>"#));
    folder.write("p/other/c.xsd", element_of("xs:date"));
    folder.write("p/e.example/core/2.0/c.xsd", element_of("xs:int"));
    folder.run("validate --xsd --iepd p m.xml").expect(0, "structure valid");
}

#[test]
fn an_element_that_a_missing_document_may_declare_is_not_judged() {
    let folder = Folder::new();
    let content = r#"<xs:element name="Root"><xs:complexType><xs:sequence><xs:element ref="t:Head" minOccurs="0"/></xs:sequence></xs:complexType></xs:element><xs:element name="Head"/>"#;
    let directives =
        format!(r#"<xs:include schemaLocation="part.xsd"/>{}"#, import("urn:c", "c.xsd"));
    folder.write("p/root.xsd", schema(&format!("{directives}{content}")));
    let run = |xml: &str| folder.write("m.xml", xml).run("validate --xsd --iepd p m.xml");
    run(r#"<Other xmlns="urn:t"/>"#).expect(1, "structure not judged");
    run(&message(r#"<Member xmlns="urn:c"/>"#)).expect(1, "structure not judged");
    run(&message(r#"<Member xmlns="urn:d"/>"#)).expect(1, "structure invalid");
    run(&message("<t:Root/>")).expect(1, "structure invalid");
}

#[test]
fn only_a_nearly_equal_namespace_is_suggested() {
    let folder = Folder::new();
    folder.write("p/a.xsd", document("http://niem.gov/niem/ansi-nist/2.0", OPEN_ROOT));
    for (namespace, is_suggested) in [("ansi-nist/3.0/", true), ("wantlist/2", false)] {
        folder.write("m.xml", format!(r#"<Other xmlns="http://niem.gov/niem/{namespace}"/>"#));
        let run = folder.run("validate --xsd --iepd p m.xml");
        assert_eq!(run.out.contains("did you mean the namespace"), is_suggested, "{}", run.out);
    }
}

#[test]
fn a_full_schema_takes_the_place_of_a_stub_beside_the_root() {
    let stub = r#"<xs:schema targetNamespace="urn:c"><xs:element name="C" type="xs:date"/></xs:schema></types>"#;
    for (file, full, status) in [
        ("p/x/c.xsd", element_of("xs:int"), 0),
        ("p/x/c.xml", element_of("xs:int"), 0),
        ("p/x/c.xsd", document("urn:c", r#"<xs:element name="Other"/>"#), 1),
    ] {
        let folder = with_integer_message();
        folder.write("p/a.wsdl", wsdl(OPEN_ROOT).replace("</types>", stub)).write(file, full);
        folder.run("validate --xsd --iepd p m.xml").expect(status, "1 message");
    }
}

#[test]
fn a_schema_that_was_saved_as_xml_may_declare_the_root() {
    let folder = Folder::new();
    folder.write("p/c.xsd", element_of("xs:int")).write("p/root.xml", schema(OPEN_ROOT));
    folder.write("p/broken.xml", document("urn:b", "<unclosed>")).write("m.xml", message(""));
    folder.run("validate --xsd --deny-warnings --iepd p m.xml").expect(0, "structure valid");
}
