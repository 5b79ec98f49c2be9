//! The citation and the help for a value that is not valid for its simple type.

use crate::finding::XsdConstraint;
use crate::matching::MAX_SCANNED_ROWS;
use crate::schema::{Schema, TypeId};
use crate::text::{all_nearest, quote, quote_all, trim};
use crate::value::{Builtin, Facet, RangeEnd, ValueError, ValueType, spelling_hint};

/// The clause that `text` breaks. For a list it is the clause that the item breaks, as in Xerces.
pub(super) fn broken_constraint(text: &str, why: &ValueError<'_>) -> XsdConstraint {
    match why {
        ValueError::Lexical(of) => {
            broken_integer_range(text, *of).unwrap_or(XsdConstraint::Lexical)
        }
        ValueError::UndeclaredPrefix => XsdConstraint::Lexical,
        ValueError::NotEnumerated => XsdConstraint::Enumeration,
        ValueError::NoMember => XsdConstraint::UnionMember,
        ValueError::Item(item, why) => broken_constraint(item, why),
        ValueError::Facet(facet) => match facet {
            Facet::Length(_) => XsdConstraint::Length,
            Facet::MinLength(_) => XsdConstraint::MinLength,
            Facet::MaxLength(_) => XsdConstraint::MaxLength,
            Facet::TotalDigits(_) => XsdConstraint::TotalDigits,
            Facet::FractionDigits(_) => XsdConstraint::FractionDigits,
            Facet::RangeEnd(RangeEnd::MinInclusive, _) => XsdConstraint::MinInclusive,
            Facet::RangeEnd(RangeEnd::MinExclusive, _) => XsdConstraint::MinExclusive,
            Facet::RangeEnd(RangeEnd::MaxInclusive, _) => XsdConstraint::MaxInclusive,
            Facet::RangeEnd(RangeEnd::MaxExclusive, _) => XsdConstraint::MaxExclusive,
            Facet::Patterns(_) => XsdConstraint::Pattern,
            Facet::Enumeration(_) => XsdConstraint::Enumeration,
        },
    }
}

/// XSD defines types such as `xs:byte` by facets, so an integer outside one breaks a facet.
fn broken_integer_range(text: &str, of: Builtin) -> Option<XsdConstraint> {
    if of.primitive() != Builtin::Decimal
        || !ValueType::from(Builtin::Integer).is_lexically_valid(text)
    {
        return None;
    }
    let is_too_small = match of {
        Builtin::NonPositiveInteger | Builtin::NegativeInteger => false,
        Builtin::PositiveInteger => true,
        _ => trim(text).starts_with('-'),
    };
    Some(if is_too_small { XsdConstraint::MinInclusive } else { XsdConstraint::MaxInclusive })
}

pub(super) fn value_help(text: &str, why: &ValueError<'_>, schema: &Schema, of: TypeId) -> String {
    union_help(text, why, schema, of).unwrap_or_else(|| requirement(text, why))
}

/// Lists the member types of a union, and the codes of each enumerated member.
fn union_help(text: &str, why: &ValueError<'_>, schema: &Schema, of: TypeId) -> Option<String> {
    let ValueError::NoMember = why else { return None };
    let (mut choices, mut all_codes) = (Vec::new(), Vec::new());
    for &member in schema.union_members(of) {
        let Some(list) = schema.simple(member).code_list_type else {
            choices.push(format!("a value of {}", schema.type_name(member)));
            continue;
        };
        let codes = schema.enumeration_list(list).table.cells.column(0);
        all_codes.extend(codes.clone().take(MAX_SCANNED_ROWS));
        choices.push(format!("one of {}", quote_all(codes)));
    }
    let near = match all_nearest(text, all_codes, |code| code)[..] {
        [] => String::new(),
        [only] => format!("the nearest in spelling is {}; ", quote(only)),
        ref several => format!("these are equally near: {}; ", quote_all(several)),
    };
    (!choices.is_empty()).then(|| format!("{near}it must be {}", choices.join(", or ")))
}

/// The requirement that the value fails, in words.
fn requirement(text: &str, why: &ValueError<'_>) -> String {
    match why {
        ValueError::Lexical(of) if trim(text).is_empty() => format!(
            "it must be an {of}, and cannot be empty; leave it out, or use xsi:nil if it is nillable"
        ),
        ValueError::Lexical(of @ Builtin::Base64Binary) => format!(
            "it must be an {of}: groups of four letters, digits, + or /, with = only at the end"
        ),
        ValueError::Lexical(of) => format!("it must be an {of}{}", spelling_hint(text, *of)),
        ValueError::UndeclaredPrefix => "its prefix must be declared".to_owned(),
        ValueError::Facet(facet) => format!("it must {facet}"),
        ValueError::NotEnumerated => {
            "it must be one of the values that the type enumerates".to_owned()
        }
        ValueError::NoMember => "it must be a value of one of the members of the union".to_owned(),
        ValueError::Item(item, why) => {
            format!("of its item {}: {}", quote(item), requirement(item, why))
        }
    }
}
