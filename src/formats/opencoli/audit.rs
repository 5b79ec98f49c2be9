//! Holding all of a file but its rows to the grammar of its version.

use hashbrown::HashSet;

use super::fields::{Edition, FieldReader, VERSION};
use super::grammar::{self, EXTENSIONS, Field, Need, Value};
use super::moment;
use crate::finding::{Finding, Rule};
use crate::formats::translations::is_language_tag;
use crate::json::plain_number;
use crate::json::{Json, JsonKind, Object};
use crate::niem::why_not_absolute;
use crate::text::{nearest, quote, quote_all};
use crate::value::Builtin;

pub(super) fn audit(fields: &mut FieldReader<'_, '_>, root: &Object<'_>) {
    let shape = if fields.edition.is_successor() { grammar::ROOT } else { grammar::OLD_ROOT };
    check_object(fields, root, shape.noun, &Vec::from_iter(shape.fields));
    match root.get(VERSION) {
        Some(version) if version.kind() == JsonKind::String && !has_patch(&version.text()) => {
            fields.depart(version, "a version has three numbers, as 0.3.0 has".to_owned());
        }
        None if !fields.edition.is_successor() => {
            fields.depart(root.json, "the required field \"openCoLi\" is missing".to_owned());
        }
        _ => {}
    }
}

fn has_patch(version: &str) -> bool {
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    version.split('.').count() == 3 && version.split('.').all(is_number)
}

fn check_object(
    fields: &mut FieldReader<'_, '_>,
    object: &Object<'_>,
    noun: &str,
    known: &[&Field],
) {
    let mut seen = HashSet::new();
    for member in &object.members {
        let name = member.name.as_str();
        if !seen.insert(name) {
            let message = format!("the field {} comes twice, and the first is used", quote(name));
            fields.depart(member.value, message);
        }
        let wanted = if name.starts_with(EXTENSIONS) { EXTENSIONS } else { name };
        if let Some(field) = known.iter().find(|field| field.name == wanted) {
            check_value(fields, member.value, name, field.value);
            continue;
        }
        let names = known.iter().map(|field| field.name).filter(|&name| name != EXTENSIONS);
        let help = match nearest(name, names.clone()) {
            Some(meant) => format!("did you mean {}?", quote(meant)),
            None => format!("its fields are {}", quote_all(names)),
        };
        let message = format!("{noun} has no field {}", quote(name));
        let finding = Finding::new(Rule::ListStructure, member.value.place(), message);
        fields.cx.findings.push(finding.with_help(help));
    }
    for field in known.iter().filter(|field| !seen.contains(field.name)) {
        check_absence(fields, object.json, field);
    }
}

fn check_absence(fields: &mut FieldReader<'_, '_>, object: Json<'_>, field: &Field) {
    let is_required = match field.need {
        Need::Optional => false,
        Need::Required => true,
        Need::Since(first) => fields.edition >= first,
        Need::Until(last) => fields.edition <= last,
    };
    if is_required {
        fields.depart(object, format!("the required field {} is missing", quote(field.name)));
    }
}

/// `name` is that of the field which has the value, or the array that it is in.
fn check_value(fields: &mut FieldReader<'_, '_>, json: Json<'_>, name: &str, wanted: Value) {
    match (wanted, json.kind()) {
        (Value::StringOr(first, _), JsonKind::String) => check_value(fields, json, name, *first),
        (Value::StringOr(_, second), _) => check_value(fields, json, name, *second),
        (Value::Text, _) => check_text(fields, json, name),
        (Value::Object(shape), JsonKind::Object) => {
            check_object(fields, &json.object(), shape.noun, &Vec::from_iter(shape.fields));
        }
        (Value::Column, JsonKind::Object) => check_column(fields, &json.object()),
        (Value::Items(of), JsonKind::Array) => {
            let items = json.items();
            if items.is_empty() {
                fields.depart(json, format!("{} must have at least one item", quote(name)));
            }
            items.into_iter().for_each(|item| check_value(fields, item, name, *of));
        }
        _ => {
            if let Some(demand) = unmet_demand(json, wanted) {
                let found = match json.kind() {
                    JsonKind::String => quote(&json.text()),
                    kind => kind.to_string(),
                };
                fields.depart(json, format!("{} must be {demand}, not {found}", quote(name)));
            }
        }
    }
}

