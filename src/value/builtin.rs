//! The hierarchy of built-in types, and white space.

use std::borrow::Cow;
use std::fmt;

use crate::text::{is_xml_space, trim};

/// The atomic types of XSD 1.0, and the three that XSD 1.1 adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Builtin {
    String,
    NormalizedString,
    Token,
    Language,
    NmToken,
    Name,
    NcName,
    Id,
    IdRef,
    Entity,
    Boolean,
    Decimal,
    Integer,
    NonPositiveInteger,
    NegativeInteger,
    Long,
    Int,
    Short,
    Byte,
    NonNegativeInteger,
    PositiveInteger,
    UnsignedLong,
    UnsignedInt,
    UnsignedShort,
    UnsignedByte,
    Float,
    Double,
    Duration,
    YearMonthDuration,
    DayTimeDuration,
    DateTime,
    DateTimeStamp,
    Date,
    Time,
    GYearMonth,
    GYear,
    GMonthDay,
    GDay,
    GMonth,
    HexBinary,
    Base64Binary,
    AnyUri,
    QName,
    Notation,
}

/// A row of [`HIERARCHY`]. A primitive type has no base.
struct BuiltinDefinition {
    builtin: Builtin,
    name: &'static str,
    base: Option<Builtin>,
}

const fn primitive(builtin: Builtin, name: &'static str) -> BuiltinDefinition {
    BuiltinDefinition { builtin, name, base: None }
}

const fn derived(builtin: Builtin, name: &'static str, base: Builtin) -> BuiltinDefinition {
    BuiltinDefinition { builtin, name, base: Some(base) }
}

/// In the order of [`Builtin`]'s variants.
const HIERARCHY: &[BuiltinDefinition] = &[
    primitive(Builtin::String, "string"),
    derived(Builtin::NormalizedString, "normalizedString", Builtin::String),
    derived(Builtin::Token, "token", Builtin::NormalizedString),
    derived(Builtin::Language, "language", Builtin::Token),
    derived(Builtin::NmToken, "NMTOKEN", Builtin::Token),
    derived(Builtin::Name, "Name", Builtin::Token),
    derived(Builtin::NcName, "NCName", Builtin::Name),
    derived(Builtin::Id, "ID", Builtin::NcName),
    derived(Builtin::IdRef, "IDREF", Builtin::NcName),
    derived(Builtin::Entity, "ENTITY", Builtin::NcName),
    primitive(Builtin::Boolean, "boolean"),
    primitive(Builtin::Decimal, "decimal"),
    derived(Builtin::Integer, "integer", Builtin::Decimal),
    derived(Builtin::NonPositiveInteger, "nonPositiveInteger", Builtin::Integer),
    derived(Builtin::NegativeInteger, "negativeInteger", Builtin::NonPositiveInteger),
    derived(Builtin::Long, "long", Builtin::Integer),
    derived(Builtin::Int, "int", Builtin::Long),
    derived(Builtin::Short, "short", Builtin::Int),
    derived(Builtin::Byte, "byte", Builtin::Short),
    derived(Builtin::NonNegativeInteger, "nonNegativeInteger", Builtin::Integer),
    derived(Builtin::PositiveInteger, "positiveInteger", Builtin::NonNegativeInteger),
    derived(Builtin::UnsignedLong, "unsignedLong", Builtin::NonNegativeInteger),
    derived(Builtin::UnsignedInt, "unsignedInt", Builtin::UnsignedLong),
    derived(Builtin::UnsignedShort, "unsignedShort", Builtin::UnsignedInt),
    derived(Builtin::UnsignedByte, "unsignedByte", Builtin::UnsignedShort),
    primitive(Builtin::Float, "float"),
    primitive(Builtin::Double, "double"),
    primitive(Builtin::Duration, "duration"),
    derived(Builtin::YearMonthDuration, "yearMonthDuration", Builtin::Duration),
    derived(Builtin::DayTimeDuration, "dayTimeDuration", Builtin::Duration),
    primitive(Builtin::DateTime, "dateTime"),
    derived(Builtin::DateTimeStamp, "dateTimeStamp", Builtin::DateTime),
    primitive(Builtin::Date, "date"),
    primitive(Builtin::Time, "time"),
    primitive(Builtin::GYearMonth, "gYearMonth"),
    primitive(Builtin::GYear, "gYear"),
    primitive(Builtin::GMonthDay, "gMonthDay"),
    primitive(Builtin::GDay, "gDay"),
    primitive(Builtin::GMonth, "gMonth"),
    primitive(Builtin::HexBinary, "hexBinary"),
    primitive(Builtin::Base64Binary, "base64Binary"),
    primitive(Builtin::AnyUri, "anyURI"),
    primitive(Builtin::QName, "QName"),
    primitive(Builtin::Notation, "NOTATION"),
];

