//! The `columnSet`: columns, keys and references.

use super::rows::plain_number;
use super::{Document, localized};
use crate::finding::{Finding, Rule};
use crate::json::{Json, JsonKind, Object};
use crate::table::{Column, ForeignKey, Key, Table};
use crate::text::{nearest, quote};
use crate::value::{Builtin, Facet, Pattern};

/// A column, with what only OpenCoLi says of it.
pub(super) struct Defined {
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

impl Document<'_, '_> {
    pub(super) fn columns(&mut self, set: &Object<'_>) -> Vec<Defined> {
        let mut ids = hashbrown::HashSet::new();
        let read = |json: Json<'_>| {
            let defined = self.column(&json.object());
            if !ids.insert(defined.column.name.clone()) {
                let message = format!("two columns have the id {}", quote(&defined.column.name));
                self.cx.lapse(
                    Finding::new(Rule::ListStructure, json.place(), message)
                        .advise("only the first is used; rename the other"),
                );
            }
            defined
        };
        set.items(&["columns"]).into_iter().map(read).collect()
    }

    fn column(&mut self, object: &Object<'_>) -> Defined {
        let id =
            self.require(object, &["id"], JsonKind::String).map(Json::text).unwrap_or_default();
        if self.is_successor {
            self.require(object, &["name"], JsonKind::String);
        }
        let mut column =
            Column { label: object.get(&["name"]).and_then(localized), ..Column::named(&id) };
        let declared = self.require(object, &["type"], JsonKind::String);
        let scalar = |builtin, kind| (builtin, Holds::Scalar(kind));
        let byte = |name: &str, default: u8| {
            object.text(&[name]).and_then(|text| text.bytes().next()).unwrap_or(default)
        };
        let (builtin, holds) = match declared.map(Json::text).as_deref() {
            None | Some("string") => scalar(Builtin::String, JsonKind::String),
            Some("integer") => scalar(Builtin::Integer, JsonKind::Number),
            Some("number") => scalar(Builtin::Decimal, JsonKind::Number),
            Some("bool" | "boolean") => scalar(Builtin::Boolean, JsonKind::Boolean),
            Some("date") => scalar(Builtin::Date, JsonKind::String),
            Some("time") => scalar(Builtin::Time, JsonKind::String),
            Some("date-time") => scalar(Builtin::DateTime, JsonKind::String),
            Some("object" | "document") => (Builtin::String, Holds::Document),
            Some("enum") => {
                column.facets.push(Facet::Enumeration(self.members(object)));
                (Builtin::String, Holds::Member)
            }
            Some("enum-set") => {
                let allowed = self.members(object);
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
                self.cx.lapse(finding.advise(
                    "use string, enum, enum-set, integer, number, boolean, date, time or date-time",
                ));
                scalar(Builtin::String, JsonKind::String)
            }
        };
        column.value_type = Some(builtin.into());
        for member in object.members.iter().filter(|member| {
            !member.name.starts_with("x-") && !COLUMN_FIELDS.contains(&member.name.as_str())
        }) {
            let help = nearest(&member.name, COLUMN_FIELDS)
                .map(|meant| format!("did you mean {}?", quote(meant)));
            let message =
                format!("a column has no field {}, so it is ignored", quote(&member.name));
            self.cx.audit(|| {
                Finding::new(Rule::ListStructure, member.value.place(), message).with_help(help)
            });
        }
        self.restrict(object, builtin, &mut column.facets);
        let mut flag = |name: &str| {
            self.optional(object, &[name], JsonKind::Boolean).map(|value| value.raw() == "true")
        };
        let (nullable, optional) = (flag("nullable"), flag("optional"));
        // The published schemas give these defaults.
        let nullable = nullable.unwrap_or(self.is_successor);
        Defined {
            column,
            holds,
            nullable,
            optional: optional.unwrap_or(!self.is_successor && nullable),
        }
    }

