//! The whole text of a file, which turns offsets into places.

use std::ops::Range;
use std::sync::OnceLock;

use crate::finding::{Excerpt, Place, Position};

#[derive(Debug)]
pub(crate) struct SourceText {
    pub file: String,
    pub text: String,
    /// Where each line starts; worked out when a place is first needed.
    line_starts: OnceLock<Vec<usize>>,
}

impl SourceText {
    pub fn new(file: String, text: String) -> Self {
        Self { file, text, line_starts: OnceLock::new() }
    }

    /// The line of `offset`. LF, CR and CRLF each end a line.
    pub fn line(&self, offset: usize) -> u64 {
        self.line_starts().partition_point(|&start| start <= offset) as u64
    }

    pub fn place(&self, span: Range<usize>) -> Place {
        let start = self.text.floor_char_boundary(span.start);
        let end = self.text.floor_char_boundary(span.end).max(start);
        let line = self.line(start);
        let before = &self.text[self.line_starts()[line as usize - 1]..start];
        let position = Position { line, column: 1 + before.chars().count() as u64 };
        Place::at(&self.file, position, Some(Excerpt::around(&self.text, start..end)))
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(line_ends(self.text.as_bytes()).map(|at| at + 1)).collect()
        })
    }
}

/// The offset of the last byte of each line end: LF, CR or CRLF.
pub(crate) fn line_ends(bytes: &[u8]) -> impl Iterator<Item = usize> {
    memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"))
}
