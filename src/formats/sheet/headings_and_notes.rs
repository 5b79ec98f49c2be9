//! Detects section headings between the entries of a table, and notes below them.

use super::affected_rows::AffectedRows;
use super::rows::{filled_cells, total_label};
use crate::finding::Rule;
use crate::formats::context::ListReadContext;
use crate::table::Table;

const NOTE_WORDS: [&str; 8] =
    ["note", "notes", "source", "sources", "footnote", "footnotes", "legend", "nb"];

/// How sure it is that a row is a heading or a note, and not an entry.
#[derive(Clone, Copy, PartialEq, Eq)]
enum NonEntry {
    /// The row is left out, so that its text is not accepted as a code.
    Certain,
    /// The row is kept as an entry, with a warning.
    Possible,
}

/// How the codes of the rows that are surely entries are spelled.
#[derive(Default)]
struct CodeSpelling {
    longest: usize,
    has_space: bool,
    has_letter: bool,
    has_lower: bool,
}

/// Whether a cell that is alone in its row reads as words rather than as a code.
pub(in crate::formats) fn is_prose(cell: &str) -> bool {
    let cell = cell.trim();
    let is_word = cell.chars().filter(|c| c.is_alphabetic()).count() >= 4;
    is_word && (cell.contains(' ') || cell.ends_with(':') || cell.contains(char::is_lowercase))
}

fn starts_as_note(cell: &str) -> bool {
    let is_labelled = cell.split_once(':').is_some_and(|(label, rest)| {
        NOTE_WORDS.iter().any(|word| label.trim().eq_ignore_ascii_case(word))
            && (rest.is_empty() || rest.starts_with(' '))
    });
    is_labelled || (cell.starts_with(['*', '†', '‡', '©']) && cell.contains(' ') && is_prose(cell))
}

/// Whether the row has at most one cell with text.
fn has_single_cell(table: &Table, row: usize) -> bool {
    filled_cells(table, row).nth(1).is_none()
}

/// A quick test that nearly all entries fail, and that every heading and note passes.
fn may_be_non_entry(table: &Table, row: usize) -> bool {
    let is_word = |cell: &str| {
        !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_graphic() && byte != b':')
    };
    let mut cells = table.cells.row(row).flatten();
    let has_plain_start = cells.next().is_some_and(is_word);
    !has_plain_start || (table.columns.len() > 1 && cells.all(|cell| cell.trim_start().is_empty()))
}

impl CodeSpelling {
    fn of(table: &Table) -> Self {
        let (mut spelling, column) = (Self::default(), table.code_column());
        let rows = 0..table.cells.len();
        // With one column, every row has a single cell, so the first half is taken as the sample.
        let is_entry = |row: usize| match table.columns.len() {
            1 => row < table.cells.len().div_ceil(2),
            _ => !has_single_cell(table, row),
        };
        for code in rows.filter(|&row| is_entry(row)).map(|row| table.cells.text(row, column)) {
            if !starts_as_note(code) {
                spelling.longest = spelling.longest.max(code.len());
                spelling.has_space |= code.trim().contains(' ');
                spelling.has_letter |= code.contains(char::is_alphabetic);
                spelling.has_lower |= code.contains(char::is_lowercase);
            }
        }
        spelling
    }

    /// `None` if the row looks like an entry.
    fn classify_row(&self, table: &Table, row: usize) -> Option<NonEntry> {
        let text = filled_cells(table, row).next()?;
        if starts_as_note(text) {
            return Some(NonEntry::Certain);
        }
        if !has_single_cell(table, row) || self.longest == 0 || total_label(table, row).is_some() {
            return None;
        }
        if table.columns.len() == 1 {
            let is_sentence = text.split(' ').count() >= 4 && text.len() > 2 * self.longest;
            return (is_sentence && !self.has_space).then_some(NonEntry::Possible);
        }
        if table.cells.text(row, table.code_column()).trim().is_empty() {
            // A lone number may be the end of an open range.
            let is_number = text.contains(char::is_numeric) && !text.contains(char::is_alphabetic);
            return (!is_number).then_some(NonEntry::Possible);
        }
        let is_unlike = (text.contains(' ') && !self.has_space)
            || (text.contains(char::is_lowercase) && !self.has_lower)
            || (text.contains(' ') && text.len() > 2 * self.longest);
        if is_prose(text) && is_unlike {
            // "Other" and "Not known" may well be codes that have no definition.
            let is_phrase = text.split(' ').count() > 2 || text.ends_with(':');
            return Some(if is_phrase { NonEntry::Certain } else { NonEntry::Possible });
        }
        let is_long_word = text.len() > self.longest + 2 && text.chars().all(char::is_alphabetic);
        let is_odd = is_long_word
            || (is_prose(text) && text.contains(' '))
            || (text.len() > 3 && text.contains(char::is_alphabetic) && !self.has_letter);
        is_odd.then_some(NonEntry::Possible)
    }
}

pub(super) fn remove_headings_and_notes(table: &mut Table, cx: &mut ListReadContext<'_>) {
    if !(0..table.cells.len()).any(|row| may_be_non_entry(table, row)) {
        return;
    }
    let spelling = CodeSpelling::of(table);
    let non_entries: Vec<_> =
        (0..table.cells.len()).map(|row| spelling.classify_row(table, row)).collect();
    let last_entry = non_entries.iter().rposition(Option::is_none);
    let [mut headings, mut notes, mut doubtful] = <[AffectedRows; 3]>::default();
    for (row, non_entry) in non_entries.iter().enumerate() {
        let affected = match non_entry {
            None => continue,
            Some(NonEntry::Possible) => &mut doubtful,
            Some(NonEntry::Certain) if Some(row) < last_entry => &mut headings,
            Some(NonEntry::Certain) => &mut notes,
        };
        affected
            .add(table.cells.line(row), &filled_cells(table, row).collect::<Vec<_>>().join(" "));
    }
    let fill = "if such a row is an entry, fill another of its cells";
    for (affected, what, help) in [
        (headings, "section headings are left out", fill),
        (notes, "closing notes are left out", fill),
        (
            doubtful,
            "rows that look like section headings or closing notes are read as entries",
            "if such a row is no entry, remove it",
        ),
    ] {
        cx.findings.extend(affected.finding(Rule::MisleadingHeader, &table.place.file, what, help));
    }
    if non_entries.contains(&Some(NonEntry::Certain)) {
        let rows = 0..table.cells.len();
        let entries: Vec<_> =
            rows.filter(|&row| non_entries[row] != Some(NonEntry::Certain)).collect();
        table.cells = table.cells.copy_rows(&entries);
    }
}
