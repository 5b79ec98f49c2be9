//! Reading an object's fields, and reporting those that are missing or of the wrong kind.

use crate::finding::{Finding, Rule};
use crate::formats::reading::{Context, is_english};
use crate::json::{Json, JsonKind, Object};
use crate::source::Location;
use crate::text::quote;

pub(super) const VERSION: &[&str] = &["$opencodelist", "opencodelist", "opencoli", "openCoLi"];

pub(super) struct FieldReader<'a, 'b> {
    pub location: &'a Location,
    /// Whether the file is OpenCodeList, which requires more than OpenCoLi.
    pub is_successor: bool,
    pub cx: &'a mut Context<'b>,
}

impl FieldReader<'_, '_> {
    /// Reports a departure from the specification.
    pub fn depart(&mut self, at: Json<'_>, message: String) {
        self.cx.audit(|| Finding::new(Rule::ListStructure, at.place(), message));
    }

    /// A member, which must be of `kind` if it is there.
    pub fn optional<'j>(
        &mut self,
        object: &Object<'j>,
        names: &[&str],
        kind: JsonKind,
    ) -> Option<Json<'j>> {
        let value = object.get(names)?;
        if value.kind() != kind {
            self.depart(
                value,
                format!("{} must be {kind}, not {}", self.field(names), value.kind()),
            );
        }
        Some(value)
    }

    pub fn require<'j>(
        &mut self,
        object: &Object<'j>,
        names: &[&str],
        kind: JsonKind,
    ) -> Option<Json<'j>> {
        if object.get(names).is_none() {
            self.depart(
                object.json,
                format!("the required field {} is missing", self.field(names)),
            );
        }
        self.optional(object, names, kind)
    }

    /// A member that OpenCodeList requires and OpenCoLi does not.
    pub fn require_in_successor<'j>(
        &mut self,
        object: &Object<'j>,
        names: &[&str],
        kind: JsonKind,
    ) -> Option<Json<'j>> {
        if self.is_successor {
            self.require(object, names, kind)
        } else {
            self.optional(object, names, kind)
        }
    }

    /// A field's name in this version: OpenCodeList's comes first in `names`.
    fn field(&self, names: &[&str]) -> String {
        let older = if names == VERSION { names.get(2) } else { names.get(1) };
        quote(older.filter(|_| !self.is_successor).unwrap_or(&names[0]))
    }
}

/// A string, or of a localized text its English, or else its first language.
pub(super) fn localized(value: Json<'_>) -> Option<String> {
    let translations: Vec<_> = value.items().into_iter().map(Json::object).collect();
    let is_in_english = |translation: &&Object<'_>| {
        translation.text(&["language"]).is_some_and(|tag| is_english(&tag))
    };
    match translations.iter().find(is_in_english).or(translations.first()) {
        Some(translation) => translation.text(&["text", "value"]),
        None => (value.kind() == JsonKind::String).then(|| value.text()),
    }
}
