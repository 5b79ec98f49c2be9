//! The syntaxes of SDMX's attribute values and element texts.

use super::V2;
use crate::formats::grammar::Versions;
use crate::formats::sdmx::urn::{
    MODEL_PREFIX, Urn, is_agency, is_id, is_name, is_version, is_version_of_2_1,
};
use crate::text::{quote_all, trim};
use crate::value::{Builtin, ValueType, read_boolean};

/// What a value must look like.
#[derive(Clone, Copy)]
pub(super) enum ValueSyntax {
    AnyText,
    Typed(Builtin),
    /// A boolean that must have this value.
    FixedFlag(bool),
    /// A boolean, or nothing.
    FlagOrEmpty,
    OneOf(&'static [&'static str]),
    Id,
    /// Ids joined by dots.
    NestedId,
    /// An id that is also an XML name.
    Name,
    /// Names joined by dots.
    NestedName,
    Version,
    /// An element's own URN, with this `package.Class`. In 2.1, any URI.
    OwnUrn(&'static str),
    /// The URN of something with one of these `package.Class`es; with none, of anything.
    Reference(&'static [&'static str]),
    /// An id in which `%` stands for any characters.
    IdPattern,
    Cascade,
    MaxOccurs,
    DateOrDateTime,
    Zone,
    /// A year, month, day, instant or reporting period.
    Period,
    /// A `Period`, or a start and a duration.
    PeriodOrRange,
    /// A `textType` of these kinds.
    TextType(&'static [&'static [&'static str]]),
    /// A value that occurs only once in its artefact.
    Unique(&'static ValueSyntax),
}

fn is_of(types: &[Builtin], text: &str) -> bool {
    types.iter().any(|&of| ValueType::from(of).is_lexically_valid(text))
}

impl ValueSyntax {
    pub fn allows(self, text: &str, version: Versions) -> bool {
        match self {
            Self::AnyText => true,
            Self::Typed(of) => is_of(&[of], text),
            Self::FixedFlag(value) => read_boolean(text) == Some(value),
            Self::FlagOrEmpty => text.is_empty() || read_boolean(text).is_some(),
            Self::OneOf(words) => words.contains(&text),
            Self::Id => is_id(text),
            Self::NestedId => text.split('.').all(is_id),
            Self::Name => is_name(text),
            Self::NestedName => is_agency(text),
            Self::Version if version == V2 => is_version_of_2_1(text),
            Self::Version => is_version(trim(text)),
            Self::OwnUrn(_) if version == V2 => is_of(&[Builtin::AnyUri], text),
            Self::OwnUrn("") => is_urn_of(&[], trim(text)),
            Self::OwnUrn(class) => is_urn_of(&[class], trim(text)) && !text.contains('+'),
            Self::Reference(classes) => is_urn_of(classes, trim(text)),
            Self::IdPattern => is_id(&text.replace('%', "_")),
            Self::Cascade => read_boolean(text).is_some() || trim(text) == "excluderoot",
            Self::MaxOccurs => {
                trim(text) == "unbounded" || is_of(&[Builtin::PositiveInteger], text)
            }
            Self::DateOrDateTime => is_of(&[Builtin::Date, Builtin::DateTime], text),
            Self::Zone => !text.is_empty() && is_zone(text),
            Self::Period => is_period(trim(text)),
            Self::PeriodOrRange => match trim(text).split_once('/') {
                Some((start, length)) => {
                    Self::DateOrDateTime.allows(start, version)
                        && is_of(&[Builtin::Duration], length)
                }
                None => is_period(trim(text)),
            },
            Self::TextType(kinds) => kinds.iter().any(|words| words.contains(&trim(text))),
            Self::Unique(syntax) => syntax.allows(text, version),
        }
    }

    /// How to write a value that `allows` accepts.
    pub fn help(self, version: Versions) -> String {
        let urn = |class: &str| {
            let item = if is_item_class(class) { ".ITEM" } else { "" };
            format!("write {MODEL_PREFIX}{class}=AGENCY:ID(VERSION){item}")
        };
        let text = match self {
            Self::Typed(Builtin::Boolean) | Self::FlagOrEmpty => "write true or false",
            Self::Typed(Builtin::DateTime) => "write it as 2024-12-31T00:00:00",
            Self::Typed(Builtin::Language) => "write a language tag, such as de or en-US",
            Self::Typed(of) => return format!("write a value of the type {of}"),
            Self::FixedFlag(value) => return format!("here it can only be {value}"),
            Self::OneOf(words) => return format!("it allows {}", quote_all(words)),
            Self::Id | Self::NestedId => "use only A to Z, a to z, digits, and _ @ $ -",
            Self::IdPattern => "use only A to Z, a to z, digits, _ @ $ -, and % for any characters",
            Self::Name | Self::NestedName => {
                "start with a letter, and use only A to Z, a to z, digits, _ and -"
            }
            Self::Version if version == V2 => "write it as 1.0",
            Self::Version => "write it as 1.0 or 1.0.0",
            Self::OwnUrn("") | Self::Reference([]) => return urn("PACKAGE.CLASS"),
            Self::OwnUrn(class) | Self::Reference(&[class, ..]) => return urn(class),
            Self::Cascade => "write true, false or excluderoot",
            Self::MaxOccurs => "write a number from 1 up, or unbounded",
            Self::DateOrDateTime => "write it as 2024-12-31 or 2024-12-31T00:00:00",
            Self::Zone => "write it as Z or +01:00",
            Self::Period | Self::PeriodOrRange => "write it as 2024, 2024-12-31 or 2024-Q4",
            Self::TextType(kinds) => return format!("it allows {}", quote_all(kinds.concat())),
            Self::Unique(syntax) => return syntax.help(version),
            Self::AnyText => "",
        };
        text.to_owned()
    }
}

/// Whether a `package.Class` is that of a part of an artefact, so that its URNs end in an id.
fn is_item_class(class: &str) -> bool {
    let artefacts = ["Scheme", "list", "List", "Hierarchy", "Structure", "flow", "Constraint"];
    let others = ["Agreement", "Categorisation", "CLASS"];
    !artefacts.iter().chain(&others).any(|end| class.ends_with(end))
}

fn is_urn_of(classes: &[&str], text: &str) -> bool {
    let class = text.strip_prefix(MODEL_PREFIX).and_then(|rest| rest.split('=').next());
    Urn::parse_any(text).zip(class).is_some_and(|(urn, class)| {
        classes.is_empty()
            || (classes.contains(&class) && urn.item.is_some() == is_item_class(class))
    })
}

/// Whether `text` is a time zone, or empty.
fn is_zone(text: &str) -> bool {
    !text.starts_with('.') && is_of(&[Builtin::Time], &format!("00:00:00{text}"))
}

fn is_period(text: &str) -> bool {
    let calendar = [Builtin::GYear, Builtin::GYearMonth, Builtin::Date, Builtin::DateTime];
    is_of(&calendar, text) || is_reporting_period(text).unwrap_or(false)
}

/// A year, a letter for a part of the year, that part's number, and perhaps a zone: `2024-Q4`.
fn is_reporting_period(text: &str) -> Option<bool> {
    let (year, rest) = text.split_once('-')?;
    let (unit, rest) = rest.split_at_checked(1)?;
    let last = match unit {
        "A" => "1",
        "S" => "2",
        "T" => "3",
        "Q" => "4",
        "M" => "12",
        "W" => "53",
        "D" => "366",
        _ => return None,
    };
    let (number, zone) = rest.split_at_checked(last.len())?;
    let are_digits = year.bytes().chain(number.bytes()).all(|byte| byte.is_ascii_digit());
    let is_in_year = number <= last && number.bytes().any(|digit| digit != b'0');
    Some(year.len() == 4 && are_digits && is_in_year && is_zone(zone))
}
