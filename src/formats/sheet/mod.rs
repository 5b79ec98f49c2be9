//! Checks that CSV files and workbook sheets share, since people type both by hand.
//!
//! `titles` finds the header below any titles. `clean_and_check` then removes the rows that are not
//! entries, and warns of those that may not be. `AffectedRows` makes one finding for many rows.

mod affected_rows;
mod footnotes;
mod header;
mod headings_and_notes;
mod rows;
mod second_table;
mod titles;

#[cfg(feature = "workbook")]
pub(super) use affected_rows::AffectedRows;
pub(super) use header::REMOVE_TITLE;
pub(crate) use header::code_column_problem;
pub(super) use headings_and_notes::is_prose;
pub(super) use titles::{TOP_ROWS, TopRow, count_titles, no_header_at, report_titles};

use super::context::ListReadContext;
use crate::finding::{Fault, Place};
use crate::table::Table;

/// Removes the rows that are not entries, and warns of anything doubtful. `header` is the place of
/// the header row.
pub(super) fn clean_and_check(
    table: &mut Table,
    header: &Place,
    cx: &mut ListReadContext<'_>,
) -> Result<(), Fault> {
    cx.options.mark_code_column(table);
    header::check_header(table, header, cx);
    headings_and_notes::remove_headings_and_notes(table, cx);
    footnotes::remove_footnote_marks(table, cx)?;
    rows::check_rows(table, header, cx);
    cx.findings.extend(second_table::second_table_warning(table));
    Ok(())
}
