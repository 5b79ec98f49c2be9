//! The sheets of an Excel workbook, as lists.

mod display;
mod read;

pub(super) use read::read;
