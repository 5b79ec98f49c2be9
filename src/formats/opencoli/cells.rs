//! One cell, held to its column's type.

use super::columns::{Holds, TypedColumn};
use super::fields::{FieldReader, localized};
use crate::finding::{Finding, Place, Rule};
use crate::formats::reading::Mode;
use crate::json::{Json, JsonKind};
use crate::json::{MAX_EXPONENT, plain_number};
use crate::table::Table;
use crate::text::{quote, quote_all};
use crate::value::Builtin;

pub(super) fn read(
    fields: &mut FieldReader<'_, '_>,
    value: Option<Json<'_>>,
    defined: &TypedColumn,
    row: Json<'_>,
    table: &mut Table,
) -> Option<String> {
    let Some(value) = value.filter(|value| value.kind() != JsonKind::Null) else {
        let may_lack = if value.is_some() { defined.nullable } else { defined.optional };
        if !may_lack {
            missing(fields, &defined.column.name, || value.unwrap_or(row).place());
        }
        return None;
    };
    if matches!(defined.holds, Holds::Scalar(JsonKind::String))
        && value.kind() == JsonKind::Array
        && let Some(text) = localized(value)
    {
        table.note_unmodelled("the translations of localized cells");
        return Some(text);
    }
    check_kind(fields, value, defined);
    let text = match (value.kind(), defined.column.value_type) {
        (JsonKind::Number, Some(of)) if !of.builtin.is_text() => number(fields, value, of.builtin),
        _ => value.text(),
    };
    if defined.column.value_type == Some(Builtin::Date.into()) && text.len() > "2024-12-31".len() {
        fields
            .depart(value, "a date of RFC 3339 has a year of four digits, and no zone".to_owned());
    }
    check_members(fields, &text, defined, || value.place());
    Some(text)
}

fn check_kind(fields: &mut FieldReader<'_, '_>, value: Json<'_>, defined: &TypedColumn) {
    let fits = match (&defined.holds, value.kind()) {
        (Holds::Scalar(wanted), kind) => kind == *wanted,
        (Holds::Member, kind) => !matches!(kind, JsonKind::Array | JsonKind::Object),
        (Holds::Members { .. }, kind) => matches!(kind, JsonKind::Array | JsonKind::String),
        (Holds::Document, kind) => matches!(kind, JsonKind::Array | JsonKind::Object),
    };
    if !fits {
        let message = format!(
            "this is {}, which the type of the column {} does not allow",
            value.kind(),
            quote(&defined.column.name)
        );
        fields.cx.audit(|| {
            Finding::new(Rule::InvalidCell, value.place(), message)
                .advise("correct the cell, or the column's type")
        });
    }
}

fn number(fields: &mut FieldReader<'_, '_>, value: Json<'_>, of: Builtin) -> String {
    let plain = plain_number(value.raw(), of);
    if plain.contains(['e', 'E']) {
        let message = format!(
            "an exponent past {MAX_EXPONENT} is not written out, so this cell matches nothing"
        );
        let finding = Finding::new(Rule::CapReached, value.place(), message);
        fields.cx.findings.push(finding.advise("write the number without an exponent"));
    }
    plain
}

pub(super) fn missing(
    fields: &mut FieldReader<'_, '_>,
    column: &str,
    place: impl FnOnce() -> Place,
) {
    fields.cx.audit(|| {
        let finding = Finding::new(
            Rule::MissingValue,
            place(),
            format!("this row has no value for {}", quote(column)),
        );
        finding.citing(None).advise("add the value, or make the column nullable or optional")
    });
}

pub(super) fn check_members(
    fields: &mut FieldReader<'_, '_>,
    text: &str,
    defined: &TypedColumn,
    place: impl FnOnce() -> Place,
) {
    let (Holds::Members { allowed, delimiter, quote: quote_mark }, Mode::Check) =
        (&defined.holds, fields.cx.mode)
    else {
        return;
    };
    let used: Vec<String> = match serde_json::from_str::<Vec<serde_json::Value>>(text) {
        Ok(items) => items
            .iter()
            .map(|item| item.as_str().map_or_else(|| item.to_string(), str::to_owned))
            .collect(),
        Err(_) => {
            let mut reader = csv::ReaderBuilder::new();
            let reader = reader
                .has_headers(false)
                .delimiter(*delimiter)
                .quote(*quote_mark)
                .from_reader(text.as_bytes());
            reader.into_deserialize::<Vec<String>>().flatten().flatten().collect()
        }
    };
    if let Some(unknown) = used.iter().find(|member| !allowed.contains(member)) {
        let message = format!(
            "{} is no member of the column {}",
            quote(unknown),
            quote(&defined.column.name)
        );
        fields.cx.findings.push(
            Finding::new(Rule::InvalidCell, place(), message)
                .with_help(format!("its members are {}", quote_all(allowed))),
        );
    }
}
