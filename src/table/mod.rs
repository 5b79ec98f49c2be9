//! What a code list is, whatever kind of file it came from: columns, cells and entries.

mod cells;
mod entry;
mod equality;
mod keyed;
mod model;
mod reference;

pub(crate) use cells::Cells;
pub use entry::Entry;
pub(crate) use equality::{EqualityIndex, WriteKey};
pub(crate) use keyed::{KeyedRows, Parent};
pub(crate) use model::{
    About, CODE, Column, Conventions, Extent, ForeignKey, Key, RANGE, SchemaType, Table, WellKnown,
};
pub(crate) use reference::{Cascade, Extension, Reference, SelectedCodes, Selection};
