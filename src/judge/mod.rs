//! The verdict on a message's bindings, whatever its syntax.
//!
//! A reader of some syntax walks the message, and shows each element and attribute here as a
//! [`Node`].

mod bindings;
mod enumerated;
mod narrow;
mod node;
mod problem;
mod remarks;
mod root;
mod roots;
mod run_time;
mod slots;
mod subject;
mod typing;
mod used;
mod verdict;

pub(crate) use bindings::{Content, judge_attribute, judge_element};
pub(crate) use narrow::Ancestry;
pub(crate) use node::{Node, Remark};
pub(crate) use remarks::{Remarks, cli_element, not_nillable, undeclared_attribute};
pub(crate) use root::{Root, Standing};
pub(crate) use roots::Judged;
pub(crate) use run_time::{CliReader, lookalike};
pub(crate) use slots::{SlotSpan, Slots};
pub(crate) use typing::{PlanRef, Retyper, unknown_type};
pub(crate) use verdict::Judge;
