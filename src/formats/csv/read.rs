//! CSV lists (Rules 5-1 to 5-4), as RFC 4180 has them and as spreadsheets save them.

use super::layout::{BadQuote, Layout, find_bad_quote, layout, without_spaces_after};
use super::records::{Blank, Records, line_ends};
use csv::StringRecord;

use crate::finding::{Fault, Finding, Place, Rule};
use crate::formats::reading::Context;
use crate::formats::sheet::{REMOVE_TITLE, review_header, review_rows};
use crate::source::{Limit, Location, decode_text};
use crate::table::{Column, Table};
use crate::text::{count, quote};
use crate::value::{Separator, first_grouped, grouped_number};

const SAVE_PLAINLY: &str = "save it with commas and no padding, or run `niemcl convert --to csv`";

pub(in crate::formats) fn read(location: &Location, cx: &mut Context<'_>) -> Result<Table, Fault> {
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
    let tight = without_spaces_after(separator, text);
    let text = tight.as_deref().unwrap_or(text);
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
    let width = used_width(&names, || Records::new(text, separator, first_line));
    let mut table =
        Table::new(location.place(), names.iter().take(width).map(Column::headed).collect());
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
    if tight.is_some() {
        cx.findings
            .push(dialect(first_line, "the spaces after the separators were left out".to_owned()));
    } else if table.columns.iter().any(|column| column.is_trimmed) {
        cx.findings.push(dialect(
            first_line,
            "the spaces around the names of the columns were left out".to_owned(),
        ));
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
    review_header(&table, &header_place, cx);
    review_rows(&mut table, &header_place, cx);
    let separator = if separator == b';' { Separator::Semicolon } else { Separator::Other };
    cx.findings.extend(grouped_end(&table, separator));
    Ok(table)
}

/// The warning, if the points in the bounds probably group thousands.
fn grouped_end(table: &Table, separator: Separator) -> Option<Finding> {
    let columns: Vec<_> = table.end_columns().map(|side| side.column).collect();
    let cells = (0..table.cells.len()).flat_map(|row| table.cells.some(row, &columns));
    let index = first_grouped(cells, separator)?;
    let (row, column) = (index / columns.len(), columns[index % columns.len()]);
    Some(grouped_number(table.cells.text(row, column), table.row_place(row)))
}

/// The number of columns, without those at the end that have no name and no cells.
fn used_width<'a>(names: &StringRecord, records: impl FnOnce() -> Records<'a>) -> usize {
    let last_used = |record: &StringRecord| {
        (0..record.len()).rfind(|&index| !record[index].is_empty()).map_or(1, |last| last + 1)
    };
    let mut width = last_used(names);
    if width >= names.len() {
        return names.len();
    }
    let mut records = records();
    while width < names.len() && records.advance() {
        width = width.max(last_used(&records.record));
    }
    width.min(names.len())
}

fn ragged(names: &StringRecord, record: &StringRecord, place: Place) -> Fault {
    let message =
        format!("this row has {}, but the header has {}", count(record.len(), "cell"), names.len());
    let help = match names.len() {
        1 => format!("the header is {}; {}", quote(&names[0]), REMOVE_TITLE),
        width if record.len() > width => {
            "put a cell that holds the separator in double quotes".to_owned()
        }
        _ => {
            "give each row a cell for each column, and remove any notes below the table".to_owned()
        }
    };
    Finding::new(Rule::CsvSyntax, place, message).with_help(help).into()
}
