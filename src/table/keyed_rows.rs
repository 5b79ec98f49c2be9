//! Finding a table's rows by the typed values of some columns, and each entry's parent.

use super::{EqualityIndex, Table, WellKnownColumn, WriteKey};

/// An index over some columns of a table, which compares cells by their columns' own types.
pub(crate) struct KeyedRows<'a> {
    table: &'a Table,
    columns: Vec<usize>,
    index: EqualityIndex,
}

/// False if the cells are all empty, or one cannot be read as its column's type.
fn write_key<'c>(
    table: &Table,
    columns: &[usize],
    cells: impl Iterator<Item = &'c str> + Clone,
    key: &mut Vec<u8>,
) -> bool {
    let readings = columns.iter().map(|&column| table.columns[column].reading());
    cells.clone().any(|cell| !cell.is_empty())
        && cells.zip(readings).all(|(cell, reading)| reading.write_equality_key(cell, key))
}

fn row_key(table: &Table, columns: &[usize]) -> impl WriteKey {
    |row: usize, key: &mut Vec<u8>| {
        write_key(table, columns, table.cells.in_columns(row, columns), key)
    }
}

impl<'a> KeyedRows<'a> {
    pub fn new(table: &'a Table, columns: &[usize]) -> Self {
        let index = EqualityIndex::build(table.cells.len(), row_key(table, columns), drop);
        Self { table, columns: columns.to_vec(), index }
    }

    /// The first row that has these cells.
    pub fn find<'c>(&self, cells: impl Iterator<Item = &'c str> + Clone) -> Option<usize> {
        let mut key = Vec::new();
        if !write_key(self.table, &self.columns, cells, &mut key) {
            return None;
        }
        self.index.first(&mut key, row_key(self.table, &self.columns))
    }

    /// The next row that has the same cells as `row`.
    pub fn next_duplicate(&self, row: usize) -> Option<usize> {
        self.index.next_after(row)
    }
}

/// What a row's `subclass-of` cell names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ParentEntry {
    None,
    /// The first row that has the code.
    Row(usize),
    Missing,
}

impl Table {
    /// Each row's parent, if the list has a `subclass-of` column.
    pub fn parents(&self) -> Option<Vec<ParentEntry>> {
        let column = self.well_known(WellKnownColumn::SubclassOf)?;
        let codes = KeyedRows::new(self, &[self.code_column()]);
        let parent = |cell: &str| match codes.find([cell].into_iter()) {
            _ if cell.trim().is_empty() => ParentEntry::None,
            found => found.map_or(ParentEntry::Missing, ParentEntry::Row),
        };
        Some(self.cells.column(column).map(parent).collect())
    }
}
