//! OpenCoLi 0.1, and its successor OpenCodeList 0.2 and 0.3.
//!
//! The versions differ mostly in the names of fields, so each field is looked for under all of its
//! names. Only what is required depends on the version.

mod about;
mod beside;
mod cells;
mod columns;
mod fields;
mod keys;
mod read;
mod rows;
mod write;

pub(crate) use beside::has_metadata_beside;
pub(super) use read::read;
pub(super) use write::write;
