//! One cell, held to its column's type.

use super::audit::check_text;
use super::columns::{Holds, TypedColumn};
use super::fields::{Edition, FieldReader, translations};
use super::moment;
use crate::finding::{Finding, Place, Rule};
use crate::formats::reading::Mode;
use crate::formats::translations::{Translation, preferred};
use crate::json::{Json, JsonKind};
use crate::json::{MAX_EXPONENT, plain_number};
use crate::table::Shape;
use crate::text::{is_space, quote, quote_all};
use crate::value::{Builtin, ValueType};

pub(super) struct Cell {
    pub text: String,
    pub translations: Vec<Translation>,
}

pub(super) fn read(
    fields: &mut FieldReader<'_, '_>,
    value: Option<Json<'_>>,
    defined: &TypedColumn,
    row: Json<'_>,
) -> Option<Cell> {
    let Some(value) = value.filter(|value| value.kind() != JsonKind::Null) else {
        let may_lack = if value.is_some() { defined.nullable } else { defined.optional };
        if !may_lack {
            missing(fields, &defined.column.name, || value.unwrap_or(row).place());
        }
        return None;
    };
    if let Some(cell) = localized_cell(fields, value, defined) {
        return Some(cell);
    }
    check_kind(fields, value, defined);
    let text = match (value.kind(), defined.column.value_type) {
        (JsonKind::Number, Some(of)) if !of.builtin.is_text() => number(fields, value, of.builtin),
        _ => value.text(),
    };
    let text = from_text(fields, text, defined, || value.place());
    Some(Cell { text, translations: Vec::new() })
}

fn localized_cell(
    fields: &mut FieldReader<'_, '_>,
    value: Json<'_>,
    defined: &TypedColumn,
) -> Option<Cell> {
    let is_string = matches!(defined.holds, Holds::Scalar(_))
        && defined.column.value_type == Some(Builtin::String.into());
    let translations = if is_string { translations(value) } else { return None };
    let text = preferred(&translations)?.to_owned();
    match (fields.edition, value.kind()) {
        _ if fields.cx.mode != Mode::Check => {}
        (Edition::OpenCoLi, JsonKind::Array) | (Edition::V4, JsonKind::Object) => {
            check_text(fields, value, &defined.column.name);
        }
        _ => check_kind(fields, value, defined),
    }
    Some(Cell { text, translations })
}

/// A cell as the table has it, from its text in JSON or in the CSV file beside.
pub(super) fn from_text(
    fields: &mut FieldReader<'_, '_>,
    text: String,
    defined: &TypedColumn,
    place: impl FnOnce() -> Place,
) -> String {
    match (&defined.holds, defined.column.value_type) {
        (&Holds::Members { delimiter, quote }, _) => {
            let members = members(&text, delimiter, quote);
            check_members(fields, &members, defined, place);
            Shape::cell_of(&members)
        }
        (Holds::Document, _) => compact(&text),
        (_, Some(ValueType { builtin: of, .. })) if moment::is_temporal(of) => {
            // The check of all cells reports those that XML Schema cannot read either.
            if fields.cx.mode == Mode::Check
                && ValueType::from(of).reads(&text)
                && !moment::is_rfc_3339(&text, of)
            {
                let message = format!("{} must be {}", quote(&text), moment::example(of));
                fields.cx.findings.push(Finding::new(Rule::ListStructure, place(), message));
            }
            moment::as_xsd(&text, of)
        }
        _ => text,
    }
}

/// JSON without the white space between its tokens.
fn compact(text: &str) -> String {
    if !text.trim_start().starts_with(['{', '[']) {
        return text.to_owned();
    }
    let (mut in_string, mut is_escaped) = (false, false);
    let is_kept = |&c: &char| {
        match c {
            _ if is_escaped => is_escaped = false,
            '\\' => is_escaped = in_string,
            '"' => in_string = !in_string,
            _ => {}
        }
        in_string || !is_space(c)
    };
    text.chars().filter(is_kept).collect()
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
    let plain = plain_number(value.raw(), of).into_owned();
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

/// Those of a JSON array, or else of a line of CSV.
fn members(text: &str, delimiter: u8, quote: u8) -> Vec<String> {
    if let Ok(items) = serde_json::from_str::<Vec<&serde_json::value::RawValue>>(text) {
        let member = |raw: &str| serde_json::from_str(raw).unwrap_or_else(|_| raw.to_owned());
        return items.iter().map(|item| member(item.get())).collect();
    }
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).delimiter(delimiter).quote(quote);
    let records = reader.from_reader(text.as_bytes()).into_deserialize::<Vec<String>>();
    records.flatten().flatten().collect()
}

fn check_members(
    fields: &mut FieldReader<'_, '_>,
    used: &[String],
    defined: &TypedColumn,
    place: impl FnOnce() -> Place,
) {
    let (Shape::Set(allowed), Mode::Check) = (&defined.column.shape, fields.cx.mode) else {
        return;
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
