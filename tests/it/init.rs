//! `niemcl init`: the settings file that it drafts.

use crate::support::*;

fn package() -> Folder {
    let folder = Folder::new();
    let elements = r#"<xs:element name="Root"/><xs:element name="CaseCode" type="xs:token">{BOUND}</xs:element>
        <xs:element name="Color" type="xs:token"/><xs:element name="Size" type="xs:token"/><xs:element name="Status" type="xs:token"/>"#;
    folder.write("p/t.xsd", schema(elements));
    folder.write(
        "p/u.xsd",
        schema(r#"<xs:element name="Status" type="xs:token"/>"#)
            .replace("urn:t", "urn:u")
            .replace("xmlns:t", "xmlns:u"),
    );
    folder.write(
        "p/xml-catalog.xml",
        catalog(
            r#"<uri name="urn:l:a" uri="CaseCode.gc"/><uri name="urn:l:Color" uri="Color.gc"/>"#,
        ),
    );
    folder.write("p/CaseCode.gc", codes("a", &[])).write("p/Color.gc", codes("Color", &["RED"]));
    folder.write("m.xml", message("<t:CaseCode>TORT</t:CaseCode><t:Color>PINK</t:Color>"));
    folder
}

#[test]
fn the_file_works_as_it_is_and_with_its_entries_filled_in() {
    let folder = package();
    folder.run("init p").expect(0, "fill in: 1");
    folder.run("validate m.xml").expect(1, "this list is empty");
    let draft = folder.read("niemcl.toml");
    let filled = ["[[", "uri =", "file =", "name =", "list ="]
        .iter()
        .fold(draft, |text, start| text.replace(&format!("# {start}"), start));
    folder
        .write("ours.csv", "code\nTORT\n")
        .write("niemcl.toml", filled.replace("file = \"\"", "file = \"ours.csv\""));
    let run = folder.run("validate m.xml");
    run.expect(1, "\"PINK\" is not a code");
    run.expect(1, "2 bindings: 1 invalid");
}

#[test]
fn nothing_is_overwritten() {
    let folder = package();
    folder.write("niemcl.toml", "ours").run("init p").expect(2, "exists");
    assert_eq!(folder.read("niemcl.toml"), "ours");
}

#[test]
fn the_sites_lists_are_matched_by_name_and_paths_start_from_the_file() {
    let folder = package();
    folder
        .write("ours/download.zip", zip(&[("case_code.csv", b"code\nTORT\n")]))
        .write("etc/.keep", "");
    folder.run("init p --list ours -o etc/court.toml").expect(0, "--config etc/court.toml");
    assert!(folder.read("etc/court.toml").contains("iepd = [\"../p\"]"));
    folder.run("validate --config etc/court.toml m.xml").expect(0, "1 binding");
}

#[test]
fn a_policy_is_matched_by_local_name_and_what_is_unclear_says_why() {
    let ecf_5 = |name: &str| {
        format!(
            "<CodeListExtension><ExtensionCanonicalURI>urn:l:Color</ExtensionCanonicalURI><ECFElementNameText>{name}</ECFElementNameText></CodeListExtension>"
        )
    };
    let ecf_4 = |name: &str| {
        format!(
            "<CourtCodelist><ECFElementName>{name}</ECFElementName><CourtCodelistURI><IdentificationID> urn:l:Color </IdentificationID></CourtCodelistURI></CourtCodelist>"
        )
    };
    for (entry, expected) in [
        (ecf_5("wrong:Color"), "\nname = \"t:Color\"\nlist = \"urn:l:Color\""),
        (ecf_4("/Root\\nc:Size"), "\nname = \"t:Root/t:Size\"\nlist = \"urn:l:Color\""),
        (ecf_5("u:Status"), "\nname = \"u:Status\""),
        (ecf_5("own:Status"), "\nname = \"t:Status\""),
        (ecf_5("Status"), "it could be t:Status or u:Status"),
        (ecf_5("t:Colour"), "the nearest is t:Color"),
        (ecf_4(" "), "it names no element"),
        (ecf_5("a\nxsd = false"), "has no element"),
    ] {
        let folder = package();
        folder.write("policy.xml", format!("<Policy xmlns:own=\"urn:t\">{entry}</Policy>"));
        folder.run("init p --policy policy.xml").expect(0, "Wrote");
        let text = folder.read("niemcl.toml");
        assert!(text.contains(expected), "{text}");
        assert_ne!(folder.run("validate m.xml").status, 2, "{text}");
    }
    package().run("init p --policy m.xml").expect(2, "no CodeListExtension");
}

#[test]
fn a_policy_s_doubtful_lists_are_explained() {
    let entry = |element: &str, list: &str| {
        format!(
            "<CourtCodelist><ECFElementName>t:{element}</ECFElementName>\
             <CourtCodelistURI>{list}</CourtCodelistURI></CourtCodelist>"
        )
    };
    let folder = package();
    let entries = entry("CaseCode", "urn:court:cases") + &entry("Size", "lists/size.gc");
    folder.write("policy.xml", format!(r#"<Policy xmlns:t="urn:t">{entries}</Policy>"#));
    folder.run("init p --policy policy.xml").expect(0, "");
    let draft = folder.read("niemcl.toml");
    assert!(draft.contains("The package binds this element to urn:l:a"), "{draft}");
    assert!(draft.contains("# list = \"lists/size.gc\""), "{draft}");
    folder.run("validate m.xml").expect(1, "urn:court:cases");
}

#[test]
fn the_samples_unchecked_codes_are_drafted_once_and_commonest_first() {
    let folder = package();
    let elements = r#"<xs:element name="Root"/><xs:element name="ACode" type="xs:token"/><xs:element name="Box">
        <xs:complexType><xs:sequence><xs:any processContents="skip"/></xs:sequence></xs:complexType></xs:element>
        <xs:element name="BCode" type="xs:token"/><xs:element name="InnerCode" type="xs:token"/>"#;
    folder.write("p/t.xsd", schema(elements)).write("ours/ACode.csv", "code\nA\n");
    folder.write(
        "s/1.xml",
        message(
            "<t:ACode>A</t:ACode><t:BCode>X</t:BCode><t:Box><t:InnerCode>I</t:InnerCode></t:Box>",
        ),
    );
    folder.write("s/2.json", r#"{"t:Root": {"t:BCode": "Y"}}"#).write("s/3.xml", "<cut");
    folder
        .run("init p --samples s --list ours")
        .expect(0, "could not be read, as the file explains: 1");
    let draft = folder.read("niemcl.toml");
    let names: Vec<_> = draft.lines().filter_map(|line| line.strip_prefix("# name = ")).collect();
    assert_eq!(names[..3], ["\"t:BCode\"", "\"t:ACode\"", "\"t:InnerCode\""], "{draft}");
    assert_eq!(draft.matches("t:ACode").count(), 1, "{draft}");
    for expected in
        ["2 unchecked values", "\"Y\"", "\npayloads = true", "s/3.xml:1", "ours/ACode.csv"]
    {
        assert!(draft.contains(expected), "{expected}: {draft}");
    }
    assert_eq!(folder.run("validate s/1.xml").status, 0);
    folder.run("init p -o - --samples s/2.json").expect(0, "1 unchecked value in");
    folder.run("init p -o - --samples none").expect(2, "none");
    folder.run("init p -o - --samples ours").expect(2, "no sample");
}

#[test]
fn samples_may_be_in_a_zip() {
    let folder = Folder::new();
    let elements = r#"<xs:element name="Root"/><xs:element name="KindCode" type="xs:token"/>"#;
    let sample = message("<t:KindCode>ZIPPED</t:KindCode>");
    folder
        .write("package/t.xsd", schema(elements))
        .write("samples.zip", zip(&[("in/m.xml", sample.as_bytes()), ("notes.txt", b"")]))
        .write("none.zip", zip(&[("notes.txt", b"")]))
        .write("letter.docx", zip(&[("[Content_Types].xml", b"<a/>")]));
    folder.run("init package --samples samples.zip -o -").expect(0, "ZIPPED");
    folder.run("init package --samples none.zip").expect(2, "this ZIP has no sample");
    folder.run("init package --samples letter.docx").expect(2, "Office document");
}
