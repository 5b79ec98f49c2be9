//! The built-in types of XML Schema: reading, casting and comparing their values.
//!
//! A value is compared through its *key*: bytes that are equal when the values are equal and, for
//! an ordered type, sort as the values do. No key of a type starts with another key of that type,
//! so keys can be joined.

mod atomic;
mod builtin;
mod compare;
mod datatype;
mod decimal;
mod duration;
mod facet;
mod float;
mod local;
mod moment;
mod namespace;
mod pattern;
mod stream;
#[cfg(test)]
mod tests;
mod uri;

pub(crate) use atomic::read_boolean;
pub(crate) use builtin::{Builtin, ValueType, WhiteSpace};
pub(crate) use compare::{Comparison, Keyed, Reading};
pub(crate) use datatype::{
    AnyPrefixes, Datatype, Gathered, Identity, Invalid, Prefixes, SpecialName, WrittenFacet,
};
pub(crate) use facet::{Facet, FacetError, RangeEnd};
pub(crate) use pattern::Pattern;
pub(crate) use stream::LongValue;

pub(crate) use local::{
    Separator, first_grouped, grouped_number, local_spellings, locally_spelled, spelling_hint,
};
