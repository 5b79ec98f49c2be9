//! The sheets of an Excel workbook, as lists.

mod display;
mod grid;
mod marks;
mod read;
mod styles;

pub(super) use read::read;
