//! Reads each visible sheet of an Excel workbook as a list.
//!
//! `calamine` gives the values, which fill a `SheetGrid`. `WorkbookFormatting` adds what `calamine`
//! omits: struck-out text, superscripts, and hidden rows and columns. The grid then becomes a table,
//! with the same checks as CSV.

mod cell_text;
mod formatting;
mod grid;
mod read;
mod styles;

pub(super) use read::read;
