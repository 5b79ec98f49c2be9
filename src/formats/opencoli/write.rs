//! Writes a list as OpenCodeList 0.3.

use serde::Serialize;

use super::rfc3339::{is_rfc_3339, is_temporal};
use crate::Error;
use crate::formats::conversion::{ListIdentifiers, ListWriter, is_absolute};
use crate::formats::translations::is_language_tag;
use crate::table::{CellShape, Column, ListKey, Table};
use crate::text::quote;
use crate::value::{Builtin, ValueType};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Identification<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    language: Option<&'a str>,
    short_name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    long_name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    version: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    valid_from: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    valid_to: Option<String>,
    canonical_uri: &'a str,
    canonical_version_uri: &'a str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    location_urls: Vec<&'a String>,
}

#[derive(Serialize)]
struct JsonColumn<'a> {
    id: &'a str,
    name: &'a str,
    r#type: ColumnType,
    #[serde(skip_serializing_if = "Option::is_none")]
    language: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    members: Vec<JsonMember<'a>>,
}

#[derive(Serialize)]
struct JsonMember<'a> {
    value: &'a str,
}

impl<'a> JsonColumn<'a> {
    fn new(column: &'a Column, id: &'a str, of: ColumnType) -> Self {
        let members = match (&column.shape, of) {
            (CellShape::Set(members), ColumnType::EnumSet) => members.as_slice(),
            _ => &[],
        };
        let is_text = matches!(of, ColumnType::String | ColumnType::EnumSet);
        Self {
            id,
            name: column.label.as_deref().unwrap_or(id),
            r#type: of,
            language: column.language.as_deref().filter(|tag| is_text && is_language_tag(tag)),
            members: members.iter().map(|value| JsonMember { value }).collect(),
        }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct JsonKey<'a> {
    id: &'a str,
    column_ids: Vec<&'a str>,
}

/// The `type` of a column in the new file.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum ColumnType {
    String,
    Integer,
    Number,
    Boolean,
    Date,
    Time,
    DateTime,
    EnumSet,
    Document,
}

impl ColumnType {
    fn builtin(self) -> Builtin {
        match self {
            Self::String | Self::EnumSet | Self::Document => Builtin::String,
            Self::Integer => Builtin::Integer,
            Self::Number => Builtin::Decimal,
            Self::Boolean => Builtin::Boolean,
            Self::Date => Builtin::Date,
            Self::Time => Builtin::Time,
            Self::DateTime => Builtin::DateTime,
        }
    }

    /// Whether a cell is written as it is, and not as a JSON string.
    fn is_unquoted(self) -> bool {
        matches!(
            self,
            Self::Integer | Self::Number | Self::Boolean | Self::EnumSet | Self::Document
        )
    }

    /// Whether a cell can be written in this type and keep its spelling: JSON has no `007`.
    fn can_represent(self, cell: &str) -> bool {
        let is_json = || {
            cell.trim() == cell
                && serde_json::from_str::<&serde_json::value::RawValue>(cell).is_ok()
        };
        let is_literal = match self {
            Self::Boolean => matches!(cell, "true" | "false"),
            Self::Document => cell.starts_with(['{', '[']) && is_json(),
            _ if is_temporal(self.builtin()) => is_rfc_3339(cell, self.builtin()),
            _ => !self.is_unquoted() || is_json(),
        };
        cell.is_empty() || (is_literal && ValueType::from(self.builtin()).is_lexically_valid(cell))
    }
}

fn column_type(writer: &ListWriter<'_>, column: usize) -> ColumnType {
    use ColumnType::*;
    let holds_all =
        |of: ColumnType| writer.table.cells.column(column).all(|cell| of.can_represent(cell));
    match &writer.table.columns[column].shape {
        CellShape::Set(members) if !members.is_empty() => return EnumSet,
        CellShape::Json if holds_all(Document) => return Document,
        _ => {}
    }
    let Some(ValueType { builtin, .. }) = writer.value_type(column) else { return String };
    let builtin = if matches!(builtin, Builtin::Float | Builtin::Double) {
        Builtin::Decimal
    } else {
        builtin
    };
    let fits = |of: &ColumnType| builtin.is_derived_from(of.builtin()) && holds_all(*of);
    [Integer, Number, Boolean, Date, Time, DateTime].into_iter().find(fits).unwrap_or(String)
}

fn json(value: &impl Serialize) -> Result<String, Error> {
    serde_json::to_string(value)
        .map_err(|error| Error::Request(format!("the JSON could not be written: {error}")))
}

