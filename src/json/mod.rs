//! Reading JSON and its JSON-LD contexts, with places. No tree is built.
//!
//! [`IndexedJson`] checks a text and walks it in place, as [`JsonToken`]s. Messages use tokens
//! directly, because they are small and allocate nothing. Code lists and contexts use
//! [`Json`], a token that also knows its file, and [`JsonObject`], which finds members by
//! name.
//!
//! A [`JsonLdContext`] is a stack of [`ContextLayer`]s, and expands a key to an [`ExpandedKey`].

mod budget;
mod context;
mod indexed;
mod layer;
mod number;
mod scan;
mod term;
mod value;

pub(crate) use budget::WorkBudget;
pub(crate) use context::{ExpandedKey, JsonLdContext};
pub(crate) use indexed::{IndexedJson, JsonKind, JsonToken, MemberTokens};
pub(crate) use layer::{ContextLayer, WrittenIn};
pub(crate) use number::{MAX_EXPONENT, plain_number};
pub(crate) use term::{Coercion, MapKeys, TermForm};
pub(crate) use value::{Json, JsonObject};