    fn members(&mut self, column: &Object<'_>) -> Vec<String> {
        let members =
            self.require(column, &["members"], JsonKind::Array).into_iter().flat_map(Json::items);
        let value = |member: Json<'_>| {
            let value = member.object().text(&["value"]);
            if value.is_none() {
                self.depart(member, "the required field \"value\" is missing".to_owned());
            }
            value
        };
        members.filter_map(value).collect()
    }

    fn restrict(&mut self, column: &Object<'_>, builtin: Builtin, facets: &mut Vec<Facet>) {
        for [field, facet] in FACETS {
            let Some(value) = column.get(&[field]) else { continue };
            let text = if value.kind() == JsonKind::Number {
                plain_number(value.raw(), builtin)
            } else {
                value.text()
            };
            if Facet::add(facets, builtin.into(), facet, &text).is_err() {
                self.cx.audit(|| {
                    Finding::new(
                        Rule::InvalidDatatype,
                        value.place(),
                        format!("this {field} does not suit the column's type"),
                    )
                });
            }
        }
        let Some(source) = self.optional(column, &["pattern"], JsonKind::String) else { return };
        match Pattern::ecma(&source.text()) {
            Some(pattern) => facets.push(Facet::Patterns(vec![pattern])),
            None => self.cx.audit(|| {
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

    pub(super) fn keys(&mut self, set: &Object<'_>, table: &mut Table) {
        for key in self
            .require_in_successor(set, &["keys"], JsonKind::Array)
            .into_iter()
            .flat_map(Json::items)
        {
            let key = key.object();
            let id =
                self.require(&key, &["id"], JsonKind::String).map(Json::text).unwrap_or_default();
            if table.keys.iter().any(|known| known.id == id) {
                self.depart(key.json, format!("two keys have the id {}", quote(&id)));
            }
            let names = self.require(&key, &["columnIds", "columnRefs"], JsonKind::Array);
            let columns = self.column_numbers(names, table).filter(|columns| !columns.is_empty());
            table.keys.extend(columns.map(|columns| Key { id, columns }));
        }
        if let Some(default) = set.get(&["defaultKey"]) {
            let id = default.object().text(&["keyId", "keyRef"]).unwrap_or_else(|| default.text());
            match table.keys.iter().position(|key| key.id == id) {
                Some(index) => table.keys[..=index].rotate_right(1),
                None => self.dangling(default, "key"),
            }
        }
        for reference in set.items(&["foreignKeys", "references"]) {
            let foreign_key = self.foreign_key(&reference.object(), table);
            table.foreign_keys.extend(foreign_key);
        }
    }

    fn foreign_key(&mut self, reference: &Object<'_>, table: &Table) -> Option<ForeignKey> {
        let names =
            self.require_in_successor(reference, &["columnIds", "columnRefs"], JsonKind::Array);
        // OpenCodeList gathers the list and the key in an object of their own.
        let nested = reference
            .get(&["keyRef"])
            .filter(|value| value.kind() == JsonKind::Object)
            .map(Json::object);
        let target = nested.as_ref().unwrap_or(reference);
        Some(ForeignKey {
            key: self.require(target, &["keyId", "keyRef"], JsonKind::String)?.text(),
            columns: self.column_numbers(names, table)?,
            list: target.get(&["codeListRef"]).map(|list| self.reference(&list.object())),
            place: reference.json.place(),
        })
    }

    fn column_numbers(&mut self, names: Option<Json<'_>>, table: &Table) -> Option<Vec<usize>> {
        let number = |name: Json<'_>| {
            let number = table.column_named(&name.text());
            if number.is_none() {
                self.dangling(name, "column");
            }
            number
        };
        names.into_iter().flat_map(Json::items).map(number).collect()
    }

    pub(super) fn dangling(&mut self, id: Json<'_>, what: &str) {
        let finding = Finding::new(
            Rule::DanglingReference,
            id.place(),
            format!("no {what} has the id {}", quote(&id.text())),
        );
        self.cx.lapse(finding.advise("what refers to it is ignored"));
    }
}
