//! Resolution of lists and schemas.

use crate::support::*;

#[test]
fn identifiers_resolve_as_the_standard_says() {
    let folder = Folder::new();
    let entries = r#"<uri name="urn:l:é x" uri="a.csv"/><public publicId="-//A//List  EN" uri="a.csv"/>
        <delegateURI uriStartString="urn:d:" catalog="short.xml"/><delegateURI uriStartString="urn:d:long" catalog="long.xml"/>
        <x:other xmlns:x="urn:x"><uri name="urn:hidden" uri="a.csv"/></x:other><nextCatalog catalog="xml-catalog.xml"/>"#;
    folder
        .write("xml-catalog.xml", catalog(entries))
        .write("a.csv", "code\n")
        .write("b.csv", "code\n");
    folder.write(
        "short.xml",
        catalog(r#"<uri name="urn:d:long:1" uri="a.csv"/><uri name="urn:d:long:2" uri="a.csv"/>"#),
    );
    folder.write("long.xml", catalog(r#"<uri name="urn:d:long:1" uri="b.csv"/>"#));
    for (identifier, file) in [
        ("urn:l:%C3%A9%20x", "a.csv"),
        ("urn:publicid:-:A:List+EN", "a.csv"),
        ("urn:d:long:1", "b.csv"),
        ("urn:d:long:2", "a.csv"),
    ] {
        folder.run(&format!("resolve {identifier}")).expect(0, &format!("file: {file}"));
    }
    folder.run("resolve urn:d:long:1").expect(0, "by: the uri entry at long.xml:2");
    folder.run("resolve urn:l:%c3%a9%20x").expect(1, "no catalog maps it");
    folder.run("resolve urn:hidden").expect(1, "no catalog maps it");
    folder.run("resolve urn:d:out").expect(1, "has the last word");
}

#[test]
fn a_schema_location_resolves_through_the_system_family() {
    let part = schema(r#"<xs:element name="E">{BOUND}</xs:element>"#);
    let main = schema(r#"<xs:include schemaLocation="https://example.org/x/part.xsd"/>"#);
    for entry in [
        r#"<system systemId="https://example.org/x/part.xsd" uri="local/part.xsd"/>"#,
        r#"<rewriteSystem systemIdStartString="https://example.org/x/" rewritePrefix="local/"/>"#,
        r#"<systemSuffix systemIdSuffix="/part.xsd" uri="local/part.xsd"/>"#,
    ] {
        let builder = with_list()
            .catalog_str("c.xml", &catalog(entry))
            .schema_str("t.xsd", &main)
            .file_str("local/part.xsd", &part);
        assert_eq!(
            verdicts(&builder.build().unwrap().validate_str(&message("<t:E>B</t:E>"))),
            "-",
            "{entry}"
        );
    }
}

#[test]
fn a_part_mapped_first_does_not_shadow_the_whole() {
    let entries = r#"<uri name="https://example.org/part.xsd" uri="part.xsd"/><uri name="urn:t" uri="t.xsd"/>"#;
    let whole = schema(
        r#"<xs:include schemaLocation="part.xsd"/><xs:element name="E">{BOUND}</xs:element>"#,
    );
    let builder = with_list()
        .catalog_str("c.xml", &catalog(entries))
        .file_str("part.xsd", &schema(""))
        .file_str("t.xsd", &whole);
    assert_eq!(verdicts(&builder.build().unwrap().validate_str(&message("<t:E>B</t:E>"))), "-");
}

#[test]
fn a_broken_catalog_or_schema_stops_the_run_wherever_it_is() {
    let folder = Folder::new();
    folder.write("m.xml", "<a/>").write("next.xml", "<catalog").write("t.xsd", "<xs:schema");
    folder
        .write("xml-catalog.xml", catalog(r#"<nextCatalog catalog="next.xml"/>"#))
        .run("validate m.xml")
        .expect(2, "next.xml:1:");
    folder
        .write("xml-catalog.xml", catalog(r#"<uri name="urn:t" uri="t.xsd"/>"#))
        .run("validate m.xml")
        .expect(2, "t.xsd:1:");
    folder.run("validate --catalog m.xml m.xml").expect(2, "not an XML catalog");
}

#[test]
fn a_message_never_chooses_a_file() {
    let folder = Folder::new();
    let entries = r#"<rewriteURI uriStartString="urn:r:" rewritePrefix="lists/"/><rewriteURI uriStartString="urn:s" rewritePrefix="lists"/>"#;
    folder
        .write("xml-catalog.xml", catalog(entries))
        .write("lists/a.csv", "code\nA\n")
        .write("lists-private/a.csv", "code\nHUSH\n");
    folder.write("hint.xsd", "<not well-formed");
    let private = url::Url::from_file_path(folder.path("lists-private/a.csv")).unwrap();
    for identifier in [
        private.as_str(),
        "lists-private/a.csv",
        "urn:r:..%2Flists-private%2Fa.csv",
        "urn:r:%2e%2e/lists-private/a.csv",
        "urn:s-private/a.csv",
    ] {
        let body = format!(
            r#"<t:V cli:codeListURI="{identifier}" xsi:schemaLocation="urn:t hint.xsd">x</t:V>"#
        );
        let run = folder.write("m.xml", message(&body)).run("validate m.xml");
        run.expect(1, "unresolved-code-list");
        assert!(!run.out.contains("HUSH"), "{}", run.out);
    }
    folder
        .write("m.xml", message(r#"<t:V cli:codeListURI="urn:s/a.csv">A</t:V>"#))
        .run("validate m.xml")
        .expect(0, "none invalid");
}

#[test]
fn a_set_supplies_the_version_that_it_names() {
    let folder = Folder::new();
    let member = "<CodeListRef><CanonicalUri>urn:l:a</CanonicalUri><CanonicalVersionUri>urn:l:a:1</CanonicalVersionUri><LocationUri>a.gc</LocationUri></CodeListRef>";
    let inner = format!(r#"<CodeListSet xml:base="old/">{member}</CodeListSet>"#);
    folder
        .write("set.gc", genericode("CodeListSet", "s", &inner))
        .write("m.xml", values("#code", &["OLD"]));
    folder
        .write("old/a.gc", codes("a", &["OLD"]).replace("a:1", "a:0"))
        .write("new.gc", codes("a", &["NEW"]));
    folder.write("c.xml", catalog(r#"<uri name="urn:l:a:1" uri="new.gc"/>"#));
    folder.run("validate --list set.gc m.xml").expect(0, "may be another version");
    folder.run("validate --list set.gc --catalog c.xml m.xml").expect(1, "code-not-in-list");
}

#[test]
fn the_default_catalogs_come_from_the_environment() {
    let folder = Folder::new();
    folder
        .write("my lists/c.xml", catalog(r#"<uri name="urn:l:a" uri="../a.csv"/>"#))
        .write("e.xml", catalog(""))
        .write("a.csv", "code\nA\n");
    let url = url::Url::from_file_path(folder.path("my lists/c.xml")).unwrap();
    for listed in
        ["my lists/c.xml".to_owned(), "e.xml;my lists/c.xml".to_owned(), format!("e.xml {url}")]
    {
        Run::of(folder.command("lookup urn:l:a A").env("XML_CATALOG_FILES", listed)).expect(0, "A");
    }
}
