//! Reads CSV records with their line numbers, and counts blank rows.

use csv::{ReaderBuilder, StringRecord};

/// The records of a text, each with the line on which it starts.
pub(super) struct Records<'a> {
    text: &'a str,
    pub reader: csv::Reader<&'a [u8]>,
    pub record: StringRecord,
    pub line: u64,
    /// The offset up to which `line` has counted line ends.
    counted_to: usize,
    /// The blank rows that were skipped so far.
    pub blank: Option<BlankRows>,
}

/// The line of the first blank row, and the number of blank rows.
pub(super) struct BlankRows {
    pub line: u64,
    pub rows: usize,
}

pub(super) fn count_line_ends(text: &[u8]) -> u64 {
    crate::source::line_ends(text).count() as u64
}

impl<'a> Records<'a> {
    pub(super) fn new(text: &'a str, separator: u8, line: u64) -> Self {
        let reader = ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        Self { text, reader, record: StringRecord::new(), line, counted_to: 0, blank: None }
    }

    /// The offset at which the current record starts.
    pub(super) fn start(&self) -> usize {
        self.counted_to
    }

    /// Moves to the next record that is not blank.
    pub(super) fn advance(&mut self) -> bool {
        loop {
            // The reader passes over empty lines, and leaves the LF of a CRLF for the next record.
            let bytes = self.text.as_bytes();
            let from = self.reader.position().byte() as usize;
            let from = from + usize::from(from > 0 && bytes[from - 1..].starts_with(b"\r\n"));
            let start = from
                + bytes[from..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
            self.line += count_line_ends(&bytes[self.counted_to..start]);
            self.counted_to = start;
            if start > from {
                let empty_lines = count_line_ends(&bytes[from..start]);
                self.blank
                    .get_or_insert(BlankRows { line: self.line - empty_lines, rows: 0 })
                    .rows += empty_lines as usize;
            }
            // Valid UTF-8 in memory, of any row length, gives no error.
            if !self.reader.read_record(&mut self.record).unwrap_or(false) {
                return false;
            }
            // A quoted empty cell was written on purpose.
            let written = &bytes[start..self.reader.position().byte() as usize];
            if !self.record.as_slice().trim().is_empty()
                || (self.record.len() == 1 && written.starts_with(b"\""))
            {
                return true;
            }
            self.blank.get_or_insert(BlankRows { line: self.line, rows: 0 }).rows += 1;
        }
    }
}
