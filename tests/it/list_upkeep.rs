//! Lists from month to month: replacing one, asking for one by name, and changing its columns.

use rust_xlsxwriter::Workbook;
use serde_json::json;

use crate::support::*;

/// A site whose schema binds `t:V` to `urn:l:a`. Of the list `name`, the old file has the codes A and
/// B, and the next has only A. The message has B.
fn site(name: &str, settings: &str) -> Folder {
    let folder = Folder::new();
    let body = r#"<xs:element name="Root"/><xs:element name="W" type="xs:token"/>
        <xs:element name="V" type="xs:token">{BOUND}</xs:element>"#;
    folder.write("t.xsd", schema(body)).write("m.xml", message("<t:V>B</t:V>"));
    folder.write("old/x.gc", codes(name, &["A", "B"])).write("next/x.gc", codes(name, &["A"]));
    folder.write("niemcl.toml", format!("version = 1\nschema = 't.xsd'\n{settings}"));
    folder
}

const ASSIGNED: &str = "[[list]]\nuri = 'urn:l:a'\nfile = 'old/x.gc'\n";

#[test]
fn an_option_wins_however_the_settings_supply_the_list() {
    let declared = "[[list]]\nfile = 'old'\n";
    for (name, settings) in [("vendor", ASSIGNED), ("a", ASSIGNED), ("a", declared)] {
        let folder = site(name, settings);
        folder.run("validate --deny-warnings m.xml").expect(0, "1 binding");
        for option in ["next/x.gc", "next", "urn:l:a=next/x.gc", &format!("urn:l:{name}=next/x.gc")]
        {
            let run = folder.run(&format!("validate --list {option} m.xml"));
            run.expect(1, "code-not-in-list");
            run.expect(1, "note[unused-list]: this file is not used");
            folder.run(&format!("lookup --list {option} {name} B")).expect(1, "no match");
        }
        folder.write("next/x.gc", codes(name, &[]));
        folder.run("validate --list next m.xml").expect(1, "warning[unused-list]");
    }
    let folder = site("vendor", "[[bind]]\nname = 't:W'\nlist = 'old/x.gc'\n");
    folder.write("m.xml", message("<t:W>B</t:W>"));
    folder.run("validate m.xml").expect(0, "1 binding");
    folder.write("c.xml", catalog(r#"<uri name="urn:other:vendor" uri="next/x.gc"/>"#));
    let run = folder.run("validate --config niemcl.toml --catalog c.xml --list next/x.gc m.xml");
    run.expect(1, "code-not-in-list");
    assert!(!run.out.contains("wrong-identifier"), "{}", run.out);
}

#[test]
fn a_list_in_a_folder_is_known_by_its_root() {
    let folder = site("a", ASSIGNED);
    let next = codes("a", &["A"]);
    folder.write("odd/x.genericode", &next).write("odd/readme.txt", "<b>");
    folder.run("validate --list odd m.xml").expect(1, "code-not-in-list");
    folder.write("near/x.xml", next.replace("1.0/", "1.0")).write("near/y.gc", codes("y", &["Y"]));
    folder.run("validate --list near m.xml").expect(0, "warning[not-a-code-list]");
    folder.run("check near").expect(0, "note[not-a-code-list]");
}

#[test]
fn the_next_list_wins_though_another_option_names_the_folder_of_the_old_one() {
    let folder = site("vendor", ASSIGNED);
    folder.write("new.gc", codes("vendor", &["A"]));
    for options in ["--list old --list new.gc", "--list new.gc --list old"] {
        let run = folder.run(&format!("validate {options} m.xml"));
        run.expect(1, "code-not-in-list");
        run.expect(1, "since new.gc takes its place");
    }
    let run = folder.run("validate --list next --list new.gc m.xml");
    run.expect(1, "supply only one of them");
    assert!(!run.out.contains("no binding names"), "{}", run.out);
}

#[test]
fn of_lists_that_declare_one_identifier_only_the_like_one_is_replaced() {
    let other = "[[list]]\nuri = 'urn:l:b'\nfile = 'old/y.gc'\n";
    let folder = site("vendor", &format!("{ASSIGNED}{other}"));
    folder.write("old/y.gc", codes("vendor", &["Y"])).write("z.gc", codes("vendor", &["Z"]));
    folder.run("lookup --list next urn:l:a B").expect(1, "no match");
    folder.run("lookup --list next urn:l:b Y").expect(0, "Y");
    folder.run("validate --list z.gc m.xml").expect(0, "this list is not used");
}

#[test]
fn no_supplied_list_goes_unused_without_a_word() {
    let folder = site("vendor", ASSIGNED);
    folder.write("more/p.gc", codes("plums", &["P"])).write("more/q.gc", codes("quinces", &["Q"]));
    folder.run("validate --list more/p.gc m.xml").expect(0, r#"no binding names "urn:l:plums""#);
    folder.run("validate --list more m.xml").expect(0, "2 lists in here are not used");
    folder.run("validate --list next --external urn:l:a m.xml").expect(0, "is external");
    folder.write("m.xml", message(r#"<t:W cli:codeListURI="urn:l:plums">P</t:W>"#));
    assert!(!folder.run("validate --list more/p.gc m.xml").out.contains("unused-list"));
}

#[test]
fn an_entry_of_the_settings_draws_a_note_only_for_the_file_of_another_list() {
    let folder = site("vendor", ASSIGNED);
    for command in ["validate m.xml", "check", "lookup urn:l:a", "validate --list next m.xml"] {
        let run = folder.run(command);
        assert!(run.status < 2 && !(run.out + &run.err).contains("wrong-identifier"), "{command}");
    }
    folder.write("c.xml", catalog(r#"<uri name="urn:other:vendor" uri="next/x.gc"/>"#));
    folder
        .run("validate --config niemcl.toml --catalog c.xml m.xml")
        .expect(0, "note[wrong-identifier]");
}

#[test]
fn a_list_is_found_by_name_whatever_else_is_broken() {
    let broken = "[[list]]\nuri = 'urn:l:gone'\nfile = 'gone.csv'\n[[list]]\nuri = 'urn:l:c'\nfile = 'old/c.csv'\n";
    let folder = site("vendor", &format!("{ASSIGNED}{broken}"));
    folder.write("old/c.csv", "code\nC\n");
    let run = folder.run("lookup vendor --format json");
    assert_eq!((run.json()["entries"].as_array().unwrap().len(), run.err.as_str()), (2, ""));
    folder.run("convert c.csv --to csv").expect(0, "C");
    folder.run("diff vendor next/x.gc").expect(1, "B");
    folder.run("lookup vendro").expect(2, r#"did you mean "vendor"?"#);
    folder.run("lookup gone.csv").expect(2, "gone.csv");
    folder.write("niemcl.toml", "version = 1\niepd = 'gone.zip'\n");
    folder.run("lookup old/c.csv").expect(0, "C");
}

#[test]
fn an_ambiguous_name_lists_the_candidates() {
    let folder = Folder::new();
    folder.write("p/a.csv", "code\nP\n").write("q/a.csv", "code\nQ\n");
    let run = folder.run("lookup --list urn:p=p/a.csv --list urn:q=q/a.csv a.csv");
    run.expect(2, "urn:p (in p/a.csv), urn:q (in q/a.csv)");
    folder.run("lookup --list urn:p=p/a.csv --list urn:q=p/a.csv a.csv").expect(0, "P");
}

#[test]
fn an_enumeration_is_found_by_its_name() {
    let folder = Folder::new();
    let body = r#"<xs:simpleType name="Eye"><xs:restriction base="xs:token"><xs:enumeration value="HAZ"/></xs:restriction></xs:simpleType>"#;
    folder.write("t.xsd", schema(body));
    folder.run("lookup --schema t.xsd t:Eye").expect(0, "HAZ");
    folder.run("lookup --schema t.xsd Eye").expect(0, "HAZ");
}

#[test]
fn about_describes_a_list() {
    let folder = site("vendor", ASSIGNED);
    let agency = "<Agency><LongName>The clerk</LongName></Agency></Identification>";
    folder.write("old/x.gc", codes("vendor", &["A"]).replace("</Identification>", agency));
    folder.run("lookup vendor --about").expect(0, "agency: The clerk");
    let expected = json!({
        "name": "vendor", "long_name": null, "file": "old/x.gc",
        "identifiers": ["urn:l:vendor", "urn:l:vendor:1"], "supplied_as": ["urn:l:a"],
        "version": "1", "agency": "The clerk", "entry_count": 1, "code_column": "code",
        "columns": [{"name": "code", "type": "xs:token", "well_known": null, "required": true}],
        "keys": [{"name": "key", "columns": ["code"]}],
    });
    assert_eq!(folder.run("lookup vendor --about --format json").json(), expected);
}

#[test]
fn renamed_columns_make_a_range_list() {
    let folder = Folder::new();
    folder.write("a.csv", "Class,From,To\nlight,0,9\nheavy,10,\n");
    let convert =
        |more: &str| folder.run(&format!("convert a.csv --uri urn:l:a --to genericode {more}"));
    let ends = "--column From=minimum-inclusive:integer --column To=maximum-inclusive:xs:integer";
    convert(&format!("{ends} --deny-warnings --column Class=code -o a.gc")).expect(0, "");
    folder.run("lookup a.gc #range=100").expect(0, "heavy");
    folder.run("lookup a.gc #range=09").expect(0, "light");
    convert("--column Form=x").expect(2, r#"its columns are "Class", "From", "To""#);
    convert("--column Class=:integer").expect(2, r#"a.csv:2: "light""#);
    convert("--column From=To").expect(2, "two columns");
    convert("--column From=x:whole").expect(2, "no type");
    convert("--column From").expect(2, "OLD=NEW");
    folder.write("b.csv", "name,code\nRed,R\n");
    folder.run("convert b.csv --to csv --column code=id").expect(0, "id,name");
}

#[test]
fn a_catalog_names_a_sheet() {
    let (mut book, folder) = (Workbook::new(), Folder::new());
    for (name, rows) in
        [("Colors", ["code", "RED", "RED"]), ("Court districts", ["code", "N", "S"])]
    {
        book.add_worksheet().set_name(name).unwrap().write_column(0, 0, rows).unwrap();
    }
    folder.write("a.xlsx", book.save_to_buffer().unwrap());
    folder.write("m.xml", values("#code", &["N", "RED"]));
    let map = |sheet: &str| {
        folder.write("c.xml", catalog(&format!(r#"<uri name="urn:l:a" uri="a.xlsx#{sheet}"/>"#)))
    };
    for sheet in ["Court districts", "Court%20districts"] {
        map(sheet)
            .run("validate --catalog c.xml m.xml")
            .expect(1, r#""RED" is not a code in Court"#);
        assert!(!folder.run("check c.xml").out.contains("RED"));
    }
    map("Colors").run("check c.xml").expect(0, "RED");
    folder.run("lookup --catalog c.xml Colors").expect(0, "RED");
    folder.run("lookup a.xlsx#Colors").expect(0, "RED");
    folder.run("validate --list urn:l:a=a.xlsx#Colors m.xml").expect(1, r#""N" is not"#);
    map("Colours").run("check c.xml").expect(1, r#"no visible sheet "Colours""#);
    folder.run("validate --catalog c.xml m.xml").expect(1, "its sheets are");
}

#[test]
fn a_list_given_under_a_short_name_is_told_its_identifier() {
    let folder = Folder::new();
    folder
        .write("t.xsd", schema(r#"<xs:element name="Root" type="xs:token">{BOUND}</xs:element>"#));
    folder.write("c.xml", catalog(r#"<uri name="urn:l:a" uri="a.csv"/>"#));
    folder.write("a.csv", "code\nA\n").write("next.csv", "code\nB\n").write("m.xml", message("A"));
    folder
        .run("validate --deny-warnings --schema t.xsd --catalog c.xml --list a=next.csv m.xml")
        .expect(1, "urn:l:a=next.csv");
}
