//! Reads OpenCoLi 0.1 and its successor OpenCodeList 0.2 to 0.4, and writes OpenCodeList 0.3.
//!
//! The versions differ mostly in the names of fields, so each field is looked for under all of its
//! names. For `check`, `conformance` also compares the file with the grammar of its own version. A
//! `FileReader` holds the state for one file, and a `TypedColumn` says how a column's cells are
//! read.

mod about;
mod beside;
mod cells;
mod columns;
mod conformance;
mod file_reader;
mod grammar;
mod keys;
mod moment;
mod read;
mod rows;
mod write;

pub(crate) use beside::has_metadata_beside;
pub(super) use read::read;
pub(super) use write::write;
