//! Reads OpenCoLi 0.1 and its successor OpenCodeList 0.2 to 0.4, and writes OpenCodeList 0.3.
//!
//! The versions differ mostly in the names of fields, so each field is looked for under all of its
//! names. For `check`, `conformance` also compares the file with the grammar of its own version. A
//! `FileReader` holds the state for one file, and a `TypedColumn` says how a column's cells are
//! read.

mod cells;
mod columns;
mod conformance;
mod csv_rows;
mod file_reader;
mod grammar;
mod identification;
mod keys;
mod read;
mod rfc3339;
mod rows;
mod write;

pub(crate) use csv_rows::has_metadata_beside;
pub(super) use read::read;
pub(super) use write::write;
