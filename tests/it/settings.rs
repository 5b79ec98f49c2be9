//! `niemcl.toml`.

use std::fs;

use niemcl::{Limit, Rule, Validator};
use serde_json::Value;

use crate::support::*;

const VERSION_1: &str = "tests/stored/version-1/niemcl.toml";

const UNCHECKED_KEYS: &str = "tests/stored/version-1-unchecked/niemcl.toml";

const BASELINE_KEYS: &str = "tests/stored/version-1-baseline/niemcl.toml";

fn case(children: &str) -> String {
    format!(r#"<Case xmlns="urn:example:cases" xmlns:f="urn:example:fees">{children}</Case>"#)
}

#[test]
fn a_file_of_version_1_opens_and_each_key_has_its_effect() {
    let validator = Validator::builder().config(VERSION_1).build().unwrap();
    let pair = "<CategoryCode>CIVIL</CategoryCode><TypeCode>TORT</TypeCode>";
    let others = "<CourtCode>NORTH</CourtCode><f:FeeCode>X</f:FeeCode><JudgeCode>X</JudgeCode>";
    let report = validator.validate_str(&case(&format!("{pair}{others}")));
    report.assert_valid();
    assert_eq!((verdicts(&report).as_str(), report.summary().structures), ("+++~~", 1));

    let report = validator.validate_str(
        r#"{"case:Case": {"case:CategoryCode": "X", "case:CourtCode": ["HILL", "A"]}}"#,
    );
    assert_eq!(verdicts(&report), "----");
    let summary = report.summary();
    assert_eq!((summary.invalid_bindings, report.documents()[0].findings().len()), (3, 2));

    validator
        .validate_str(r#"{"case:Case": {"case:Typo": 1}}"#)
        .assert_invalid(Rule::UndeclaredName);
    validator.validate_str(&case(&"<Case>".repeat(21))).assert_invalid(Rule::LimitExceeded);
}

fn keys(value: &Value) -> Vec<&String> {
    let mut keys: Vec<_> = value.as_object().unwrap().keys().collect();
    keys.sort();
    keys
}

#[test]
fn with_ignore_absent_only_the_children_that_are_present_must_match() {
    let validator = Validator::builder().config(BASELINE_KEYS).show_bindings(true).build().unwrap();
    let (civil, family) =
        ("<CategoryCode>CIVIL</CategoryCode>", "<CategoryCode>FAMILY</CategoryCode>");
    let tort = "<TypeCode>TORT</TypeCode>";
    // One message has them all, since the columns of one binding then change from node to node.
    let all = [
        civil,
        tort,
        "",
        &format!("{civil}{tort}"),
        &format!("{family}{tort}"),
        "<TypeCode>CIVIL</TypeCode>",
        family,
        "<TypeCode/>",
    ];
    let report = validator.validate_str(&case(&all.map(case).concat()));
    assert_eq!(verdicts(&report), "+++--+-");

    let schema = || Validator::builder().schema("tests/stored/version-1/cases.xsd");
    let bind =
        niemcl::Bind::new("{urn:example:cases}Case", "tests/stored/version-1-baseline/pairs.csv");
    let error = schema().bind(bind.clone().ignore_absent(true)).build().unwrap_err();
    assert!(error.to_string().contains("no absent child to ignore"), "{error}");
    let bind = bind
        .child("{urn:example:cases}CategoryCode", "category")
        .child("{urn:example:cases}TypeCode", "code");
    let text = schema().bind(bind).build().unwrap().validate_str(&case(civil)).to_string();
    assert!(text.contains("TypeCode is absent") && text.contains("Bind::ignore_absent"), "{text}");
    assert!(!text.contains("leave it out"), "{text}");
}

#[test]
fn the_json_schema_has_the_keys_of_the_stored_files() {
    let schema: Value =
        serde_json::from_str(&fs::read_to_string("schemas/niemcl.schema.json").unwrap()).unwrap();
    let mut file: Value = toml::from_str(&fs::read_to_string(VERSION_1).unwrap()).unwrap();
    let added: Value = toml::from_str(&fs::read_to_string(UNCHECKED_KEYS).unwrap()).unwrap();
    file.as_object_mut().unwrap().extend(added.as_object().unwrap().clone());
    let added: Value = toml::from_str(&fs::read_to_string(BASELINE_KEYS).unwrap()).unwrap();
    file["baseline"] = added["baseline"].clone();
    file["bind"].as_array_mut().unwrap().push(added["bind"][0].clone());
    let validator = jsonschema::validator_for(&schema).unwrap();
    validator.validate(&file).unwrap();
    assert_eq!(keys(&schema["properties"]), keys(&file));
    for table in ["list", "bind"] {
        for key in keys(&schema["$defs"][table]["properties"]) {
            assert!(
                file[table].as_array().unwrap().iter().any(|entry| entry.get(key).is_some()),
                "{key}"
            );
        }
    }
    let limits: Value = Limit::all().map(Limit::name).collect();
    assert_eq!(schema["properties"]["limit"]["propertyNames"]["enum"], limits);
    file["bind"][0]["colum"] = "code".into();
    assert!(!validator.is_valid(&file));
}

fn site(settings: &str) -> Folder {
    let folder = Folder::new();
    folder.write(
        "t.xsd",
        schema(
            r#"<xs:element name="Root"/><xs:element name="V" type="xs:token">{BOUND}</xs:element>"#,
        ),
    );
    folder.write("a.csv", "code\nA\n").write("b.csv", "code\nB\n");
    folder.write("m.xml", message("<t:V>B</t:V>")).write("niemcl.toml", settings);
    folder
}

const PLAIN: &str = "version = 1\nschema = 't.xsd'\n[[list]]\nuri = 'urn:l:a'\nfile = 'a.csv'\n";

#[test]
fn options_add_to_the_file_or_win_and_a_named_set_leaves_it_unread() {
    let folder = site(PLAIN);
    folder.run("validate m.xml").expect(1, "code-not-in-list");
    folder.run("lookup urn:l:a A").expect(0, "A");
    folder.run("validate --list urn:l:a=b.csv --deny-warnings m.xml").expect(0, "1 binding");
    folder.run("validate --allow code-not-in-list m.xml").expect(0, "1 finding allowed");
    folder.run("validate --schema t.xsd m.xml").expect(1, "unresolved-code-list");
    folder
        .write("other/settings.toml", PLAIN.replace("t.xsd", "../t.xsd"))
        .write("other/a.csv", "code\nB\n");
    folder.run("validate --config other/settings.toml m.xml").expect(0, "1 binding");
    folder.run("validate --config none.toml m.xml").expect(2, "none.toml");
}

#[test]
fn a_file_that_names_no_set_leaves_the_default_catalog_in_force() {
    let folder = site("version = 1\nxsd = true\n");
    folder.write(
        "xml-catalog.xml",
        catalog(r#"<uri name="urn:t" uri="t.xsd"/><uri name="urn:l:a" uri="b.csv"/>"#),
    );
    folder.run("validate m.xml").expect(0, "structure valid");
}

#[test]
fn a_file_from_notepad_is_read() {
    let folder = site("");
    let text = format!("\u{feff}{}", PLAIN.replace('\n', "\r\n"));
    let utf_16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.into_bytes(), utf_16] {
        folder.write("niemcl.toml", bytes).run("validate m.xml").expect(1, "code-not-in-list");
    }
}

#[test]
fn each_fault_stops_the_run_with_its_line_and_a_remedy() {
    let folder = site("");
    for (settings, line, remedy) in [
        ("xsd = true", 1, "version = 1"),
        ("future = 1\nversion = 2", 2, "upgrade"),
        ("version = 1\ndeny_warnings = true", 2, "did you mean deny-warnings?"),
        ("version = 1\nxsd = 'yes'", 2, "xsd = true"),
        ("version = 1\nxsd = true\nxsd = false", 3, "once"),
        ("version = 1\nallow = ['unused-lst']", 2, "unused-list"),
        ("version = 1\nallow = ['not-well-formed']", 2, "unread"),
        ("version = 1\niepd = [\"C:\\packages\"]", 2, "backslash"),
        ("version = 1\niepd = [\"packages\\new\"]", 2, "backslash"),
        ("version = 1\n[[list]]\nuri = 'urn:l:a'", 2, "file = "),
        ("version = 1\n[[list]]\nfile = ''", 3, "fill it in"),
        ("version = 1\n[[list]]\nfile = 'a.csv'\nxsd = true", 4, "top of the file"),
        ("version = 1\n[limit]\ndept = 5", 3, "depth"),
        ("version = 1\nschema = 't.xsd'\n[[bind]]\nname = 't:Rot'\nlist = 'a.csv'", 4, "t:Root"),
    ] {
        let run = folder.write("niemcl.toml", settings).run("validate m.xml");
        run.expect(2, &format!("niemcl.toml:{line}"));
        run.expect(2, remedy);
    }
}

#[test]
fn the_keys_for_unchecked_content_have_their_effect() {
    let validator = Validator::builder().config(UNCHECKED_KEYS).build().unwrap();
    assert!(validator.validate_str(&case("<NoteCode>A</NoteCode>")).is_complete());
    let report = validator.validate_str(&case("<NoteCode>A</NoteCode><CourtCode>B</CourtCode>"));
    report.assert_invalid(Rule::UncheckedContent);
    let reasons: Vec<_> = report.unchecked().iter().map(|gap| gap.reason.name()).collect();
    assert_eq!(reasons, ["no-list", "no-list"]);
}

fn allowing(gap: &str) -> Folder {
    let folder = site(&format!("version = 1\niepd = 'p'\nallow-unchecked = '{gap}'"));
    let declarations = r#"<xs:element name="Root"/><xs:element name="Box"/><xs:element name="Head" abstract="true"/>
        <xs:simpleType name="Base"><xs:restriction base="xs:token"/></xs:simpleType>
        <xs:simpleType name="Derived"><xs:restriction base="t:Base"/></xs:simpleType>
        <xs:element name="ACode" type="t:Derived"/><xs:element name="BCode" type="xs:token" substitutionGroup="t:Head"/>"#;
    folder.write("p/t.xsd", schema(declarations)).write("p/rules/r.sch", "unreadable");
    folder.write("m.xml", message("<t:ACode>a</t:ACode><t:BCode>b</t:BCode><t:Box><t:BCode>c</t:BCode></t:Box><t:Odd>d</t:Odd>"));
    folder
}

#[test]
fn an_allowance_reaches_what_it_names_and_no_more() {
    for (gap, expected) in [
        ("no-list", "t:ACode 1, t:BCode 2"),
        ("t:BCode", "t:BCode 2"),
        ("{urn:t}ACode", "t:ACode 1"),
        ("t:Base", "t:ACode 1"),
        ("t:Head", "t:BCode 2"),
        ("t:Box/t:BCode", "t:BCode 1"),
        ("t:Box", ""),
        ("{urn:t}Odd", "{urn:t}Odd 1"),
        ("@{urn:t}Odd", ""),
        ("r.sch", "p/rules/r.sch 1"),
        (r".\p\rules\r.sch", "p/rules/r.sch 1"),
        ("les/r.sch", ""),
        ("Payload", ""),
    ] {
        let report = allowing(gap).run("validate --format json m.xml").json();
        let allowed =
            report["unchecked"].as_array().unwrap().iter().filter(|entry| entry["allowed"] == true);
        let mut allowed: Vec<_> = allowed
            .map(|entry| format!("{} {}", entry["name"].as_str().unwrap(), entry["count"]))
            .collect();
        allowed.sort();
        assert_eq!(allowed.join(", "), expected, "{gap}");
    }
}

#[test]
fn a_misspelled_allowance_stops_the_run() {
    for (gap, meant) in [
        ("no-lists", "no-list"),
        ("NO_LIST", "no-list"),
        ("t:ACod", "t:ACode"),
        ("t:Boxx/t:BCode", "t:Box"),
        ("{urn:t}Box/{urn:t}BCod", "t:BCode"),
        ("type(t:Bases)", "t:Base"),
    ] {
        let run = allowing(gap).run("validate m.xml");
        run.expect(2, "niemcl.toml:3");
        run.expect(2, &format!("did you mean {meant}"));
    }
}
