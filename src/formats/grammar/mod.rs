//! Checks an XML list file against the structure that its format's schema demands.
//!
//! A format states that structure as a table of `Production`s, and what its values must be as a
//! `Dialect`. A `GrammarChecker` reads the file once, and a `SequencePosition` follows the
//! children of each element.

mod checker;
mod production;
mod sequence;

pub(super) use checker::{Dialect, GrammarChecker};
pub(super) use production::{
    AllowedContent, AttributeRule, Cardinality, ChildRule, Production, SequenceItem, Versions,
    optional, productions, required,
};
