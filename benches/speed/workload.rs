//! The generated lists and messages. They are the same on every run.

use std::fs::{self, File};
use std::io::{BufWriter, Result, Write};
use std::path::{Path, PathBuf};

use crate::record::{JsonIds, Record};

pub const MILLION: usize = 1_000_000;
pub const RECORDS_IN_100_MB: usize = 85_000;

pub const COUNTRIES: usize = 280;
pub const MAKES: usize = 200;
pub const MODELS: usize = 50;
pub const OFFENSES: usize = 5000;
pub const HEADINGS: usize = 360;

pub const CLI: &str =
    "http://reference.niem.gov/niem/specification/code-lists/4.0/code-lists-instance/";

/// Each prefix of the messages, with its namespace.
const PREFIXES: [[&str; 2]; 6] = [
    ["b", "http://example.org/benchmark/1.0/"],
    ["nc", "http://example.org/benchmark/core/1.0/"],
    ["j", "http://example.org/benchmark/justice/1.0/"],
    ["s", "http://release.niem.gov/niem/structures/5.0/"],
    ["xsi", "http://www.w3.org/2001/XMLSchema-instance"],
    ["cli", CLI],
];

/// Scatters consecutive numbers over `0..size`, so that lookups do not walk a list in order.
pub fn scatter(number: usize, size: usize) -> usize {
    let mixed = (number as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ (mixed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32) as usize % size
}

pub fn country(number: usize) -> String {
    [number / 26, number % 26, number % 7]
        .map(|letter| char::from(b'A' + letter as u8))
        .iter()
        .collect()
}

pub fn write_lines(
    path: &Path,
    head: &str,
    lines: impl Iterator<Item = String>,
    tail: &str,
) -> Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    writeln!(out, "{head}")?;
    lines.into_iter().try_for_each(|line| writeln!(out, "{line}"))?;
    write!(out, "{tail}")?;
    out.flush()
}

