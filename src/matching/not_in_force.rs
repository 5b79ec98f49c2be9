//! Matches on entries that are not in force: their period of validity has ended or not begun.

use super::matcher::Matcher;
use crate::finding::{Finding, Place, Rule};
use crate::table::Table;
use crate::text::quote;

/// An entry that some values match, outside its own period of validity.
pub(crate) struct NotInForceMatch<'a> {
    table: &'a Table,
    row: usize,
    reason: String,
}

impl Matcher {
    #[inline]
    pub fn has_periods(&self) -> bool {
        !self.list.table.periods.is_empty()
    }

    /// The first matching entry, if no matching entry is within its period of validity. All are
    /// checked, since a hierarchical list may repeat a code for each period.
    pub fn match_not_in_force(&self, values: &[impl AsRef<str>]) -> Option<NotInForceMatch<'_>> {
        if !self.has_periods() {
            return None;
        }
        let table = &self.list.table;
        let why = |row: usize| table.periods.get(&row)?.why_not_in_force();
        let row = *self.rows(values, 1).first()?;
        let reason = why(row)?;
        let none_in_force = self.rows(values, usize::MAX).into_iter().all(|row| why(row).is_some());
        none_in_force.then_some(NotInForceMatch { table, row, reason })
    }
}

impl NotInForceMatch<'_> {
    pub fn finding(&self, place: Place) -> Finding {
        let code = self.table.cells.text(self.row, self.table.code_column());
        let entry = self.table.row_place(self.row).brief();
        Finding::new(
            Rule::OutsideValidity,
            place,
            format!("the code {} {}", quote(code), self.reason),
        )
        .with_help(format!("its entry is at {entry}; use a code that is in force"))
    }
}
