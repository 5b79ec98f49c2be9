//! Checks the values of a message against the code lists that they are bound to.
//!
//! The `binding` module has worked out which bindings reach each declaration. This module applies
//! them, whatever the message's syntax:
//!
//! 1. A [`CliReader`] collects an element's run-time bindings from its `cli` attributes.
//! 2. A simple binding takes the element's or attribute's own [`BoundValue`]. A complex binding
//!    takes the values of several children, which [`Slots`] collects until the element ends.
//! 3. The [`BindingChecker`] finds the list through its cache, looks for an entry that has the
//!    values, and reports the result to the sink.

mod checker;
mod cli_attributes;
mod complex;
mod instance;
mod list_cache;
mod path_bindings;
mod problem;
mod simple;

pub(crate) use checker::BindingChecker;
pub(crate) use cli_attributes::{CliReader, report_lookalike};
pub(crate) use complex::{SlotSpan, Slots};
pub(crate) use path_bindings::{Ancestors, PlanRef};
pub(crate) use simple::BoundValue;