/// An array with one item on each line, which keeps diffs of the file readable.
fn array(items: impl Iterator<Item = Result<String, Error>>) -> Result<String, Error> {
    let lines =
        items.map(|item| Ok(format!("\n        {}", item?))).collect::<Result<Vec<_>, Error>>()?;
    Ok(format!("[{}\n      ]", lines.join(",")))
}

pub(in crate::formats) fn write(writer: &mut ListWriter<'_>) -> Result<String, Error> {
    let (table, identifiers) = (writer.table, writer.identifiers()?);
    let ids = writer.well_known_names();
    let types = column_types(writer);
    let keys = keys(writer, &ids);
    let identification = json(&identification(writer, &identifiers))?;
    let columns = array(
        table
            .columns
            .iter()
            .zip(&ids)
            .zip(&types)
            .map(|((column, id), &r#type)| json(&JsonColumn::new(column, id, r#type))),
    )?;
    let default_key = json(&keys[0].id)?;
    let keys = array(keys.iter().map(|key| {
        json(&JsonKey {
            id: &key.id,
            column_ids: key.columns.iter().map(|&column| ids[column].as_str()).collect(),
        })
    }))?;
    let rows = array((0..table.cells.len()).map(|row| row_object(table, row, &ids, &types)))?;
    Ok(format!(
        r#"{{
  "$opencodelist": "0.3.0",
  "codeList": {{
    "identification": {identification},
    "columnSet": {{
      "columns": {columns},
      "keys": {keys},
      "defaultKey": {{"keyId":{default_key}}}
    }},
    "dataSet": {{
      "rows": {rows}
    }}
  }}
}}
"#
    ))
}

fn column_types(writer: &mut ListWriter<'_>) -> Vec<ColumnType> {
    let types: Vec<_> = writer.columns().map(|column| column_type(writer, column)).collect();
    let changed: Vec<_> = writer
        .columns()
        .map(|column| {
            writer.value_type(column).is_some_and(|of| of.builtin != types[column].builtin())
        })
        .collect();
    writer.record_column_loss("exact types", |column| changed[column]);
    writer.warn_of_structured_cells(|column| types[column] == ColumnType::String);
    writer.columns().for_each(|column| writer.warn_of_new_type(column, types[column].builtin()));
    types
}

/// The keys to write. There is always at least one, since the format requires it.
fn keys(writer: &mut ListWriter<'_>, ids: &[String]) -> Vec<ListKey> {
    let table = writer.table;
    let mut keys = writer.keys();
    if keys.is_empty() {
        keys.push(ListKey { id: "rowKey".to_owned(), columns: writer.columns().collect() });
    }
    let code = table.code_column();
    if ids[code] != "code"
        && keys.iter().find(|key| key.columns.len() == 1).map_or(0, |key| key.columns[0]) != code
    {
        writer.warn(
            table.place.clone(),
            format!("#code is no longer the column {}, which is no key", quote(&ids[code])),
        );
    }
    keys
}

fn identification<'a>(
    writer: &mut ListWriter<'a>,
    identifiers: &ListIdentifiers<'a>,
) -> Identification<'a> {
    let metadata = &writer.table.metadata;
    let [valid_from, valid_to] =
        [metadata.validity.start_date_time(), metadata.validity.end_date_time()].map(|date_time| {
            date_time.filter(|date_time| is_rfc_3339(date_time, Builtin::DateTime))
        });
    if valid_from.iter().chain(&valid_to).count() < metadata.validity.ends().count() {
        writer.record_loss("an end of the period of validity that RFC 3339 cannot spell");
    }
    let location_urls: Vec<_> =
        identifiers.locations.iter().filter(|uri| is_absolute(uri)).collect();
    let kept = location_urls.iter().map(|uri| uri.as_str());
    writer.record_identifier_loss(&Vec::from_iter(
        kept.chain([identifiers.canonical, identifiers.version]),
    ));
    Identification {
        language: writer.list_language(),
        short_name: metadata.name.clone().unwrap_or_else(|| writer.short_name()),
        long_name: metadata.long_name.as_deref(),
        version: metadata.version.as_deref(),
        valid_from,
        valid_to,
        canonical_uri: identifiers.canonical,
        canonical_version_uri: identifiers.version,
        location_urls,
    }
}

fn row_object(
    table: &Table,
    row: usize,
    ids: &[String],
    types: &[ColumnType],
) -> Result<String, Error> {
    let mut members = Vec::new();
    for ((cell, id), of) in table.cells.row(row).zip(ids).zip(types) {
        let value = match cell.filter(|cell| *of == ColumnType::String || !cell.is_empty()) {
            Some(cell) if of.is_unquoted() => cell.to_owned(),
            cell => json(&cell)?,
        };
        members.push(format!("{}:{value}", json(id)?));
    }
    Ok(format!("{{{}}}", members.join(",")))
}
