//! From a schema document's tree to its syntax.

mod components;
mod context;

pub(super) use components::parse;
