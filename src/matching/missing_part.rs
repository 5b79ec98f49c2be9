//! Finding the cells that a match depends on and an entry leaves empty.

use super::row_index::ColumnTest;
use crate::table::Table;
use crate::text::trim;

/// The part of an incomplete entry that is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MissingPart {
    Code,
    /// The cell in the one column that is tested.
    Cell(usize),
    /// Every end of the range.
    BothEnds,
    /// The range end in this column, which the list declares as required.
    RequiredEnd(usize),
}

impl MissingPart {
    /// Returns a function that gives the missing part of a row, or `None` for a complete row.
    pub fn finder(table: &Table, tests: &[ColumnTest]) -> impl Fn(usize) -> Option<Self> {
        let code_column = table.declared_code_column();
        move |row| Self::of(table, row, code_column, tests)
    }

    #[inline]
    fn of(
        table: &Table,
        row: usize,
        code_column: Option<usize>,
        tests: &[ColumnTest],
    ) -> Option<Self> {
        let is_empty = |column: usize| trim(table.cells.text(row, column)).is_empty();
        let mut ends = tests.iter().filter(|test| test.end.is_some()).map(|test| test.column);
        if code_column.is_some_and(is_empty) {
            return Some(Self::Code);
        }
        if ends.clone().next().is_none() {
            let [only] = tests else { return None };
            return is_empty(only.column).then_some(Self::Cell(only.column));
        }
        if ends.clone().all(is_empty) {
            return Some(Self::BothEnds);
        }
        ends.find(|&column| table.columns[column].required && is_empty(column))
            .map(Self::RequiredEnd)
    }
}
