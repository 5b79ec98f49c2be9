//! Code lists: one table model, a reader for each kind of file, indexes, and writers.

mod advice;
mod cells;
mod entry;
mod extend;
mod incomplete;
mod index;
mod keyed;
mod local;
mod matcher;
mod read;
mod reference;
mod registry;
mod search;
mod suggest;
mod supply;
mod table;
#[cfg(test)]
mod tests;
mod unresolved;
mod unused;
mod write;

pub(crate) use advice::{Effort, advise, describe_range};
pub(crate) use cells::Cells;
pub use entry::{ColumnValue, Entry};
pub(crate) use extend::needs_other_lists;
pub(crate) use incomplete::IncompleteMatcher;
pub(crate) use index::Interval;
pub(crate) use keyed::{KeyedRows, Parent};
pub(crate) use local::{locally_spelled, spelling_hint};
pub(crate) use matcher::{CODE, List, Matcher, Query, RANGE, Unmatchable};
pub(crate) use read::{
    Contents, Context, Mode, has_metadata_beside, import, is_list_root, review_header, review_rows,
};
pub(crate) use registry::{Found, Registry, Resolution, no_list};
pub(crate) use suggest::Spellings;
pub(crate) use supply::Supply;
pub(crate) use table::{About, Column, ForeignKey, Kind, Table, WellKnown};
pub(crate) use unresolved::Unresolved;
pub(crate) use unused::NearMiss;
pub(crate) use write::convert;
pub use write::{Conversion, ConvertOptions, ListFormat};
