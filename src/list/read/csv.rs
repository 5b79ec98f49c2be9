//! CSV lists (Rules 5-1 to 5-4), as RFC 4180 has them and as spreadsheets save them.

use csv::{ReaderBuilder, StringRecord};

use super::{Context, header};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::list::{Column, Kind, Table, WellKnown};
use crate::source::{Limit, Location, decode_text};
use crate::text::{count, quote};

/// How many records decide the separator.
const SAMPLE: usize = 50;

const SAVE_PLAINLY: &str = "save it with commas and no padding, or run `niemcl convert --to csv`";

/// The records of a text, each with the line on which it starts.
struct Records<'a> {
    text: &'a str,
    reader: csv::Reader<&'a [u8]>,
    record: StringRecord,
    line: u64,
    counted_to: usize,
    /// The first line that is blank, and how many are.
    blank: Option<Blank>,
}

struct Blank {
    line: u64,
    rows: usize,
}

fn line_ends(text: &[u8]) -> u64 {
    crate::source::line_ends(text).count() as u64
}

impl<'a> Records<'a> {
    fn new(text: &'a str, separator: u8, line: u64) -> Self {
        let reader = ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        Self { text, reader, record: StringRecord::new(), line, counted_to: 0, blank: None }
    }

    /// Moves to the next record that is not blank.
    fn advance(&mut self) -> bool {
        loop {
            // The reader passes over empty lines, and leaves the LF of a CRLF for the next record.
            let bytes = self.text.as_bytes();
            let from = self.reader.position().byte() as usize;
            let from = from + usize::from(from > 0 && bytes[from - 1..].starts_with(b"\r\n"));
            let start = from
                + bytes[from..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
            self.line += line_ends(&bytes[self.counted_to..start]);
            self.counted_to = start;
            if start > from {
                let empty_lines = line_ends(&bytes[from..start]);
                self.blank.get_or_insert(Blank { line: self.line - empty_lines, rows: 0 }).rows +=
                    empty_lines as usize;
            }
            // Valid UTF-8 in memory, of any row length, gives no error.
            if !self.reader.read_record(&mut self.record).unwrap_or(false) {
                return false;
            }
            // A quoted empty cell was written on purpose.
            let written = &bytes[start..self.reader.position().byte() as usize];
            if !self.record.as_slice().trim().is_empty()
                || (self.record.len() == 1 && written.starts_with(b"\""))
            {
                return true;
            }
            self.blank.get_or_insert(Blank { line: self.line, rows: 0 }).rows += 1;
        }
    }
}

pub(super) fn read(location: &Location, cx: &mut Context<'_>) -> Result<Table, Fault> {
    let file = location.to_string();
    let whole = decode_text(location.read(cx.limits, Limit::ListSize)?, &file, cx.findings)?;
    let dialect = |line, message: String| {
        Finding::new(Rule::CsvDialect, Place::on_line(&file, line), message).advise(SAVE_PLAINLY)
    };
    let Layout { text, separator, first_line } = layout(&whole);
    if separator != b',' || first_line > 1 {
        let name = match separator {
            b',' => "commas".to_owned(),
            b';' => "semicolons".to_owned(),
            b'\t' => "tabs".to_owned(),
            other => quote(&char::from(other).to_string()),
        };
        let why = if first_line > 1 { ", as its sep= line says" } else { "" };
        cx.findings.push(dialect(1, format!("the file was read as separated by {name}{why}")));
    }
    let bad_quote = |at: usize, message: &str| {
        let place = Place::on_line(&file, first_line + line_ends(&text.as_bytes()[..at]));
        Finding::new(Rule::CsvSyntax, place, message)
            .advise("put the whole cell in double quotes, and double each quote inside it")
    };
    match find_bad_quote(text, separator) {
        Some(BadQuote::Unclosed(at)) => {
            return Err(bad_quote(
                at,
                "a quote that opens on this line is not closed at the end of a cell",
            )
            .into());
        }
        Some(BadQuote::Stray(at)) => {
            cx.audit(|| bad_quote(at, "a cell that is not in quotes holds a quote"))
        }
        None => {}
    }

    let mut records = Records::new(text, separator, first_line);
    if !records.advance() {
        let finding = Finding::new(
            Rule::CsvNoHeader,
            location.place(),
            "the file is empty, and so has no header",
        );
        return Err(finding.advise("put the names of the columns on the first line").into());
    }
    let (names, header_place) = (records.record.clone(), Place::on_line(&file, records.line));
    let width = used_width(&names, Records::new(text, separator, first_line));
    let mut table = Table::new(
        Kind::Plain,
        location.place(),
        names.iter().take(width).map(Column::named).collect(),
    );
    let mut is_padded = width < names.len();
    while records.advance() {
        let record = &records.record;
        if record.len() != names.len() {
            if record.len() < width || record.iter().skip(width).any(|cell| !cell.is_empty()) {
                return Err(ragged(&names, record, Place::on_line(&file, records.line)));
            }
            is_padded = true;
            cx.audit(|| *ragged(&names, record, Place::on_line(&file, records.line)));
        }
        table.cells.push(record.iter().map(Some), records.line, &file, cx.limits)?;
    }
    if width < names.len() {
        let message = format!("column {} has no name and no cells", width + 1);
        cx.audit(|| {
            Finding::new(Rule::EmptyColumnName, header_place.clone(), message).advise(SAVE_PLAINLY)
        });
    }
    if is_padded {
        cx.findings.push(dialect(
            first_line,
            "empty columns at the end of the rows were left out".to_owned(),
        ));
    }
    if let Some(Blank { line, rows }) = records.blank {
        cx.findings.push(dialect(
            line,
            format!("{} left out, from this line on", count(rows, "blank row")),
        ));
    }
    header::review_header(&table, &header_place, cx);
    Ok(table)
}

struct Layout<'a> {
    /// The text from the header on.
    text: &'a str,
    separator: u8,
    first_line: u64,
}

