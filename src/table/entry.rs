//! One row of a list, as users of the library see it.

use std::fmt;
use std::sync::Arc;

use super::Table;
use crate::finding::ColumnValue;
use crate::text::truncate;

/// An entry of a code list. Cloning it copies no cells.
#[derive(Clone)]
pub struct Entry {
    table: Arc<Table>,
    row: usize,
}

impl Entry {
    pub(crate) fn new(table: &Arc<Table>, row: usize) -> Self {
        Self { table: Arc::clone(table), row }
    }

    /// The cell in the column with this name, or in `#code`, as the list spells it.
    /// `None` if the cell is undefined, or there is no such column.
    pub fn get(&self, column: &str) -> Option<&str> {
        self.table.cells.get(self.row, self.table.column(column)?)
    }

    /// The defined cells, in the order of the columns.
    pub fn cells(&self) -> impl Iterator<Item = ColumnValue> {
        let table = &self.table;
        table
            .columns
            .iter()
            .zip(table.cells.row(self.row))
            .filter_map(|(column, cell)| Some(ColumnValue::new(&column.name, cell?)))
    }

    /// The cells that have text, with the code first, as one line of limited length.
    pub(crate) fn describe(&self) -> String {
        let table = &self.table;
        let mut cells: Vec<_> = self.cells().filter(|cell| !cell.value.is_empty()).collect();
        cells.sort_by_key(|cell| cell.column != table.columns[table.code_column()].name);
        let cells: Vec<_> = cells.iter().map(ToString::to_string).collect();
        truncate(&cells.join(", "), 160).into_owned()
    }
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.cells().map(|cell| (cell.column, cell.value))).finish()
    }
}
