//! A forgiving model of XSD 1.0 components, in which whatever is missing leaves only a gap.
//!
//! `parse` turns one document into `syntax`, `load` finds all the documents, `link` joins them
//! into the `model`, and `view` answers what a type's children, attributes and values are.

mod attributes;
mod content;
mod cycles;
mod link;
mod load;
mod model;
mod parse;
mod source;
mod syntax;
mod view;
mod xpath;

pub(crate) use attributes::AttributeUse;
pub(crate) use content::{Assigned, Fit, Placed, Progress, Takes};
pub(crate) use link::{GlobalNode, Linked};
#[cfg(feature = "xsd")]
pub(crate) use load::SchemaDocument;
pub(crate) use load::{Documents, Roots};
pub(crate) use model::{
    AttributeId, Component, Constraint, Declaration, ElementId, Gap, NameTest, TypeId, Variety,
};
pub(crate) use syntax::{Category, Preset, Process, Wildcard};
pub(crate) use view::{ContentKind, Schema, Values};
pub(crate) use xpath::Path;
