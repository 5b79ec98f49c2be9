//! The cells that a wrong value may have been meant to be, each with its meaning.

use hashbrown::HashSet;

use crate::table::{Table, WellKnownColumn};
use crate::text::{fold_name, printable, quote, truncate};
use crate::value::WhiteSpace;

/// The most cells that are suggested. It equals the most items that `quote_all` lists.
pub(super) const MAX_SUGGESTIONS: usize = 12;

/// The most characters of a meaning that are shown.
const MAX_MEANING_CHARS: usize = 80;

/// What the name of a column of meanings ends with, the likeliest first.
const MEANING_WORDS: [&str; 8] =
    ["definition", "name", "meaning", "description", "desc", "label", "title", "text"];

/// Distinct cells of one column that are equally likely to be the one that was meant.
pub(super) struct Candidates<'a> {
    table: &'a Table,
    column: usize,
    /// The first row that has each cell.
    rows: Vec<usize>,
}

impl<'a> Candidates<'a> {
    /// `None` if there is no row.
    pub fn of(table: &'a Table, column: usize, mut rows: Vec<usize>) -> Option<Self> {
        let mut seen = HashSet::new();
        rows.retain(|&row| seen.insert(table.cells.text(row, column)));
        (!rows.is_empty()).then_some(Self { table, column, rows })
    }

    pub fn first(&self) -> &'a str {
        self.table.cells.text(self.rows[0], self.column)
    }

    /// The cell, unless several tie.
    pub fn only(&self) -> Option<&'a str> {
        (self.rows.len() == 1).then(|| self.first())
    }

    pub fn suggestions(&self) -> Vec<String> {
        let rows = self.rows.iter().take(MAX_SUGGESTIONS);
        rows.map(|&row| self.table.cells.text(row, self.column).to_owned()).collect()
    }

    /// As in `"13A" (Aggravated assault), "13B" (Simple assault)`. A long series ends with a count.
    pub fn describe(&self) -> String {
        let meanings = meaning_column(self.table).filter(|&column| column != self.column);
        let describe = |&row: &usize| {
            let cell = self.table.cells.text(row, self.column);
            let meaning = meanings.map_or("", |column| self.table.cells.text(row, column).trim());
            if meaning.is_empty() || meaning == cell {
                return quote(cell);
            }
            let meaning = truncate(meaning, MAX_MEANING_CHARS);
            format!("{} ({})", quote(cell), printable(&WhiteSpace::Collapse.apply(&meaning)))
        };
        let named: Vec<_> = self.rows.iter().take(MAX_SUGGESTIONS).map(describe).collect();
        match self.rows.len() - named.len() {
            0 => named.join(", "),
            more => format!("{} and {more} more", named.join(", ")),
        }
    }
}

/// The column that says what the entries mean: by its name, or else the first with words in it.
pub(super) fn meaning_column(table: &Table) -> Option<usize> {
    let has_words = |&column: &usize| {
        table
            .cells
            .column(column)
            .take(MAX_SUGGESTIONS)
            .any(|cell| cell.contains(char::is_alphabetic))
    };
    let others = (0..table.columns.len()).filter(|&column| {
        column != table.code_column() && table.columns[column].well_known.is_none()
    });
    let named = |word: &str| {
        others.clone().find(|&column| fold_name(&table.columns[column].name).ends_with(word))
    };
    (table.well_known(WellKnownColumn::Definition).filter(has_words))
        .or_else(|| MEANING_WORDS.into_iter().find_map(named))
        .or_else(|| others.clone().find(has_words))
        .or_else(|| table.well_known(WellKnownColumn::Definition))
}
