//! Reads the keys of a `columnSet`, and its foreign keys.

use super::file_reader::FileReader;
use super::identification::read_reference;
use crate::finding::{Finding, Rule};
use crate::json::{Json, JsonKind, JsonObject};
use crate::table::{ForeignKey, ListKey, Table};
use crate::text::quote;

pub(super) fn read(reader: &mut FileReader<'_, '_>, set: &JsonObject<'_>, table: &mut Table) {
    for key in set.items(&["keys"]) {
        let key = key.object();
        let id = key.text(&["id"]).unwrap_or_default();
        if table.keys.iter().any(|known| known.id == id) {
            reader.report_violation(key.json, format!("two keys have the id {}", quote(&id)));
        }
        let names = key.get(&["columnIds", "columnRefs"]);
        let columns = column_numbers(reader, names, table).filter(|columns| !columns.is_empty());
        table.keys.extend(columns.map(|columns| ListKey { id, columns }));
    }
    if let Some(default) = set.get(&["defaultKey"]) {
        let id = default.object().text(&["keyId", "keyRef"]).unwrap_or_else(|| default.text());
        match table.keys.iter().position(|key| key.id == id) {
            Some(index) => {
                table.keys[..=index].rotate_right(1);
                check_default_key(reader, default, table);
            }
            None => report_dangling_id(reader, default, "key"),
        }
    }
    for json in set.items(&["foreignKeys", "references"]) {
        let foreign_key = foreign_key(reader, &json.object(), table);
        table.foreign_keys.extend(foreign_key);
    }
}

/// Other tools take their codes from the default key, but `#code` prefers a column named "code".
/// Reports a list in which the two differ.
fn check_default_key(reader: &mut FileReader<'_, '_>, default: Json<'_>, table: &Table) {
    let key = &table.keys[0];
    if table.column_named("code").is_some_and(|code| key.columns != [code]) {
        let message =
            format!("#code is the column \"code\", and not the default key {}", quote(&key.id));
        reader.cx.report_in_check(|| {
            Finding::new(Rule::MisleadingHeader, default.place(), message)
                .advise("bind to the key's column by its name, or rename the column \"code\"")
        });
    }
}

fn foreign_key(
    reader: &mut FileReader<'_, '_>,
    object: &JsonObject<'_>,
    table: &Table,
) -> Option<ForeignKey> {
    let names = object.get(&["columnIds", "columnRefs"]);
    // OpenCodeList gathers the list and the key in an object of their own.
    let nested =
        object.get(&["keyRef"]).filter(|value| value.kind() == JsonKind::Object).map(Json::object);
    let target = nested.as_ref().unwrap_or(object);
    let key = target.text(&["keyId", "keyRef"])?;
    let columns = column_numbers(reader, names, table)?;
    let mut list = None;
    if let Some(other) = target.get(&["codeListRef"]) {
        list = Some(read_reference(reader, &other.object()));
    }
    Some(ForeignKey { key, columns, list, place: object.json.place() })
}

fn column_numbers(
    reader: &mut FileReader<'_, '_>,
    names: Option<Json<'_>>,
    table: &Table,
) -> Option<Vec<usize>> {
    let mut numbers = Vec::new();
    for name in names.into_iter().flat_map(Json::items) {
        let Some(number) = table.column_named(&name.text()) else {
            report_dangling_id(reader, name, "column");
            return None;
        };
        numbers.push(number);
    }
    Some(numbers)
}

fn report_dangling_id(reader: &mut FileReader<'_, '_>, id: Json<'_>, what: &str) {
    let finding = Finding::new(
        Rule::DanglingReference,
        id.place(),
        format!("no {what} has the id {}", quote(&id.text())),
    );
    reader.cx.report_always(finding.advise("what refers to it is ignored"));
}
