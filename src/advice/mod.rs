//! Explains why values did not match a list, and what to do about it.
//!
//! `advise` gives the `Advice` for values that matched no entry: a help text, the cells that may
//! have been meant, and a fix if the cause is plain. This module also words the findings for an `UnmatchableQuery`, and the
//! warnings about comparisons that may not work as the list's author intended.

mod candidates;
mod describe;
mod difference;
mod no_match;
mod unmatchable;
mod warnings;

pub(crate) use describe::describe_range;
pub(crate) use no_match::{SearchEffort, advise, exclusion};
pub(crate) use warnings::unintended_column;
