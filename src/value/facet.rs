//! Restrictions that a schema puts on the values of a type, or a list on the cells of a column.

use std::cmp::Ordering;
use std::fmt;

use super::atomic::AtomicValue;
use super::pattern::PatternOutcome;
use super::{Builtin, KeyEncoder, Pattern, ValueType};
use crate::text::{quote, quote_all, trim};

/// One end of a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum RangeEnd {
    MinInclusive,
    MinExclusive,
    MaxInclusive,
    MaxExclusive,
}

impl RangeEnd {
    pub fn is_lower(self) -> bool {
        matches!(self, Self::MinInclusive | Self::MinExclusive)
    }

    pub fn is_inclusive(self) -> bool {
        matches!(self, Self::MinInclusive | Self::MaxInclusive)
    }

    /// Whether a value is within this end, given how the value compares with the end.
    pub fn admits(self, value_to_end: Ordering) -> bool {
        match value_to_end {
            Ordering::Equal => self.is_inclusive(),
            Ordering::Greater => self.is_lower(),
            Ordering::Less => !self.is_lower(),
        }
    }
}

/// A constraining facet.
#[derive(Clone, Debug)]
pub(crate) enum Facet {
    Length(usize),
    MinLength(usize),
    MaxLength(usize),
    TotalDigits(usize),
    FractionDigits(usize),
    RangeEnd(RangeEnd, String),
    /// Any one of them must match.
    Patterns(Vec<Pattern>),
    Enumeration(Vec<String>),
}

/// Whether a value satisfies a facet or a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    Yes,
    No,
    /// A pattern can count the value's characters in too many ways to follow.
    Undecided,
}

/// Why a facet was not added.
pub(crate) enum FacetError {
    /// The facet does not apply to the type, or its value is wrong.
    Invalid,
    /// The facet may be legal, but we cannot evaluate it.
    Unsupported,
}

impl Facet {
    /// Adds the XML Schema facet `name`. Patterns and enumerations join those already there.
    pub fn add(
        facets: &mut Vec<Self>,
        of: ValueType,
        name: &str,
        value: &str,
    ) -> Result<(), FacetError> {
        let count = || {
            let is_count = ValueType::from(Builtin::NonNegativeInteger).is_lexically_valid(value);
            // A count that overflows exceeds the length of any value.
            let digits = trim(value).trim_start_matches('-');
            is_count.then(|| digits.parse().unwrap_or(usize::MAX)).ok_or(FacetError::Invalid)
        };
        let digits = || {
            count().and_then(|n| {
                (of.builtin.primitive() == Builtin::Decimal).then_some(n).ok_or(FacetError::Invalid)
            })
        };
        let end = |end| {
            let fits = of.is_lexically_valid(value) && !of.builtin.is_text();
            fits.then(|| Self::RangeEnd(end, trim(value).to_owned())).ok_or(FacetError::Invalid)
        };
        let facet = match name {
            "length" => Self::Length(count()?),
            "minLength" => Self::MinLength(count()?),
            "maxLength" => Self::MaxLength(count()?),
            "totalDigits" => Self::TotalDigits(digits()?),
            "fractionDigits" => Self::FractionDigits(digits()?),
            "minInclusive" => end(RangeEnd::MinInclusive)?,
            "minExclusive" => end(RangeEnd::MinExclusive)?,
            "maxInclusive" => end(RangeEnd::MaxInclusive)?,
            "maxExclusive" => end(RangeEnd::MaxExclusive)?,
            "pattern" => Self::Patterns(vec![Pattern::xsd(value).ok_or(FacetError::Unsupported)?]),
            "enumeration" => Self::Enumeration(vec![value.to_owned()]),
            _ => return Err(FacetError::Invalid),
        };

        let same_kind = facets
            .iter_mut()
            .find(|known| std::mem::discriminant(*known) == std::mem::discriminant(&facet));
        match (same_kind, facet) {
            (Some(Self::Patterns(known)), Self::Patterns(more)) => known.extend(more),
            (Some(Self::Enumeration(known)), Self::Enumeration(more)) => known.extend(more),
            (_, facet) => facets.push(facet),
        }
        Ok(())
    }

