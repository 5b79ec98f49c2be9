//! The cells of a list, packed into one string.

use crate::finding::{Fault, Place};
use crate::source::{Limit, Limits};

/// The bit that marks a cell as undefined, in that cell's item of `Cells::ends`.
const UNDEFINED: u32 = 1 << 31;

/// The rows of a table. A cell is undefined when the file omits it, which differs from empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cells {
    text: String,
    /// Where each cell ends in `text`, row by row.
    ends: Vec<u32>,
    /// The line of each row in its file.
    lines: Vec<u32>,
    width: usize,
}

impl Cells {
    pub fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    /// Adds a row, which is cut or padded with undefined cells to the width.
    pub fn push<'a>(
        &mut self,
        row: impl IntoIterator<Item = Option<&'a str>>,
        line: u64,
        file: &str,
        limits: &Limits,
    ) -> Result<(), Fault> {
        self.append(row, line);
        // A small file can describe a large table: wide and sparse, or made by extension.
        let size = self.text.len() + size_of::<u32>() * (self.ends.len() + self.lines.len());
        if size >= UNDEFINED as usize || !limits.allows(Limit::ListSize, size) {
            return Err(limits.exceeded(Limit::ListSize, "the table", Place::on_line(file, line)));
        }
        Ok(())
    }

    /// A copy of some of the rows.
    pub fn copy_rows(&self, rows: &[usize]) -> Self {
        let mut part = Self::new(self.width);
        for &row in rows {
            part.append(self.row(row), self.line(row));
        }
        part
    }

    fn append<'a>(&mut self, row: impl IntoIterator<Item = Option<&'a str>>, line: u64) {
        for cell in row.into_iter().chain(std::iter::repeat(None)).take(self.width) {
            self.text.push_str(cell.unwrap_or_default());
            self.ends.push(self.text.len() as u32 | if cell.is_none() { UNDEFINED } else { 0 });
        }
        self.lines.push(line.try_into().unwrap_or(u32::MAX));
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.lines.len()
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub fn line(&self, row: usize) -> u64 {
        self.lines[row].into()
    }

    /// The cell, unless it is undefined.
    #[inline]
    pub fn get(&self, row: usize, column: usize) -> Option<&str> {
        let index = row * self.width + column;
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous] & !UNDEFINED);
        let end = self.ends[index];
        (end & UNDEFINED == 0).then(|| &self.text[start as usize..end as usize])
    }

    /// The cell; an undefined one is empty.
    #[inline]
    pub fn text(&self, row: usize, column: usize) -> &str {
        self.get(row, column).unwrap_or_default()
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = Option<&str>> {
        (0..self.width).map(move |column| self.get(row, column))
    }

    /// The cells of a row in these columns; an undefined one is empty.
    pub fn in_columns(&self, row: usize, columns: &[usize]) -> impl Iterator<Item = &str> + Clone {
        columns.iter().map(move |&column| self.text(row, column))
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(move |row| self.text(row, column))
    }
}
