//! A JSON value that knows its file, for code lists and contexts.

use super::indexed::{IndexedJson, JsonKind, JsonToken};
use crate::finding::{Fault, Place};
use crate::source::{Cancellation, Limits, SourceText};
use crate::text::trim;

/// A token of a well-formed text, together with that text. Its content is read on demand, so a
/// number keeps its digits.
#[derive(Clone, Copy)]
pub(crate) struct Json<'a> {
    token: JsonToken<'a>,
    source: &'a SourceText,
}

/// A member of an object, with its key decoded.
pub(crate) struct NamedValue<'a> {
    pub name: String,
    pub value: Json<'a>,
}

/// An object's members in order; none if the value is not an object.
pub(crate) struct JsonObject<'a> {
    pub json: Json<'a>,
    pub members: Vec<NamedValue<'a>>,
}

impl<'a> Json<'a> {
    /// Checks the whole text, and returns its root value.
    pub fn parse(source: &'a SourceText, limits: &Limits) -> Result<Self, Fault> {
        IndexedJson::new(source, limits, &Cancellation::default())?;
        Ok(Self::within(source, trim(&source.text)))
    }

    /// The value `raw`, which must be a slice of the well-formed text of `source`.
    pub fn within(source: &'a SourceText, raw: &'a str) -> Self {
        let start = raw.as_ptr().addr() - source.text.as_ptr().addr();
        Self { token: JsonToken { start, raw }, source }
    }

    /// The value as it is written.
    pub fn raw(self) -> &'a str {
        self.token.raw
    }

    pub fn kind(self) -> JsonKind {
        self.token.kind()
    }

    /// A string's characters, or any other value as it is written.
    pub fn text(self) -> String {
        serde_json::from_str(self.raw()).unwrap_or_else(|_| self.raw().to_owned())
    }

    /// An array's items; none if the value is not an array.
    pub fn items(self) -> Vec<Self> {
        let json = IndexedJson::without_index(self.source);
        json.items(self.token).map(|token| Self { token, ..self }).collect()
    }

    /// An array's items, or else the value itself.
    pub fn one_or_many(self) -> Vec<Self> {
        if self.kind() == JsonKind::Array { self.items() } else { vec![self] }
    }

    pub fn object(self) -> JsonObject<'a> {
        let json = IndexedJson::without_index(self.source);
        let members = json.members(self.token).map(|member| NamedValue {
            name: Self { token: member.key, ..self }.text(),
            value: Self { token: member.value, ..self },
        });
        JsonObject { json: self, members: members.collect() }
    }

    pub fn line(self) -> u64 {
        self.source.line(self.token.start)
    }

    pub fn place(self) -> Place {
        self.source.place(self.token.span())
    }
}

impl<'a> JsonObject<'a> {
    /// The first member with any of `names`, which are one field's names in different versions of a
    /// format. A member that is null counts as absent.
    pub fn get(&self, names: &[&str]) -> Option<Json<'a>> {
        let is_meant = |member: &&NamedValue<'_>| {
            names.contains(&member.name.as_str()) && member.value.kind() != JsonKind::Null
        };
        self.members.iter().find(is_meant).map(|member| member.value)
    }

    pub fn text(&self, names: &[&str]) -> Option<String> {
        self.get(names).map(Json::text)
    }

    pub fn items(&self, names: &[&str]) -> Vec<Json<'a>> {
        self.get(names).map(Json::items).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_and_items_keep_their_spelling_and_line() {
        let text = "\r\n {\"a\\u0062\" : [1.50,\n{\"]\": \"\\\"}\"}, []],\t\"c\":null} \n";
        let source = SourceText::new("l.json".to_owned(), text.to_owned());
        let root = Json::parse(&source, &Limits::default()).unwrap().object();
        assert_eq!(Vec::from_iter(root.members.iter().map(|member| &member.name)), ["ab", "c"]);
        let items = root.items(&["ab"]);
        let written = Vec::from_iter(items.iter().map(|item| (item.raw(), item.line())));
        assert_eq!(written, [("1.50", 2), (r#"{"]": "\"}"}"#, 3), ("[]", 3)]);
        assert_eq!(items[1].object().text(&["]"]).unwrap(), "\"}");
        assert!(items[0].items().is_empty() && items[2].object().members.is_empty());
    }
}