    /// Whether `text` is a value of the type `of` that satisfies this facet.
    pub fn fit(&self, of: ValueType, text: &str) -> Fit {
        let text = of.white_space.apply(text);
        match (self, AtomicValue::read(of.builtin, &text)) {
            (Self::Patterns(patterns), Some(_)) => match match_any(patterns, &text) {
                PatternOutcome::Match => Fit::Yes,
                PatternOutcome::Mismatch => Fit::No,
                PatternOutcome::Undecided => Fit::Undecided,
            },
            // As in matching, a date or time without a zone is UTC. XML Schema leaves it unordered.
            (Self::RangeEnd(end, limit), Some(AtomicValue::DateTime(_))) => {
                let key = |text: &str| KeyEncoder::from(of.builtin.primitive()).key(text);
                if end.admits(key(&text).cmp(&key(limit))) { Fit::Yes } else { Fit::No }
            }
            (_, Some(value)) if self.holds(of.builtin, &value, &text) => Fit::Yes,
            _ => Fit::No,
        }
    }

    /// XSD 1.0 part 2, section 4.3. `text` is the normalized text from which `value` was parsed.
    #[inline]
    pub(super) fn holds(&self, of: Builtin, value: &AtomicValue<'_>, text: &str) -> bool {
        match (self, value) {
            // Section 4.3.1.3: any length of a qualified name is valid.
            (Self::Length(_) | Self::MinLength(_) | Self::MaxLength(_), _) => {
                matches!(of, Builtin::QName | Builtin::Notation)
                    || self.admits_length(value.length())
            }
            (Self::TotalDigits(most), AtomicValue::Decimal(number)) => {
                number.total_digits() <= *most
            }
            (Self::FractionDigits(most), AtomicValue::Decimal(number)) => {
                number.fraction_digits() <= *most
            }
            (Self::TotalDigits(_) | Self::FractionDigits(_), _) => true,
            (Self::RangeEnd(end, limit), _) => {
                let order =
                    AtomicValue::read(of.primitive(), limit).and_then(|limit| value.order(&limit));
                order.is_some_and(|order| end.admits(order))
            }
            (Self::Patterns(patterns), _) => match_any(patterns, text) == PatternOutcome::Match,
            (Self::Enumeration(members), _) => {
                let key = |text: &str| KeyEncoder::from(of.primitive()).key(text);
                let own = key(text);
                members.iter().any(|member| member == text || (own.is_some() && key(member) == own))
            }
        }
    }

    /// True of any facet that is not about length.
    pub(super) fn admits_length(&self, length: usize) -> bool {
        match self {
            Self::Length(exact) => length == *exact,
            Self::MinLength(least) => length >= *least,
            Self::MaxLength(most) => length <= *most,
            _ => true,
        }
    }
}

#[inline]
pub(super) fn match_any(patterns: &[Pattern], text: &str) -> PatternOutcome {
    PatternOutcome::any(patterns.iter().map(|pattern| pattern.outcome(text)))
}

/// The requirement, worded to follow "must".
impl fmt::Display for Facet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Length(exact) => write!(f, "have a length of {exact}"),
            Self::MinLength(least) => write!(f, "have a length of at least {least}"),
            Self::MaxLength(most) => write!(f, "have a length of at most {most}"),
            Self::TotalDigits(most) => write!(f, "have at most {most} digits"),
            Self::FractionDigits(most) => write!(f, "have at most {most} digits after the point"),
            Self::RangeEnd(RangeEnd::MinInclusive, limit) => {
                write!(f, "be at least {}", quote(limit))
            }
            Self::RangeEnd(RangeEnd::MinExclusive, limit) => {
                write!(f, "be more than {}", quote(limit))
            }
            Self::RangeEnd(RangeEnd::MaxInclusive, limit) => {
                write!(f, "be at most {}", quote(limit))
            }
            Self::RangeEnd(RangeEnd::MaxExclusive, limit) => {
                write!(f, "be less than {}", quote(limit))
            }
            Self::Patterns(patterns) => {
                write!(f, "match the pattern {}", quote_all(patterns.iter().map(|p| &p.source)))
            }
            Self::Enumeration(members) => write!(f, "be one of {}", quote_all(members)),
        }
    }
}
