//! The simple types of XML Schema: reading, validating and comparing their values.
//!
//! For validation, a [`Datatype`] is a schema's simple type with its [`Facet`]s. [`StreamedValue`]
//! checks a value that is too long to hold.
//!
//! For matching against a list, a [`ValueType`] is just a [`Builtin`] type and its white space
//! rule. A [`Comparison`] gives the value and the cell each a [`KeyEncoder`], which turns text into
//! a *key*: bytes that are equal when the values are equal and, for an ordered type, sort as the
//! values do. No key of a type starts with another key of that type, so keys can be joined.
//!
//! Keys follow XPath's equality. Enumerations and identity constraints follow XML Schema's, and
//! compare a value's *identity*: similar bytes that also hold the primitive type.

mod atomic;
mod builtin;
mod compare;
mod datatype;
mod date_time;
mod decimal;
mod duration;
mod facet;
mod float;
mod local_spelling;
mod namespace;
mod pattern;
mod stream;
#[cfg(test)]
mod tests;
mod uri;

pub(crate) use atomic::read_boolean;
pub(crate) use builtin::{Builtin, ValueType, WhiteSpace};
pub(crate) use compare::{Comparison, KeyEncoder, KeyOutcome};
pub(crate) use datatype::{
    Datatype, IdOrEntityName, IdentityRequest, PrefixResolver, Scratch, UnknownPrefixes,
    ValueError, WrittenFacet,
};
pub(crate) use facet::{Facet, FacetError, Fit, RangeEnd};
pub(crate) use pattern::Pattern;
pub(crate) use stream::StreamedValue;

pub(crate) use local_spelling::{
    Separator, first_with_thousands_point, local_spellings, spelling_hint, thousands_point_warning,
    type_of_local_spelling,
};
