//! For every pair of formats, a converted list gives the same verdicts, or the conversion warned.

use niemcl::{CodeList, Conversion, ConvertOptions, Entry, ListFormat, Rule, Validator};
use proptest::prelude::*;
use serde_json::json;

use crate::seeded;
use crate::support::*;

const FORMATS: [ListFormat; 5] = [
    ListFormat::Csv,
    ListFormat::Genericode,
    ListFormat::OpenCodeList,
    ListFormat::Sdmx,
    ListFormat::Xsd,
];

/// The types that a column or a value may have, with some spellings of each.
const TYPES: [(&str, &[&str]); 6] = [
    ("token", &["A", "B", "c-d"]),
    ("string", &["A", " A", "a  b", "é&", "7", "01"]),
    ("integer", &["7", "01", "1", "+7"]),
    ("decimal", &["1.5", "1.50", "7", "20"]),
    ("boolean", &["true", "1", "false"]),
    ("time", &["24:00:00Z", "00:00:00Z", "12:00:00+00:00"]),
];

#[derive(Clone, Debug)]
struct Column {
    name: &'static str,
    of: usize,
    cells: Vec<&'static str>,
}

fn column(names: &'static [&'static str]) -> impl Strategy<Value = Column> {
    let picks = prop::collection::vec(0..12usize, 3);
    (prop::sample::select(names), 0..TYPES.len(), picks).prop_map(|(name, of, picks)| {
        let spellings = TYPES[of].1;
        Column {
            name,
            of,
            cells: picks.iter().map(|pick| spellings[pick % spellings.len()]).collect(),
        }
    })
}

