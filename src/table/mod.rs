//! The model of a code list, whatever kind of file it came from.
//!
//! A `Table` holds a list's `Column`s, its `Cells`, its keys and its `ListMetadata`. The readers in
//! `formats` fill it, and `matching` searches it. `Entry` is the public view of one row.
//! `EqualityIndex` is the hash index behind every lookup by equality.

mod cells;
mod entry;
mod equality_index;
mod keyed_rows;
mod model;
mod period;
mod reference;
mod shape;

pub(crate) use cells::Cells;
pub use entry::Entry;
pub(crate) use equality_index::{EqualityIndex, WriteKey};
pub(crate) use keyed_rows::{KeyedRows, ParentEntry};
pub(crate) use model::{
    CODE, Column, Completeness, ForeignKey, FormatConventions, ListKey, ListMetadata, RANGE,
    SchemaType, Table, WellKnownColumn,
};
pub(crate) use period::ValidityPeriod;
pub(crate) use reference::{
    Cascade, CodeSelection, CodelistExtension, ExcludingConstraint, ListReference, SelectedCodes,
};
pub(crate) use shape::CellShape;
