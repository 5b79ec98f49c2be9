//! Reads the rows of a `dataSet`.

use hashbrown::HashMap;

use super::cells;
use super::columns::TypedColumn;
use super::file_reader::FileReader;
use crate::finding::{Fault, Finding, Rule};
use crate::formats::translations::TranslationCollector;
use crate::json::{Json, JsonKind, JsonObject};
use crate::table::Table;
use crate::text::quote;

pub(super) fn read(
    reader: &mut FileReader<'_, '_>,
    data: &JsonObject<'_>,
    columns: &[TypedColumn],
    table: &mut Table,
) -> Result<(), Fault> {
    let Some(rows) = data.get(&["rows"]).filter(|rows| rows.kind() == JsonKind::Array) else {
        let message = "the dataSet has no array of \"rows\"";
        return Err(Finding::new(Rule::ListStructure, data.json.place(), message).into());
    };
    // From the last column back, so that the first of two with one id wins.
    let numbered = columns.iter().enumerate().rev();
    let by_id =
        numbered.map(|(index, definition)| (definition.column.name.as_str(), index)).collect();
    let file = table.place.file.clone();
    let mut translations = TranslationCollector::default();
    for row in rows.items() {
        let mut texts = Vec::with_capacity(columns.len());
        for (value, column) in values(reader, row, columns.len(), &by_id).into_iter().zip(columns) {
            let cell = cells::read(reader, value, column, row);
            if let Some(cell) = &cell {
                translations.add(table.cells.len(), texts.len(), &cell.translations);
            }
            texts.push(cell.map(|cell| cell.text));
        }
        table.cells.push(
            texts.iter().map(Option::as_deref),
            row.line(),
            &file,
            reader.cx.limits,
        )?;
    }
    translations.add_to(table, reader.cx.limits)
}

/// A row's value for each column. A row is either an object keyed by column id, or an array of
/// cells that are assigned by `columnRef` or else by position.
fn values<'j>(
    reader: &mut FileReader<'_, '_>,
    row: Json<'j>,
    width: usize,
    by_id: &HashMap<&str, usize>,
) -> Vec<Option<Json<'j>>> {
    let mut values = vec![None; width];
    let object = row.object();
    let is_cells_a_column = reader.version.is_opencodelist() && by_id.contains_key("cells");
    let cells = object.get(&["cells"]).filter(|_| !is_cells_a_column).unwrap_or(row);
    if cells.kind() == JsonKind::Array
        && row.kind() == JsonKind::Array
        && reader.version.is_opencodelist()
    {
        reader.report_violation(
            row,
            "in OpenCodeList a row must be an object, not an array".to_owned(),
        );
    }
    if cells.kind() != JsonKind::Array {
        if row.kind() != JsonKind::Object {
            let message = format!("a row must be an object, not {}", row.kind());
            reader.cx.report_always(Finding::new(Rule::ListStructure, row.place(), message));
        }
        for member in &object.members {
            let column = by_id.get(member.name.as_str()).copied();
            if column.is_some() || !member.name.starts_with("x-") {
                put(reader, &mut values, column, member.value, Some(&member.name));
            }
        }
    }
    for (position, cell) in cells.items().into_iter().enumerate() {
        let object = cell.object();
        for other in object.members.iter().filter(|m| !["columnRef", "value"].contains(&&*m.name)) {
            let message = format!("a cell has no field {}", quote(&other.name));
            let finding = Finding::new(Rule::ListStructure, other.value.place(), message);
            reader.cx.report_always(finding.advise("its fields are \"columnRef\" and \"value\""));
        }
        let id = object.text(&["columnRef"]);
        let column = id.as_ref().map_or(Some(position), |id| by_id.get(id.as_str()).copied());
        match object.members.iter().find(|member| member.name == "value") {
            Some(member) => put(reader, &mut values, column, member.value, id.as_deref()),
            None => {
                let message = "a cell must be an object with a \"value\"";
                reader.cx.report_always(Finding::new(Rule::ListStructure, cell.place(), message));
            }
        }
    }
    values
}

/// Puts a value in its column, or says why it is ignored.
fn put<'j>(
    reader: &mut FileReader<'_, '_>,
    values: &mut [Option<Json<'j>>],
    column: Option<usize>,
    value: Json<'j>,
    id: Option<&str>,
) {
    let name = || id.map_or("its column".to_owned(), |id| format!("the column {}", quote(id)));
    let problem = match column.and_then(|column| values.get_mut(column)) {
        Some(free @ None) => {
            *free = Some(value);
            return;
        }
        Some(Some(_)) => format!("the row already has a value for {}", name()),
        None => format!("the list lacks {}", name()),
    };
    let message = format!("this value is ignored: {problem}");
    reader.cx.report_always(Finding::new(Rule::InvalidCell, value.place(), message));
}
