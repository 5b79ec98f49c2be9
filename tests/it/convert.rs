//! `convert`: nothing is lost without a warning.

use niemcl::{CodeList, ConvertOptions, ListFormat, Validator};
use proptest::prelude::*;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use crate::seeded;
use crate::support::*;

fn round_trip(list: &CodeList, format: ListFormat) -> CodeList {
    let mut options = ConvertOptions::default();
    options.uri = Some("urn:l:a".to_owned());
    let text = list.convert(format, &options).unwrap().text;
    Validator::builder().list_str("urn:l:a", &text).build_lists().unwrap().get("urn:l:a").unwrap()
}

fn cells(list: &CodeList) -> Vec<Vec<String>> {
    list.entries()
        .map(|entry| {
            list.columns().map(|column| entry.get(column).unwrap_or_default().to_owned()).collect()
        })
        .collect()
}

fn cell() -> impl Strategy<Value = String> {
    let pieces = vec![
        "a", "007", "1E5", " ", "\t", "\n", "\r", "\r\n", ",", ";", "\"", "'", "<", "&amp;", "]]>",
        "\\", "=", "é", "𝄞", "\u{FEFF}", "null",
    ];
    prop::collection::vec(prop::sample::select(pieces), 0..4).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(seeded::config(200))]

    #[test]
    fn a_round_trip_keeps_every_cell(
        rows in prop::collection::vec((cell(), cell(), cell(), "(-?[0-9]{1,30}(\\.[0-9]{1,3})?)?"), 0..6),
        width in 1..=4usize,
        formats in Just(vec![ListFormat::Csv, ListFormat::Genericode, ListFormat::OpenCodeList]).prop_shuffle(),
    ) {
        // A row of nothing but white space is a blank row to CSV, which draws a warning.
        let rows = rows.into_iter().map(|(code, b, c, bound)| [code + "x", b, c, bound].into_iter().take(width));
        let original = CodeList::from_rows("list", &["code", "definition", "other", "minimum-inclusive"][..width], rows).unwrap();
        let last = formats.into_iter().fold(original.clone(), |list, format| round_trip(&list, format));
        prop_assert_eq!(cells(&last), cells(&original));
        prop_assert!(last.columns().eq(original.columns()));
    }
}

#[test]
fn well_known_columns_and_the_code_stay_what_they_were() {
    let folder = Folder::new();
    folder.write(
        "a.csv",
        "class name,minimum-inclusive,maximum-exclusive\nlow,9,10.5\nhigh,10.5,100\n",
    );
    folder.run("convert a.csv --to genericode").expect(2, "--uri");
    folder
        .run("convert a.csv --to genericode --uri urn:l:a -o a.gc")
        .expect(0, r#""class name" is now "class_name""#);
    folder.write("a.gc", folder.read("a.gc").replace("\"minimum-inclusive\"", "\"lo\""));
    folder
        .run("convert a.gc --to opencodelist -o a.json")
        .expect(0, r#""lo" is now "minimum-inclusive""#);
    folder.run("check a.gc a.json --deny-warnings").expect(0, "0 errors");
    for file in ["a.gc", "a.json"] {
        folder.run(&format!("lookup {file} low #range=10")).expect(0, "low");
        folder.run(&format!("diff a.csv {file}")).expect(0, "no difference");
    }
}

#[test]
fn a_type_made_from_a_list_gives_the_list_back() {
    let folder = Folder::new();
    folder
        .write("a.csv", "code,definition\nA&B,<first>\nC,\n")
        .run("convert a.csv --to xsd --uri urn:l:a -o a.xsd")
        .expect(0, "");
    folder.run("diff a.csv a.xsd").expect(0, "no difference");
    let written = folder.run("convert a.csv --to xsd").out;
    let indent = |tag| written.lines().find_map(|line| line.find(tag)).unwrap();
    assert_eq!(indent("</xs:enumeration>"), indent("<xs:enumeration"), "{written}");
    folder
        .run("check a.xsd --list urn:l:a=a.csv --xsd --deny-warnings")
        .expect(0, "1 schema-time binding: 0 errors");
    folder
        .write("a.csv", "code\n")
        .run("convert a.csv --to xsd")
        .expect(2, "would allow every value");
}

#[test]
fn enumerations_come_with_their_english_documentation() {
    let documentation = r#"<xs:annotation><xs:documentation xml:lang="de">Rot</xs:documentation><xs:documentation xml:lang="en">Red</xs:documentation></xs:annotation>"#;
    let types = format!(
        r#"<xs:simpleType name="A"><xs:restriction base="xs:token"><xs:enumeration value=" R ">{documentation}</xs:enumeration></xs:restriction></xs:simpleType>
        <xs:simpleType name="U"><xs:union memberTypes="t:A xs:int"/></xs:simpleType>"#
    );
    let folder = Folder::new();
    folder.write("t.xsd", schema(&types)).run("convert t.xsd --to csv").expect(2, r#""A", "U""#);
    let run = folder.run("convert t.xsd --to csv --select U");
    assert_eq!(run.out, "code,definition,definition@de,definition@en\r\nR,Red,Rot,Red\r\n");
    run.expect(0, "union members");
}

#[test]
fn a_workbook_s_zeros_survive_as_displayed() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write(1, 1, "code").unwrap();
    let numbers = [
        (7.0, "00000"),
        (1234.0, r"000\-00\-0000"),
        (7.0, "[$-409]000"),
        (501.0, r"[<=99999]00000;00000\-0000"),
        (1.005, "00.0"),
        (0.1 + 0.2, "General"),
        (1234.5, "#,##0.00"),
    ];
    for (row, (number, format)) in (2..).zip(numbers) {
        sheet.write_with_format(row, 1, number, &Format::new().set_num_format(format)).unwrap();
    }
    sheet
        .write_with_format(
            20,
            1,
            ExcelDateTime::from_ymd(2024, 12, 25).unwrap(),
            &Format::new().set_num_format("dd/mm/yyyy"),
        )
        .unwrap();
    sheet.merge_range(21, 1, 22, 1, "007", &Format::new()).unwrap();
    let folder = Folder::new();
    let run =
        folder.write("a.xlsx", workbook.save_to_buffer().unwrap()).run("convert a.xlsx --to csv");
    assert_eq!(
        run.out.replace("\r\n", " "),
        "code 00007 000-00-1234 007 00501 01.005 0.3 1234.50 2024-12-25 007 "
    );
    run.expect(0, "merged cells");
    folder
        .write("m.xml", values("#code", &["007"]))
        .run("validate --list urn:l:a=a.xlsx m.xml")
        .expect(0, "none invalid");
}

#[test]
fn formulas_can_be_neutralized_and_a_refusal_leaves_the_old_file() {
    let folder = Folder::new();
    folder.write("a.csv", "code\n=1+1\n-5\n@x\n").write("b.csv", "old");
    folder.run("convert a.csv --to csv -o b.csv --deny-warnings").expect(1, "formula-cell");
    assert_eq!(folder.read("b.csv"), "old");
    folder.run("convert a.csv --to csv -o b.csv --neutralize-formulas").expect(0, "apostrophe");
    assert_eq!(folder.read("b.csv"), "code\r\n'=1+1\r\n-5\r\n'@x\r\n");
}
