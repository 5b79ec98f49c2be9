//! What an entry lacks, of all that some tests rely on.

use super::search::Test;
use crate::table::Table;
use crate::text::trim;

/// What an entry lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lack {
    Code,
    /// The cell in the one column that is tested.
    Cell(usize),
    BothEnds,
    RequiredEnd(usize),
}

impl Lack {
    /// Tells of any row what it lacks.
    pub fn finder(table: &Table, tests: &[Test]) -> impl Fn(usize) -> Option<Self> {
        let code_column = table.declared_code_column();
        move |row| Self::of(table, row, code_column, tests)
    }

    #[inline]
    fn of(table: &Table, row: usize, code_column: Option<usize>, tests: &[Test]) -> Option<Self> {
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
