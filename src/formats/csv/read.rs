//! Reads a CSV list, both as RFC 4180 defines the format and as spreadsheets save it.

use csv::StringRecord;

use super::layout::{BadQuote, CsvLayout, detect_layout, find_bad_quote, without_spaces_after};
use super::records::{BlankRows, Records, count_line_ends};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::formats::context::ListReadContext;
use crate::formats::sheet::{REMOVE_TITLE, clean_and_check, is_prose, no_header_at, report_titles};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::source::{Limit, Location, decode_text};
use crate::table::{Column, Table};
use crate::text::{count, quote};
use crate::value::{Separator, first_with_thousands_point, thousands_point_warning};

pub(in crate::formats) fn read(
    location: &Location,
    cx: &mut ListReadContext<'_>,
) -> Result<Table, Fault> {
    let file = location.to_string();
    let whole = decode_text(location.read(cx.limits, Limit::ListSize)?, &file, cx.findings)?;
    let layout = detect_layout(&whole, cx.options);
    let CsvLayout { text, separator, first_line, .. } = layout;
    let stripped = without_spaces_after(separator, text);
    let layout = CsvLayout { text: stripped.as_deref().unwrap_or(text), ..layout };
    report_separator(&layout, &file, cx);
    report_titles(&layout.titles, &file, cx);
    check_quotes(&layout, &file, cx)?;

    let ParsedCsv { mut table, header, is_padded, blank, lone_cells } = parse(&layout, &file, cx)?;
    let mut left_out = |line: u64, message: &str| {
        cx.findings.push(dialect_warning(
            Place::on_line(&file, line),
            message,
            cx.limits.hint_style,
        ));
    };
    if stripped.is_some() {
        left_out(first_line, "the spaces after the separators were left out");
    } else if table.columns.iter().any(|column| column.has_padded_name) {
        left_out(first_line, "the spaces around the names of the columns were left out");
    }
    if is_padded {
        left_out(first_line, "empty columns at the end of the rows were left out");
    }
    if let Some(BlankRows { line, rows }) = blank {
        left_out(line, &format!("{} left out, from this line on", count(rows, "blank row")));
    }
    clean_and_check(&mut table, &header, cx)?;
    refuse_short_entries(&table, lone_cells, cx)?;
    let separator = if separator == b';' { Separator::Semicolon } else { Separator::Other };
    cx.findings.extend(thousands_separator_warning(&table, separator));
    Ok(table)
}

fn standard_csv_help(hint_style: HintStyle) -> String {
    format!(
        "save it with commas and no padding, or run {}",
        hint_style.name(HintedSetting::Convert("csv"))
    )
}

fn dialect_warning(place: Place, message: &str, hint_style: HintStyle) -> Finding {
    Finding::new(Rule::CsvDialect, place, message).with_help(standard_csv_help(hint_style))
}

fn report_separator(layout: &CsvLayout<'_>, file: &str, cx: &mut ListReadContext<'_>) {
    let is_declared = layout.is_declared;
    let name = match layout.separator {
        b',' if !is_declared => return,
        b',' => "commas".to_owned(),
        b';' => "semicolons".to_owned(),
        b'\t' => "tabs".to_owned(),
        other => quote(&char::from(other).to_string()),
    };
    let why = if is_declared { ", as its sep= line says" } else { "" };
    let message = format!("the file was read as separated by {name}{why}");
    cx.findings.push(dialect_warning(Place::on_line(file, 1), &message, cx.limits.hint_style));
}

fn check_quotes(
    layout: &CsvLayout<'_>,
    file: &str,
    cx: &mut ListReadContext<'_>,
) -> Result<(), Fault> {
    let bad_quote = |at: usize, message: &str| {
        let line = layout.first_line + count_line_ends(&layout.text.as_bytes()[..at]);
        Finding::new(Rule::CsvSyntax, Place::on_line(file, line), message)
            .advise("put the whole cell in double quotes, and double each quote inside it")
    };
    match find_bad_quote(layout.text, layout.separator) {
        Some(BadQuote::Unclosed(at)) => {
            let message = "a quote that opens on this line is not closed at the end of a cell";
            return Err(bad_quote(at, message).into());
        }
        Some(BadQuote::Stray(at)) => {
            cx.report_in_check(|| bad_quote(at, "a cell that is not in quotes holds a quote"))
        }
        None => {}
    }
    Ok(())
}

