//! A forgiving model of XSD 1.0 components, in which whatever is missing leaves only a gap.
//!
//! `parse` turns one document into `syntax`, `link` joins a schema's documents
//! into the `model`, and `view` answers what a type's children, attributes and values are.

mod attributes;
mod cache;
mod content;
mod cycles;
mod document;
mod documents;
mod link;
mod model;
mod parse;
mod prefixes;
mod routine;
mod source;
mod syntax;
mod view;
mod xpath;

pub(crate) use attributes::AttributeUse;
pub(crate) use cache::{Library, SchemaFile, WSDL};
pub(crate) use content::{Assigned, Fit, Placed, Progress, Takes, UsualChild};
pub(crate) use document::{GlobalKind, SchemaDocument};
pub(crate) use documents::{Concern, Documents, Gravity, Part};
pub(crate) use link::{GlobalNode, Linked};
pub(crate) use model::{
    AttributeId, Component, Constraint, ConstraintId, Declaration, ElementId, Gap, NameTest,
    TypeId, Variety, closure,
};
pub(crate) use prefixes::PrefixTable;
pub(crate) use routine::Routine;
pub(crate) use syntax::{Category, Directive, DirectiveKind, Preset, Process, Wildcard};
pub(crate) use view::{ContentKind, Schema, Values};
pub(crate) use xpath::Path;
