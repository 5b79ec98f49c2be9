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
    /// How many characters come before each block, so that a column in a long line costs little.
    block_starts: OnceLock<Vec<usize>>,
}

const BLOCK: usize = 1024;

fn count_chars(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

impl SourceText {
    pub fn new(file: String, text: String) -> Self {
        Self { file, text, line_starts: OnceLock::new(), block_starts: OnceLock::new() }
    }

    /// The line of `offset`. LF, CR and CRLF each end a line.
    pub fn line(&self, offset: usize) -> u64 {
        self.line_starts().partition_point(|&start| start <= offset) as u64
    }

    pub fn place(&self, span: Range<usize>) -> Place {
        let start = self.text.floor_char_boundary(span.start);
        let end = self.text.floor_char_boundary(span.end).max(start);
        let line = self.line(start);
        let line_start = self.line_starts()[line as usize - 1];
        let before = if start - line_start <= BLOCK {
            count_chars(&self.text.as_bytes()[line_start..start])
        } else {
            self.chars_before(start) - self.chars_before(line_start)
        };
        let position = Position { line, column: 1 + before as u64 };
        Place::at(&self.file, position, Some(Excerpt::around(&self.text, start..end)))
    }

    fn chars_before(&self, offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        let block_starts = self.block_starts.get_or_init(|| {
            let mut starts = vec![0];
            for block in bytes.chunks(BLOCK) {
                starts.push(starts[starts.len() - 1] + count_chars(block));
            }
            starts
        });
        block_starts[offset / BLOCK] + count_chars(&bytes[offset - offset % BLOCK..offset])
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_far_into_a_line_count_characters() {
        let source = SourceText::new("t".to_owned(), format!("€\n{}", "é".repeat(3 * BLOCK)));
        for chars in [0, BLOCK / 2, BLOCK, 3 * BLOCK] {
            let place = source.place(4 + 2 * chars..4 + 2 * chars);
            assert_eq!((place.line, place.column), (Some(2), Some(1 + chars as u64)));
        }
    }
}
