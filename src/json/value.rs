//! JSON values that are parsed on demand, and so keep their place and their digits.

use std::fmt;

use serde::de::{Deserializer as _, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::scan::{Flaw, scan};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::source::{Cancellation, Limit, Limits, SourceText};

/// A value in a document that is known to be well-formed.
#[derive(Clone, Copy)]
pub(crate) struct Json<'a> {
    raw: &'a str,
    source: &'a SourceText,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum JsonKind {
    Null,
    Boolean,
    Number,
    String,
    Array,
    Object,
}

impl JsonKind {
    /// Of a value as it is written.
    #[inline]
    pub(super) fn of(raw: &str) -> Self {
        match raw.as_bytes().first() {
            Some(b'{') => Self::Object,
            Some(b'[') => Self::Array,
            Some(b'"') => Self::String,
            Some(b't' | b'f') => Self::Boolean,
            Some(b'n') => Self::Null,
            _ => Self::Number,
        }
    }
}

/// Returns the text's one value.
pub(super) fn check_syntax(source: &SourceText) -> Result<&str, Fault> {
    let raw: &RawValue = serde_json::from_str(&source.text).map_err(|error| {
        let lines = source.text.split_inclusive('\n').take(error.line().saturating_sub(1));
        let at = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let text = error.to_string();
        let reason = text
            .split(" at line ")
            .next()
            .unwrap_or(&text)
            .replace("EOF while parsing", "it ends inside");
        Finding::new(
            Rule::NotWellFormed,
            source.place(at..at + 1),
            format!("this was read as JSON, but is not JSON: {reason}"),
        )
    })?;
    Ok(raw.get())
}

impl fmt::Display for JsonKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Null => "null",
            Self::Boolean => "a boolean",
            Self::Number => "a number",
            Self::String => "a string",
            Self::Array => "an array",
            Self::Object => "an object",
        })
    }
}

pub(crate) struct Property<'a> {
    pub name: String,
    pub value: Json<'a>,
}

/// An object's members in order; none if the value is not an object.
pub(crate) struct Object<'a> {
    pub json: Json<'a>,
    pub members: Vec<Property<'a>>,
}

impl<'a> Json<'a> {
    pub fn parse(source: &'a SourceText, limits: &Limits) -> Result<Self, Fault> {
        if let Err(Flaw::Depth(at)) = scan(&source.text, limits, &Cancellation::default()) {
            return Err(limits.exceeded(
                Limit::Depth,
                "the nesting of values",
                source.place(at..at + 1),
            ));
        }
        Ok(Self { raw: check_syntax(source)?, source })
    }

    /// A value that is a part of a well-formed text.
    pub fn within(source: &'a SourceText, raw: &'a str) -> Self {
        Self { raw, source }
    }

    /// The value as it is written.
    pub fn raw(self) -> &'a str {
        self.raw
    }

    pub fn kind(self) -> JsonKind {
        JsonKind::of(self.raw)
    }

    /// A string's characters, or any other value as it is written.
    pub fn text(self) -> String {
        serde_json::from_str(self.raw).unwrap_or_else(|_| self.raw.to_owned())
    }

    /// An array's items; none if the value is not an array.
    pub fn items(self) -> Vec<Self> {
        let items: Vec<&RawValue> = serde_json::from_str(self.raw).unwrap_or_default();
        items.into_iter().map(|item| Self { raw: item.get(), ..self }).collect()
    }

    pub fn object(self) -> Object<'a> {
        let members = serde_json::Deserializer::from_str(self.raw)
            .deserialize_map(PropertyVisitor(self.source));
        Object { json: self, members: members.unwrap_or_default() }
    }

    fn offset(self) -> usize {
        self.raw.as_ptr().addr() - self.source.text.as_ptr().addr()
    }

    pub fn line(self) -> u64 {
        self.source.line(self.offset())
    }

    pub fn place(self) -> Place {
        self.source.place(self.offset()..self.offset() + self.raw.len())
    }
}

impl<'a> Object<'a> {
    /// The member with any of these names, which are its spellings in different versions.
    /// One that is null counts as absent.
    pub fn get(&self, names: &[&str]) -> Option<Json<'a>> {
        let is_meant = |member: &&Property<'_>| {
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

struct PropertyVisitor<'a>(&'a SourceText);

impl<'a> Visitor<'a> for PropertyVisitor<'a> {
    type Value = Vec<Property<'a>>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut members = Vec::new();
        while let Some((name, value)) = map.next_entry::<&RawValue, &RawValue>()? {
            let json = |raw: &'a RawValue| Json { raw: raw.get(), source: self.0 };
            members.push(Property { name: json(name).text(), value: json(value) });
        }
        Ok(members)
    }
}
