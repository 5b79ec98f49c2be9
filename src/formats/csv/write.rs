//! Writes a list as CSV.

use std::borrow::Cow;

use csv::{QuoteStyle, Terminator, WriterBuilder};

use crate::Error;
use crate::finding::{Finding, Place, Rule};
use crate::formats::conversion::ListWriter;
use crate::hint_style::HintedSetting;
use crate::text::quote;
use crate::value::{Builtin, ValueType};

pub(in crate::formats) fn write(writer: &mut ListWriter<'_>) -> Result<String, Error> {
    let table = writer.table;
    let names = writer.well_known_names();
    // Without a column named "code", #code is the first.
    let mut order: Vec<_> = writer.columns().collect();
    if names[table.code_column()] != "code" {
        order[..=table.code_column()].rotate_right(1);
    }
    report_losses(writer);

    // A name that starts like XML or JSON, or holds another separator, would mislead a reader.
    let is_plain =
        |name: &String| name.starts_with(char::is_alphanumeric) && !name.contains([';', '\t', '=']);
    let style = if names.iter().all(is_plain) { QuoteStyle::Necessary } else { QuoteStyle::Always };
    let mut out = csv_writer(style, Vec::new());
    let mut header = Vec::new();
    for &column in &order {
        header.push(sanitize_cell(writer, &names[column], || table.place.clone()));
    }
    out.write_record(header.iter().map(|name| name.as_bytes())).map_err(write_error)?;

    let mut out = csv_writer(QuoteStyle::Necessary, out.into_inner().map_err(write_error)?);
    for row in 0..table.cells.len() {
        let cells = row_cells(writer, row, &order);
        out.write_record(cells.iter().map(|cell| cell.as_bytes())).map_err(write_error)?;
    }
    String::from_utf8(out.into_inner().map_err(write_error)?).map_err(write_error)
}

fn report_losses(writer: &mut ListWriter<'_>) {
    let table = writer.table;
    if table.metadata.identifiers().next().is_some() || writer.options.uri.is_some() {
        writer.record_loss("the identifiers, which a catalog must now give");
    }
    if table.metadata.long_name.is_some() || table.metadata.version.is_some() {
        writer.record_loss("the list's name and version");
    }
    if !table.keys.is_empty() {
        writer.record_loss("the keys");
    }
    writer.record_column_loss("types", |column| table.columns[column].value_type.is_some());
    writer.record_validity_loss();
    writer.record_label_loss(|_| false);
    writer.warn_of_structured_cells(|_| true);
}

fn csv_writer(style: QuoteStyle, written: Vec<u8>) -> csv::Writer<Vec<u8>> {
    WriterBuilder::new().terminator(Terminator::CRLF).quote_style(style).from_writer(written)
}

fn write_error(error: impl std::error::Error) -> Error {
    Error::Request(format!("the CSV could not be written: {error}"))
}

fn row_cells<'a>(writer: &mut ListWriter<'a>, row: usize, order: &[usize]) -> Vec<Cow<'a, str>> {
    let table = writer.table;
    let mut cells = Vec::with_capacity(order.len());
    for &column in order {
        cells.push(sanitize_cell(writer, table.cells.text(row, column), || table.row_place(row)));
    }
    if cells.iter().all(|cell| cell.trim().is_empty()) && cells != [""] {
        let message = "this entry is blank, and readers of CSV pass over blank rows";
        writer.warn_of_row(table.row_place(row), message.to_owned());
    }
    cells
}

/// The text to write for a cell. NUL is replaced, and a cell that a spreadsheet would run as a
/// formula draws a warning or gets an apostrophe.
fn sanitize_cell<'a>(
    writer: &mut ListWriter<'_>,
    cell: &'a str,
    place: impl Fn() -> Place,
) -> Cow<'a, str> {
    let mut cell = Cow::Borrowed(cell);
    if cell.contains('\0') {
        writer.warn_of_row(
            place(),
            format!("CSV cannot hold the NUL in {}, which became U+FFFD", quote(&cell)),
        );
        cell = cell.replace('\0', "\u{FFFD}").into();
    }
    let starts_formula =
        cell.starts_with(['\t', '\r']) || cell.trim_start().starts_with(['=', '+', '-', '@']);
    if !starts_formula
        || cell.len() == 1
        || ValueType::from(Builtin::Double).is_lexically_valid(&cell)
    {
        return cell;
    }
    if writer.options.neutralize_formulas {
        writer.warn_of_row(
            place(),
            format!(
                "{} now starts with an apostrophe, and so no longer matches its old value",
                quote(&cell)
            ),
        );
        return format!("'{cell}").into();
    }
    let finding = Finding::new(
        Rule::FormulaCell,
        place(),
        format!("a spreadsheet would run {} as a formula", quote(&cell)),
    );
    let setting = writer.hint_style.name(HintedSetting::NeutralizeFormulas);
    let help = format!("for a copy that people will open, add {setting}");
    writer.row_warnings.push(finding.with_help(help));
    cell
}
