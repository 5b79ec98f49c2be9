//! Detects the header of a second table below the first.

use super::affected_rows::AffectedRows;
use super::rows::{filled_cells, is_header_word, is_number};
use crate::finding::{Finding, Rule};
use crate::table::Table;

/// The kinds of character that the names of columns have, and that codes often lack.
#[derive(Clone, Copy, Default)]
struct WordTraits {
    has_letter: bool,
    has_lower: bool,
    has_space: bool,
}

impl WordTraits {
    fn with(mut self, cell: &str) -> Self {
        for c in cell.trim().chars() {
            self.has_letter |= c.is_alphabetic();
            self.has_lower |= c.is_lowercase();
            self.has_space |= c == ' ';
        }
        self
    }

    fn lacks_any_of(self, cell: &str) -> bool {
        let own = Self::default().with(cell);
        (own.has_letter && !self.has_letter)
            || (own.has_lower && !self.has_lower)
            || (own.has_space && !self.has_space)
    }
}

/// The warning that names each row that seems to start another table. The rows stay entries, since
/// a table may also be one list in several parts.
pub(super) fn second_table_warning(table: &Table) -> Option<Finding> {
    let (cells, column) = (&table.cells, table.code_column());
    let is_title = |row| table.columns.len() > 1 && filled_cells(table, row).nth(1).is_none();
    let (mut codes, mut headers) = (WordTraits::default(), AffectedRows::default());
    let (mut has_entries, mut follows_title) = (false, false);
    for row in 0..cells.len().saturating_sub(1) {
        if is_title(row) {
            follows_title = true;
            continue;
        }
        let is_set_apart = std::mem::take(&mut follows_title)
            || (row > 0 && cells.line(row) > cells.line(row - 1) + 1);
        let code = cells.text(row, column);
        let may_be_header = has_entries && (is_set_apart || codes.lacks_any_of(code));
        if may_be_header && is_header(table, row, codes, is_set_apart) {
            headers.add(cells.line(row), &filled_cells(table, row).collect::<Vec<_>>().join(", "));
        } else {
            (codes, has_entries) = (codes.with(code), true);
        }
    }
    headers.finding(
        Rule::MisleadingHeader,
        &table.place.file,
        "a second table seems to start here, but its header and rows are read as entries of the first",
        "if it is another list, move it to a sheet or file of its own",
    )
}

/// `codes` describes the codes above `row`. A row is set apart by a blank row or a title above it.
fn is_header(table: &Table, row: usize, codes: WordTraits, is_set_apart: bool) -> bool {
    let Some(first) = filled_cells(table, row).next() else { return false };
    if filled_cells(table, row).any(is_number) {
        return false;
    }
    let column = table.code_column();
    let code = Some(table.cells.text(row, column)).filter(|code| !code.is_empty()).unwrap_or(first);
    let is_unlike_codes = codes.lacks_any_of(code);
    let names = filled_cells(table, row).filter(|cell| is_header_word(cell)).count();
    let repeats_name = table.cells.row(row).zip(&table.columns).any(|(cell, column)| {
        cell.is_some_and(|cell| !cell.is_empty() && cell.trim().eq_ignore_ascii_case(&column.name))
    });
    let has_names = names > 1 || repeats_name;
    if !is_set_apart {
        return is_unlike_codes && has_names;
    }
    let below = table.cells.text(row + 1, column);
    let has_code_below = table.columns.len() > 1 && !codes.lacks_any_of(below);
    // A list of numbers or capitals may end with codes such as NA, but hardly with words.
    let starts_words = !codes.has_lower
        && [code, below].iter().all(|cell| WordTraits::default().with(cell).has_lower);
    has_names || (is_unlike_codes && (names > 0 || has_code_below || starts_words))
}
