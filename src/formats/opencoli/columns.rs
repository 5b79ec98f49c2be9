//! Reads the columns of a `columnSet`.

use hashbrown::HashSet;

use super::file_reader::{FileReader, localized};
use super::rfc3339;
use crate::finding::{Finding, Rule};
use crate::json::{Json, JsonKind, JsonObject, plain_number};
use crate::table::{CellShape, Column};
use crate::text::quote;
use crate::value::{Builtin, Facet, Pattern};

/// A `Column`, with the properties that only OpenCoLi and OpenCodeList have.
pub(super) struct TypedColumn {
    pub column: Column,
    pub content: CellContent,
    pub nullable: bool,
    /// Whether a row may leave the column out.
    pub optional: bool,
}

/// The JSON that a column's cells hold.
pub(super) enum CellContent {
    Scalar(JsonKind),
    /// The type `enum`: one of the column's members, each of which may be any scalar.
    Enum,
    /// The type `enum-set`: an array of members, or in OpenCoLi a line of CSV.
    EnumSet {
        delimiter: u8,
        quote: u8,
    },
    /// Any JSON object or array.
    Document,
}

/// Each field that restricts a column, and the XML Schema facet that means the same.
const FACETS: [[&str; 2]; 6] = [
    ["minLength", "minLength"],
    ["maxLength", "maxLength"],
    ["minValue", "minInclusive"],
    ["maxValue", "maxInclusive"],
    ["exclusiveMinValue", "minExclusive"],
    ["exclusiveMaxValue", "maxExclusive"],
];

pub(super) fn read(reader: &mut FileReader<'_, '_>, set: &JsonObject<'_>) -> Vec<TypedColumn> {
    let mut ids = HashSet::new();
    let mut columns = Vec::new();
    for json in set.items(&["columns"]) {
        let definition = read_column(reader, &json.object());
        if !ids.insert(definition.column.name.clone()) {
            let message = format!("two columns have the id {}", quote(&definition.column.name));
            let finding = Finding::new(Rule::ListStructure, json.place(), message);
            reader.cx.report_always(finding.advise("only the first is used; rename the other"));
        }
        columns.push(definition);
    }
    columns
}

fn read_column(reader: &mut FileReader<'_, '_>, object: &JsonObject<'_>) -> TypedColumn {
    let mut column = Column {
        label: object.get(&["name"]).and_then(localized),
        language: object.text(&["language"]),
        ..Column::named(&object.text(&["id"]).unwrap_or_default())
    };
    let (builtin, content) = read_type(reader, object);
    column.value_type = Some(builtin.into());
    match content {
        CellContent::Scalar(_) => {}
        CellContent::Enum => column.facets.push(Facet::Enumeration(members(object))),
        CellContent::EnumSet { .. } => column.shape = CellShape::Set(members(object)),
        CellContent::Document => column.shape = CellShape::Json,
    }
    restrict(reader, object, builtin, &mut column.facets);
    let flag = |name: &str| object.get(&[name]).map(|value| value.raw() == "true");
    // The published schemas give these defaults.
    let nullable = flag("nullable").unwrap_or(reader.version.is_opencodelist());
    let optional = flag("optional").unwrap_or(!reader.version.is_opencodelist() && nullable);
    TypedColumn { column, content, nullable, optional }
}

fn read_type(reader: &mut FileReader<'_, '_>, object: &JsonObject<'_>) -> (Builtin, CellContent) {
    let declared = object.get(&["type"]);
    let scalar = |builtin, kind| (builtin, CellContent::Scalar(kind));
    let mut byte = |name: &str, default: u8| {
        let Some(value) = object.get(&[name]) else { return default };
        if let [byte] = value.text().as_bytes() {
            return *byte;
        }
        let message = format!("{} is not one ASCII character, and is ignored", quote(name));
        reader.cx.report_always(Finding::new(Rule::ListStructure, value.place(), message));
        default
    };
    match declared.map(Json::text).as_deref() {
        None | Some("string") => scalar(Builtin::String, JsonKind::String),
        Some("integer") => scalar(Builtin::Integer, JsonKind::Number),
        Some("number") => scalar(Builtin::Decimal, JsonKind::Number),
        Some("bool" | "boolean") => scalar(Builtin::Boolean, JsonKind::Boolean),
        Some("date") => scalar(Builtin::Date, JsonKind::String),
        Some("time") => scalar(Builtin::Time, JsonKind::String),
        Some("date-time") => scalar(Builtin::DateTime, JsonKind::String),
        Some("object" | "document") => (Builtin::String, CellContent::Document),
        Some("enum") => (Builtin::String, CellContent::Enum),
        Some("enum-set") => {
            let (delimiter, quote) = (byte("delimiterChar", b','), byte("quoteChar", b'"'));
            (Builtin::String, CellContent::EnumSet { delimiter, quote })
        }
        Some(other) => {
            let finding = Finding::new(
                Rule::InvalidDatatype,
                declared.unwrap_or(object.json).place(),
                format!("{} is no column type, and was read as \"string\"", quote(other)),
            );
            reader.cx.report_always(finding.advise(
                "use string, enum, enum-set, integer, number, boolean, date, time or date-time",
            ));
            scalar(Builtin::String, JsonKind::String)
        }
    }
}

fn members(column: &JsonObject<'_>) -> Vec<String> {
    let members = column.items(&["members"]).into_iter();
    members.filter_map(|member| member.object().text(&["value"])).collect()
}

fn restrict(
    reader: &mut FileReader<'_, '_>,
    column: &JsonObject<'_>,
    builtin: Builtin,
    facets: &mut Vec<Facet>,
) {
    for [field, facet] in FACETS {
        let Some(value) = column.get(&[field]) else { continue };
        let text = if value.kind() == JsonKind::Number {
            plain_number(value.raw(), builtin).into_owned()
        } else if rfc3339::is_temporal(builtin) {
            rfc3339::as_xsd(&value.text(), builtin)
        } else {
            value.text()
        };
        if Facet::add(facets, builtin.into(), facet, &text).is_err() {
            reader.cx.report_in_check(|| {
                Finding::new(
                    Rule::InvalidDatatype,
                    value.place(),
                    format!("this {field} does not suit the column's type"),
                )
            });
        }
    }
    let Some(source) = column.get(&["pattern"]) else { return };
    match Pattern::ecma(&source.text()) {
        Some(pattern) => facets.push(Facet::Patterns(vec![pattern])),
        None => reader.cx.report_in_check(|| {
            let finding = Finding::new(
                Rule::UnknownDatatype,
                source.place(),
                "this pattern cannot be evaluated",
            );
            finding.citing(None).advise(
                "the cells are not checked against it; look-around \
                 and back-references are not supported",
            )
        }),
    }
}
