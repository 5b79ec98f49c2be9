//! Reads one cell, and checks it against its column's type.

use super::columns::{CellContent, TypedColumn};
use super::conformance::check_text;
use super::file_reader::{FileReader, OpenColiVersion, translations};
use super::rfc3339;
use crate::finding::{Finding, Place, Rule};
use crate::formats::context::ReadMode;
use crate::formats::translations::{Translation, preferred_text};
use crate::json::{Json, JsonKind, MAX_EXPONENT, plain_number};
use crate::table::CellShape;
use crate::text::{is_xml_space, quote, quote_all};
use crate::value::{Builtin, ValueType};

/// A cell's text in the preferred language, with all its translations.
pub(super) struct LocalizedCell {
    pub text: String,
    pub translations: Vec<Translation>,
}

pub(super) fn read(
    reader: &mut FileReader<'_, '_>,
    value: Option<Json<'_>>,
    definition: &TypedColumn,
    row: Json<'_>,
) -> Option<LocalizedCell> {
    let Some(value) = value.filter(|value| value.kind() != JsonKind::Null) else {
        let may_lack = if value.is_some() { definition.nullable } else { definition.optional };
        if !may_lack {
            report_missing_value(reader, &definition.column.name, || value.unwrap_or(row).place());
        }
        return None;
    };
    if let Some(cell) = localized_cell(reader, value, definition) {
        return Some(cell);
    }
    check_kind(reader, value, definition);
    let text = match (value.kind(), definition.column.value_type) {
        (JsonKind::Number, Some(of)) if !of.builtin.is_text() => number(reader, value, of.builtin),
        _ => value.text(),
    };
    let text = from_text(reader, text, definition, || value.place());
    Some(LocalizedCell { text, translations: Vec::new() })
}

fn localized_cell(
    reader: &mut FileReader<'_, '_>,
    value: Json<'_>,
    definition: &TypedColumn,
) -> Option<LocalizedCell> {
    let is_string = matches!(definition.content, CellContent::Scalar(_))
        && definition.column.value_type == Some(Builtin::String.into());
    let translations = if is_string { translations(value) } else { return None };
    let text = preferred_text(&translations)?.to_owned();
    match (reader.version, value.kind()) {
        _ if reader.cx.mode != ReadMode::Check => {}
        (OpenColiVersion::OpenCoLi, JsonKind::Array)
        | (OpenColiVersion::V0_4, JsonKind::Object) => {
            check_text(reader, value, &definition.column.name);
        }
        _ => check_kind(reader, value, definition),
    }
    Some(LocalizedCell { text, translations })
}

/// Converts a cell's text, from JSON or from the CSV file, to the form that the table stores.
pub(super) fn from_text(
    reader: &mut FileReader<'_, '_>,
    text: String,
    definition: &TypedColumn,
    place: impl FnOnce() -> Place,
) -> String {
    match (&definition.content, definition.column.value_type) {
        (&CellContent::EnumSet { delimiter, quote }, _) => {
            let members = members(&text, delimiter, quote);
            check_members(reader, &members, definition, place);
            CellShape::encode_set(&members)
        }
        (CellContent::Document, _) => compact(&text),
        (_, Some(ValueType { builtin: of, .. })) if rfc3339::is_temporal(of) => {
            // Text that XML Schema rejects too is reported later, by the check of every list's
            // cells.
            if reader.cx.mode == ReadMode::Check
                && ValueType::from(of).is_lexically_valid(&text)
                && !rfc3339::is_rfc_3339(&text, of)
            {
                let message = format!("{} must be {}", quote(&text), rfc3339::example(of));
                reader.cx.findings.push(Finding::new(Rule::ListStructure, place(), message));
            }
            rfc3339::as_xsd(&text, of)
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
        in_string || !is_xml_space(c)
    };
    text.chars().filter(is_kept).collect()
}

fn check_kind(reader: &mut FileReader<'_, '_>, value: Json<'_>, definition: &TypedColumn) {
    let fits = match (&definition.content, value.kind()) {
        (CellContent::Scalar(wanted), kind) => kind == *wanted,
        (CellContent::Enum, kind) => !matches!(kind, JsonKind::Array | JsonKind::Object),
        (CellContent::EnumSet { .. }, kind) => matches!(kind, JsonKind::Array | JsonKind::String),
        (CellContent::Document, kind) => matches!(kind, JsonKind::Array | JsonKind::Object),
    };
    if !fits {
        let message = format!(
            "this is {}, which the type of the column {} does not allow",
            value.kind(),
            quote(&definition.column.name)
        );
        reader.cx.report_in_check(|| {
            Finding::new(Rule::InvalidCell, value.place(), message)
                .advise("correct the cell, or the column's type")
        });
    }
}

fn number(reader: &mut FileReader<'_, '_>, value: Json<'_>, of: Builtin) -> String {
    let plain = plain_number(value.raw(), of).into_owned();
    if plain.contains(['e', 'E']) {
        let message = format!(
            "an exponent past {MAX_EXPONENT} is not written out, so this cell matches nothing"
        );
        let finding = Finding::new(Rule::CapReached, value.place(), message);
        reader.cx.findings.push(finding.advise("write the number without an exponent"));
    }
    plain
}

pub(super) fn report_missing_value(
    reader: &mut FileReader<'_, '_>,
    column: &str,
    place: impl FnOnce() -> Place,
) {
    reader.cx.report_in_check(|| {
        let finding = Finding::new(
            Rule::MissingValue,
            place(),
            format!("this row has no value for {}", quote(column)),
        );
        finding.citing(None).advise("add the value, or make the column nullable or optional")
    });
}

/// The members of an `enum-set` cell, which is a JSON array or else a line of CSV.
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
    reader: &mut FileReader<'_, '_>,
    used: &[String],
    definition: &TypedColumn,
    place: impl FnOnce() -> Place,
) {
    let (CellShape::Set(allowed), ReadMode::Check) = (&definition.column.shape, reader.cx.mode)
    else {
        return;
    };
    if let Some(unknown) = used.iter().find(|member| !allowed.contains(member)) {
        let message = format!(
            "{} is no member of the column {}",
            quote(unknown),
            quote(&definition.column.name)
        );
        reader.cx.findings.push(
            Finding::new(Rule::InvalidCell, place(), message)
                .with_help(format!("its members are {}", quote_all(allowed))),
        );
    }
}
