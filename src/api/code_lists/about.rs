//! What a list says about itself, without its entries.

use std::{fmt, io};

use serde::Serialize;

use crate::report::TextTable;
use crate::report::json::write_pretty;
use crate::table::{Column, Table};
use crate::text::printable;

/// The result of [`CodeList::about`](crate::CodeList::about). It displays as a few lines and a
/// table of the columns.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ListDescription {
    /// What reports call the list.
    pub name: String,
    /// The longer name that it declares.
    pub long_name: Option<String>,
    /// The file that it was read from.
    pub file: String,
    /// The identifiers that it declares.
    pub identifiers: Vec<String>,
    /// The identifiers that the user gave it.
    pub supplied_as: Vec<String>,
    /// The version that it declares.
    pub version: Option<String>,
    /// Who publishes or maintains it.
    pub agency: Option<String>,
    /// The number of its entries.
    pub entry_count: usize,
    /// The name of the column that `#code` means.
    pub code_column: Option<String>,
    /// Its columns, in order.
    pub columns: Vec<ColumnDescription>,
    /// The keys that it declares, with the default key first.
    pub keys: Vec<KeyDescription>,
}

/// One column of a [`ListDescription`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ColumnDescription {
    /// The name by which a binding refers to the column.
    pub name: String,
    /// The type that the list gives it, such as `xs:token`.
    #[serde(rename = "type")]
    pub datatype: Option<String>,
    /// The well-known column that it is, such as `definition`.
    pub well_known: Option<&'static str>,
    /// Whether the list requires each entry to have a cell in it.
    pub required: bool,
}

/// One key of a [`ListDescription`]: columns whose cells identify an entry.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct KeyDescription {
    /// The key's name.
    pub name: String,
    /// The names of its columns.
    pub columns: Vec<String>,
}

impl ColumnDescription {
    fn of(column: &Column) -> Self {
        let builtin = column.value_type.map(|of| of.builtin.to_string());
        Self {
            name: column.name.clone(),
            datatype: column.unknown_type.clone().or(builtin),
            well_known: column.well_known.map(|known| known.name()),
            required: column.required,
        }
    }
}

impl ListDescription {
    pub(super) fn of(table: &Table, supplied_as: &[String]) -> Self {
        let metadata = &table.metadata;
        let name_of = |&column: &usize| table.columns[column].name.clone();
        let keys = table.keys.iter().map(|key| KeyDescription {
            name: key.id.clone(),
            columns: key.columns.iter().map(name_of).collect(),
        });
        let mut identifiers: Vec<_> = metadata.identifiers().map(str::to_owned).collect();
        identifiers.dedup();
        Self {
            name: table.name(),
            long_name: metadata.long_name.clone(),
            file: table.place.file.clone(),
            identifiers,
            supplied_as: supplied_as.to_vec(),
            version: metadata.version.clone(),
            agency: metadata.agency.clone(),
            entry_count: table.cells.len(),
            code_column: table.columns.get(table.code_column()).map(|column| column.name.clone()),
            columns: table.columns.iter().map(ColumnDescription::of).collect(),
            keys: keys.collect(),
        }
    }

    /// Writes the fields as a JSON object.
    pub fn write_json(&self, mut out: impl io::Write) -> io::Result<()> {
        write_pretty(self, &mut out)
    }
}

impl fmt::Display for ListDescription {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.name)?;
        let mut lines = |label: &str, texts: &[String]| {
            texts.iter().try_for_each(|text| writeln!(f, "{label:>13}: {}", printable(text)))
        };
        let describe = |key: &KeyDescription| format!("{} ({})", key.name, key.columns.join(", "));
        lines("long name", self.long_name.as_slice())?;
        lines("file", std::slice::from_ref(&self.file))?;
        lines("identifier", &self.identifiers)?;
        lines("supplied as", &self.supplied_as)?;
        lines("version", self.version.as_slice())?;
        lines("agency", self.agency.as_slice())?;
        lines("entries", &[self.entry_count.to_string()])?;
        lines("#code", self.code_column.as_slice())?;
        lines("key", &self.keys.iter().map(describe).collect::<Vec<_>>())?;
        let mut grid = TextTable::new(["column", "type", "well-known as", "use"], &[]);
        for column in &self.columns {
            grid.push([
                column.name.as_str(),
                column.datatype.as_deref().unwrap_or_default(),
                column.well_known.unwrap_or_default(),
                if column.required { "required" } else { "" },
            ]);
        }
        write!(f, "\n{grid}")
    }
}
