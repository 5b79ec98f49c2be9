//! Code tables as agencies publish them, and lists as vendors send them.

use rust_xlsxwriter::{Format, FormatScript, Workbook};

use crate::support::*;

/// The cells of each entry, joined by commas, and what was said about the file.
fn read(folder: &Folder, args: &str) -> (Vec<String>, String) {
    let run = folder.run(&format!("convert --to csv {args}"));
    assert_eq!(run.status, 0, "{}", run.err);
    (run.out.lines().skip(1).map(str::to_owned).collect(), run.err)
}

#[test]
fn titles_headings_and_notes_in_csv_are_named_and_are_no_codes() {
    let folder = Folder::new();
    folder.write("a.csv", "Offense codes of 2026,\n,\ncode,definition\nCrimes against the person,\n09A,Murder\n101²,Theft\nOther,\nSource: the clerk,\n");
    let (entries, said) = read(&folder, "a.csv");
    assert_eq!(entries, ["09A,Murder", "101,Theft", "Other,"]);
    for named in ["Offense codes of 2026", "Crimes against the person", "101²", "Source: the clerk"]
    {
        assert!(said.contains(named), "{named}: {said}");
    }
}

#[test]
fn what_a_workbook_shows_is_what_is_read() {
    let (mut book, folder) = (Workbook::new(), Folder::new());
    let sheet = book.add_worksheet();
    let (plain, struck) = (Format::new(), Format::new().set_font_strikethrough());
    let raised = Format::new().set_font_script(FormatScript::Superscript);
    sheet.write(0, 0, "Table of fees").unwrap().write_row(2, 0, ["group", "code"]).unwrap();
    sheet.merge_range(3, 0, 6, 0, "civil", &plain).unwrap();
    sheet.write_rich_string(3, 1, &[(&plain, "101"), (&raised, "2")]).unwrap();
    sheet.write_with_format(4, 1, "OLD", &struck).unwrap();
    sheet.write_rich_string(5, 1, &[(&struck, "102"), (&plain, "103")]).unwrap();
    sheet.write(6, 1, "UNSEEN").unwrap().set_row_hidden(6).unwrap();
    folder.write("a.xlsx", book.save_to_buffer().unwrap());
    let (entries, said) = read(&folder, "a.xlsx");
    assert_eq!(entries, ["civil,101", "civil,103", "civil,UNSEEN"]);
    for named in ["Table of fees", "101^2", "OLD", "102", "UNSEEN"] {
        assert!(said.contains(named), "{named}: {said}");
    }
    folder.write("c.xml", catalog(r#"<uri name="urn:l:a" uri="a.xlsx"/>"#));
    folder.write("m.xml", values("#code", &["101", "1012", "OLD"]));
    folder.run("validate --catalog c.xml m.xml").expect(1, "3 bindings: 2 invalid");
}

#[test]
fn options_settle_the_header_row_and_the_code_column() {
    let folder = Folder::new();
    folder.write("a.csv", "printed,today\nlabel,key\nRed,R\n");
    folder.run("lookup a.csv --header-row 2 --code-column key R").expect(0, "Red");
    folder.run("lookup a.csv --header-row 2 --code-column kye R").expect(2, "its columns are");
    folder.run("lookup a.csv --header-row 9 R").expect(2, "row 9");
}

#[test]
fn a_zip_serves_as_one_list_or_as_several() {
    let folder = Folder::new();
    let (a, b) = (codes("a", &["A"]), codes("b", &["B"]));
    folder
        .write("one.zip", zip(&[("b.xml", b.as_bytes())]))
        .write("m.xml", values("#code", &["B"]));
    folder.write("two.zip", zip(&[("a.gc", a.as_bytes()), ("b.gc", b.as_bytes())]));
    folder.run("validate --list urn:l:a=one.zip m.xml").expect(0, "note[wrong-identifier]");
    folder.run("validate --list two.zip m.xml").expect(1, "code-not-in-list");
    folder.run("validate --list urn:l:a=two.zip/b.gc m.xml").expect(0, "1 binding");
    folder.run("validate --list urn:l:c=two.zip m.xml").expect(2, "several lists");
}

#[test]
fn an_unused_list_with_the_name_of_an_empty_one_draws_the_option_to_add() {
    let folder = Folder::new();
    folder.write(
        "t.xsd",
        schema(
            r#"<xs:element name="Root"/><xs:element name="V" type="xs:token">{BOUND}</xs:element>"#,
        ),
    );
    folder.write(
        "c.xml",
        catalog(r#"<uri name="urn:t" uri="t.xsd"/><uri name="urn:l:a" uri="CaseType.gc"/>"#),
    );
    folder.write("CaseType.gc", codes("a", &[])).write("ours/x.gc", codes("CaseType", &["A"]));
    folder.write("m.xml", message("<t:V>A</t:V>"));
    folder.run("validate --catalog c.xml --list ours m.xml").expect(1, "--list urn:l:a=ours/x.gc");
    folder.run("validate --catalog c.xml --list urn:l:a=ours/x.gc m.xml").expect(0, "1 binding");
}

#[test]
fn a_label_with_its_value_is_a_title() {
    let folder = Folder::new();
    for titles in ["County codes,\nRevised:,2024-01-01\n", "Revised:,2024-01-01\n"] {
        folder.write("a.csv", format!("{titles}code,definition\n01,Adams\n"));
        let (entries, said) = read(&folder, "a.csv");
        assert_eq!(entries, ["01,Adams"]);
        assert!(said.contains("Revised: 2024-01-01"), "{said}");
    }
}

#[test]
fn a_second_table_draws_a_warning_and_a_list_in_parts_does_not() {
    let folder = Folder::new();
    let warns = |below: &str| {
        folder.write(
            "a.csv",
            format!("Kind code,Meaning\nFENCE,A fence\nSHED,A shed\n{below}N,North\n"),
        );
        read(&folder, "a.csv").1.contains("a second table")
    };
    for below in
        [",\nZone code,Zone\n", "\nZone,Region\n", "Zones,\nZONE,MEANING\n", "Zone code,Name\n"]
    {
        assert!(warns(below), "{below}");
    }
    for below in
        ["", "\n", "\nTYPE,Any other\n", "Other,Of another type\n", "Larger buildings here:,\n"]
    {
        assert!(!warns(below), "{below}");
    }
    for (below, is_table) in [("County,Seat\nAdams,Quincy", true), ("NA,None\nUN,Unknown", false)] {
        for above in ["1,One\n2,Two", "CV,Civil\nCR,Criminal"] {
            folder.write("a.csv", format!("Code,Meaning\n{above}\n,\n{below}\n"));
            assert_eq!(read(&folder, "a.csv").1.contains("a second table"), is_table, "{below}");
        }
    }
}

#[test]
fn codes_from_a_hidden_column_draw_a_warning_unless_the_user_chose_it() {
    let (mut book, folder) = (Workbook::new(), Folder::new());
    let sheet = book.add_worksheet();
    sheet.write_row_matrix(0, 1, [["Row id", "Offense"], ["r1", "13A"]]).unwrap();
    sheet.set_column_hidden(1).unwrap();
    folder.write("a.xlsx", book.save_to_buffer().unwrap());
    folder.run("lookup a.xlsx").expect(0, r#"the codes are taken from the hidden column "Row id""#);
    assert_eq!(read(&folder, "a.xlsx --code-column Offense").1.matches("hidden").count(), 0);
}

#[test]
fn a_padded_format_keeps_its_zeros() {
    let formats = [
        "0.00_)",
        r"0.00_);[Red]\(0.00\)",
        "0.00_ ",
        r"0.00\ ",
        "0.00??",
        r"#,##0.00_);\(#,##0.00\)",
        r#"_(* #,##0.00_);_(* \(#,##0.00\);_(* "-"??_);_(@_)"#,
    ];
    let (mut book, folder) = (Workbook::new(), Folder::new());
    let sheet = book.add_worksheet().write(0, 0, "code").unwrap();
    for (row, format) in (1..).zip(formats) {
        sheet.write_with_format(row, 0, 1001.1, &Format::new().set_num_format(format)).unwrap();
    }
    folder.write("a.xlsx", book.save_to_buffer().unwrap());
    assert_eq!(read(&folder, "a.xlsx").0, formats.map(|_| "1001.10"));
}

#[test]
fn the_lock_file_of_an_open_workbook_is_no_list() {
    let folder = Folder::new();
    folder.write("pkg/a.xsd", schema("")).write("lists/a.csv", "code\nA\n");
    let draft = || folder.run("init pkg --list lists --output -");
    let before = draft();
    before.expect(0, "lists/a.csv");
    folder.write("lists/~$b.xlsx", format!("{:165}", "\u{5}clerk"));
    let after = draft();
    assert_eq!((after.status, after.out, after.err), (0, before.out, before.err));
}