pub fn write_genericode(
    path: &Path,
    identifier: &str,
    rows: impl Iterator<Item = [String; 2]>,
) -> Result<()> {
    let column = |id: &str| {
        format!(
            r#"<Column Id="{id}" Use="required"><ShortName>{id}</ShortName><Data Type="token"/></Column>"#
        )
    };
    let head = format!(
        r#"<gc:CodeList xmlns:gc="http://docs.oasis-open.org/codelist/ns/genericode/1.0/">
<Identification><ShortName>list</ShortName><Version>1</Version><CanonicalUri>{identifier}</CanonicalUri><CanonicalVersionUri>{identifier}:1</CanonicalVersionUri></Identification>
<ColumnSet>{}{}<Key Id="key"><ShortName>key</ShortName><ColumnRef Ref="code"/></Key></ColumnSet>
<SimpleCodeList>"#,
        column("code"),
        column("definition")
    );
    let value = |id: &str, cell: &str| {
        format!(r#"    <Value ColumnRef="{id}"><SimpleValue>{cell}</SimpleValue></Value>"#)
    };
    let rows = rows.map(|[code, definition]| {
        format!("  <Row>\n{}\n{}\n  </Row>", value("code", &code), value("definition", &definition))
    });
    write_lines(path, &head, rows, "</SimpleCodeList></gc:CodeList>\n")
}

/// A message of run-time bindings to `urn:example:list`, and nothing else.
pub fn bare_message(column: &str, values: impl Iterator<Item = String>) -> String {
    let elements = values.map(|value| {
        format!(
            "<V c:codeListURI=\"urn:example:list\" c:codeListColumnName=\"{column}\">{value}</V>\n"
        )
    });
    format!("<R xmlns:c=\"{CLI}\">\n{}</R>\n", elements.collect::<String>())
}

pub struct Workload {
    pub folder: PathBuf,
}

impl Workload {
    /// Writes the catalog, the schemas and the lists.
    pub fn create(folder: PathBuf) -> Result<Self> {
        fs::create_dir_all(&folder)?;
        let path = |name: &str| folder.join(name);
        let vehicles = || {
            (0..MAKES * MODELS).map(|n| {
                [format!("MK{:03}", n / MODELS), format!("MD{:03}", n % MODELS + n / MODELS)]
            })
        };
        let offenses = || (0..OFFENSES).map(|n| format!("OF{:05}", 7 * n));
        write_lines(
            &path("countries.csv"),
            "code,definition",
            (0..COUNTRIES).map(|n| format!("{},Country {n}", country(n))),
            "",
        )?;
        write_lines(
            &path("vehicles.csv"),
            "make,model,definition",
            vehicles().map(|[make, model]| format!("{make},{model},A vehicle")),
            "",
        )?;
        write_lines(
            &path("headings.csv"),
            "minimum-inclusive,maximum-exclusive",
            (0..HEADINGS).map(|n| format!("{n},{}", n + 1)),
            "",
        )?;
        write_genericode(
            &path("offenses.gc"),
            "urn:example:offense",
            offenses().map(|code| [code, "An offense".to_owned()]),
        )?;
        let tables = (0..COUNTRIES).map(|n| format!(r#"<country code="{}"/>"#, country(n)));
        let tables = tables.chain(
            vehicles().map(|[make, model]| format!(r#"<vehicle make="{make}" model="{model}"/>"#)),
        );
        write_lines(
            &path("tables.xml"),
            "<tables>",
            tables.chain((0..HEADINGS).map(|n| format!(r#"<heading minimum="{n}"/>"#))),
            "</tables>",
        )?;

        Self::write_catalog(&folder)?;
        Ok(Self { folder })
    }

    fn write_catalog(folder: &Path) -> Result<()> {
        let schemas = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/speed/schemas");
        for schema in fs::read_dir(schemas)? {
            let schema = schema?;
            fs::copy(schema.path(), folder.join(schema.file_name()))?;
        }
        let entries = [
            "country=countries.csv",
            "vehicle=vehicles.csv",
            "offense=offenses.gc",
            "heading=headings.csv",
            "schema=workload.xsd",
        ];
        let entries = entries.iter().map(|entry| {
            format!(r#"<uri name="urn:example:{}"/>"#, entry.replace('=', r#"" uri=""#))
        });
        write_lines(
            &folder.join("xml-catalog.xml"),
            r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">"#,
            entries,
            "</catalog>",
        )
    }

    /// A message of the records with these numbers.
    pub fn message(&self, name: &str, records: std::ops::Range<usize>) -> Result<PathBuf> {
        let path = self.folder.join(name);
        let declarations = PREFIXES.map(|[prefix, uri]| format!(r#"xmlns:{prefix}="{uri}""#));
        let head = format!("<b:Records {}>", declarations.join(" "));
        let records = records.map(|number| Record::new(number).xml());
        write_lines(&path, &head, records, "</b:Records>\n").map(|()| path)
    }

    /// The same as JSON.
    pub fn json_message(&self, name: &str, records: usize, ids: JsonIds) -> Result<PathBuf> {
        let path = self.folder.join(name);
        let terms = PREFIXES.map(|[prefix, uri]| format!(r#""{prefix}": "{uri}""#)).join(", ");
        let head = format!(r#"{{"@context": {{{terms}}}, "b:Records": {{"b:Record": ["#);
        let record =
            |number| Record::new(number).json(ids) + if number + 1 < records { "," } else { "" };
        write_lines(&path, &head, (0..records).map(record), "]}}\n").map(|()| path)
    }

    /// A folder of 2,000 messages, with ten records each.
    pub fn small_messages(&self) -> Result<PathBuf> {
        fs::create_dir_all(self.folder.join("small"))?;
        for number in 0..2000 {
            self.message(&format!("small/{number:04}.xml"), 10 * number..10 * number + 10)?;
        }
        Ok(self.folder.join("small"))
    }
}
