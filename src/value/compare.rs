//! Rule 4-17: the type in which a value and a cell are compared, and how each is converted to it.

use super::atomic::{AtomicValue, write_text_key};
use super::{Builtin, ValueType};

/// Turns the text on one side of a comparison into a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct KeyEncoder {
    pub read_as: ValueType,
    /// Whether the value is then cast to `xs:string`.
    pub cast_to_string: bool,
}

/// The result of encoding a text as a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeyOutcome {
    /// The key was appended.
    Value,
    Empty,
    /// The value is NaN, which equals nothing and is in no range.
    Incomparable,
    /// The text is not in the type's lexical space.
    Unreadable,
}

impl<T: Into<ValueType>> From<T> for KeyEncoder {
    fn from(read_as: T) -> Self {
        Self { read_as: read_as.into(), cast_to_string: false }
    }
}

impl KeyEncoder {
    /// Appends the key of `text`. Any result but [`KeyOutcome::Value`] may leave stray bytes in
    /// `key`.
    #[inline]
    pub fn write_key(self, text: &str, key: &mut Vec<u8>) -> KeyOutcome {
        // Most codes are one word of text.
        let is_text = matches!(
            self.read_as.builtin,
            Builtin::String | Builtin::NormalizedString | Builtin::Token
        );
        if is_text && !text.is_empty() && text.bytes().all(|byte| byte > b' ') {
            write_text_key(text, key);
            return KeyOutcome::Value;
        }
        self.write_typed_key(text, key)
    }

    fn write_typed_key(self, text: &str, key: &mut Vec<u8>) -> KeyOutcome {
        let text = self.read_as.white_space.apply(text);
        if text.is_empty() {
            return KeyOutcome::Empty;
        }
        match AtomicValue::read(self.read_as.builtin, &text) {
            None => KeyOutcome::Unreadable,
            Some(value) if self.cast_to_string => {
                write_text_key(&value.cast_to_string(), key);
                KeyOutcome::Value
            }
            Some(value) if value.write_key(key) => KeyOutcome::Value,
            Some(_) => KeyOutcome::Incomparable,
        }
    }

    /// Appends a key for equality alone, under which two empty texts are equal. False if the text
    /// equals nothing.
    #[inline]
    pub fn write_equality_key(self, text: &str, key: &mut Vec<u8>) -> bool {
        let start = key.len();
        key.push(1);
        match self.write_key(text, key) {
            KeyOutcome::Value => true,
            KeyOutcome::Empty => {
                key[start] = 0;
                true
            }
            KeyOutcome::Incomparable | KeyOutcome::Unreadable => false,
        }
    }

    pub fn key(self, text: &str) -> Option<Vec<u8>> {
        let mut key = Vec::new();
        (self.write_key(text, &mut key) == KeyOutcome::Value).then_some(key)
    }

    /// The value as XPath would print it, if it can be read.
    pub fn canonical(self, text: &str) -> Option<String> {
        let text = self.read_as.white_space.apply(text);
        Some(AtomicValue::read(self.read_as.builtin, &text)?.cast_to_string().into_owned())
    }
}

/// How a value from a message is compared with the cells of one column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Comparison {
    pub value: KeyEncoder,
    pub cell: KeyEncoder,
    pub compared_as: Builtin,
}

impl Comparison {
    /// `None` stands for a value or a column that has no type.
    pub fn for_equality(value: Option<ValueType>, column: Option<ValueType>) -> Self {
        let alike = |both: ValueType| Self {
            value: both.into(),
            cell: both.into(),
            compared_as: both.builtin,
        };
        match (value, column) {
            (Some(value), None) => alike(value),
            (None, Some(column)) if column.builtin.primitive() != Builtin::String => alike(column),
            (None, _) => alike(Builtin::Token.into()),
            (Some(value), Some(column)) => {
                let common = value.builtin.common_ancestor(column.builtin);
                let encoder = |read_as: ValueType| KeyEncoder {
                    read_as,
                    cast_to_string: common.is_none() && !read_as.builtin.is_text(),
                };
                Self {
                    value: encoder(value),
                    cell: encoder(column),
                    compared_as: common.unwrap_or(Builtin::String),
                }
            }
        }
    }

    /// Ranges compare in the primitive type, so an end may lie outside the value's own type.
    pub fn for_range(value: Option<ValueType>, column: Option<ValueType>) -> Self {
        let mut comparison = Self::for_equality(value, column);
        let primitive = comparison.compared_as.primitive();
        // The two kinds of duration have an order that their primitive lacks.
        if primitive != Builtin::Duration {
            comparison.compared_as = primitive;
            if let (Some(value), None) = (value, column) {
                comparison.cell = ValueType { builtin: primitive, ..value }.into();
            }
        }
        comparison
    }

    /// The type for a range when neither the value nor the columns have one: the first candidate
    /// for which any of the range's ends is valid.
    pub fn infer_range_type<'a>(ends: impl Iterator<Item = &'a str> + Clone) -> Builtin {
        let reads_any = |&builtin: &Builtin| {
            ends.clone().any(|end| ValueType::from(builtin).is_lexically_valid(end))
        };
        [Builtin::Decimal, Builtin::Date, Builtin::DateTime]
            .into_iter()
            .find(reads_any)
            .unwrap_or(Builtin::Token)
    }
}
