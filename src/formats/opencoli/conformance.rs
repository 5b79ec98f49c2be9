//! Checks a file, apart from its rows, against the grammar of its version.

use hashbrown::HashSet;

use super::file_reader::{FileReader, OpenColiVersion, VERSION_FIELDS};
use super::grammar::{self, EXTENSIONS, FieldRule, Requirement, ValueRule};
use super::rfc3339;
use crate::finding::{Finding, Rule, Severity};
use crate::formats::context::why_relative;
use crate::formats::translations::is_language_tag;
use crate::json::{Json, JsonKind, JsonObject, plain_number};
use crate::text::{nearest, quote, quote_all};
use crate::value::Builtin;

pub(super) fn check_document(reader: &mut FileReader<'_, '_>, root: &JsonObject<'_>) {
    let rule = if reader.version.is_opencodelist() { grammar::ROOT } else { grammar::OLD_ROOT };
    check_object(reader, root, rule.noun, &Vec::from_iter(rule.fields));
    match root.get(VERSION_FIELDS) {
        Some(version)
            if version.kind() == JsonKind::String && !has_three_numbers(&version.text()) =>
        {
            reader
                .report_violation(version, "a version has three numbers, as 0.3.0 has".to_owned());
        }
        None if !reader.version.is_opencodelist() => {
            reader.report_violation(
                root.json,
                "the required field \"openCoLi\" is missing".to_owned(),
            );
        }
        _ => {}
    }
}

fn has_three_numbers(version: &str) -> bool {
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    version.split('.').count() == 3 && version.split('.').all(is_number)
}

fn check_object(
    reader: &mut FileReader<'_, '_>,
    object: &JsonObject<'_>,
    noun: &str,
    known: &[&FieldRule],
) {
    let mut seen = HashSet::new();
    for member in &object.members {
        let name = member.name.as_str();
        if !seen.insert(name) {
            let message = format!("the field {} comes twice, and the first is used", quote(name));
            reader.report_violation(member.value, message);
        }
        let wanted = if name.starts_with(EXTENSIONS) { EXTENSIONS } else { name };
        if let Some(field) = known.iter().find(|field| field.name == wanted) {
            check_value(reader, member.value, name, field.value);
            continue;
        }
        let names = known.iter().map(|field| field.name).filter(|&name| name != EXTENSIONS);
        let help = match nearest(name, names.clone()) {
            Some(meant) => format!("did you mean {}?", quote(meant)),
            None => format!("its fields are {}", quote_all(names)),
        };
        let message = format!("{noun} has no field {}", quote(name));
        let finding =
            Finding::new(Rule::ListStructure, member.value.place(), message).with_help(help);
        reader.cx.findings.push(match reader.version {
            // The grammar of 0.4 is inferred from that of 0.3, so the field may be a new one.
            OpenColiVersion::V0_4 => finding.with_severity(Severity::Warning),
            _ => finding,
        });
    }
    for field in known.iter().filter(|field| !seen.contains(field.name)) {
        check_absence(reader, object.json, field);
    }
}

fn check_absence(reader: &mut FileReader<'_, '_>, object: Json<'_>, field: &FieldRule) {
    let is_required = match field.requirement {
        Requirement::Optional => false,
        Requirement::Required => true,
        Requirement::Since(first) => reader.version >= first,
        Requirement::Until(last) => reader.version <= last,
        Requirement::Without(other) => object.object().get(&[other]).is_none(),
    };
    if is_required {
        reader.report_violation(
            object,
            format!("the required field {} is missing", quote(field.name)),
        );
    }
}

/// `name` is the field that holds the value, or that holds the array around the value.
fn check_value(reader: &mut FileReader<'_, '_>, json: Json<'_>, name: &str, wanted: ValueRule) {
    match (wanted, json.kind()) {
        (ValueRule::StringOr(first, _), JsonKind::String) => {
            check_value(reader, json, name, *first)
        }
        (ValueRule::StringOr(_, second), _) => check_value(reader, json, name, *second),
        (ValueRule::Text, _) => check_text(reader, json, name),
        (ValueRule::Object(rule), JsonKind::Object) => {
            check_object(reader, &json.object(), rule.noun, &Vec::from_iter(rule.fields));
        }
        (ValueRule::Column, JsonKind::Object) => check_column(reader, &json.object()),
        (ValueRule::Items(of), JsonKind::Array) => {
            let items = json.items();
            if items.is_empty() {
                reader
                    .report_violation(json, format!("{} must have at least one item", quote(name)));
            }
            items.into_iter().for_each(|item| check_value(reader, item, name, *of));
        }
        _ => {
            if let Some(expected) = unmet_expectation(json, wanted) {
                let found = match json.kind() {
                    JsonKind::String => quote(&json.text()),
                    kind => kind.to_string(),
                };
                reader.report_violation(
                    json,
                    format!("{} must be {expected}, not {found}", quote(name)),
                );
            }
        }
    }
}

