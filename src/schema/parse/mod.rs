//! Parsing the tree of one `xs:schema` into its `DocumentSyntax`.
//!
//! `components` has a function for each construct, and `DocumentContext` holds what they share.

mod components;
mod context;

pub(super) use components::parse;
