//! Matches on entries that lack a code or a range end, and so match more values than intended.

use super::matcher::{ColumnQuery, Matcher};
use super::missing_part::MissingPart;
use crate::finding::{Finding, Place, Rule, Severity};
use crate::table::Table;
use crate::text::quote;

/// Matches values against the incomplete entries alone.
#[derive(Debug)]
pub(crate) struct IncompleteMatcher(Matcher);

/// An incomplete entry that some values match.
pub(crate) struct IncompleteMatch<'a> {
    table: &'a Table,
    row: usize,
    missing_part: MissingPart,
}

impl Matcher {
    /// `None` if every entry is complete. `queries` must be the ones that made this matcher.
    pub fn of_incomplete_entries(&self, queries: &[ColumnQuery<'_>]) -> Option<IncompleteMatcher> {
        self.incomplete_entries()?.matcher(queries).ok().map(IncompleteMatcher)
    }
}

impl IncompleteMatcher {
    pub fn find(&self, values: &[impl AsRef<str>]) -> Option<IncompleteMatch<'_>> {
        let (table, row) = (&self.0.list.table, *self.0.rows(values, 1).first()?);
        Some(IncompleteMatch {
            table,
            row,
            missing_part: MissingPart::finder(table, &self.0.tests)(row)?,
        })
    }
}

impl IncompleteMatch<'_> {
    /// Whether the entry only has an empty cell, which is how a list allows an absent child.
    pub fn is_of_empty_cell(&self) -> bool {
        matches!(self.missing_part, MissingPart::Cell(_))
    }

    pub fn finding(&self, place: Place) -> Finding {
        let name = |column: usize| quote(&self.table.columns[column].name);
        let lacks = match self.missing_part {
            MissingPart::Code => "has no code".to_owned(),
            MissingPart::Cell(column) => format!("has nothing in the column {}", name(column)),
            MissingPart::BothEnds => "has no bound at all, and so holds every value".to_owned(),
            MissingPart::RequiredEnd(column) => {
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
