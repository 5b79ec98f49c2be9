//! Reads and writes CSV lists (Rules 5-1 to 5-4).
//!
//! `CsvLayout` finds the separator and the header, and `Records` gives the rows with their line
//! numbers. The checks that CSV shares with workbooks are in `sheet`.

mod layout;
mod read;
mod records;
mod write;

pub(super) use read::read;
pub(super) use write::write;
