//! What genericode, OpenCodeList and SDMX define beyond a plain table.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn a_key_is_taken_from_the_first_location_that_has_it() {
    let locations = ["gone", "broken", "bare", "keyed"]
        .map(|name| format!("<LocationUri>{name}.gc</LocationUri>"))
        .concat();
    let reference = format!(
        r#"<KeyRef Id="key" ExternalRef="key"><CanonicalVersionUri>urn:l:s:1</CanonicalVersionUri>{locations}</KeyRef>"#
    );
    let folder = Folder::new();
    folder
        .write("a.gc", codes("a", &["A"]).replace(CODE_KEY, &reference))
        .write("broken.gc", "<")
        .write("bare.gc", genericode("ColumnSet", "other", CODE_COLUMN))
        .write("keyed.gc", genericode("ColumnSet", "s", &format!("{CODE_COLUMN}{CODE_KEY}")));
    folder.run("lookup a.gc A --deny-warnings").expect(0, "A");
    std::fs::remove_file(folder.path("keyed.gc")).unwrap();
    std::fs::remove_file(folder.path("broken.gc")).unwrap();
    folder.run("lookup a.gc A").expect(2, "has no Key");
}

#[test]
fn a_column_takes_the_type_of_a_schema_s_type_or_element() {
    let types = r#"<xs:simpleType name="Small"><xs:restriction base="xs:int"><xs:maxInclusive value="9"/></xs:restriction></xs:simpleType>
        <xs:element name="Count" type="t:Small"/><xs:element name="Root"/>"#;
    let folder = Folder::new();
    folder.write("t.xsd", schema(types)).write("m.xml", values("#code", &["7"]));
    let list = |name: &str| {
        let data = format!(r#"DatatypeLibrary="urn:t" Type="{name}""#);
        folder.write("a.gc", codes("a", &["007", "10"]).replace(r#"Type="token""#, &data));
    };
    for name in ["Small", "Count"] {
        list(name);
        folder.run("validate --schema t.xsd --list a.gc m.xml").expect(0, "none invalid");
        folder.run("check t.xsd --list a.gc").expect(1, r#""10" does not fit"#);
    }
    list("Other");
    folder.run("validate --schema t.xsd --list a.gc m.xml").expect(1, "unknown-datatype");
}

fn rich_list() -> Value {
    let members = json!([{"value": "x"}, {"value": "y"}, {"value": "z"}]);
    let columns = json!([
        {"id": "code", "type": "string"},
        {"id": "name", "type": "string"},
        {"id": "tags", "type": "enum-set", "members": members},
        {"id": "doc", "type": "document"},
        {"id": "at", "type": "date-time"},
    ]);
    let rows = json!([
        {"code": "A", "name": {"de": "Eins", "en": "One"}, "tags": ["x", "y"], "doc": {"k": [1, "a b"]}, "at": "2024-01-01t10:00:00z"},
        {"code": "B", "name": "Two", "tags": ["y"], "doc": null, "at": "2016-12-31T23:59:60Z"},
    ]);
    opencodelist("0.4.0", columns, rows)
}

#[test]
fn sets_documents_and_translations_match_before_and_after_conversion() {
    let folder = Folder::new();
    folder.write("a.json", format!("{:#}", rich_list()));
    folder.run("convert a.json --to opencodelist -o b.json --deny-warnings").expect(0, "");
    for file in ["a.json", "b.json"] {
        folder.run(&format!("check {file} --deny-warnings")).expect(0, "0 errors");
        let entries = |pairs: &str| {
            folder.run(&format!("lookup {file} {pairs} --format json")).json()["entries"].clone()
        };
        let pairs = [
            "tags=y",
            "tags=x",
            "tags=z",
            "B tags=x",
            "B tags=y",
            "name@de=Eins",
            "name=Eins",
            "at=2024-01-01T11:00:00+01:00",
        ];
        assert_eq!(
            pairs.map(|pairs| entries(pairs).as_array().unwrap().len()),
            [2, 1, 0, 0, 1, 1, 0, 1]
        );
        assert_eq!(entries("A")[0]["doc"], r#"{"k":[1,"a b"]}"#);
    }
    folder.run("lookup a.json tags=X").expect(1, r#"did you mean "x"?"#);
    folder.run("convert a.json --to genericode -o a.gc").expect(0, r#"the sets of "tags""#);
    folder.run("lookup a.gc name@de=Eins").expect(0, "One");
}

#[test]
fn check_holds_opencodelist_to_its_schema() {
    let folder = Folder::new();
    for (owner, field, value, said) in [
        ("/codeList/identification", "validto", json!("x"), r#"did you mean "validTo"?"#),
        ("/codeList/identification", "language", json!("en_US"), "BCP 47"),
        ("/codeList/identification", "validTo", json!("9000-01-01T24:00:00Z"), "RFC 3339"),
        ("/codeList/identification", "locationUrls", json!(["a.json"]), "absolute URI"),
        ("/codeList/identification", "publisher", json!({}), r#""shortName" is missing"#),
        ("/codeList/columnSet", "keys", json!([]), "at least one"),
        ("/codeList/columnSet/columns/0", "minValue", json!(1), r#"no field "minValue""#),
        ("/codeList/dataSet/rows/0", "name", json!({"german": "Eins"}), "BCP 47"),
        ("", "$opencodelist", json!("0.3.0"), "invalid-cell"),
        ("", "comments", json!(["x"]), r#"did you mean "$comments"?"#),
    ] {
        let mut list = rich_list();
        list.pointer_mut(owner).unwrap()[field] = value;
        // In version 0.4, an unknown field is only a warning.
        let status = i32::from(!["validto", "comments"].contains(&field));
        folder.write("a.json", list.to_string()).run("check a.json").expect(status, said);
    }
    let mut list = rich_list();
    list["codeList"]["columnSet"]["keys"][0]["columnIds"] = json!(["name"]);
    list["codeList"]["columnSet"]["defaultKey"] = json!({"keyId": "k"});
    folder.write("a.json", list.to_string()).run("check a.json").expect(0, "not the default key");
}

fn extending(inner: &str) -> String {
    format!(
        r#"<Codelist agencyID="X" id="A" version="1.0"><CodelistExtension>{inner}</CodelistExtension></Codelist>"#
    )
}

#[test]
fn a_wildcard_means_the_latest_version_that_it_allows_in_any_file() {
    let version = |number: &str| {
        format!(
            r#"<Codelist agencyID="X" id="B" version="{number}"><Code id="v{}"/></Codelist>"#,
            number.replace('.', "_")
        )
    };
    let folder = Folder::new();
    folder.write("b.xml", sdmx(&["1.10.0", "1.2.10", "3.0.0-draft"].map(version).concat()));
    for (wanted, status, said) in [
        ("1+.2.0", 0, "v2_0_0"),
        ("1.2+.0", 0, "v1_10_0"),
        ("1.2.0+", 0, "v1_2_10"),
        ("1.2.9", 0, "v1_2_9"),
        ("2.0.1+", 2, "fits no version"),
    ] {
        let own = extending(&format!("<Codelist>{}</Codelist>", urn("B").replace("1.0", wanted)));
        folder.write("a.xml", sdmx(&(["1.2.9", "2.0.0"].map(version).concat() + &own)));
        folder.run("lookup a.xml --select A --list b.xml").expect(status, said);
    }
}

#[test]
fn an_unclear_extension_leaves_only_its_own_list_unresolved() {
    let folder = Folder::new();
    let base = r#"<Codelist agencyID="X" id="B" version="1.0"><Code id="Z"/></Codelist>"#;
    let exclusive =
        |inner: &str| format!("<ExclusiveCodeSelection>{inner}</ExclusiveCodeSelection>");
    for (selection, said) in [
        (exclusive("<Member>Z</Member>"), "<Member> does not belong"),
        (exclusive("Z"), "does not belong"),
        (exclusive(""), "has no MemberValue"),
        (exclusive(r#"<MemberValue cascade="true">Z</MemberValue>"#), "no attribute"),
        (exclusive("<MemberValue>Z</MemberValue>").repeat(2), "at most one selection"),
    ] {
        let own = extending(&format!("<Codelist>{}</Codelist>{selection}", urn("B")));
        folder.write("a.xml", sdmx(&(own + base))).run("lookup a.xml --select A").expect(2, said);
        folder.run("lookup a.xml --select B").expect(0, "Z");
        folder.run("check a.xml").expect(1, said);
    }
}

fn hierarchy(codes: &str) -> String {
    let codes =
        codes.replace("{A}", &format!("<Code>{}.A</Code>", urn("B").replace("Codelist", "Code")));
    format!(
        r#"<Hierarchy agencyID="X" id="H" version="1.0" uri="urn:l:a" hasFormalLevels="true"><Level id="top"><Level id="low"/></Level>{codes}</Hierarchy>"#
    )
}

#[test]
fn a_code_is_outside_its_validity_only_if_all_its_entries_are() {
    let folder = Folder::new();
    folder.write("m.xml", values("#code", &["A"]));
    let old = r#"<HierarchicalCode id="old" validTo="2001-01-01T00:00:00">{A}</HierarchicalCode>"#;
    let validate = || folder.run("validate --list a.xml m.xml");
    folder.write("a.xml", sdmx(&hierarchy(old)));
    validate().expect(0, r#"the code "A" was valid only until 2001"#);
    folder.run("lookup a.xml A").expect(0, "valid only until");
    folder.run("convert a.xml --to csv").expect(0, "validity of single codes");
    folder.write(
        "a.xml",
        sdmx(&hierarchy(&format!(r#"{old}<HierarchicalCode id="new">{{A}}</HierarchicalCode>"#))),
    );
    assert!(!validate().out.contains("outside-validity"));
}

#[test]
fn a_list_written_as_sdmx_is_sound_and_reads_back() {
    let folder = Folder::new();
    folder.write("a.csv", "code,definition,definition@de,subclass-of\nA,One,Eins,\nB,T&o,,A\n");
    let convert = format!("convert a.csv --to sdmx --uri {} -o a.xml", urn("A"));
    folder.run(&format!("{convert} --deny-warnings")).expect(0, "");
    folder.run("check a.xml --deny-warnings").expect(0, "0 errors");
    folder.run("lookup a.xml A definition@de=Eins").expect(0, "One");
    folder.run("lookup a.xml definition=T&o subclass-of=A").expect(0, "B");
    folder.run("convert a.xml --to sdmx -o b.xml --deny-warnings").expect(0, "");
    folder.run("diff a.xml b.xml").expect(0, "no difference");
    folder.write("a.csv", "code\n<=5\n").run(&convert).expect(0, "this is a ValueList");
    folder.run(&format!("lookup {} <=5 --list a.xml", urn("A"))).expect(0, "<=5");
}

#[test]
fn convert_writes_nothing_that_the_target_s_schema_refuses() {
    let folder = Folder::new();
    let list = r#"<Codelist agencyID="X" id="A" uri="a.xml" validTo="9000-12-31T24:00:00Z"><Code id="A" uri="urn:a"><Link/></Code></Codelist>"#;
    let run = folder.write("a.xml", sdmx(list)).run("convert a.xml --to opencodelist -o a.json");
    ["links", "uri attributes", r#"identifiers "a.xml""#]
        .into_iter()
        .for_each(|said| run.expect(0, said));
    assert!(folder.read("a.json").contains("9001-01-01T00:00:00Z"));
    folder.run("check a.json --deny-warnings").expect(0, "0 errors");
    folder.write("a.gc", codes("a", &["PT1H"]).replace("token", "dayTimeDuration"));
    folder.run("convert a.gc --to xsd").expect(0, r#"base="xs:duration""#);
    folder.run("convert a.gc --to genericode").expect(0, r#"Type="duration""#);
}

#[test]
fn convert_to_a_file_gives_its_result_as_json() {
    let folder = Folder::new();
    let convert = "convert a.csv --to genericode --uri urn:l:a -o a.gc --format json";
    let refused = folder.write("a.csv", "code\n01\n").run(&format!("{convert} --deny-warnings"));
    refused.expect(1, r#""01" no longer matches"#);
    assert!(refused.json()["file"].is_null() && !folder.path("a.gc").exists());
    let result = folder.run(convert).json();
    assert_eq!([&result["file"], &result["findings"][0]["rule"]], ["a.gc", "lossy-conversion"]);
    assert_eq!(folder.write("a.csv", "code\nX\n7\n").run(convert).json()["findings"], json!([]));
}

#[test]
fn warnings_about_many_rows_hide_none_about_the_list() {
    let folder = Folder::new();
    folder.write("a.csv", format!("code,other\n{}", "A,x\n".repeat(30)));
    let run = folder.run("convert a.csv --to sdmx --uri urn:l:a -o a.xml");
    run.expect(0, r#"leaves out the cells of "other""#);
    run.expect(0, "more like this");
}

#[test]
fn a_name_serves_where_a_list_has_no_definition() {
    let folder = Folder::new();
    for header in ["name", "shortName", "longName", "Long Name"] {
        folder.write("a.csv", format!("code,definition,{header}\nA,,Apple\n"));
        folder.run("convert a.csv --to sdmx --uri urn:l:a").expect(0, ">Apple</com:Name>");
        folder.run("convert a.csv --to xsd").expect(0, ">Apple</xs:documentation>");
    }
}

#[test]
fn conversion_keeps_the_language_of_the_source() {
    let columns = json!([{"id": "code", "type": "string"}, {"id": "longName", "type": "string"}]);
    let mut list = opencodelist("0.3.0", columns, json!([{"code": "A", "longName": "Apfel"}]));
    list["codeList"]["identification"]["language"] = json!("de");
    list["codeList"]["identification"]["longName"] = json!("Obst");
    let folder = Folder::new();
    folder.write("a.json", list.to_string()).run("convert a.json --to sdmx -o a.xml").expect(0, "");
    for source in ["a.json", "a.xml"] {
        for (format, said) in [
            ("sdmx", r#"xml:lang="de">Obst<"#),
            ("sdmx-3.0", r#"xml:lang="de">Apfel<"#),
            ("xsd", r#"xml:lang="de">Apfel<"#),
            ("genericode", r#"xml:lang="de">Obst<"#),
            ("opencodelist", r#""language":"de""#),
        ] {
            folder.run(&format!("convert {source} --to {format}")).expect(0, said);
        }
    }
}

#[test]
fn a_set_s_reference_must_lead_to_the_list_that_it_names() {
    let folder = Folder::new();
    folder.write("b.gc", codes("b", &["B"]));
    let check = |uris: &str| {
        let member = format!("<CodeListRef>{uris}<LocationUri>b.gc</LocationUri></CodeListRef>");
        folder.write("s.gc", genericode("CodeListSet", "s", &member));
        folder.run("check s.gc --deny-warnings")
    };
    let list = "<CanonicalUri>urn:l:b</CanonicalUri>";
    let version =
        |number| format!("{list}<CanonicalVersionUri>urn:l:b:{number}</CanonicalVersionUri>");
    check(&version(1)).expect(0, "0 errors");
    check(&version(2)).expect(1, "this asks for the CodeList");
    check(list).expect(1, "more than metadata");
}

#[test]
fn a_sound_column_set_passes() {
    let folder = Folder::new();
    folder.write("a.gc", genericode("ColumnSet", "a", CODE_COLUMN));
    folder.run("check a.gc --deny-warnings").expect(0, "0 errors");
    folder.write("a.gc", folder.read("a.gc").replace("required", "always"));
    folder.run("check a.gc").expect(1, "genericode-structure");
}

#[test]
fn a_bound_without_a_zone_is_utc_in_check() {
    let columns = json!([{"id": "at", "type": "date-time", "minValue": "2024-01-01T00:00:00"}]);
    let folder = Folder::new();
    for (cell, status, said) in
        [("2024-01-01T00:00:00Z", 0, "0 errors"), ("2024-01-01T00:30:00+01:00", 1, "invalid-cell")]
    {
        let list = opencodelist("0.3.0", columns.clone(), json!([{"at": cell}]));
        folder.write("a.json", list.to_string()).run("check a.json").expect(status, said);
    }
}

#[test]
fn check_allows_what_opencodelist_leaves_optional() {
    let check = |list: &Value| Folder::new().write("a.json", list.to_string()).run("check a.json");
    let mut list =
        opencodelist("0.3.0", json!([{"id": "c", "type": "string"}]), json!([{"c": "A"}]));
    list["codeList"]["annotation"] = json!({});
    check(&list).expect(1, "descriptions");
    list["codeList"]["annotation"] = json!({"appInfo": {"a": 1}});
    check(&list).expect(0, "0 errors");
    let identification = &list["codeList"]["identification"];
    check(&json!({"$opencodelist": "0.3.0", "codeListSet": {"identification": identification}}))
        .expect(0, "0 errors");
    list["codeList"]["columnSet"]["columns"][0]["schemaUri"] = json!("urn:s");
    check(&list).expect(1, "schemaUri");
    list["$opencodelist"] = json!("0.4.0");
    check(&list).expect(0, "1 warning");
}

#[test]
fn of_a_references_locations_the_one_with_the_wanted_list_serves() {
    let folder = Folder::new();
    let member = "<CodeListRef><CanonicalUri>urn:l:b</CanonicalUri><CanonicalVersionUri>urn:l:b:1</CanonicalVersionUri>\
        <LocationUri>one.gc</LocationUri><LocationUri>two.gc</LocationUri></CodeListRef>";
    folder.write("s.gc", genericode("CodeListSet", "s", member));
    folder.write("one.gc", codes("a", &["A"])).write("two.gc", codes("b", &["WANTED"]));
    folder.run("lookup --list s.gc urn:l:b:1").expect(0, "WANTED");
}

#[test]
fn genericode_keeps_the_language_of_a_list_without_a_long_name() {
    let columns = json!([{"id": "code", "type": "string"}, {"id": "name", "type": "string"}]);
    let mut list = opencodelist("0.3.0", columns, json!([{"code": "A", "name": "Apfel"}]));
    list["codeList"]["identification"]["language"] = json!("de");
    let folder = Folder::new();
    folder
        .write("a.json", list.to_string())
        .run("convert a.json --to genericode -o a.gc")
        .expect(0, "");
    folder.run("convert a.gc --to sdmx").expect(0, r#"xml:lang="de">Apfel"#);
}
