//! `ColumnTest`, and the `RowIndex` that finds the rows which pass a series of tests.

use std::iter::successors;
use std::ops::ControlFlow;

use super::member_index::MemberIndex;
use super::range_index::{Interval, RangeIndex};
use crate::table::{EqualityIndex, Table, WriteKey};
use crate::value::{
    Builtin, Comparison, KeyEncoder, KeyOutcome, RangeEnd, Separator, first_with_thousands_point,
};

/// A comparison of one pair's value with one column. A `#range` pair has one for each range column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ColumnTest {
    /// The position of the column/value pair in the binding.
    pub pair: usize,
    pub column: usize,
    /// `None` for equality.
    pub end: Option<RangeEnd>,
    pub comparison: Comparison,
}

/// The part of a [`ColumnTest`] that an index depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct IndexedColumn {
    column: usize,
    end: Option<RangeEnd>,
    cell: KeyEncoder,
}

impl ColumnTest {
    pub fn indexed_column(&self) -> IndexedColumn {
        IndexedColumn { column: self.column, end: self.end, cell: self.comparison.cell }
    }

    /// Whether one row passes this test. No index is used.
    pub fn passes(&self, table: &Table, row: usize, value: &str) -> bool {
        let Comparison { value: of_value, cell: of_cell, .. } = self.comparison;
        let cell = table.cells.text(row, self.column);
        let (mut value_key, mut cell_key) = (Vec::new(), Vec::new());
        let Some(end) = self.end else {
            let mut equals = |key: &[u8], text: &str| {
                cell_key.clear();
                of_cell.write_equality_key(text, &mut cell_key) && key == cell_key
            };
            let texts = table.columns[self.column].shape.values(cell);
            return of_value.write_equality_key(value, &mut value_key)
                && texts.iter().any(|text| equals(&value_key, text));
        };
        of_value.write_key(value, &mut value_key) == KeyOutcome::Value
            && match of_cell.write_key(cell, &mut cell_key) {
                KeyOutcome::Value => end.admits(value_key.cmp(&cell_key)),
                KeyOutcome::Empty => true,
                KeyOutcome::Incomparable | KeyOutcome::Unreadable => false,
            }
    }

    #[inline]
    fn write_cell_key(&self, table: &Table, row: usize, key: &mut Vec<u8>) -> bool {
        self.comparison.cell.write_equality_key(table.cells.text(row, self.column), key)
    }
}

/// An index over the columns of some tests. Every call must pass the table that it was built from,
/// and tests with the same `IndexedColumn`s: equality tests first, then any for the ends of one
/// range.
#[derive(Debug)]
pub(crate) struct RowIndex {
    lookup: IndexKind,
    pub unreadable: Option<UnreadableCells>,
    /// For each numeric column, the first cell that seems to use a point as a thousands separator.
    pub with_thousands_separator: Vec<CellPosition>,
}

#[derive(Debug)]
enum IndexKind {
    Equality(EqualityIndex),
    Range(RangeIndex),
    Members(MemberIndex),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CellPosition {
    pub row: usize,
    pub column: usize,
}

/// The first cell that an index could not read, and how many there were.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UnreadableCells {
    pub row: usize,
    pub column: usize,
    pub read_as: Builtin,
    pub cells: usize,
}

impl UnreadableCells {
    fn count(known: &mut Option<Self>, row: usize, test: &ColumnTest) {
        let cells = known.map_or(0, |known| known.cells) + 1;
        let read_as = test.comparison.cell.read_as.builtin;
        let this = Self { row, column: test.column, read_as, cells };
        *known = Some(Self { cells, ..known.filter(|known| known.row <= row).unwrap_or(this) });
    }
}

#[inline]
fn row_key(table: &Table, equalities: &[ColumnTest]) -> impl WriteKey {
    |row: usize, key: &mut Vec<u8>| {
        equalities.iter().all(|test| test.write_cell_key(table, row, key))
    }
}

/// Replaces `key` with the search key for `values`. False if some value can match nothing.
#[inline]
fn write_values_key(tests: &[ColumnTest], values: &[impl AsRef<str>], key: &mut Vec<u8>) -> bool {
    key.clear();
    for test in tests {
        let value = values[test.pair].as_ref();
        if test.end.is_some() {
            return Interval::write_point(test.comparison.value, value, key);
        }
        if !test.comparison.value.write_equality_key(value, key) {
            return false;
        }
    }
    true
}

