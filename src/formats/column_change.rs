//! Renames and types the columns of a list before it is converted.

use std::str::FromStr;

use crate::Error;
use crate::table::{CellShape, ListKey, Table, WellKnownColumn};
use crate::text::{quote, trim};
use crate::value::{Builtin, ValueType, spelling_hint};

/// A new name for a column, and perhaps a type, for [`ConvertOptions`](crate::ConvertOptions). A
/// well-known name, such as `minimum-inclusive`, makes it that well-known column.
///
/// ```
/// use niemcl::{CodeList, ColumnChange, ConvertOptions, ListFormat};
///
/// let fees = CodeList::from_rows("fees", ["From", "To"], [["0", "99"]])?;
/// let mut options = ConvertOptions::default();
/// options.columns.push(ColumnChange::new("From", "minimum-inclusive").typed("integer")?);
/// options.columns.push("To=maximum-inclusive:integer".parse()?);
/// assert!(fees.convert(ListFormat::Csv, &options)?.text.starts_with("minimum-inclusive,"));
/// # Ok::<(), niemcl::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ColumnChange {
    old: String,
    new: String,
    datatype: Option<Builtin>,
}

impl ColumnChange {
    /// Renames the column `old`. To give it only a type, use the same name twice.
    pub fn new(old: impl Into<String>, new: impl Into<String>) -> Self {
        Self { old: old.into(), new: new.into(), datatype: None }
    }

    /// Also gives the column a built-in type of XML Schema, such as `integer` or `xs:date`.
    ///
    /// # Errors
    /// If there is no such type.
    pub fn typed(self, name: &str) -> Result<Self, Error> {
        let local = ["xs:", "xsd:"].iter().find_map(|prefix| name.strip_prefix(prefix));
        match Builtin::from_name(local.unwrap_or(name)) {
            Some(datatype) => Ok(Self { datatype: Some(datatype), ..self }),
            None => Err(Error::Request(format!(
                "{} is no type of XML Schema; those include string, token, integer, decimal and date",
                quote(name)
            ))),
        }
    }

    fn apply(&self, table: &mut Table, column: usize) -> Result<(), Error> {
        let well_known = WellKnownColumn::from_name(&self.new);
        if well_known.is_some() {
            for other in table.columns.iter_mut().filter(|other| other.well_known == well_known) {
                other.well_known = None;
            }
        }
        let definition = &mut table.columns[column];
        if definition.name != self.new {
            definition.name.clone_from(&self.new);
            (definition.label, definition.well_known) = (None, None);
        }
        definition.well_known = well_known.or(definition.well_known);
        let Some(datatype) = self.datatype else { return Ok(()) };
        (definition.value_type, definition.shape) = (Some(datatype.into()), CellShape::Single);
        (definition.schema_type, definition.unknown_type) = (None, None);
        let is_unfit = |cell: &str| {
            !trim(cell).is_empty() && !ValueType::from(datatype).is_lexically_valid(cell)
        };
        let Some(row) = table.cells.column(column).position(is_unfit) else { return Ok(()) };
        let cell = table.cells.text(row, column);
        Err(Error::Request(format!(
            "{}: {} in the column {} cannot be read as {datatype}{}; correct the cell, or choose another type",
            table.row_place(row).brief(),
            quote(cell),
            quote(&self.old),
            spelling_hint(cell, datatype)
        )))
    }
}

/// Parses `OLD=NEW[:TYPE]`. An empty `NEW` before a type keeps the name.
impl FromStr for ColumnChange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let Some((old, rest)) = text.rsplit_once('=').filter(|(_, rest)| !rest.trim().is_empty())
        else {
            let help = "write OLD=NEW or OLD=NEW:TYPE, as in From=minimum-inclusive:integer";
            return Err(Error::Request(help.to_owned()));
        };
        let (old, rest) = (old.trim(), rest.trim());
        match rest.split_once(':') {
            Some(("", datatype)) => Self::new(old, old).typed(datatype),
            Some((new, datatype)) => Self::new(old, new).typed(datatype),
            None => Ok(Self::new(old, rest)),
        }
    }
}

/// A copy of `source` with the changes. Each names a column of `source`, so two can swap names.
pub(super) fn with_changed_columns(
    source: &Table,
    changes: &[ColumnChange],
) -> Result<Table, Error> {
    let (mut table, mut changed) = (source.clone(), Vec::new());
    for change in changes {
        let old = quote(&change.old);
        let Some(column) = source.column_named(&change.old) else {
            let (list, names) = (source.name(), source.column_names());
            return Err(Error::Request(format!(
                "{list} has no column {old}; its columns are {names}"
            )));
        };
        if changed.contains(&column) {
            return Err(Error::Request(format!(
                "the column {old} is changed twice; keep one change"
            )));
        }
        changed.push(column);
        change.apply(&mut table, column)?;
    }
    for ColumnChange { new, .. } in changes {
        if table.columns.iter().filter(|column| column.name == *new).count() > 1 {
            let message =
                format!("two columns would be named {}; rename the other too", quote(new));
            return Err(Error::Request(message));
        }
    }
    // Under another name, the code column stays `#code` as the first key.
    let code = source.code_column();
    if table.code_column() != code
        && table.well_known(WellKnownColumn::Code).is_none()
        && table.columns[code].well_known.is_none()
    {
        table.keys.insert(0, ListKey { id: "codeKey".to_owned(), columns: vec![code] });
    }
    Ok(table)
}
