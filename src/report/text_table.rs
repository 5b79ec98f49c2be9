//! Aligned tables for a terminal.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::text::{printable, truncate};

/// The most characters of one cell that are shown.
const CELL_CHARS: usize = 100;

/// Rows of text that display with their columns aligned.
pub(crate) struct TextTable {
    /// The header, and then the rows.
    rows: Vec<Vec<String>>,
    /// The columns that align to the right.
    right_aligned: &'static [usize],
    cell_chars: usize,
}

impl TextTable {
    pub fn new<S: AsRef<str>>(
        header: impl IntoIterator<Item = S>,
        numeric: &'static [usize],
    ) -> Self {
        let mut grid = Self { rows: Vec::new(), right_aligned: numeric, cell_chars: CELL_CHARS };
        grid.push(header);
        grid
    }

    /// Shows each cell whole, for text that the user will copy.
    pub fn uncut(self) -> Self {
        Self { cell_chars: usize::MAX, ..self }
    }

    pub fn push<S: AsRef<str>>(&mut self, row: impl IntoIterator<Item = S>) {
        self.rows.push(
            row.into_iter()
                .map(|cell| printable(&truncate(cell.as_ref(), self.cell_chars)).into_owned())
                .collect(),
        );
    }
}

impl fmt::Display for TextTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width =
            |column: usize| self.rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
        let widths: Vec<_> = (0..self.rows[0].len()).map(width).collect();
        let rule: Vec<_> = self.rows[0].iter().map(|name| "-".repeat(name.width())).collect();
        for row in [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]) {
            let pad = |(column, cell): (usize, &String)| {
                let padding = " ".repeat(widths[column] - cell.width());
                if self.right_aligned.contains(&column) {
                    padding + cell
                } else {
                    format!("{cell}{padding}")
                }
            };
            writeln!(
                f,
                "{}",
                row.iter().enumerate().map(pad).collect::<Vec<_>>().join("  ").trim_end()
            )?;
        }
        Ok(())
    }
}