/// The first cell that seems to use a point as a thousands separator. Only a column without a type
/// is searched, since its numbers may follow any locale.
fn cell_with_thousands_separator(table: &Table, test: &ColumnTest) -> Option<CellPosition> {
    let primitive = test.comparison.cell.read_as.builtin.primitive();
    let is_number = matches!(primitive, Builtin::Decimal | Builtin::Float | Builtin::Double);
    if !is_number || table.columns[test.column].value_type.is_some() {
        return None;
    }
    let row = first_with_thousands_point(table.cells.column(test.column), Separator::Other)?;
    Some(CellPosition { row, column: test.column })
}

impl RowIndex {
    /// `None` if it would be too large.
    pub fn build(table: &Table, tests: &[ColumnTest]) -> Option<Self> {
        if let [only @ ColumnTest { end: None, .. }] = tests
            && table.columns[only.column].shape.is_set()
        {
            let lookup =
                IndexKind::Members(MemberIndex::build(table, only.column, only.comparison.cell));
            return Some(Self { lookup, unreadable: None, with_thousands_separator: Vec::new() });
        }
        let (equalities, ends) = tests.split_at(tests.partition_point(|test| test.end.is_none()));
        let (rows, mut unreadable) = (table.cells.len(), None);
        let mut key = Vec::new();
        let lookup = if ends.is_empty() {
            let on_keyless_row = |row| {
                key.clear();
                if let Some(test) =
                    equalities.iter().find(|test| !test.write_cell_key(table, row, &mut key))
                {
                    UnreadableCells::count(&mut unreadable, row, test);
                }
            };
            IndexKind::Equality(EqualityIndex::build(
                rows,
                row_key(table, equalities),
                on_keyless_row,
            ))
        } else {
            IndexKind::Range(RangeIndex::build(rows, |row, interval| {
                key.clear();
                let has_prefix = row_key(table, equalities)(row, &mut key);
                interval.reset(&key);
                for test in ends {
                    let cell = table.cells.text(row, test.column);
                    if test.end.is_some_and(|end| !interval.narrow(end, test.comparison.cell, cell))
                    {
                        UnreadableCells::count(&mut unreadable, row, test);
                        return false;
                    }
                }
                has_prefix
            })?)
        };
        let with_thousands_separator = equalities
            .iter()
            .filter_map(|test| cell_with_thousands_separator(table, test))
            .collect();
        Some(Self { lookup, unreadable, with_thousands_separator })
    }

    /// Whether any row passes the tests. `key` is scratch space.
    #[inline]
    pub fn has_match(
        &self,
        table: &Table,
        tests: &[ColumnTest],
        values: &[impl AsRef<str>],
        key: &mut Vec<u8>,
    ) -> bool {
        write_values_key(tests, values, key)
            && match &self.lookup {
                IndexKind::Equality(index) => index.first(key, row_key(table, tests)).is_some(),
                IndexKind::Range(index) => index.contains(key),
                IndexKind::Members(index) => !index.rows(key).is_empty(),
            }
    }

    /// Calls `visitor` with each row that passes the tests.
    pub fn visit(
        &self,
        table: &Table,
        tests: &[ColumnTest],
        values: &[impl AsRef<str>],
        visitor: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) {
        let mut key = Vec::new();
        if !write_values_key(tests, values, &mut key) {
            return;
        }
        let _ = match &self.lookup {
            IndexKind::Equality(index) => {
                let first = index.first(&mut key, row_key(table, tests));
                successors(first, |&row| index.next_after(row)).try_for_each(visitor)
            }
            IndexKind::Range(index) => index.visit(&key, visitor),
            IndexKind::Members(index) => index.rows(&key).iter().copied().try_for_each(visitor),
        };
    }

    /// For a value that is in no range, the rows with the nearest ranges. Empty if a test is for
    /// equality.
    pub fn nearest_ranges(&self, tests: &[ColumnTest], values: &[impl AsRef<str>]) -> Vec<usize> {
        let mut key = Vec::new();
        let is_ranges_alone = tests.iter().all(|test| test.end.is_some());
        match &self.lookup {
            IndexKind::Range(index)
                if is_ranges_alone && write_values_key(tests, values, &mut key) =>
            {
                index.nearest_ranges(&key).collect()
            }
            _ => Vec::new(),
        }
    }
}
