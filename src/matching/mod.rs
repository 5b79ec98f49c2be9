//! From values to the entries that they match: the matcher, and its indexes.

mod incomplete;
mod lack;
mod lapsed;
mod matcher;
mod members;
mod range;
mod rank;
mod search;
mod spellings;
#[cfg(test)]
mod tests;

pub(crate) use incomplete::{IncompleteMatch, IncompleteMatcher};
pub(crate) use lapsed::LapsedMatch;
pub(crate) use matcher::{List, Matcher, Query, Unmatchable};
pub(crate) use range::Interval;
pub(crate) use search::{Test, UnreadableCells};
pub(crate) use spellings::{SHORT_LIST, Spellings, latin_twin};
