//! A small, forgiving model of XSD components: enough to give each node of a message the
//! declaration and type that a validator would, and no more.
//!
//! `parse` turns one document into `syntax`, `load` finds all the documents, `link` joins them
//! into the `model`, and `content` answers what a type's children and attributes are.

mod attributes;
mod automaton;
mod content;
mod cycles;
mod link;
mod load;
mod model;
mod parse;
mod syntax;
mod view;

pub(crate) use attributes::AttributeUse;
pub(crate) use content::{Assigned, ChildState};
pub(crate) use link::{GlobalNode, Linked};
#[cfg(feature = "xsd")]
pub(crate) use load::SchemaDocument;
pub(crate) use load::{Documents, Roots};
pub(crate) use model::{AttributeId, Component, ElementId, TypeId, Variety};
pub(crate) use view::{Schema, Values};

pub(crate) use syntax::Preset;
