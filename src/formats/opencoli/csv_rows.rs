//! Reads the rows of `NAME.meta.ocl` from the file `NAME.csv` beside it.

use super::cells::{from_text, report_missing_value};
use super::columns::TypedColumn;
use super::file_reader::FileReader;
use crate::finding::{Fault, Finding, Place, Rule};
use crate::formats::csv;
use crate::source::Location;
use crate::table::{Column, Table};
use crate::text::quote;

/// Whether this is a CSV file that holds the rows of a `.meta.ocl` file beside it.
pub(crate) fn has_metadata_beside(location: &Location) -> bool {
    let name = location.file_name();
    name.strip_suffix(".csv")
        .or(name.strip_suffix(".tsv"))
        .is_some_and(|stem| location.join_path(&format!("{stem}.meta.ocl")).is_file())
}

/// The CSV or TSV file that should hold the rows. `None` if `metadata` is not named `NAME.meta.*`.
fn file_of_rows(metadata: &Location) -> Option<Location> {
    let name = metadata.file_name();
    let stem = &name[..name.to_ascii_lowercase().rfind(".meta.")?];
    let [csv, tsv] = ["csv", "tsv"].map(|ending| metadata.join_path(&format!("{stem}.{ending}")));
    Some(if !csv.is_file() && tsv.is_file() { tsv } else { csv })
}

pub(super) fn read(
    reader: &mut FileReader<'_, '_>,
    columns: &[TypedColumn],
    table: &mut Table,
) -> Result<(), Fault> {
    let expected = file_of_rows(reader.location);
    let Some(location) = expected.as_ref().filter(|location| location.is_file()) else {
        let wanted = expected.map(|location| format!(", and {location} {}", location.why_absent()));
        table.why_no_rows =
            Some(format!("has metadata only: it has no dataSet{}", wanted.unwrap_or_default()));
        return Ok(());
    };
    let rows = csv::read(location, reader.cx)?;
    let sources = csv_column_indexes(reader, columns, &rows)?;
    for row in 0..rows.cells.len() {
        let (place, mut cells) = (|| rows.row_place(row), Vec::with_capacity(columns.len()));
        for (source, definition) in sources.iter().zip(columns) {
            // CSV has no other way to write null.
            let cell = source.map(|column| rows.cells.text(row, column)).filter(|c| !c.is_empty());
            if cell.is_none() && !definition.nullable && !definition.optional {
                report_missing_value(reader, &definition.column.name, place);
            }
            cells.push(cell.map(|text| from_text(reader, text.to_owned(), definition, place)));
        }
        let cells = cells.iter().map(Option::as_deref);
        table.cells.push(cells, rows.cells.line(row), &rows.place.file, reader.cx.limits)?;
    }
    // The lines of the rows are lines of the CSV file.
    table.place = rows.place;
    Ok(())
}

/// For each defined column, the index of the CSV column that has its cells.
fn csv_column_indexes(
    reader: &mut FileReader<'_, '_>,
    columns: &[TypedColumn],
    rows: &Table,
) -> Result<Vec<Option<usize>>, Fault> {
    let name = reader.location.file_name();
    let header = Place::on_line(&rows.place.file, 1);
    let mut sources = Vec::new();
    for definition in columns {
        let Column { name: id, label, .. } = &definition.column;
        let source = rows.column_named(id).or_else(|| rows.column_named(label.as_ref()?));
        if source.is_none() && !definition.optional {
            let message = format!("{name} defines the column {}, which this file lacks", quote(id));
            let help = format!("its columns are {}", rows.column_names());
            return Err(Finding::new(Rule::ListStructure, header, message).with_help(help).into());
        }
        sources.push(source);
    }
    for (index, column) in rows.columns.iter().enumerate() {
        if !sources.contains(&Some(index)) {
            let message = format!(
                "the column {} is ignored, since {name} does not define it",
                quote(&column.name)
            );
            reader.cx.report_always(Finding::new(Rule::ListStructure, header.clone(), message));
        }
    }
    Ok(sources)
}
