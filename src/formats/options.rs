//! The user's options for reading a list: which list, header row and code column is meant.

use crate::finding::{Fault, Finding, Rule};
use crate::table::{ListMetadata, Table, WellKnownColumn};
use crate::text::quote;

/// Choices that a list file may leave open.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ReadOptions {
    /// The name or identifier of one of the file's lists.
    pub select: Option<String>,
    /// The number of the line or row that names the columns, counted from 1.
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

    /// Whether `select` names this list. Without `select`, every list counts as selected.
    pub fn selects(&self, metadata: &ListMetadata) -> bool {
        self.select.as_deref().is_none_or(|name| {
            metadata.declares_identifier(name) || metadata.name.as_deref() == Some(name)
        })
    }

    /// Makes the chosen column the well-known `code`, if the table has it.
    pub(super) fn mark_code_column(&self, table: &mut Table) {
        let Some(chosen) = self.code_column.as_deref().and_then(|name| table.column_named(name))
        else {
            return;
        };
        for column in &mut table.columns {
            column.well_known.take_if(|known| *known == WellKnownColumn::Code);
        }
        table.columns[chosen].well_known = Some(WellKnownColumn::Code);
    }

    /// Fails if none of the selected lists has the column that `code_column` names.
    pub(super) fn require_code_column(&self, tables: &[Table]) -> Result<(), Fault> {
        let Some(name) = &self.code_column else { return Ok(()) };
        let mut selected = tables.iter().filter(|table| self.selects(&table.metadata));
        let Some(first) = selected.clone().next() else { return Ok(()) };
        if selected.any(|table| table.column_named(name).is_some()) {
            return Ok(());
        }
        let message = format!("the list has no column {} to take its codes from", quote(name));
        let finding = Finding::new(Rule::UnknownColumn, first.place.clone(), message).citing(None);
        Err(finding.with_help(format!("its columns are {}", first.column_names())).into())
    }
}