/// If `json` does not meet the rule `wanted`, a phrase for what was expected.
fn unmet_expectation(json: Json<'_>, wanted: ValueRule) -> Option<String> {
    let kind = json.kind();
    let is_string = |fits: &dyn Fn(&str) -> bool| kind == JsonKind::String && fits(&json.text());
    let unless = |fits: bool, expected: &str| (!fits).then(|| expected.to_owned());
    match wanted {
        ValueRule::Kind(wanted) => unless(kind == wanted, &wanted.to_string()),
        ValueRule::Object(_) | ValueRule::Column => unless(kind == JsonKind::Object, "an object"),
        ValueRule::Items(_) => unless(kind == JsonKind::Array, "an array"),
        ValueRule::Integer => unless(
            kind == JsonKind::Number && !plain_number(json.raw(), Builtin::Integer).contains('.'),
            "an integer",
        ),
        ValueRule::Scalar => unless(
            matches!(kind, JsonKind::String | JsonKind::Number | JsonKind::Boolean),
            "a string, a number or a boolean",
        ),
        ValueRule::Uri => unless(is_string(&|uri| why_relative(uri).is_none()), "an absolute URI"),
        ValueRule::Language => unless(is_string(&is_language_tag), LANGUAGE_TAG),
        ValueRule::Temporal(of) => {
            unless(is_string(&|text| rfc3339::is_rfc_3339(text, of)), rfc3339::example(of))
        }
        ValueRule::OneOf(words) => unless(
            is_string(&|word| words.contains(&word)),
            &format!("one of {}", quote_all(words)),
        ),
        ValueRule::Any | ValueRule::Text | ValueRule::StringOr(..) => None,
    }
}

const LANGUAGE_TAG: &str = "a language tag of BCP 47, such as de or en-US";

/// Checks that `json` is a string, or has translations in the form that the file's version uses.
pub(super) fn check_text(reader: &mut FileReader<'_, '_>, json: Json<'_>, name: &str) {
    match (reader.version, json.kind()) {
        (OpenColiVersion::OpenCoLi, JsonKind::Array) => {
            check_value(reader, json, name, grammar::OLD_TRANSLATIONS);
            for item in json.items().into_iter().filter(|item| item.kind() == JsonKind::Object) {
                if item.object().get(&["text", "value"]).is_none() {
                    reader.report_violation(
                        item,
                        "the required field \"text\" is missing".to_owned(),
                    );
                }
            }
        }
        (OpenColiVersion::V0_4, JsonKind::Object) => {
            let members = json.object().members;
            if members.is_empty() {
                reader.report_violation(
                    json,
                    format!("{} must have at least one language", quote(name)),
                );
            }
            for member in members {
                if !is_language_tag(&member.name) {
                    let message = format!("{} must be {LANGUAGE_TAG}", quote(&member.name));
                    reader.report_violation(member.value, message);
                }
                check_value(reader, member.value, &member.name, ValueRule::Kind(JsonKind::String));
            }
        }
        _ => check_value(reader, json, name, ValueRule::Kind(JsonKind::String)),
    }
}

fn check_column(reader: &mut FileReader<'_, '_>, column: &JsonObject<'_>) {
    let declared = column.get(&["type"]);
    let type_name = declared.map_or("string".to_owned(), Json::text);
    if let Some(known) = grammar::column_fields(&type_name, reader.version) {
        let noun = format!("a column of the type {}", quote(&type_name));
        return check_object(reader, column, &noun, &known);
    }
    // A type that no version has is reported when the columns are read.
    let is_of = |version| grammar::column_fields(&type_name, version).is_some();
    if is_of(OpenColiVersion::OpenCoLi) || is_of(OpenColiVersion::V0_4) {
        let message = format!("{} is a column type of another version", quote(&type_name));
        reader.report_violation(declared.unwrap_or(column.json), message);
    }
}