/// A CSV file's table, with a record of the padding and blank rows that were left out.
struct ParsedCsv {
    table: Table,
    header: Place,
    /// Whether rows end in empty cells that belong to no column.
    is_padded: bool,
    blank: Option<BlankRows>,
    lone_cells: Vec<LoneCell>,
}

/// A row of one cell in a wider table. `fault` applies unless the row is a heading or a note.
struct LoneCell {
    line: u64,
    fault: Fault,
}

fn parse(
    layout: &CsvLayout<'_>,
    file: &str,
    cx: &mut ListReadContext<'_>,
) -> Result<ParsedCsv, Fault> {
    let from_the_top = || Records::new(layout.text, layout.separator, layout.first_line);
    let mut records = from_the_top();
    let has_header = records.advance();
    if let Some(line) = cx.options.header_row
        && (!has_header || records.line != line)
    {
        return Err(no_header_at(line, file));
    }
    if !has_header {
        let message = "the file is empty, and so has no header";
        let finding = Finding::new(Rule::CsvNoHeader, Place::in_file(file), message);
        return Err(finding.advise("put the names of the columns on the first line").into());
    }
    let (names, header) = (records.record.clone(), Place::on_line(file, records.line));
    let width = used_width(&names, from_the_top);
    let columns = names.iter().take(width).map(Column::from_header_cell).collect();
    let mut table = Table::new(Place::in_file(file), columns);
    let mut is_padded = width < names.len();
    let mut lone_cells = Vec::new();
    while records.advance() {
        let record = &records.record;
        if record.len() == 1 && width > 1 && is_prose(&record[0]) {
            let fault = row_width_fault(&names, record, Place::on_line(file, records.line));
            lone_cells.push(LoneCell { line: records.line, fault });
        } else if record.len() != names.len() {
            if record.len() < width || record.iter().skip(width).any(|cell| !cell.is_empty()) {
                let fault = row_width_fault(&names, record, Place::on_line(file, records.line));
                return Err(with_second_table_help(fault, records.blank.as_ref()));
            }
            is_padded = true;
            cx.report_in_check(|| {
                *row_width_fault(&names, record, Place::on_line(file, records.line))
            });
        }
        table.cells.push(record.iter().map(Some), records.line, file, cx.limits)?;
    }
    if width < names.len() {
        let message = format!("column {} has no name and no cells", width + 1);
        let help = standard_csv_help(cx.limits.hint_style);
        cx.report_in_check(|| {
            Finding::new(Rule::EmptyColumnName, header.clone(), message).with_help(help)
        });
    }
    Ok(ParsedCsv { table, header, is_padded, blank: records.blank, lone_cells })
}

/// Rule 5-1: a short row is a fault, unless it was left out as a heading or a note.
fn refuse_short_entries(
    table: &Table,
    lone_cells: Vec<LoneCell>,
    cx: &mut ListReadContext<'_>,
) -> Result<(), Fault> {
    let mut lines = (0..table.cells.len()).map(|row| table.cells.line(row)).peekable();
    for LoneCell { line, fault } in lone_cells {
        while lines.next_if(|&kept| kept < line).is_some() {}
        if lines.peek() == Some(&line) {
            return Err(fault);
        }
        cx.report_in_check(|| *fault);
    }
    Ok(())
}

/// A warning if the points in the range ends are probably thousands separators.
fn thousands_separator_warning(table: &Table, separator: Separator) -> Option<Finding> {
    let columns: Vec<_> = table.end_columns().map(|end_column| end_column.column).collect();
    let cells = (0..table.cells.len()).flat_map(|row| table.cells.in_columns(row, &columns));
    let index = first_with_thousands_point(cells, separator)?;
    let (row, column) = (index / columns.len(), columns[index % columns.len()]);
    Some(thousands_point_warning(table.cells.text(row, column), table.row_place(row)))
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

/// A row of another width below a blank row may belong to a second table.
fn with_second_table_help(mut fault: Fault, blank: Option<&BlankRows>) -> Fault {
    if let (Some(help), Some(_)) = (&mut fault.help, blank) {
        help.push_str("; if this is a second table, move it to a file of its own");
    }
    fault
}

/// The fault for a row that has more or fewer cells than the header.
fn row_width_fault(names: &StringRecord, record: &StringRecord, place: Place) -> Fault {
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
