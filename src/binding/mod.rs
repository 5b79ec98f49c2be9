//! Code list bindings: their syntax, and which of them apply to each declaration and type.
//!
//! A schema-time binding is a `BindingDeclaration`, read from a `clsa` annotation (`Annotations`)
//! or added by the site (`SiteBinding`). `BoundSchema` attaches these to a schema's components, and
//! gives an `ElementPlan` or `AttributePlan` with the bindings that apply to a node. A run-time
//! binding is made by an element's `cli` attributes, which `CliValues` collects.

mod annotation;
mod attach;
mod bound;
mod declaration;
mod plan;
mod planning;
mod run_time;

pub(crate) use annotation::Annotations;
pub(crate) use bound::BoundSchema;
pub(crate) use declaration::{
    AttachedBinding, BindingDeclaration, BindingId, ColumnBinding, ElementName, SiteBinding,
};
pub(crate) use plan::{AttributePlan, ElementPlan, FastAttribute};
pub(crate) use run_time::{CliAttribute, CliName, CliValues, CliVersion};