/// How well a separator fits; the fields are in order of weight.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    has_sound_quotes: bool,
    splits: bool,
    is_even: bool,
    has_known_name: bool,
    width: usize,
}

fn layout(whole: &str) -> Layout<'_> {
    let first = &whole[..whole.find(['\r', '\n']).unwrap_or(whole.len())];
    // A spreadsheet that saves the file again quotes or pads this line.
    if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, ref padding @ ..] =
        *first.trim_start_matches('"').as_bytes()
        && padding.iter().all(|byte| b"\",;\t".contains(byte))
    {
        let rest = &whole[first.len()..];
        let text = rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or_default();
        return Layout { text, separator, first_line: 2 };
    }
    // Of equally good separators the last wins, so one column is read with commas.
    let score = |separator: u8| {
        let mut records = Records::new(whole, separator, 1);
        let width = records.advance().then(|| records.record.len())?;
        let has_known_name =
            records.record.iter().any(|name| WellKnown::resembling(name).is_some());
        let header = &whole[..records.reader.position().byte() as usize];
        let is_even = (0..SAMPLE).all(|_| !records.advance() || records.record.len() == width);
        Some(Fit {
            has_sound_quotes: find_bad_quote(header, separator).is_none(),
            splits: width > 1,
            is_even: is_even && width > 1,
            has_known_name,
            width,
        })
    };
    let separator = [b'\t', b';', b','].into_iter().max_by_key(|&separator| score(separator));
    Layout { text: whole, separator: separator.unwrap_or(b','), first_line: 1 }
}

/// The number of columns, without those at the end that have no name and no cells.
fn used_width(names: &StringRecord, mut records: Records<'_>) -> usize {
    let last_used = |record: &StringRecord| {
        (0..record.len()).rfind(|&index| !record[index].is_empty()).map_or(1, |last| last + 1)
    };
    let mut width = last_used(names);
    while width < names.len() && records.advance() {
        width = width.max(last_used(&records.record));
    }
    width.min(names.len())
}

fn ragged(names: &StringRecord, record: &StringRecord, place: Place) -> Fault {
    let message =
        format!("this row has {}, but the header has {}", count(record.len(), "cell"), names.len());
    let help = match names.len() {
        1 => format!("the header is {}; {}", quote(&names[0]), header::REMOVE_TITLE),
        width if record.len() > width => {
            "put a cell that holds the separator in double quotes".to_owned()
        }
        _ => {
            "give each row a cell for each column, and remove any notes below the table".to_owned()
        }
    };
    Finding::new(Rule::CsvSyntax, place, message).with_help(help).into()
}

/// A quote that breaks RFC 4180, by its offset.
enum BadQuote {
    Unclosed(usize),
    /// Inside a cell that is not quoted, where it can only mean itself.
    Stray(usize),
}

/// The `csv` crate reads any quoting in some way, so an unclosed quote would swallow rows in silence.
fn find_bad_quote(text: &str, separator: u8) -> Option<BadQuote> {
    let bytes = text.as_bytes();
    let is_edge = |byte: Option<&u8>| {
        byte.is_none_or(|&byte| byte == separator || byte == b'\n' || byte == b'\r')
    };
    let mut quotes = memchr::memchr_iter(b'"', bytes);
    let mut stray = None;
    while let Some(open) = quotes.next() {
        if !is_edge(bytes[..open].last()) {
            stray.get_or_insert(BadQuote::Stray(open));
            continue;
        }
        let mut close = quotes.next();
        while close.is_some_and(|at| bytes.get(at + 1) == Some(&b'"')) {
            close = quotes.nth(1);
        }
        if !close.is_some_and(|at| is_edge(bytes.get(at + 1))) {
            return Some(BadQuote::Unclosed(open));
        }
    }
    stray
}
