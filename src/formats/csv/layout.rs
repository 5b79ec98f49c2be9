//! Detects a CSV file's separator and header line, and finds faults in its quoting.

use super::records::Records;
use crate::formats::options::ReadOptions;
use crate::formats::sheet::{TOP_ROWS, TopRow, count_titles};
use crate::table::WellKnownColumn;

/// How many records decide the separator.
const SAMPLE: usize = 50;

/// Where a CSV file's table starts, and what separates its cells.
pub(super) struct CsvLayout<'a> {
    /// The text from the header on.
    pub text: &'a str,
    pub separator: u8,
    /// The line on which `text` starts.
    pub first_line: u64,
    /// Whether a `sep=` line gives the separator.
    pub is_declared: bool,
    /// The rows above the header. Empty if the user gave the header row.
    pub titles: Vec<TopRow>,
}

impl<'a> CsvLayout<'a> {
    /// Finds the header in `text`, which starts on `line`, and skips the titles above it.
    fn at_header(text: &'a str, separator: u8, line: u64, options: &ReadOptions) -> Self {
        let whole =
            Self { text, separator, first_line: line, is_declared: false, titles: Vec::new() };
        if let Some(header) = options.header_row {
            let text = header.checked_sub(line).map_or("", |lines| after_lines(text, lines));
            return Self { text, first_line: header, ..whole };
        }
        let mut records = Records::new(text, separator, line);
        let (mut rows, mut starts) = (Vec::new(), Vec::new());
        while rows.len() < TOP_ROWS && records.advance() {
            let cells = records.record.iter().map(str::to_owned).collect();
            rows.push(TopRow { line: records.line, cells });
            starts.push(records.start());
        }
        let header = count_titles(&rows, options);
        // A title with an unclosed quote may contain the rows after it. Such a title is not
        // skipped, so that the quote is reported as an error.
        let spans_lines =
            |title: &TopRow| title.cells.iter().any(|cell| cell.contains(['\r', '\n']));
        let is_unclosed = || {
            matches!(
                find_bad_quote(&text[..starts[header]], separator),
                Some(BadQuote::Unclosed(_))
            )
        };
        if header == 0 || (rows[..header].iter().any(spans_lines) && is_unclosed()) {
            return whole;
        }
        let first_line = rows[header].line;
        rows.truncate(header);
        Self { text: &text[starts[header]..], first_line, titles: rows, ..whole }
    }
}

fn after_lines(mut text: &str, lines: u64) -> &str {
    for _ in 0..lines {
        let Some(end) = text.find(['\r', '\n']) else { return "" };
        text = text[end..].strip_prefix("\r\n").unwrap_or(&text[end + 1..]);
    }
    text
}

/// How well a separator suits a file. Scores are compared field by field, in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SeparatorScore {
    has_valid_quotes: bool,
    has_several_columns: bool,
    has_equal_row_widths: bool,
    has_known_name: bool,
    width: usize,
}

pub(super) fn detect_layout<'a>(whole: &'a str, options: &ReadOptions) -> CsvLayout<'a> {
    let first = &whole[..whole.find(['\r', '\n']).unwrap_or(whole.len())];
    // A spreadsheet that saves the file again puts the `sep=` line in quotes, or pads it.
    if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, ref padding @ ..] =
        *first.trim_start_matches('"').as_bytes()
        && padding.iter().all(|byte| b"\",;\t".contains(byte))
    {
        let rest = &whole[first.len()..];
        let text = rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or_default();
        return CsvLayout {
            is_declared: true,
            ..CsvLayout::at_header(text, separator, 2, options)
        };
    }
    // Of equally good separators the last wins, so one column is read with commas.
    let score = |separator: u8| {
        let text = CsvLayout::at_header(whole, separator, 1, options).text;
        let mut records = Records::new(text, separator, 1);
        if !records.advance() {
            return None;
        }
        let width = records.record.len();
        let has_known_name =
            records.record.iter().any(|name| WellKnownColumn::resembling(name).is_some());
        let header = &text[..records.reader.position().byte() as usize];
        let is_even = (0..SAMPLE).all(|_| !records.advance() || records.record.len() == width);
        Some(SeparatorScore {
            has_valid_quotes: find_bad_quote(
                without_spaces_after(separator, header).as_deref().unwrap_or(header),
                separator,
            )
            .is_none(),
            has_several_columns: width > 1,
            has_equal_row_widths: is_even && width > 1,
            has_known_name,
            width,
        })
    };
    // A separator that is absent from the file cannot beat commas, and a parser is slow to set up.
    let occurs = |separator: &u8| memchr::memchr(*separator, whole.as_bytes()).is_some();
    let candidates: Vec<u8> = b"\t;".iter().copied().filter(occurs).collect();
    let best = if candidates.is_empty() {
        None
    } else {
        candidates.into_iter().chain(*b",").max_by_key(|&separator| score(separator))
    };
    CsvLayout::at_header(whole, best.unwrap_or(b','), 1, options)
}

/// A quote that breaks RFC 4180, with its byte offset.
pub(super) enum BadQuote {
    Unclosed(usize),
    /// A quote inside an unquoted cell, where it can only be a literal character.
    Stray(usize),
}

/// The first unclosed quote, or else the first stray one. The `csv` crate accepts any quoting, so
/// an unclosed quote would silently merge rows into one cell.
pub(super) fn find_bad_quote(text: &str, separator: u8) -> Option<BadQuote> {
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

/// The text without the spaces after its separators, if every separator in the header is followed
/// by a space. The spaces are then the file's style, and would hide the quotes that open cells.
pub(super) fn without_spaces_after(separator: u8, text: &str) -> Option<String> {
    let separator = char::from(separator);
    let header = text.trim_start_matches(['\r', '\n']).split(['\r', '\n']).next()?;
    let mut later_names =
        header.split('"').step_by(2).flat_map(|part| part.split(separator).skip(1));
    if separator == ' '
        || !later_names.next()?.starts_with(' ')
        || !later_names.all(|name| name.starts_with(' '))
    {
        return None;
    }
    let mut stripped = String::with_capacity(text.len());
    let (mut starts_cell, mut is_quoted_cell, mut in_quotes) = (true, false, false);
    for c in text.chars() {
        if c == ' ' && starts_cell && stripped.ends_with(separator) {
            continue;
        }
        if starts_cell {
            is_quoted_cell = c == '"';
        }
        in_quotes ^= is_quoted_cell && c == '"';
        starts_cell = !in_quotes && (c == separator || c == '\r' || c == '\n');
        stripped.push(c);
    }
    Some(stripped)
}