impl Builtin {
    /// The built-in list types. A list's value is compared whole, as a token.
    pub const LIST_NAMES: [&str; 3] = ["NMTOKENS", "IDREFS", "ENTITIES"];

    /// Every type, each after its base.
    pub fn all() -> impl Iterator<Item = Self> {
        HIERARCHY.iter().map(|entry| entry.builtin)
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::all().find(|builtin| builtin.name() == name)
    }

    pub fn name(self) -> &'static str {
        HIERARCHY[self as usize].name
    }

    pub fn base(self) -> Option<Self> {
        HIERARCHY[self as usize].base
    }

    fn self_and_ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |builtin| builtin.base())
    }

    pub fn primitive(self) -> Self {
        self.self_and_ancestors().last().unwrap_or(self)
    }

    pub fn is_derived_from(self, ancestor: Self) -> bool {
        self.self_and_ancestors().any(|builtin| builtin == ancestor)
    }

    pub fn common_ancestor(self, other: Self) -> Option<Self> {
        self.self_and_ancestors().find(|&ancestor| other.is_derived_from(ancestor))
    }

    /// Whether values are strings, to be ordered by code point.
    pub fn is_text(self) -> bool {
        matches!(self.primitive(), Self::String | Self::AnyUri)
    }

    /// Whether XPath 2.0 defines `lt` for the type.
    pub fn is_ordered(self) -> bool {
        use Builtin::*;
        matches!(self, YearMonthDuration | DayTimeDuration)
            || matches!(
                self.primitive(),
                String | AnyUri | Boolean | Decimal | Float | Double | DateTime | Date | Time
            )
    }
}

impl fmt::Display for Builtin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "xs:{}", self.name())
    }
}

/// The `whiteSpace` facet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum WhiteSpace {
    Preserve,
    Replace,
    Collapse,
}

impl WhiteSpace {
    pub fn from_name(name: &str) -> Option<Self> {
        match trim(name) {
            "preserve" => Some(Self::Preserve),
            "replace" => Some(Self::Replace),
            "collapse" => Some(Self::Collapse),
            _ => None,
        }
    }

    #[inline]
    pub fn apply(self, text: &str) -> Cow<'_, str> {
        if self == Self::Preserve || text.bytes().all(|byte| byte > b' ') {
            return Cow::Borrowed(text);
        }
        self.apply_to_spaces(text)
    }

    fn apply_to_spaces(self, text: &str) -> Cow<'_, str> {
        let text = if self == Self::Collapse { trim(text) } else { text };
        let has_breaks = text.contains(['\t', '\n', '\r']);
        match self {
            Self::Collapse if has_breaks || text.contains("  ") => text
                .split(is_xml_space)
                .filter(|word| !word.is_empty())
                .collect::<Vec<_>>()
                .join(" ")
                .into(),
            _ if has_breaks => text.replace(is_xml_space, " ").into(),
            _ => text.into(),
        }
    }
}

/// What a comparison needs to know of a simple type: its nearest built-in ancestor, and its
/// `whiteSpace` facet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ValueType {
    pub builtin: Builtin,
    pub white_space: WhiteSpace,
}

impl From<Builtin> for ValueType {
    fn from(builtin: Builtin) -> Self {
        let white_space = match builtin {
            Builtin::String => WhiteSpace::Preserve,
            Builtin::NormalizedString => WhiteSpace::Replace,
            _ => WhiteSpace::Collapse,
        };
        Self { builtin, white_space }
    }
}

impl ValueType {
    /// This type with a `whiteSpace` facet, which only string types can vary.
    pub fn with_white_space(self, facet: Option<WhiteSpace>) -> Self {
        let facet = facet.filter(|_| self.builtin.primitive() == Builtin::String);
        Self { white_space: facet.unwrap_or(self.white_space), ..self }
    }

    /// Whether `text` is in the type's lexical space.
    pub fn is_lexically_valid(self, text: &str) -> bool {
        super::atomic::AtomicValue::read(self.builtin, &self.white_space.apply(text)).is_some()
    }
}
