//! What the fuzz targets do with their input. Any panic, hang or runaway allocation is a find.

mod repeat;

use std::io::{self, Write};
use std::sync::LazyLock;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::Compression;
use flate2::write::GzEncoder;
use niemcl::{
    Builder, CodeList, ConvertOptions, Limit, ListFormat, Report, ReportFormat, Validator,
};

pub use repeat::repeated;

/// It has wildcards, IDs and keys, which the example lacks.
const OPEN_SCHEMA: &str = include_str!("../../benches/speed/crossings/schema.xsd");
const SCHEMA: &str = include_str!("../../examples/towing/schema/towing.xsd");
const MESSAGE: &str = include_str!("../../examples/towing/messages/invalid.xml");
const CLI: &str = "https://docs.oasis-open.org/niemopen/ns/specification/code-lists/6.0/instance/";

const TYPES: [&str; 24] = [
    "string",
    "token",
    "language",
    "NCName",
    "boolean",
    "decimal",
    "integer",
    "unsignedByte",
    "float",
    "double",
    "duration",
    "dayTimeDuration",
    "yearMonthDuration",
    "dateTime",
    "date",
    "time",
    "gYearMonth",
    "gYear",
    "gMonthDay",
    "gDay",
    "gMonth",
    "hexBinary",
    "base64Binary",
    "QName",
];

/// In an input, this byte stands for 70,000 more of the ASCII character before it. That is past a
/// format's width and a 16-bit count, and a fuzzer would never write such a run by itself.
const STRETCH: u8 = 0x0B;

/// The input with its first two marks of [`STRETCH`] written out.
pub fn stretched(input: &[u8]) -> Vec<u8> {
    let (mut long, mut marks) = (Vec::new(), 0);
    for &byte in input {
        match long.last().copied().filter(u8::is_ascii) {
            Some(last) if byte == STRETCH && marks < 2 => {
                long.resize(long.len() + 70_000, last);
                marks += 1;
            }
            _ => long.push(byte),
        }
    }
    long
}

/// The same for text.
pub fn stretched_text(input: &str) -> String {
    String::from_utf8_lossy(&stretched(input.as_bytes())).into_owned()
}

/// Lower limits make a runaway input end soon, and so leave time for others.
fn builder() -> Builder {
    Validator::builder()
        .show_bindings(true)
        .limit(Limit::EntitySize, 64 << 10)
        .limit(Limit::ListSize, 1 << 20)
}

fn with_lists(builder: Builder) -> Builder {
    builder
        .list_str(
            "urn:example:towing:reason",
            include_str!("../../examples/towing/lists/reasons.gc"),
        )
        .list_str(
            "urn:example:towing:vehicle",
            include_str!("../../examples/towing/lists/vehicles.csv"),
        )
        .list_str(
            "urn:example:towing:weight-class",
            include_str!("../../examples/towing/lists/weight-classes.csv"),
        )
        .list_str("urn:example:towing:lot", include_str!("../../examples/towing/lists/lots.csv"))
}

fn render(report: &Report) {
    let text = report.to_string();
    assert!(
        !text.contains(|c: char| c.is_control() && c != '\n'),
        "a control character reached the terminal: {text:?}"
    );
    for format in [ReportFormat::Json, ReportFormat::Junit, ReportFormat::Github] {
        report.write(format, io::sink()).expect("a report can be written");
    }
}

fn judge(builder: Builder, messages: &[&str]) {
    let Ok(validator) = builder.build() else { return };
    validator.check().iter().for_each(render);
    messages.iter().for_each(|message| render(&validator.validate_str(message)));
}

fn bound(column: &str, value: &str, attributes: &str) -> String {
    let value = value.replace('&', "&amp;").replace('<', "&lt;");
    format!(
        r#"<V xmlns:c="{CLI}" c:codeListURI="urn:l:a" c:codeListColumnName="{column}" {attributes}>{value}</V>"#
    )
}

pub fn message(bytes: &[u8]) {
    static VALIDATORS: LazyLock<[Validator; 2]> = LazyLock::new(|| {
        let builder = with_lists(builder())
            .list_str("urn:example:bound", "code,label\nA,A\n")
            .schema_str("t.xsd", SCHEMA)
            .schema_str("open.xsd", OPEN_SCHEMA);
        // One records payloads, and the other judges them.
        [false, true].map(|strict| {
            builder.clone().xsd(strict).payloads(strict).build().expect("the example loads")
        })
    });
    for validator in &*VALIDATORS {
        // A broken gzip stream is a file that cannot be read.
        render(&validator.validate_reader("m.xml", bytes).unwrap_or_else(Report::from));
    }
}

