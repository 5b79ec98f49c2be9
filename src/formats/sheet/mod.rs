//! What CSV files and the sheets of workbooks share: a header row, and rows that people typed.

mod asides;
mod footnotes;
mod header;
mod remarks;
mod rows;
mod titles;

pub(super) use asides::is_prose;
pub(super) use header::REMOVE_TITLE;
pub(crate) use header::header_doubt;
#[cfg(feature = "workbook")]
pub(super) use remarks::Remarks;
pub(super) use titles::{TOP_ROWS, TopRow, count_titles, no_header_at, report_titles};

use super::reading::Context;
use crate::finding::{Fault, Place};
use crate::table::Table;

/// Takes out what is no entry, and reports all that is doubtful. The header is at `header`.
pub(super) fn review(table: &mut Table, header: &Place, cx: &mut Context<'_>) -> Result<(), Fault> {
    cx.options.mark_code_column(table);
    header::review_header(table, header, cx);
    asides::review_asides(table, cx);
    footnotes::remove_footnote_marks(table, cx)?;
    rows::review_rows(table, header, cx);
    Ok(())
}
