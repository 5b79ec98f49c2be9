//! What CSV files and the sheets of workbooks share: a header row, and rows that people typed.

mod header;
mod rows;

pub(super) use header::REMOVE_TITLE;
pub(crate) use header::{header_doubt, review_header};
pub(crate) use rows::review_rows;
