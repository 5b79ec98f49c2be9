//! Finds the header row below a table's titles.
//!
//! Rule 5-2 puts the header first, so rows are skipped only when a later row is clearly the header.

use super::affected_rows::AffectedRows;
use super::rows::{is_header_word, is_number};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::formats::context::ListReadContext;
use crate::formats::options::ReadOptions;
use crate::hint_style::HintedSetting;
use crate::table::WellKnownColumn;

/// How many rows are searched for the header.
pub(in crate::formats) const TOP_ROWS: usize = 30;

/// One of the first non-blank rows, which may be a title, the header or an entry.
pub(in crate::formats) struct TopRow {
    pub line: u64,
    pub cells: Vec<String>,
}

impl TopRow {
    fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| cell.trim()).filter(|cell| !cell.is_empty())
    }

    fn width(&self) -> usize {
        self.filled().count()
    }

    /// Whether the row is a label and its value, such as "Revised:" and a date.
    fn is_labelled(&self) -> bool {
        self.width() == 2 && self.filled().next().is_some_and(|cell| cell.ends_with(':'))
    }

    /// The first cell that names a well-known column, or the user's code column.
    fn known_name(&self, options: &ReadOptions) -> Option<&str> {
        self.filled().find(|&cell| {
            WellKnownColumn::resembling(cell).is_some()
                || options.code_column.as_deref() == Some(cell)
        })
    }
}

/// How many of `rows` stand above the header.
pub(in crate::formats) fn count_titles(rows: &[TopRow], options: &ReadOptions) -> usize {
    // A title is narrower than its header, unless both are one cell.
    if rows.first().is_some_and(|first| {
        first.width() > 1
            && !first.is_labelled()
            && rows.iter().all(|row| row.width() <= first.width())
    }) {
        return 0;
    }
    (1..rows.len()).find(|&index| is_header(rows, index, options)).unwrap_or(0)
}

fn is_header(rows: &[TopRow], index: usize, options: &ReadOptions) -> bool {
    let (above, row, below) = (&rows[..index], &rows[index], &rows[index + 1..]);
    let known = row.known_name(options);
    // A header of two rows repeats the names that are merged down through both.
    let is_other_header =
        |title: &TopRow| title.known_name(options).is_some_and(|name| Some(name) != known);
    if above.iter().any(is_other_header) {
        return false;
    }
    if row.width() == 1 {
        let is_title = |title: &TopRow| {
            title.width() == 1
                && title.known_name(options).is_none()
                && (index == 1 || title.filled().all(|cell| cell.contains(' ')))
        };
        let names_codes = known.is_some_and(|name| {
            WellKnownColumn::resembling(name).is_none_or(|known| known == WellKnownColumn::Code)
        });
        return names_codes && above.iter().all(is_title) && below.iter().all(|r| r.width() <= 1);
    }
    if known.is_some() {
        return above.iter().all(|title| title.width() < row.width() || title.is_labelled());
    }
    above.iter().all(|title| title.width() == 1)
        && !row.filled().any(is_number)
        && (row.filled().any(is_header_word) || has_numeric_column(row, below))
}

/// Whether a cell of `row` has only numbers below it.
fn has_numeric_column(row: &TopRow, below: &[TopRow]) -> bool {
    row.cells.iter().enumerate().any(|(column, name)| {
        let entries = below.iter().filter(|entry| entry.width() > 1);
        let mut cells = entries.map(|entry| entry.cells.get(column)).peekable();
        !name.trim().is_empty()
            && cells.peek().is_some()
            && cells.all(|cell| cell.is_some_and(|cell| is_number(cell)))
    })
}

pub(in crate::formats) fn report_titles(
    titles: &[TopRow],
    file: &str,
    cx: &mut ListReadContext<'_>,
) {
    let mut affected = AffectedRows::default();
    for title in titles {
        affected.add(title.line, &title.filled().collect::<Vec<_>>().join(" "));
    }
    let setting = cx.limits.hint_style.name(HintedSetting::HeaderRow);
    let help = format!("remove them, or say which row is the header with {setting}");
    let what = "the titles above the header are skipped";
    cx.findings.extend(affected.finding(Rule::MisleadingHeader, file, what, &help));
}

/// The fault for a header row that the user gave and that has no cells.
pub(in crate::formats) fn no_header_at(line: u64, file: &str) -> Fault {
    let message = format!("row {line} is given as the header, but has no cells");
    Finding::new(Rule::CsvNoHeader, Place::in_file(file), message)
        .advise("rows count from 1, and blank ones count too")
        .into()
}
