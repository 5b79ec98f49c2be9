//! A value of any built-in type.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::RangeInclusive;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::date_time::DateTimeValue;
use super::decimal::Decimal;
use super::duration::Duration;
use super::{Builtin, float};
use crate::xml::{is_name, is_name_char, is_ncname};

/// A parsed value. All string types, URIs and qualified names are `Text`.
#[derive(Debug)]
pub(super) enum AtomicValue<'a> {
    Text(&'a str),
    Boolean(bool),
    Decimal(Decimal<'a>),
    Float(f32),
    Double(f64),
    DateTime(DateTimeValue<'a>),
    Duration(Duration<'a>),
    /// Upper-case digits.
    Hex(String),
    /// Without spaces.
    Base64(String),
}

/// An `xs:boolean`, with white space allowed around it.
pub(crate) fn read_boolean(text: &str) -> Option<bool> {
    match crate::text::trim(text) {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

fn integer_range(builtin: Builtin) -> RangeInclusive<i128> {
    match builtin {
        Builtin::NonPositiveInteger => i128::MIN..=0,
        Builtin::NegativeInteger => i128::MIN..=-1,
        Builtin::NonNegativeInteger => 0..=i128::MAX,
        Builtin::PositiveInteger => 1..=i128::MAX,
        Builtin::Long => i64::MIN.into()..=i64::MAX.into(),
        Builtin::Int => i32::MIN.into()..=i32::MAX.into(),
        Builtin::Short => i16::MIN.into()..=i16::MAX.into(),
        Builtin::Byte => i8::MIN.into()..=i8::MAX.into(),
        Builtin::UnsignedLong => 0..=u64::MAX.into(),
        Builtin::UnsignedInt => 0..=u32::MAX.into(),
        Builtin::UnsignedShort => 0..=u16::MAX.into(),
        Builtin::UnsignedByte => 0..=u8::MAX.into(),
        _ => i128::MIN..=i128::MAX,
    }
}

#[inline]
fn read_integer(builtin: Builtin, text: &str) -> Option<Decimal<'_>> {
    let number = Decimal::read(text)?;
    let fits = !text.contains('.') && integer_range(builtin).contains(&number.saturated());
    fits.then_some(number)
}

fn read_hex(text: &str) -> Option<String> {
    let is_hex = text.len().is_multiple_of(2) && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_hex.then(|| text.to_ascii_uppercase())
}

fn read_base64(text: &str) -> Option<String> {
    let text = text.replace(' ', "");
    STANDARD.decode(&text).is_ok().then_some(text)
}

fn is_language(text: &str) -> bool {
    text.split('-').enumerate().all(|(index, part)| {
        (1..=8).contains(&part.len())
            && part.bytes().all(|b| b.is_ascii_alphabetic() || (index > 0 && b.is_ascii_digit()))
    })
}

impl<'a> AtomicValue<'a> {
    /// Reads `text`, whose white space is already normalized.
    #[inline]
    pub fn read(builtin: Builtin, text: &'a str) -> Option<Self> {
        use Builtin as B;
        let text_if = |holds: bool| holds.then_some(Self::Text(text));
        match builtin {
            B::String | B::NormalizedString | B::Token | B::AnyUri => Some(Self::Text(text)),
            B::Language => text_if(is_language(text)),
            B::NmToken => text_if(!text.is_empty() && text.chars().all(is_name_char)),
            B::Name => text_if(is_name(text)),
            B::NcName | B::Id | B::IdRef | B::Entity => text_if(is_ncname(text)),
            // A cell has no namespace declarations, so a qualified name is compared as written.
            B::QName | B::Notation => text_if(text.splitn(2, ':').all(is_ncname)),
            B::Boolean => read_boolean(text).map(Self::Boolean),
            B::Decimal => Decimal::read(text).map(Self::Decimal),
            B::Integer
            | B::NonPositiveInteger
            | B::NegativeInteger
            | B::Long
            | B::Int
            | B::Short
            | B::Byte
            | B::NonNegativeInteger
            | B::PositiveInteger
            | B::UnsignedLong
            | B::UnsignedInt
            | B::UnsignedShort
            | B::UnsignedByte => read_integer(builtin, text).map(Self::Decimal),
            B::Float => float::read(text).map(Self::Float),
            B::Double => float::read(text).map(Self::Double),
            B::Duration | B::YearMonthDuration | B::DayTimeDuration => {
                Duration::read(builtin, text).map(Self::Duration)
            }
            B::DateTimeStamp => DateTimeValue::read(B::DateTime, text)
                .filter(|date_time| date_time.has_zone())
                .map(Self::DateTime),
            B::DateTime
            | B::Date
            | B::Time
            | B::GYearMonth
            | B::GYear
            | B::GMonthDay
            | B::GDay
            | B::GMonth => DateTimeValue::read(builtin, text).map(Self::DateTime),
            B::HexBinary => read_hex(text).map(Self::Hex),
            B::Base64Binary => read_base64(text).map(Self::Base64),
        }
    }

    /// The XPath 2.0 cast to `xs:string`.
    pub fn cast_to_string(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => Cow::Borrowed(*text),
            Self::Hex(text) | Self::Base64(text) => text.into(),
            Self::Boolean(truth) => truth.to_string().into(),
            Self::Decimal(number) => number.to_string().into(),
            Self::Float(number) => float::cast_to_string(*number).into(),
            Self::Double(number) => float::cast_to_string(*number).into(),
            Self::DateTime(date_time) => date_time.to_string().into(),
            Self::Duration(duration) => duration.to_string().into(),
        }
    }

    /// Appends the key. False for NaN, which has none.
    #[inline]
    pub fn write_key(&self, key: &mut Vec<u8>) -> bool {
        match self {
            Self::Text(text) => write_text_key(text, key),
            Self::Hex(text) | Self::Base64(text) => write_text_key(text, key),
            Self::Boolean(truth) => key.push(u8::from(*truth)),
            Self::Decimal(number) => number.write_key(key),
            Self::Float(number) => return float::write_key(f64::from(*number), key),
            Self::Double(number) => return float::write_key(*number, key),
            Self::DateTime(date_time) => date_time.write_key(key),
            Self::Duration(duration) => duration.write_key(key),
        }
        true
    }

    /// The order of XML Schema, which is partial.
    pub fn order(&self, other: &AtomicValue<'_>) -> Option<Ordering> {
        match (self, other) {
            (Self::Boolean(own), AtomicValue::Boolean(other)) => Some(own.cmp(other)),
            (Self::Decimal(own), AtomicValue::Decimal(other)) => Some(own.order(*other)),
            (Self::Float(own), AtomicValue::Float(other)) => {
                float::order((*own).into(), (*other).into())
            }
            (Self::Double(own), AtomicValue::Double(other)) => float::order(*own, *other),
            (Self::DateTime(own), AtomicValue::DateTime(other)) => own.order(*other),
            (Self::Duration(own), AtomicValue::Duration(other)) => own.order(*other),
            _ => None,
        }
    }

    /// Appends bytes that are equal when XML Schema considers two values of one type equal. Unlike
    /// in a key, NaN equals itself, and a time without a zone never equals a time with one.
    #[inline]
    pub fn write_identity(&self, key: &mut Vec<u8>) {
        if let Self::DateTime(date_time) = self {
            key.push(date_time.has_zone().into());
        }
        self.write_key(key);
    }

    /// What the length facets measure.
    pub fn length(&self) -> usize {
        match self {
            Self::Hex(digits) => digits.len() / 2,
            Self::Base64(text) => text.trim_end_matches('=').len() * 3 / 4,
            other => other.cast_to_string().chars().count(),
        }
    }
}

/// Appends each byte plus one, and then a zero as the terminator. UTF-8 sorts by code point, and
/// never holds 0xFF, so the order is kept and no byte overflows.
#[inline]
pub(super) fn write_text_key(text: &str, key: &mut Vec<u8>) {
    // Most codes are too short to repay the setup of a vectorized loop.
    for byte in text.bytes() {
        key.push(byte + 1);
    }
    key.push(0);
}
