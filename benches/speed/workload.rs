//! The generated lists and messages. They are the same on every run.

use std::fs::{self, File};
use std::io::{BufWriter, Result, Write};
use std::path::{Path, PathBuf};

pub const MILLION: usize = 1_000_000;

const COUNTRIES: usize = 280;
const MAKES: usize = 200;
const MODELS: usize = 50;
const OFFENSES: usize = 5000;
const HEADINGS: usize = 360;

const CLI: &str =
    "http://reference.niem.gov/niem/specification/code-lists/4.0/code-lists-instance/";

/// Scatters consecutive numbers over `0..size`, so that lookups do not walk a list in order.
pub fn scatter(number: usize, size: usize) -> usize {
    let mixed = (number as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ (mixed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32) as usize % size
}

fn country(number: usize) -> String {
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

        let schema = include_str!("workload.xsd");
        let enumerations = |codes: Vec<String>| {
            codes
                .iter()
                .map(|code| format!("<xs:enumeration value=\"{code}\"/>"))
                .collect::<String>()
        };
        let enumerated = schema
            .replace("<!--countries-->", &enumerations((0..COUNTRIES).map(country).collect()));
        fs::write(
            path("enumerated.xsd"),
            enumerated.replace("<!--offenses-->", &enumerations(offenses().collect())),
        )?;
        fs::write(path("workload.xsd"), schema)?;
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
            &path("xml-catalog.xml"),
            r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">"#,
            entries,
            "</catalog>",
        )?;
        Ok(Self { folder })
    }

    /// A message of the records with these numbers.
    pub fn message(&self, name: &str, records: std::ops::Range<usize>) -> Result<PathBuf> {
        let path = self.folder.join(name);
        let head =
            format!(r#"<b:Records xmlns:b="http://example.org/benchmark/1.0/" xmlns:cli="{CLI}">"#);
        write_lines(&path, &head, records.map(record), "</b:Records>\n").map(|()| path)
    }
}

/// One record in 100 has one wrong value, and the four bindings take turns at it.
fn record(number: usize) -> String {
    let wrong = |binding: usize, fault: &'static str| {
        if number % 400 == 100 * binding + 5 { fault } else { "" }
    };
    let make = scatter(number, MAKES);
    format!(
        r#"  <b:Record>
    <b:RecordID>R-{number:09}</b:RecordID>
    <b:FiledDate>2026-{:02}-{:02}</b:FiledDate>
    <b:Person>
      <b:GivenName>Given {}</b:GivenName>
      <b:SurName>Surname {}</b:SurName>
      <b:CountryCode>{}{}</b:CountryCode>
    </b:Person>
    <b:Vehicle>
      <b:MakeCode>MK{make:03}</b:MakeCode>
      <b:ModelCode>MD{:03}{}</b:ModelCode>
    </b:Vehicle>
    <b:OffenseCode cli:codeListURI="urn:example:offense">OF{:05}{}</b:OffenseCode>
    <b:HeadingValue>{}{}.{:02}</b:HeadingValue>
    <b:NarrativeText>The vehicle was stopped at the roadside after a routine check, and the driver was given a written notice.</b:NarrativeText>
  </b:Record>"#,
        number % 12 + 1,
        number % 28 + 1,
        scatter(number, 9000),
        scatter(number, 90_000),
        country(scatter(number, COUNTRIES)),
        wrong(0, "X"),
        make + scatter(number + 1, MODELS),
        wrong(1, "X"),
        7 * scatter(number, OFFENSES),
        wrong(2, "X"),
        wrong(3, "-1"),
        scatter(number, HEADINGS),
        number % 100,
    )
}
