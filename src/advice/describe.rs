//! Wording shared by the help for unmatched values and the warnings about a list.

use crate::matching::{ColumnQuery, ColumnTest, UnreadableCells};
use crate::table::Table;
use crate::text::{count, printable_name, quote, trim};
use crate::value::{ValueType, spelling_hint};

/// A row's range, as in `0 ≤ value < 22.5`.
pub(crate) fn describe_range(table: &Table, row: usize) -> String {
    let (mut lower, mut upper) = (String::new(), String::new());
    for end_column in table.end_columns() {
        let sign = if end_column.end.is_inclusive() { '≤' } else { '<' };
        match printable_name(trim(table.cells.text(row, end_column.column))) {
            cell if cell.is_empty() => {}
            cell if end_column.end.is_lower() => lower = format!("{cell} {sign} "),
            cell => upper = format!(" {sign} {cell}"),
        }
    }
    format!("{lower}value{upper}")
}

/// Names the types of the value and the column, to explain why they are compared as text.
pub(super) fn describe_types(query: &ColumnQuery<'_>, table: &Table, test: &ColumnTest) -> String {
    let name = |of: Option<ValueType>| {
        of.map_or("has no type".to_owned(), |of| format!("is {}", of.builtin))
    };
    let column = &table.columns[test.column];
    format!(
        "the value {} and the column {} {}",
        name(query.value_type),
        quote(&column.name),
        name(column.value_type)
    )
}

pub(super) fn describe_unreadable(table: &Table, cells: UnreadableCells) -> String {
    let cell = table.cells.text(cells.row, cells.column);
    let others = if cells.cells > 1 {
        format!(", like {}", count(cells.cells - 1, "other"))
    } else {
        String::new()
    };
    let (place, hint) = (table.row_place(cells.row).brief(), spelling_hint(cell, cells.read_as));
    format!("the cell {} at {place} cannot be read as {}{others}{hint}", quote(cell), cells.read_as)
}