/// A list in a format, written here and not by `convert`.
fn source(format: ListFormat, columns: &[Column; 2]) -> String {
    let [code, other] = columns;
    let xml = |cell: &str| cell.replace('&', "&amp;");
    let rows = |write: &dyn Fn(&str, &str) -> String| -> String {
        code.cells.iter().zip(&other.cells).map(|(a, b)| write(a, b)).collect()
    };
    match format {
        ListFormat::Csv => {
            format!("{},{}\n{}", code.name, other.name, rows(&|a, b| format!("\"{a}\",\"{b}\"\n")))
        }
        ListFormat::Genericode => {
            let define = |column: &Column| {
                let (id, of) = (column.name, TYPES[column.of].0);
                format!(r#"<Column Id="{id}" Use="required"><Data Type="{of}"/></Column>"#)
            };
            let value = |cell| format!("<Value><SimpleValue>{cell}</SimpleValue></Value>");
            let rows = rows(&|a, b| format!("<Row>{}{}</Row>", value(xml(a)), value(xml(b))));
            let set = format!("<ColumnSet>{}{}</ColumnSet>", define(code), define(other));
            genericode("CodeList", "a", &format!("{set}<SimpleCodeList>{rows}</SimpleCodeList>"))
        }
        ListFormat::OpenCodeList => opencodelist_source(code, other),
        ListFormat::Sdmx => {
            let name = |text| format!(r#"<Name xml:lang="de">{text}</Name>"#);
            let codes = rows(&|a, b| format!(r#"<Code id="{}">{}</Code>"#, xml(a), name(xml(b))));
            sdmx(&format!(r#"<Codelist agencyID="X" id="A" uri="urn:l:a">{codes}</Codelist>"#))
        }
        _ => {
            let facets = rows(&|a, _| format!(r#"<xs:enumeration value="{}"/>"#, xml(a)));
            let base = TYPES[code.of].0;
            schema(&format!(
                r#"<xs:simpleType name="A"><xs:restriction base="xs:{base}">{facets}</xs:restriction></xs:simpleType>"#
            ))
        }
    }
}

/// Its second column has sets, translations or strings.
fn opencodelist_source(code: &Column, other: &Column) -> String {
    let members: Vec<_> = TYPES[0].1.iter().map(|value| json!({ "value": value })).collect();
    let mut second = json!({"id": other.name, "type": "string"});
    if other.of == 0 {
        second = json!({"id": other.name, "type": "enum-set", "members": members});
    }
    let cell = |text: &str| match other.of {
        0 => json!([text, "B"]),
        1 => json!({"de": text, "en": "A"}),
        _ => json!(text),
    };
    let pairs = code.cells.iter().zip(&other.cells);
    let rows: Vec<_> = pairs.map(|(a, b)| json!({code.name: a, other.name: cell(b)})).collect();
    let of = ["string", "string", "integer", "number", "boolean", "time"][code.of];
    opencodelist("0.4.0", json!([{"id": code.name, "type": of}, second]), json!(rows)).to_string()
}

fn open(folder: &Folder, text: &str) -> CodeList {
    let path = folder.write("list", text).path("list");
    Validator::builder().build_lists().unwrap().open(path, None).unwrap()
}

/// The verdicts on every spelling, in its own type and in none, for each of `columns`.
fn judged(folder: &Folder, text: &str, columns: &[&str], source: &CodeList) -> Vec<String> {
    let list = open(folder, text);
    let root = schema(r#"<xs:element name="Root"/><xs:element name="V"/>"#);
    let builder = Validator::builder().schema_str("t.xsd", &root).code_list("urn:l:a", &list);
    let validator = builder.show_bindings(true).max_findings(1).build().unwrap();
    let judge = |column: &&str| {
        let bound = format!(r#"cli:codeListURI="urn:l:a" cli:codeListColumnName="{column}""#);
        let mut body = String::new();
        // The manual's one exception: a 1 among other numbers is not taken for a boolean.
        let is_boolean = |entry: Entry| TYPES[4].1.contains(&entry.get(column).unwrap_or("1"));
        let has_booleans = source.entries().all(is_boolean);
        for (of, spellings) in TYPES.into_iter().filter(|(of, _)| has_booleans || *of != "boolean")
        {
            for value in spellings.iter().map(|value| value.replace('&', "&amp;")) {
                body += &format!(
                    r#"<t:V {bound}>{value}</t:V><t:V {bound} xsi:type="xs:{of}">{value}</t:V>"#
                );
            }
        }
        verdicts(&validator.validate_str(&message(&body)))
    };
    columns.iter().map(judge).collect()
}

/// A warning about the identifiers or the version does not excuse a changed verdict.
fn warns_of(conversion: &Conversion, column: &str) -> bool {
    let mut warnings = conversion.findings.iter().filter(|f| f.rule == Rule::LossyConversion);
    warnings.any(|warning| {
        warning.message.contains(&format!("\"{column}\"")) || warning.message.contains("repeats")
    })
}

proptest! {
    #![proptest_config(seeded::config(16))]

    #[test]
    fn a_conversion_keeps_every_verdict_or_names_the_column(
        code in column(&["code", "id"]),
        other in column(&["definition", "name", "subclass-of", "other"]),
    ) {
        let (folder, mut options) = (Folder::new(), ConvertOptions::default());
        options.uri = Some("urn:l:a".to_owned());
        for from in FORMATS {
            let text = source(from, &[code.clone(), other.clone()]);
            let list = open(&folder, &text);
            let names: Vec<_> = list.columns().collect();
            let columns = [&["#code"], &names[..]].concat();
            let before = judged(&folder, &text, &columns, &list);
            prop_assert!(before[0].contains('+') && before[0].contains('-'), "{text}");
            for to in FORMATS {
                let conversion = list.convert(to, &options).unwrap();
                // A type is bound as a whole, so it has no columns to name.
                let columns = if to == ListFormat::Xsd { &columns[..1] } else { &columns[..] };
                let after = judged(&folder, &conversion.text, columns, &list);
                for (index, column) in columns.iter().enumerate() {
                    let name = if index == 0 { names[0] } else { column };
                    prop_assert!(
                        before[index] == after[index] || warns_of(&conversion, name),
                        "{column} from {from:?} to {to:?}:\n{text}\n{conversion:#?}"
                    );
                }
            }
        }
    }
}
