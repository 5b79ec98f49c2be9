//! A forgiving model of XSD 1.0 components, in which whatever is missing leaves only a gap.
//!
//! `parse` turns one document into `syntax`, `compose` gathers a schema's documents, `link` joins them
//! into the `model`, and `view` answers what a type's children, attributes and values are.

mod attributes;
mod compose;
mod content;
mod cycles;
mod document;
mod documents;
mod link;
mod locate;
mod model;
mod parse;
mod prefixes;
mod routine;
mod shelf;
mod source;
mod stated;
mod syntax;
mod view;
mod xpath;

pub(crate) use attributes::AttributeUse;
pub(crate) use compose::{Banned, Composer};
pub(crate) use content::{Assigned, Fit, Placed, Progress, Takes, UsualChild};
pub(crate) use document::{GlobalKind, Library, SchemaDocument, WSDL};
pub(crate) use documents::{Concern, Documents, Gravity, Part};
pub(crate) use link::{GlobalNode, Linked};
pub(crate) use model::{
    AttributeId, Component, Constraint, ConstraintId, Declaration, ElementId, Gap, NameTest,
    TypeId, Variety,
};
pub(crate) use prefixes::PrefixTable;
pub(crate) use routine::Routine;
pub(crate) use shelf::Shelf;
pub(crate) use stated::{Reading, Roots};
pub(crate) use syntax::{Category, Preset, Process, Wildcard};
pub(crate) use view::{ContentKind, Schema, Values};
pub(crate) use xpath::Path;
