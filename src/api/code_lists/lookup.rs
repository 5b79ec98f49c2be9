//! The entries that match some values.

use std::sync::Arc;
use std::{fmt, io};

use serde::Serialize;

use super::CodeList;
use crate::Error;
use crate::advice::{SearchEffort, advise};
use crate::finding::ColumnValue;
use crate::finding::Finding;
use crate::matching::{ColumnQuery, IndexedList};
use crate::report::TextTable;
use crate::report::json::{JsonEntry, write_pretty};
use crate::table::{Entry, KeyedRows, ParentEntry};
use crate::text::{count, printable};

/// The result of [`CodeList::lookup`]. It displays as an aligned table.
#[derive(Clone, Debug)]
pub struct Lookup {
    list: Arc<IndexedList>,
    rows: Vec<usize>,
    help: Option<String>,
    findings: Vec<Finding>,
}

#[derive(Serialize)]
struct JsonLookup<'a> {
    columns: Vec<&'a str>,
    entries: Vec<JsonEntry<'a>>,
}

impl Lookup {
    pub(super) fn new(of: &CodeList, pairs: &[ColumnValue]) -> Result<Self, Error> {
        let (list, table) = (of.shared(), &of.list.table);
        if pairs.is_empty() {
            return Ok(Self {
                list,
                rows: (0..table.cells.len()).collect(),
                help: None,
                findings: Vec::new(),
            });
        }
        let queries: Vec<_> = pairs
            .iter()
            .map(|pair| ColumnQuery { column: &pair.column, value_type: None })
            .collect();
        let values: Vec<_> = pairs.iter().map(|pair| pair.value.as_str()).collect();
        let matcher = list
            .matcher(&queries)
            .map_err(|why| Box::new(why.finding(table, table.place.clone())))?;
        let rows = matcher.rows(&values, usize::MAX);
        let help = rows
            .is_empty()
            .then(|| {
                advise(&matcher, &queries, &values, SearchEffort::Full, of.policy.hint_style).help
            })
            .flatten();
        let mut findings = matcher.warnings(&queries);
        findings.extend(
            matcher.match_not_in_force(&values).map(|lapsed| lapsed.finding(table.place.clone())),
        );
        Ok(Self { list, rows, help, findings: of.policy.apply(findings) })
    }

    /// These entries, and all that are below them through `subclass-of`.
    ///
    /// # Errors
    /// If the list has no `subclass-of` column.
    pub fn with_descendants(self) -> Result<Self, Error> {
        let table = &self.list.table;
        let lacks = || {
            Error::Request(format!(
                "{} has no subclass-of column; its columns are {}",
                table.name(),
                table.column_names()
            ))
        };
        let mut children = vec![Vec::new(); table.cells.len()];
        for (row, parent) in table.parents().ok_or_else(lacks)?.into_iter().enumerate() {
            if let ParentEntry::Row(parent) = parent {
                children[parent].push(row);
            }
        }
        let code = [table.code_column()];
        let codes = KeyedRows::new(table, &code);
        let (mut is_found, mut waiting) = (vec![false; children.len()], self.rows.clone());
        while let Some(row) = waiting.pop() {
            is_found[row] = true;
            // Children are stored under the first row with their parent's code. `append` empties
            // that entry, so a cycle ends.
            waiting.append(
                &mut children[codes.find(table.cells.in_columns(row, &code)).unwrap_or(row)],
            );
        }
        Ok(Self { rows: (0..is_found.len()).filter(|&row| is_found[row]).collect(), ..self })
    }

    /// The entries, in the order of the list.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Entry> {
        self.rows.iter().map(|&row| Entry::new(&self.list.table, row))
    }

    /// Warnings about the list that could affect the result.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Writes `{"columns": [...], "entries": [...]}`.
    pub fn write_json(&self, mut out: impl io::Write) -> io::Result<()> {
        let entries: Vec<_> = self.entries().collect();
        write_pretty(
            &JsonLookup {
                columns: self.columns().collect(),
                entries: entries.iter().map(JsonEntry).collect(),
            },
            &mut out,
        )
    }

    fn columns(&self) -> impl Iterator<Item = &str> {
        self.list.table.columns.iter().map(|column| column.name.as_str())
    }
}

impl fmt::Display for Lookup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = &self.list.table;
        if self.rows.is_empty() {
            writeln!(
                f,
                "no match among the {} of {}",
                count(table.cells.len(), "entry"),
                table.name()
            )?;
            return self.help.iter().try_for_each(|help| writeln!(f, "help: {}", printable(help)));
        }
        let mut grid = TextTable::new(self.columns(), &[]);
        self.rows
            .iter()
            .for_each(|&row| grid.push(table.cells.row(row).map(Option::unwrap_or_default)));
        grid.fmt(f)
    }
}
