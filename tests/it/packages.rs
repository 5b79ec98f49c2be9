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
