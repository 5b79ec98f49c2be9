//! Validates a message against XML Schema 1.0, node by node as it is read.
//!
//! The walk over a message assigns a declaration and a type to each node. [`StructureValidator`]
//! checks an XML node against them, with the help of `ValueChecker` for simple types, `IdTable` for
//! IDs and `IdentityConstraints` for keys. [`SimpleTypeValidator`] checks only values, for JSON.
//! Without `--xsd`, only [`check_enumerated`] runs.
//!
//! Each fault becomes a finding that cites an `XsdConstraint`. Validation goes on after a fault,
//! and reports each cause once.

mod attributes;
mod byte_set;
mod context;
mod elements;
mod enumeration;
mod id_table;
mod identity_constraints;
mod names;
mod reference_place;
mod simple_type_validator;
mod value_violation;
mod values;
mod violation;

pub(crate) use context::{NamespaceContext, NoNamespaces, NodeContext};
pub(crate) use elements::{AlreadyReported, ElementStart, StructureValidator, XsiType};
pub(crate) use enumeration::check_enumerated;
pub(crate) use simple_type_validator::SimpleTypeValidator;
pub(crate) use values::missing_component_gap;