/// The input is the content of a capture in codings that a fuzzer would never get right by itself:
/// gzip, base64 and chunks. It is also read as it is.
pub fn capture(bytes: &[u8]) {
    message(bytes);
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).expect("memory can be written");
    let packed = BASE64_STANDARD.encode(encoder.finish().expect("memory can be written"));
    let body = format!("--z\r\nContent-Transfer-Encoding: base64\r\n\r\n{packed}\r\n--z--");
    let head = "POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n";
    message(format!("{head}{:x}\r\n{body}\r\n0\r\n\r\n", body.len()).as_bytes());
}

/// The input is the rest of an object, so that it is always read as JSON.
pub fn json(bytes: &[u8]) {
    message(&[b"{", bytes.strip_prefix(b"{").unwrap_or(bytes)].concat());
}

/// A form feed, which XML cannot hold, separates the schema from a second one and a message.
pub fn schema(text: &str) {
    let parts: Vec<_> = text.split('\x0c').collect();
    let builder = with_lists(builder())
        .schema_str("t.xsd", parts[0])
        .file_str("part.xsd", parts.get(1).unwrap_or(&""));
    let message = parts.get(2).unwrap_or(&MESSAGE);
    judge(builder.clone(), &[message]);
    // This reaches content models, facets and the paths of keys.
    if let Ok(validator) = builder.xsd(true).build() {
        render(&validator.validate_str(message));
    }
}

pub fn catalog(text: &str) {
    let parts: Vec<_> = text.split('\x0c').collect();
    let builder = builder()
        .catalog_str("xml-catalog.xml", parts[0])
        .file_str("next.xml", parts.get(1).unwrap_or(&""));
    judge(builder.file_str("lists/lots.csv", "code\nRIVR\n"), &[MESSAGE, &bound("#code", "A", "")]);
}

pub fn list(text: &str) {
    let builder = builder().list_str("urn:l:a", text);
    judge(builder.clone(), &[&bound("#code", "A", ""), &bound("#range", "5", "")]);
    builder
        .build_lists()
        .iter()
        .flat_map(|lists| lists.get("urn:l:a"))
        .for_each(|list| convert(&list));
}

/// An SDMX message, as a list and as the structures of the seeds.
pub fn sdmx(text: &str) {
    list(text);
    let Ok(lists) = builder().list_str("urn:l:a", text).build_lists() else { return };
    for urn in [
        "datastructure.Dataflow=X:F(1.0).AREA",
        "datastructure.Dataflow=X:F(1.0).TO",
        "datastructure.Dimension=X:D(1.0).AREA",
        "conceptscheme.Concept=X:C(1.0).AREA",
        "codelist.Codelist=X:MORE(1.0+.0)",
    ] {
        lists.get(&format!("urn:sdmx:org.sdmx.infomodel.{urn}")).iter().for_each(convert);
    }
}

/// Whatever is written must be read back, with as many entries.
fn convert(list: &CodeList) {
    let mut options = ConvertOptions::default();
    options.uri = Some("urn:l:a".to_owned());
    assert!(list.diff(list, &[]).is_ok_and(|diff| diff.is_empty()), "a list differs from itself");
    for format in [ListFormat::Csv, ListFormat::Xsd, ListFormat::Sdmx, ListFormat::Sdmx30] {
        drop(list.convert(format, &options));
    }
    for format in [ListFormat::Genericode, ListFormat::OpenCodeList] {
        let text = list.convert(format, &options).expect("an identifier was given").text;
        let read = Validator::builder()
            .list_str("urn:l:a", &text)
            .build_lists()
            .and_then(|lists| lists.get("urn:l:a"));
        assert_eq!(read.expect("our output is a list").entries().count(), list.entries().count());
    }
}

