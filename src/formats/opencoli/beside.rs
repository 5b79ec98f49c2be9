//! `NAME.meta.ocl` takes its rows from `NAME.csv`.

use super::cells::{from_text, missing};
use super::columns::TypedColumn;
use super::fields::FieldReader;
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

/// Where the rows should be, if `metadata` is named as a file of metadata is.
fn file_of_rows(metadata: &Location) -> Option<Location> {
    let name = metadata.file_name();
    let stem = &name[..name.to_ascii_lowercase().rfind(".meta.")?];
    let [csv, tsv] = ["csv", "tsv"].map(|ending| metadata.join_path(&format!("{stem}.{ending}")));
    Some(if !csv.is_file() && tsv.is_file() { tsv } else { csv })
}

pub(super) fn read(
    fields: &mut FieldReader<'_, '_>,
    columns: &[TypedColumn],
    table: &mut Table,
) -> Result<(), Fault> {
    let beside = file_of_rows(fields.location);
    let Some(location) = beside.as_ref().filter(|location| location.is_file()) else {
        let wanted = beside.map(|location| format!(", and {location} {}", location.why_absent()));
        table.absent_rows =
            Some(format!("has metadata only: it has no dataSet{}", wanted.unwrap_or_default()));
        return Ok(());
    };
    let rows = csv::read(location, fields.cx)?;
    let sources = sources(fields, columns, &rows)?;
    for row in 0..rows.cells.len() {
        let (place, mut cells) = (|| rows.row_place(row), Vec::with_capacity(columns.len()));
        for (source, defined) in sources.iter().zip(columns) {
            // CSV has no other way to write null.
            let cell = source.map(|column| rows.cells.text(row, column)).filter(|c| !c.is_empty());
            if cell.is_none() && !defined.nullable && !defined.optional {
                missing(fields, &defined.column.name, place);
            }
            cells.push(cell.map(|text| from_text(fields, text.to_owned(), defined, place)));
        }
        let cells = cells.iter().map(Option::as_deref);
        table.cells.push(cells, rows.cells.line(row), &rows.place.file, fields.cx.limits)?;
    }
    // The lines of the rows are lines of the CSV file.
    table.place = rows.place;
    Ok(())
}

/// For each column, the one of the CSV file that has its cells.
fn sources(
    fields: &mut FieldReader<'_, '_>,
    columns: &[TypedColumn],
    rows: &Table,
) -> Result<Vec<Option<usize>>, Fault> {
    let name = fields.location.file_name();
    let header = Place::on_line(&rows.place.file, 1);
    let mut sources = Vec::new();
    for defined in columns {
        let Column { name: id, label, .. } = &defined.column;
        let source = rows.column_named(id).or_else(|| rows.column_named(label.as_ref()?));
        if source.is_none() && !defined.optional {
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
            fields.cx.lapse(Finding::new(Rule::ListStructure, header.clone(), message));
        }
    }
    Ok(sources)
}
