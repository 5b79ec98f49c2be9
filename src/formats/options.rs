//! What the user says about a file, where the file itself leaves doubt.

use crate::finding::{Fault, Finding, Rule};
use crate::table::{About, Table, WellKnown};
use crate::text::quote;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ReadOptions {
    /// The name or identifier of one of the file's lists.
    pub select: Option<String>,
    /// The line or row that names the columns, from 1.
    pub header_row: Option<u64>,
    /// The name of the column that `#code` means.
    pub code_column: Option<String>,
}

impl ReadOptions {
    /// These options, with `defaults` for those that are not given.
    pub fn or(&self, defaults: &Self) -> Self {
        Self {
            select: self.select.clone().or_else(|| defaults.select.clone()),
            header_row: self.header_row.or(defaults.header_row),
            code_column: self.code_column.clone().or_else(|| defaults.code_column.clone()),
        }
    }

    /// Whether the list is the one that is selected, or none is.
    pub fn admits(&self, about: &About) -> bool {
        self.select
            .as_deref()
            .is_none_or(|name| about.owns(name) || about.name.as_deref() == Some(name))
    }

    /// Makes the chosen column the well-known `code`, if the table has it.
    pub(super) fn mark_code_column(&self, table: &mut Table) {
        let Some(chosen) = self.code_column.as_deref().and_then(|name| table.column_named(name))
        else {
            return;
        };
        for column in &mut table.columns {
            column.well_known.take_if(|known| *known == WellKnown::Code);
        }
        table.columns[chosen].well_known = Some(WellKnown::Code);
    }

    /// Fails if the chosen column is in none of the lists that may be meant.
    pub(super) fn require_code_column(&self, tables: &[Table]) -> Result<(), Fault> {
        let Some(name) = &self.code_column else { return Ok(()) };
        let mut meant = tables.iter().filter(|table| self.admits(&table.about));
        let Some(first) = meant.clone().next() else { return Ok(()) };
        if meant.any(|table| table.column_named(name).is_some()) {
            return Ok(());
        }
        let message = format!("the list has no column {} to take its codes from", quote(name));
        let finding = Finding::new(Rule::UnknownColumn, first.place.clone(), message).citing(None);
        Err(finding.with_help(format!("its columns are {}", first.column_names())).into())
    }
}
