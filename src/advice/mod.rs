//! Explains why values did not match a list, and what to do about it.
//!
//! `advise` gives the `Advice` for values that matched no entry: a help text, and the cells that
//! were probably meant. This module also words the findings for an `UnmatchableQuery`, and the
//! warnings about comparisons that may not work as the list's author intended.

mod describe;
mod difference;
mod no_match;
mod unmatchable;
mod warnings;

pub(crate) use describe::describe_range;
pub(crate) use no_match::{SearchEffort, advise};
pub(crate) use warnings::unintended_column;