fn unmet_demand(json: Json<'_>, wanted: Value) -> Option<String> {
    let kind = json.kind();
    let is_string = |fits: &dyn Fn(&str) -> bool| kind == JsonKind::String && fits(&json.text());
    let unless = |fits: bool, demand: &str| (!fits).then(|| demand.to_owned());
    match wanted {
        Value::Kind(wanted) => unless(kind == wanted, &wanted.to_string()),
        Value::Object(_) | Value::Column => unless(kind == JsonKind::Object, "an object"),
        Value::Items(_) => unless(kind == JsonKind::Array, "an array"),
        Value::Integer => unless(
            kind == JsonKind::Number && !plain_number(json.raw(), Builtin::Integer).contains('.'),
            "an integer",
        ),
        Value::Scalar => unless(
            matches!(kind, JsonKind::String | JsonKind::Number | JsonKind::Boolean),
            "a string, a number or a boolean",
        ),
        Value::Uri => unless(
            is_string(&|uri| why_not_absolute(uri.split('#').next().unwrap_or(uri)).is_none()),
            "an absolute URI",
        ),
        Value::Language => unless(is_string(&is_language_tag), LANGUAGE_TAG),
        Value::Moment(of) => {
            unless(is_string(&|text| moment::is_rfc_3339(text, of)), moment::example(of))
        }
        Value::OneOf(words) => unless(
            is_string(&|word| words.contains(&word)),
            &format!("one of {}", quote_all(words)),
        ),
        Value::Any | Value::Text | Value::StringOr(..) => None,
    }
}

const LANGUAGE_TAG: &str = "a language tag of BCP 47, such as de or en-US";

/// A string, or translations in the form of the file's version.
pub(super) fn check_text(fields: &mut FieldReader<'_, '_>, json: Json<'_>, name: &str) {
    match (fields.edition, json.kind()) {
        (Edition::OpenCoLi, JsonKind::Array) => {
            check_value(fields, json, name, grammar::OLD_TRANSLATIONS);
            for item in json.items().into_iter().filter(|item| item.kind() == JsonKind::Object) {
                if item.object().get(&["text", "value"]).is_none() {
                    fields.depart(item, "the required field \"text\" is missing".to_owned());
                }
            }
        }
        (Edition::V4, JsonKind::Object) => {
            let members = json.object().members;
            if members.is_empty() {
                fields.depart(json, format!("{} must have at least one language", quote(name)));
            }
            for member in members {
                if !is_language_tag(&member.name) {
                    let message = format!("{} must be {LANGUAGE_TAG}", quote(&member.name));
                    fields.depart(member.value, message);
                }
                check_value(fields, member.value, &member.name, Value::Kind(JsonKind::String));
            }
        }
        _ => check_value(fields, json, name, Value::Kind(JsonKind::String)),
    }
}

fn check_column(fields: &mut FieldReader<'_, '_>, column: &Object<'_>) {
    let declared = column.get(&["type"]);
    let type_name = declared.map_or("string".to_owned(), Json::text);
    if let Some(known) = grammar::column_fields(&type_name, fields.edition) {
        let noun = format!("a column of the type {}", quote(&type_name));
        return check_object(fields, column, &noun, &known);
    }
    // The reader reports a type that no version has.
    let is_of = |edition| grammar::column_fields(&type_name, edition).is_some();
    if is_of(Edition::OpenCoLi) || is_of(Edition::V4) {
        let message = format!("{} is a column type of another version", quote(&type_name));
        fields.depart(declared.unwrap_or(column.json), message);
    }
}
