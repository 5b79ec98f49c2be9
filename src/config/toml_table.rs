//! Typed access to TOML tables and values. Each error has a place and says what was expected.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::finding::{Fault, Finding, Place, Rule};
use crate::source::SourceText;
use crate::text::{printable_name, quote, same_folded_or_nearest};

const BACKSLASHES: &str =
    "a backslash means something else in double quotes: write / in its place, or use single quotes";

/// A key with its value, or an item of that key's array.
#[derive(Clone, Copy)]
pub(super) struct TomlEntry<'t> {
    source: &'t SourceText,
    pub key: &'t str,
    key_start: usize,
    value: &'t Spanned<DeValue<'t>>,
}

/// A table's entries, in the file's order.
pub(super) struct TomlTable<'t>(pub Vec<TomlEntry<'t>>);

pub(super) fn invalid_settings(
    place: Place,
    message: impl Into<String>,
    help: impl Into<String>,
) -> Fault {
    Finding::new(Rule::InvalidSettings, place, message).with_help(help.into()).into()
}

pub(super) fn parse(source: &SourceText) -> Result<DeTable<'_>, Fault> {
    let explain = |error: toml::de::Error| {
        let span: Range<usize> = error.span().unwrap_or_default();
        let is_escape = source
            .text
            .get(..span.start)
            .and_then(|before| before.lines().last())
            .is_some_and(|line| line.contains('\\'));
        let help = if is_escape { BACKSLASHES } else { "write key = \"value\", once for each key" };
        invalid_settings(
            source.place(span),
            format!("this is not TOML: {}", printable_name(error.message())),
            help,
        )
    };
    DeTable::parse(&source.text).map(Spanned::into_inner).map_err(explain)
}

impl<'t> TomlTable<'t> {
    pub fn of(source: &'t SourceText, table: &'t DeTable<'t>) -> Self {
        let mut fields: Vec<_> = table
            .iter()
            .map(|(key, value)| TomlEntry {
                source,
                key: key.get_ref(),
                key_start: key.span().start,
                value,
            })
            .collect();
        fields.sort_by_key(|field| field.key_start);
        Self(fields)
    }

    pub fn get(&self, key: &str) -> Option<TomlEntry<'t>> {
        self.0.iter().copied().find(|field| field.key == key)
    }

    /// The value of a key, if it is there.
    pub fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(TomlEntry<'t>) -> Result<T, Fault>,
    ) -> Result<Option<T>, Fault> {
        self.get(key).map(read).transpose()
    }

    /// The items of a key's array. One item may stand without the brackets.
    pub fn each<T>(
        &self,
        key: &str,
        read: impl FnMut(TomlEntry<'t>) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let Some(field) = self.get(key) else { return Ok(Vec::new()) };
        let items = match field.value.get_ref() {
            DeValue::Array(items) => {
                items.iter().map(|value| TomlEntry { value, ..field }).collect()
            }
            _ => vec![field],
        };
        items.into_iter().map(read).collect()
    }

    /// Fails on the first key that is not in `known`. A key in `top_level` gets its own hint, since
    /// TOML puts a key that is written below a table's heading into that table.
    pub fn refuse_unknown(&self, known: &[&str], top_level: &[&str]) -> Result<(), Fault> {
        let Some(field) = self.0.iter().find(|field| !known.contains(&field.key)) else {
            return Ok(());
        };
        let help = match same_folded_or_nearest(field.key, known.iter().copied()) {
            _ if top_level.contains(&field.key) => {
                "move it to the top of the file, above the first line in [brackets]".to_owned()
            }
            Some(meant) => format!("did you mean {meant}?"),
            None => format!("the keys here are {}", known.join(", ")),
        };
        let place = field.source.place(field.key_start..field.key_start + field.key.len());
        Err(invalid_settings(place, format!("there is no key {} here", quote(field.key)), help))
    }
}

impl<'t> TomlEntry<'t> {
    pub fn place(self) -> Place {
        self.source.place(self.value.span())
    }

    fn expected(self, what: &str, example: &str) -> Fault {
        invalid_settings(
            self.place(),
            format!("{} must be {what}", printable_name(self.key)),
            format!("write it as in {example}"),
        )
    }

    pub fn text(self) -> Result<&'t str, Fault> {
        match self.value.get_ref().as_str() {
            Some(text) if text.contains(char::is_control) => Err(invalid_settings(
                self.place(),
                format!("{} has a control character", quote(text)),
                BACKSLASHES,
            )),
            Some("") => Err(invalid_settings(
                self.place(),
                format!("{} is empty", printable_name(self.key)),
                "fill it in, or put # before the lines of its entry",
            )),
            Some(text) => Ok(text),
            None => Err(self
                .expected("text in quotes", &format!("{} = \"text\"", printable_name(self.key)))),
        }
    }

    pub fn string(self) -> Result<String, Fault> {
        self.text().map(str::to_owned)
    }

    pub fn boolean(self) -> Result<bool, Fault> {
        self.value
            .get_ref()
            .as_bool()
            .ok_or_else(|| self.expected("true or false", &format!("{} = true", self.key)))
    }

    pub fn number(self) -> Result<u64, Fault> {
        let number = self
            .value
            .get_ref()
            .as_integer()
            .and_then(|number| u64::from_str_radix(number.as_str(), number.radix()).ok());
        number.ok_or_else(|| self.expected("a whole number", &format!("{} = 1", self.key)))
    }

    /// `example` shows how such a table is written.
    pub fn table(self, example: &str) -> Result<TomlTable<'t>, Fault> {
        let table =
            self.value.get_ref().as_table().ok_or_else(|| self.expected("a table", example))?;
        Ok(TomlTable::of(self.source, table))
    }
}
