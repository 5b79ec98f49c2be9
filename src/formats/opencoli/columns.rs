//! The columns of a `columnSet`.

use hashbrown::HashSet;

use super::fields::{FieldReader, localized};
use crate::finding::{Finding, Rule};
use crate::json::plain_number;
use crate::json::{Json, JsonKind, Object};
use crate::table::Column;
use crate::text::{nearest, quote};
use crate::value::{Builtin, Facet, Pattern};

/// A column, with what only OpenCoLi says of it.
pub(super) struct TypedColumn {
    pub column: Column,
    pub holds: Holds,
    pub nullable: bool,
    /// Whether a row may leave the column out.
    pub optional: bool,
}

pub(super) enum Holds {
    Scalar(JsonKind),
    /// One of the column's members, each of which may be any scalar.
    Member,
    /// Several members: an array, or in OpenCoLi a line of CSV.
    Members {
        allowed: Vec<String>,
        delimiter: u8,
        quote: u8,
    },
    Document,
}

const COLUMN_FIELDS: [&str; 19] = [
    "id",
    "name",
    "description",
    "type",
    "nullable",
    "optional",
    "language",
    "minLength",
    "maxLength",
    "pattern",
    "members",
    "delimiterChar",
    "quoteChar",
    "minValue",
    "maxValue",
    "exclusiveMinValue",
    "exclusiveMaxValue",
    "schema",
    "schemaUri",
];

/// Each field that restricts a column, and the XML Schema facet that means the same.
const FACETS: [[&str; 2]; 6] = [
    ["minLength", "minLength"],
    ["maxLength", "maxLength"],
    ["minValue", "minInclusive"],
    ["maxValue", "maxInclusive"],
    ["exclusiveMinValue", "minExclusive"],
    ["exclusiveMaxValue", "maxExclusive"],
];

pub(super) fn read(fields: &mut FieldReader<'_, '_>, set: &Object<'_>) -> Vec<TypedColumn> {
    let mut ids = HashSet::new();
    let mut columns = Vec::new();
    for json in set.items(&["columns"]) {
        let defined = read_column(fields, &json.object());
        if !ids.insert(defined.column.name.clone()) {
            let message = format!("two columns have the id {}", quote(&defined.column.name));
            let finding = Finding::new(Rule::ListStructure, json.place(), message);
            fields.cx.lapse(finding.advise("only the first is used; rename the other"));
        }
        columns.push(defined);
    }
    columns
}

fn read_column(fields: &mut FieldReader<'_, '_>, object: &Object<'_>) -> TypedColumn {
    let id = fields.require(object, &["id"], JsonKind::String).map(Json::text).unwrap_or_default();
    if fields.is_successor {
        fields.require(object, &["name"], JsonKind::String);
    }
    let mut column =
        Column { label: object.get(&["name"]).and_then(localized), ..Column::named(&id) };
    let (builtin, holds) = read_type(fields, object, &mut column.facets);
    column.value_type = Some(builtin.into());
    report_unknown_fields(fields, object);
    restrict(fields, object, builtin, &mut column.facets);
    // The published schemas give these defaults.
    let nullable = flag(fields, object, "nullable").unwrap_or(fields.is_successor);
    let optional = flag(fields, object, "optional").unwrap_or(!fields.is_successor && nullable);
    TypedColumn { column, holds, nullable, optional }
}

fn flag(fields: &mut FieldReader<'_, '_>, object: &Object<'_>, name: &str) -> Option<bool> {
    fields.optional(object, &[name], JsonKind::Boolean).map(|value| value.raw() == "true")
}

fn read_type(
    fields: &mut FieldReader<'_, '_>,
    object: &Object<'_>,
    facets: &mut Vec<Facet>,
) -> (Builtin, Holds) {
    let declared = fields.require(object, &["type"], JsonKind::String);
    let scalar = |builtin, kind| (builtin, Holds::Scalar(kind));
    let byte = |name: &str, default: u8| {
        object.text(&[name]).and_then(|text| text.bytes().next()).unwrap_or(default)
    };
    match declared.map(Json::text).as_deref() {
        None | Some("string") => scalar(Builtin::String, JsonKind::String),
        Some("integer") => scalar(Builtin::Integer, JsonKind::Number),
        Some("number") => scalar(Builtin::Decimal, JsonKind::Number),
        Some("bool" | "boolean") => scalar(Builtin::Boolean, JsonKind::Boolean),
        Some("date") => scalar(Builtin::Date, JsonKind::String),
        Some("time") => scalar(Builtin::Time, JsonKind::String),
        Some("date-time") => scalar(Builtin::DateTime, JsonKind::String),
        Some("object" | "document") => (Builtin::String, Holds::Document),
        Some("enum") => {
            facets.push(Facet::Enumeration(members(fields, object)));
            (Builtin::String, Holds::Member)
        }
        Some("enum-set") => {
            let allowed = members(fields, object);
            (
                Builtin::String,
                Holds::Members {
                    allowed,
                    delimiter: byte("delimiterChar", b','),
                    quote: byte("quoteChar", b'"'),
                },
            )
        }
        Some(other) => {
            let finding = Finding::new(
                Rule::InvalidDatatype,
                declared.unwrap_or(object.json).place(),
                format!("{} is no column type, and was read as \"string\"", quote(other)),
            );
            fields.cx.lapse(finding.advise(
                "use string, enum, enum-set, integer, number, boolean, date, time or date-time",
            ));
            scalar(Builtin::String, JsonKind::String)
        }
    }
}

fn report_unknown_fields(fields: &mut FieldReader<'_, '_>, column: &Object<'_>) {
    for member in &column.members {
        if member.name.starts_with("x-") || COLUMN_FIELDS.contains(&member.name.as_str()) {
            continue;
        }
        let help = nearest(&member.name, COLUMN_FIELDS)
            .map(|meant| format!("did you mean {}?", quote(meant)));
        let message = format!("a column has no field {}, so it is ignored", quote(&member.name));
        fields.cx.audit(|| {
            Finding::new(Rule::ListStructure, member.value.place(), message).with_help(help)
        });
    }
}

fn members(fields: &mut FieldReader<'_, '_>, column: &Object<'_>) -> Vec<String> {
    let members = fields.require(column, &["members"], JsonKind::Array);
    let mut values = Vec::new();
    for member in members.into_iter().flat_map(Json::items) {
        match member.object().text(&["value"]) {
            Some(value) => values.push(value),
            None => fields.depart(member, "the required field \"value\" is missing".to_owned()),
        }
    }
    values
}

fn restrict(
    fields: &mut FieldReader<'_, '_>,
    column: &Object<'_>,
    builtin: Builtin,
    facets: &mut Vec<Facet>,
) {
    for [field, facet] in FACETS {
        let Some(value) = column.get(&[field]) else { continue };
        let text = if value.kind() == JsonKind::Number {
            plain_number(value.raw(), builtin)
        } else {
            value.text()
        };
        if Facet::add(facets, builtin.into(), facet, &text).is_err() {
            fields.cx.audit(|| {
                Finding::new(
                    Rule::InvalidDatatype,
                    value.place(),
                    format!("this {field} does not suit the column's type"),
                )
            });
        }
    }
    let Some(source) = fields.optional(column, &["pattern"], JsonKind::String) else { return };
    match Pattern::ecma(&source.text()) {
        Some(pattern) => facets.push(Facet::Patterns(vec![pattern])),
        None => fields.cx.audit(|| {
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
