//! Finds the entries of a list that values match (Rule 4-16).
//!
//! An `IndexedList` is a `Table` with the indexes built for it so far. Given one `ColumnQuery` for
//! each column/value pair of a binding, it makes a `Matcher`, which can then match any number of
//! values. A matcher turns each pair into `ColumnTest`s, and answers them from a `RowIndex`.
//! `SpellingIndex` serves only to suggest a cell for a value that matched none.

mod btree;
mod incomplete;
mod matcher;
mod member_index;
mod missing_part;
mod not_in_force;
mod range_index;
mod row_index;
mod spelling_index;
#[cfg(test)]
mod tests;

pub(crate) use incomplete::{IncompleteMatch, IncompleteMatcher};
pub(crate) use matcher::{ColumnQuery, IndexedList, Matcher, UnmatchableQuery};
pub(crate) use not_in_force::NotInForceMatch;
pub(crate) use range_index::Interval;
pub(crate) use row_index::{ColumnTest, UnreadableCells};
pub(crate) use spelling_index::{MAX_SCANNED_ROWS, SpellingIndex, ascii_lookalike};
