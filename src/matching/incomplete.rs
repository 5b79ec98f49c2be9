//! Entries that lack a code or the ends of their range, and so match more than they were meant to.

use std::sync::Arc;

use super::search::Test;
use super::{List, Matcher, Query};
use crate::finding::{Finding, Place, Rule, Severity};
use crate::table::Table;
use crate::text::{quote, trim};

/// What an entry lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Lack {
    Code,
    /// The cell in the one column that is tested.
    Cell(usize),
    BothEnds,
    RequiredEnd(usize),
}

impl Lack {
    fn of(table: &Table, row: usize, tests: &[Test]) -> Option<Self> {
        let is_empty = |column: usize| trim(table.cells.text(row, column)).is_empty();
        let mut ends = tests.iter().filter(|test| test.end.is_some()).map(|test| test.column);
        if table.declared_code_column().is_some_and(is_empty) {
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

/// Those entries as a list of their own, so that a value is tried against them at once.
#[derive(Debug)]
pub(super) struct IncompleteRows(Arc<List>);

impl IncompleteRows {
    pub fn find(list: &List, tests: &[Test]) -> Option<Self> {
        let table = &list.table;
        let rows: Vec<_> =
            (0..table.cells.len()).filter(|&row| Lack::of(table, row, tests).is_some()).collect();
        (!rows.is_empty()).then(|| Self(list.part(&rows)))
    }
}

/// Matches values against the incomplete entries alone.
#[derive(Debug)]
pub(crate) struct IncompleteMatcher(Matcher);

/// An incomplete entry that some values match.
pub(crate) struct IncompleteMatch<'a> {
    table: &'a Table,
    row: usize,
    lack: Lack,
}

impl Matcher {
    /// `None` if every entry is complete. `queries` are those that this matcher is for.
    pub fn of_incomplete_entries(&self, queries: &[Query<'_>]) -> Option<IncompleteMatcher> {
        self.incomplete_rows()?.0.matcher(queries).ok().map(IncompleteMatcher)
    }
}

impl IncompleteMatcher {
    pub fn find(&self, values: &[impl AsRef<str>]) -> Option<IncompleteMatch<'_>> {
        let (table, row) = (&self.0.list.table, *self.0.rows(values, 1).first()?);
        Some(IncompleteMatch { table, row, lack: Lack::of(table, row, &self.0.tests)? })
    }
}

impl IncompleteMatch<'_> {
    /// Whether the entry only has an empty cell, which is how a list allows an absent child.
    pub fn is_of_empty_cell(&self) -> bool {
        matches!(self.lack, Lack::Cell(_))
    }

    pub fn finding(&self, place: Place) -> Finding {
        let name = |column: usize| quote(&self.table.columns[column].name);
        let lacks = match self.lack {
            Lack::Code => "has no code".to_owned(),
            Lack::Cell(column) => format!("has nothing in the column {}", name(column)),
            Lack::BothEnds => "has no bound at all, and so holds every value".to_owned(),
            Lack::RequiredEnd(column) => {
                format!("has no value for the required bound {}", name(column))
            }
        };
        let entry = self.table.row_place(self.row).brief();
        Finding::new(
            Rule::MissingValue,
            place,
            format!("this value matches the entry at {entry}, which {lacks}"),
        )
        .citing(None)
        .with_severity(Severity::Warning)
        .advise("complete that entry, or remove it from the list")
    }
}
