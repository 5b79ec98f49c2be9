//! Indexes from the keys of values to rows. They know nothing of types or columns.

mod equality;
mod range;
mod rank;

pub(super) use equality::{EqualityIndex, WriteKey};
pub(crate) use range::Interval;
pub(super) use range::RangeIndex;