pub fn list_file(bytes: &[u8]) {
    let mut file = tempfile::NamedTempFile::new().expect("a temporary file can be made");
    file.write_all(bytes).expect("a temporary file can be written");
    judge(
        builder().list("urn:l:a", file.path()),
        &[&bound("#code", "A", ""), &bound("#range", "5", "")],
    );
    builder()
        .build_lists()
        .iter()
        .flat_map(|lists| lists.open(file.path(), None))
        .for_each(|list| convert(&list));
}

/// Random bytes never pass a ZIP's checksums, so the input goes inside a sound workbook.
pub fn workbook(text: &str) {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (format, rows) = text.split_once('\n').unwrap_or(("0000", text));
    let parts = [
        (
            "_rels/.rels",
            format!(
                r#"<Relationships><Relationship Id="w" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#
            ),
        ),
        (
            "xl/workbook.xml",
            format!(
                r#"<workbook xmlns:r="{RELATIONS}"><sheets><sheet name="S" sheetId="1" r:id="s"/></sheets></workbook>"#
            ),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            format!(
                r#"<Relationships><Relationship Id="s" Type="{RELATIONS}/worksheet" Target="worksheets/sheet1.xml"/></Relationships>"#
            ),
        ),
        (
            "xl/styles.xml",
            format!(
                r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode='{format}'/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="14"/></cellXfs></styleSheet>"#
            ),
        ),
        ("xl/sharedStrings.xml", "<sst><si><t>code</t></si></sst>".to_owned()),
        (
            "xl/worksheets/sheet1.xml",
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ),
    ];
    let mut zip = zip::ZipWriter::new(io::Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(
            name,
            zip::write::SimpleFileOptions::default()
                .compression_method(zip::CompressionMethod::Stored),
        )
        .expect("memory can be written");
        zip.write_all(content.as_bytes()).expect("memory can be written");
    }
    list_file(&zip.finish().expect("memory can be written").into_inner());
}

pub fn values(bytes: &[u8]) {
    let [value_type, column_type, rest @ ..] = bytes else { return };
    let Some((value, cell)) = std::str::from_utf8(rest).ok().and_then(|text| text.split_once('\n'))
    else {
        return;
    };
    let [value_type, column_type] =
        [value_type, column_type].map(|number| TYPES[usize::from(*number) % TYPES.len()]);
    let list = format!(
        r#"<g:CodeList xmlns:g="http://docs.oasis-open.org/codelist/ns/genericode/1.0/"><ColumnSet><Column Id="c">
        <CanonicalUri>http://reference.niem.gov/niem/specification/code-lists/4.0/column/minimum-inclusive</CanonicalUri>
        <Data Type="{column_type}"/></Column></ColumnSet>
        <SimpleCodeList><Row><Value><SimpleValue>{}</SimpleValue></Value></Row></SimpleCodeList></g:CodeList>"#,
        cell.replace('&', "&amp;").replace('<', "&lt;")
    );
    let typed = format!(
        r#"xmlns:x="http://www.w3.org/2001/XMLSchema" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:type="x:{value_type}""#
    );
    let validator = builder().list_str("urn:l:a", &list).build().expect("the list is in memory");
    let [equal, at_least] =
        ["c", "#range"].map(|column| validator.validate_str(&bound(column, value, &typed)));
    let is_ordered =
        at_least.findings().all(|finding| finding.rule != niemcl::Rule::UnorderedRange);
    assert!(
        !(equal.is_valid() && is_ordered && !value.trim().is_empty()) || at_least.is_valid(),
        "equal to a bound, and yet below it:\n{at_least}"
    );
}

/// The first line is a column's pattern, and each other line is a cell of that column.
pub fn pattern(text: &str) {
    let text = text.replace('&', "&amp;").replace('<', "&lt;");
    let mut lines = text.lines();
    let Some(pattern) = lines.next() else { return };
    let rows: String = lines
        .map(|cell| format!("<Row><Value><SimpleValue>{cell}</SimpleValue></Value></Row>"))
        .collect();
    let list = format!(
        r#"<g:CodeList xmlns:g="http://docs.oasis-open.org/codelist/ns/genericode/1.0/"><ColumnSet><Column Id="c">
        <Data Type="string"><Parameter ShortName="pattern">{pattern}</Parameter></Data></Column></ColumnSet>
        <SimpleCodeList>{rows}</SimpleCodeList></g:CodeList>"#
    );
    judge(builder().list_str("urn:l:a", &list), &[]);
}
