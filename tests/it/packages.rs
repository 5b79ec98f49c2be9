//! IEPDs, as folders and as ZIPs.

use crate::support::*;

fn manifest(pointers: &str) -> String {
    format!(
        r#"<c:IEPDCatalog xmlns:c="http://reference.niem.gov/niem/resource/iepd/catalog/5.0/">{pointers}</c:IEPDCatalog>"#
    )
}

#[test]
fn a_zip_is_read_in_place_with_backslashes_and_full_validation() {
    let manifest = manifest(
        r#"<c:XMLCatalog c:pathURI="..\x\c.xml"/><c:ExtensionSchemaDocument c:pathURI="..\x\t.xsd"/><c:IEPSampleXMLDocument c:pathURI="..\s.xml"/>"#,
    );
    let main = schema(r#"<xs:include schemaLocation="sub\part.xsd"/>"#);
    let part = schema(
        r#"<xs:element name="Root">{BOUND}<xs:simpleType><xs:restriction base="xs:token"><xs:length value="1"/></xs:restriction></xs:simpleType></xs:element>"#,
    );
    let (catalog, sample) = (catalog(r#"<uri name="urn:l:a" uri="my%20list.csv"/>"#), message("B"));
    for top in ["", "p-1.0/"] {
        let entries = [
            ("doc/iepd-catalog.xml", manifest.as_str()),
            ("x/c.xml", &catalog),
            ("x\\t.xsd", &main),
            ("x/sub/part.xsd", &part),
            ("x/my list.csv", "code\nA\nAA\n"),
            ("s.xml", &sample),
        ];
        let names = entries.map(|(name, _)| format!("{top}{name}"));
        let entries: Vec<_> = names
            .iter()
            .zip(entries)
            .map(|(name, (_, text))| (name.as_str(), text.as_bytes()))
            .collect();
        let folder = Folder::new();
        folder.write("p.zip", zip(&entries)).write("m.xml", message("AA"));
        folder.run("validate --iepd p.zip m.xml").expect(0, "1 binding: all valid");
        folder.run("validate --iepd p.zip --xsd m.xml").expect(1, "schema-invalid");
        folder.run("check p.zip").expect(1, &format!("p.zip/{top}s.xml:2:1"));
    }
}

#[test]
fn a_zip_never_leads_outside_itself() {
    let folder = Folder::new();
    folder.write("a.csv", "code\nA\n").write("m.xml", values("#code", &["A"]));
    let absolute = url::Url::from_file_path(folder.path("a.csv")).unwrap();
    for target in ["../a.csv", "a.csv", absolute.as_str(), absolute.path()] {
        let catalog = catalog(&format!(r#"<uri name="urn:l:a" uri="{target}"/>"#));
        folder.write(
            "p.zip",
            zip(&[("xml-catalog.xml", catalog.as_bytes()), ("../a.csv", b"code\nA\n")]),
        );
        folder.run("validate --iepd p.zip m.xml").expect(1, "unresolved-code-list");
    }
}

#[test]
fn without_a_manifest_the_outermost_catalogs_are_used() {
    let folder = Folder::new();
    folder
        .write("p/x/xml-catalog.xml", catalog(r#"<uri name="urn:l:a" uri="a.csv"/>"#))
        .write("p/x/a.csv", "code\nA\n");
    folder.write("p/x/deeper/xml-catalog.xml", "<broken").write("m.xml", values("#code", &["A"]));
    folder
        .run("validate --iepd p m.xml")
        .expect(0, r#"outermost catalogs are used: "x/xml-catalog.xml""#);
    folder.write("q/readme.txt", "").run("validate --iepd q m.xml").expect(2, "this is no package");
}

#[test]
fn check_looks_at_all_that_a_folder_offers() {
    let folder = Folder::new();
    folder.write("p/xml-catalog.xml", catalog(r#"<rewriteURI uriStartString="urn:l:" rewritePrefix="lists/"/><uri name="urn:c" uri="Lists/A.csv"/>"#));
    folder
        .write("p/lists/a.csv", "code,name\nA\n")
        .write("p/mapping.csv", "not,a\nlist")
        .write("p/b.json", "{\"codeList\":");
    let run = folder.run("check p");
    ["p/lists/a.csv:2", "differs only in letter case", "p/b.json:1"]
        .into_iter()
        .for_each(|text| run.expect(1, text));
    assert!(!run.out.contains("mapping.csv"));
}

#[test]
fn a_fault_that_repeats_is_grouped_and_still_counted() {
    let folder = Folder::new();
    let entries: String = (0..100)
        .map(|number| format!("<uri name=\"urn:l:{number}\" uri=\"d\\a.csv\"/>\n"))
        .collect();
    folder.write("xml-catalog.xml", catalog(&entries)).write("d/a.csv", "code\nA\n");
    let (grouped, all) = (
        folder.run("check --format json").json(),
        folder.run("check --format json --max-findings 0").json(),
    );
    assert_eq!(
        (
            json_findings(&grouped).len(),
            &grouped["findings"][0]["repeats"],
            json_findings(&all).len()
        ),
        (1, &99.into(), 100)
    );
    assert!(grouped["summary"]["warnings"] == 100 && all["summary"]["warnings"] == 100);
}

/// The `other-rules` entries of a run, each of which must have counted once.
fn other_rules(folder: &Folder, message: &str) -> Vec<String> {
    let report = folder.run(&format!("validate --xsd --iepd p --format json {message}")).json();
    assert_eq!(report["valid"], true, "{report}");
    assert!(!report.to_string().contains("ambiguous-schema"), "{report}");
    let entries = report["unchecked"].as_array().unwrap().iter();
    let rules = entries.filter(|entry| entry["reason"] == "other-rules");
    rules
        .inspect(|entry| assert_eq!(entry["count"], 1))
        .map(|entry| entry["name"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn rules_count_for_the_messages_that_they_are_for() {
    let rules = |uri: &str, context: &str| {
        format!(
            r#"<schema xmlns="http://purl.oclc.org/dsdl/schematron"><ns prefix="n" uri="{uri}"/><pattern><rule context="{context}"/></pattern></schema>"#
        )
    };
    let json = |root: &str| {
        format!(
            r#"{{"$schema": "http://json-schema.org/draft-07/schema#", "required": ["{root}"]}}"#
        )
    };
    let (own, folder) = (rules("urn:t", "n:Root"), Folder::new());
    let root = format!(
        r#"<xs:element name="Root"><xs:annotation><xs:appinfo>{own}</xs:appinfo></xs:annotation></xs:element>"#
    );
    folder
        .write("p/t.xsd", schema(&root))
        .write("p/a.sch", &own)
        .write("p/b.xml", &own)
        .write("p/c.txt", &own);
    folder.write(
        "p/iepd-catalog.xml",
        manifest(
            r#"<c:SchematronSchema c:pathURI="c.txt"/><c:SchematronSchema c:pathURI="a.sch"/>"#,
        ),
    );
    folder.write("p/other.sch", rules("urn:other", "n:Root"));
    folder.write("p/ndr.sch", rules("http://www.w3.org/2001/XMLSchema", "n:element"));
    folder.write("p/own.json", json("t:Root")).write("p/other.json", json("t:Other"));
    folder.write("m.xml", message("")).write("p/m.json", r#"{"t:Root": {}}"#);
    assert_eq!(other_rules(&folder, "m.xml"), ["p/a.sch", "p/b.xml", "p/c.txt", "p/t.xsd"]);
    assert_eq!(other_rules(&folder, "p/m.json"), ["p/own.json"]);
    folder.write(
        "m.mime",
        format!("--b\n\n{}\n--b\n\n{}\n--b--", message(""), folder.read("p/m.json")),
    );
    assert_eq!(other_rules(&folder, "--payloads m.mime").len(), 5);
    let hidden = niemcl::Validator::builder().iepd(folder.path("p")).hide_paths(true).build();
    let report = hidden.unwrap().validate_str(&message(""));
    assert_eq!(report.unchecked()[0].name, "a.sch");
}

#[test]
fn a_constraint_schema_is_chosen_only_if_nothing_else_declares_the_root() {
    let set = r#"<c:ConstraintSchemaDocumentSet><c:XMLSchemaDocument c:pathURI="a/t.xsd"/></c:ConstraintSchemaDocumentSet>"#;
    for (file, pointers) in [("p/Constraint/t.xsd", ""), ("p/a/t.xsd", set)] {
        let folder = Folder::new();
        folder.write("p/iepd-catalog.xml", manifest(pointers)).write("m.xml", message("x"));
        folder.write(file, schema(r#"<xs:element name="Root" type="xs:int"/>"#));
        folder.write("n.xml", message("1"));
        assert!(other_rules(&folder, "n.xml").is_empty());
        folder.write("p/x/y/t.xsd", schema(r#"<xs:element name="Root" type="xs:token"/>"#));
        assert_eq!(other_rules(&folder, "m.xml"), [file]);
    }
}

#[test]
fn check_names_the_codes_that_nothing_checks() {
    let declarations = r#"<xs:element name="FreeCode" type="xs:token"/><xs:attribute name="unitCode" type="xs:token"/>
        <xs:element name="BoundCode" type="xs:token">{BOUND}</xs:element><xs:element name="HeadCode" abstract="true"/>
        <xs:element name="MemberCode" type="xs:token" substitutionGroup="t:BoundCode"/>
        <xs:element name="ListedCode"><xs:simpleType><xs:restriction base="xs:token"><xs:enumeration value="A"/></xs:restriction></xs:simpleType></xs:element>
        <xs:element name="OuterCode"><xs:complexType><xs:sequence><xs:element name="LocalCode" type="xs:token"/></xs:sequence></xs:complexType></xs:element>"#;
    let folder = Folder::new();
    folder.write("t.xsd", schema(declarations));
    let command = "check t.xsd --external urn:l:a --show-bindings";
    folder.run(command).expect(0, "3 codes with neither a binding nor an enumeration");
    let report = folder.run(&format!("{command} --format json")).json();
    let names: Vec<_> =
        report["unbound_codes"].as_array().unwrap().iter().map(|code| &code["name"]).collect();
    assert_eq!(names, ["@t:unitCode", "LocalCode", "t:FreeCode"]);
}

#[test]
fn a_broken_manifest_or_found_catalog_is_a_warning_and_an_error_in_check() {
    let cases = [
        ("p/mpd-catalog.xml", "<Catalog name=\"x>".to_owned()),
        ("p/mpd-catalog.xml", String::new()),
        ("p/iepd-catalog.xml", r#"<Catalog xmlns="urn:home-made"/>"#.to_owned()),
        ("p/iepd-catalog.xml", manifest(r#"<c:XMLCatalog c:pathURI="t.xsd"/>"#)),
        ("p/xml-catalog.xml", "<catalog/>".to_owned()),
        ("p/xml-catalog.xml", catalog(r#"<nextCatalog catalog="t.xsd"/>"#)),
        ("p/x/xml-catalog.xml", "<broken".to_owned()),
    ];
    for (file, text) in cases {
        let folder = Folder::new();
        folder.write("p/t.xsd", schema(r#"<xs:element name="Root" type="xs:int"/>"#));
        folder.write(file, text).write("m.xml", message("1"));
        folder.run("validate --xsd --iepd p m.xml").expect(0, "warning[invalid-catalog]");
        let checked = folder.run("check p");
        checked.expect(1, "error[invalid-catalog]");
        assert!(!checked.out.contains("warning["), "{}", checked.out);
    }
}

#[test]
fn a_broken_catalog_that_is_named_stops_the_run() {
    let folder = Folder::new();
    folder.write("p/t.xsd", schema("")).write("p/xml-catalog.xml", "<broken");
    folder.write("m.xml", message(""));
    folder.run("validate --iepd p --catalog p/xml-catalog.xml m.xml").expect(2, "xml-catalog.xml");
    folder.write("p/iepd-catalog.xml", manifest(r#"<c:XMLCatalog c:pathURI="xml-catalog.xml"/>"#));
    folder.run("validate --iepd p m.xml").expect(2, "xml-catalog.xml");
}

#[cfg(unix)]
#[test]
fn linked_folders_are_followed_once() {
    let folder = Folder::new();
    folder.write("shared/t.xsd", schema(r#"<xs:element name="Root" type="xs:int"/>"#));
    folder.write("outside.xsd", "<broken").write("p/readme.txt", "").write("m.xml", message("x"));
    let links = [
        ("p/xsd", "../shared"),
        ("p/xsd2", "xsd"),
        ("p/self", "."),
        ("p/up", ".."),
        ("p/loop", "loop"),
        ("shared/back", "../p"),
    ];
    for (link, target) in links {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    folder.run("validate --xsd --iepd p m.xml").expect(1, "schema-invalid");
    folder.run("check p").expect(0, "1 schema: 0 errors");
    folder.write("lists/a.gc", codes("a", &["A"]));
    for link in ["p/gone", "lists/gone.gc"] {
        std::os::unix::fs::symlink("nowhere", folder.path(link)).unwrap();
        let warning = format!("leads to no file or folder\n --> {link}\n");
        folder.run("validate --iepd p --list lists m.xml").expect(0, &warning);
    }
    folder.run("check p").expect(0, "p/gone");
    folder.run("validate --schema p m.xml").expect(0, "p/gone");
}

#[test]
fn check_reports_a_broken_sample_or_catalog_once() {
    let folder = Folder::new();
    folder.write("p/t.xsd", schema("")).write("p/s.xml", "<cut").write("p/next.xml", "<cut");
    folder.write("p/xml-catalog.xml", catalog(r#"<nextCatalog catalog="next.xml"/>"#));
    folder.write("p/mpd-catalog.xml", manifest(r#"<c:IEPSampleXMLDocument c:pathURI="s.xml"/>"#));
    let run = folder.run("check p");
    for file in ["--> p/s.xml", "--> p/next.xml"] {
        assert_eq!(run.out.matches(file).count(), 1, "{}", run.out);
    }
}
