//! One code list, as users of the library see it.

use std::sync::Arc;

use super::{Diff, ListDescription, Lookup};
use crate::Error;
use crate::finding::ColumnValue;
use crate::finding::{Finding, Place, ReportPolicy};
use crate::formats::{Conversion, ConvertOptions, ListFormat};
use crate::matching::IndexedList;
use crate::niem::NiemVersion;
use crate::registry::ResolvedList;
use crate::source::Limits;
use crate::table::{Column, Entry, Table};
use crate::text::count;

/// A code list of any kind. Cloning it copies no entries.
#[derive(Clone, Debug)]
pub struct CodeList {
    pub(super) list: Arc<IndexedList>,
    pub(super) findings: Vec<Finding>,
    pub(super) policy: Arc<ReportPolicy>,
    pub(super) niem_version: Option<NiemVersion>,
    /// The identifiers that the user gave the list.
    pub(super) supplied_as: Vec<String>,
}

impl CodeList {
    /// Makes a list from code. It behaves as a CSV list does: its columns have no types, and are
    /// well-known by their names. `name` is what reports call it.
    ///
    /// ```
    /// let colors = niemcl::CodeList::from_rows("colors", ["code", "definition"], [["RED", "Red"]])?;
    /// assert_eq!(colors.entries().count(), 1);
    /// # Ok::<(), niemcl::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no column, or a row has another number of cells than there are columns.
    pub fn from_rows<C, R>(
        name: &str,
        columns: C,
        rows: impl IntoIterator<Item = R>,
    ) -> Result<Self, Error>
    where
        C: IntoIterator<Item: AsRef<str>>,
        R: IntoIterator<Item: AsRef<str>>,
    {
        let columns: Vec<_> =
            columns.into_iter().map(|name| Column::named(name.as_ref())).collect();
        if columns.is_empty() {
            return Err(Error::Request(format!("{name} needs a column")));
        }
        let mut table = Table::new(Place::in_file(name), columns);
        for (number, row) in (1..).zip(rows) {
            let cells: Vec<_> = row.into_iter().collect();
            if cells.len() != table.columns.len() {
                return Err(Error::Request(format!(
                    "row {number} of {name} has {}, for {}",
                    count(cells.len(), "cell"),
                    count(table.columns.len(), "column")
                )));
            }
            table.cells.push(
                cells.iter().map(|cell| Some(cell.as_ref())),
                number,
                name,
                &Limits::default(),
            )?;
        }
        Ok(Self::of_table(table))
    }

    pub(crate) fn of_table(table: Table) -> Self {
        Self {
            list: IndexedList::new(table),
            findings: Vec::new(),
            policy: Arc::default(),
            niem_version: None,
            supplied_as: Vec::new(),
        }
    }

    pub(crate) fn of(found: &ResolvedList, policy: &Arc<ReportPolicy>) -> Self {
        let findings = policy.apply(found.warnings());
        Self {
            list: Arc::clone(&found.list),
            findings,
            policy: Arc::clone(policy),
            niem_version: None,
            supplied_as: found.supplied_as.clone(),
        }
    }

    /// What reports call it: its own short name, or else its file's.
    pub fn name(&self) -> String {
        self.list.table.name()
    }

    /// Its identifiers, version, agency, columns and keys.
    pub fn about(&self) -> ListDescription {
        ListDescription::of(&self.list.table, &self.supplied_as)
    }

    /// The number of its entries.
    pub fn len(&self) -> usize {
        self.list.table.cells.len()
    }

    /// Whether it has no entry.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The identifiers that the list declares; a CSV list has none.
    pub fn identifiers(&self) -> impl Iterator<Item = &str> {
        self.list.table.metadata.identifiers()
    }

    /// The names of its columns, in order.
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.list.table.columns.iter().map(|column| column.name.as_str())
    }

    /// Its entries, in order.
    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        (0..self.list.table.cells.len()).map(|row| Entry::new(&self.list.table, row))
    }

    /// Warnings about what was guessed or ignored when the list was read.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The entries in which every pair holds; all of them if there is no pair. The values match
    /// as those of a message without a schema do.
    ///
    /// # Errors
    /// If a pair names a column that the list lacks, or `#range` on a list that cannot have ranges.
    pub fn lookup(&self, pairs: &[ColumnValue]) -> Result<Lookup, Error> {
        Lookup::new(self, pairs)
    }

    /// The list in another format.
    ///
    /// # Errors
    /// If the format needs an identifier and there is none, or cannot express the list, or if a
    /// [`ColumnChange`](crate::ColumnChange) does not fit it.
    pub fn convert(
        &self,
        format: ListFormat,
        options: &ConvertOptions,
    ) -> Result<Conversion, Error> {
        let niem_version = options.niem_version.or(self.niem_version);
        let options = &ConvertOptions { niem_version, ..options.clone() };
        let Conversion { text, findings } =
            crate::formats::convert(&self.list.table, format, options, &self.policy)?;
        Ok(Conversion { text, findings: self.policy.apply(findings) })
    }

    /// What has changed from this list to `new`. Entries are paired by the columns named in
    /// `key`; if that is empty, by a key that either list declares, or else by `#code`.
    ///
    /// # Errors
    /// If either list lacks a column of `key`.
    pub fn diff(&self, new: &Self, key: &[&str]) -> Result<Diff, Error> {
        Diff::new(&self.list, &new.list, key)
    }

    pub(crate) fn shared(&self) -> Arc<IndexedList> {
        Arc::clone(&self.list)
    }
}
