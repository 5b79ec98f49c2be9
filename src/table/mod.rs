//! What a code list is, whatever kind of file it came from: columns, cells and entries.

mod cells;
mod entry;
mod equality;
mod keyed;
mod model;
mod period;
mod reference;
mod shape;

pub(crate) use cells::Cells;
pub use entry::Entry;
pub(crate) use equality::{EqualityIndex, WriteKey};
pub(crate) use keyed::{KeyedRows, Parent};
pub(crate) use model::{
    About, CODE, Column, Conventions, Extent, ForeignKey, Key, RANGE, SchemaType, Table, WellKnown,
};
pub(crate) use period::Period;
pub(crate) use reference::{Cascade, Extension, Reference, SelectedCodes, Selection};
pub(crate) use shape::Shape;
