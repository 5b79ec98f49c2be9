//! Turning byte offsets in a file's text into lines, columns and excerpts.

use std::ops::Range;
use std::sync::OnceLock;

use crate::finding::{Excerpt, Place, Position};

/// The decoded text of a file, with its name.
#[derive(Debug)]
pub(crate) struct SourceText {
    pub file: String,
    pub text: String,
    /// The line of the file on which the text starts.
    pub first_line: u64,
    /// The position at every `BLOCK_BYTES` bytes, computed when a place is first needed. Unlike a
    /// table of line starts, this is small for any text.
    blocks: OnceLock<Vec<Position>>,
}

const BLOCK_BYTES: usize = 1024;

fn count_chars(bytes: &[u8]) -> u64 {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u64
}

impl SourceText {
    pub fn new(file: String, text: String) -> Self {
        Self { file, text, first_line: 1, blocks: OnceLock::new() }
    }

    /// The line of `offset`. LF, CR and CRLF each end a line.
    pub fn line(&self, offset: usize) -> u64 {
        self.position(offset.min(self.text.len())).line
    }

    pub fn place(&self, span: Range<usize>) -> Place {
        let start = self.text.floor_char_boundary(span.start);
        let end = self.text.floor_char_boundary(span.end).max(start);
        Place::at(&self.file, self.position(start), Some(Excerpt::around(&self.text, start..end)))
    }

    fn position(&self, offset: usize) -> Position {
        let start = Position { line: self.first_line, column: 1 };
        let all_blocks = || {
            let mut blocks = vec![start];
            for block in 0..self.text.len() / BLOCK_BYTES {
                blocks.push(
                    self.after(blocks[block], block * BLOCK_BYTES..(block + 1) * BLOCK_BYTES),
                );
            }
            blocks
        };
        let before = if offset < BLOCK_BYTES {
            start
        } else {
            self.blocks.get_or_init(all_blocks)[offset / BLOCK_BYTES]
        };
        self.after(before, offset - offset % BLOCK_BYTES..offset)
    }

    /// The position at the end of `span`, which starts at `start`.
    fn after(&self, start: Position, span: Range<usize>) -> Position {
        // One more byte shows whether a CR at the end is that of a CRLF.
        let bytes = &self.text.as_bytes()[span.start..self.text.len().min(span.end + 1)];
        let (mut position, mut line_start) = (start, 0);
        // Line feeds alone can be counted without finding each.
        if memchr::memchr(b'\r', bytes).is_none()
            && let Some(last) = memchr::memrchr(b'\n', &bytes[..span.len()])
        {
            let line = start.line + memchr::memchr_iter(b'\n', &bytes[..=last]).count() as u64;
            return Position { line, column: 1 + count_chars(&bytes[last + 1..span.len()]) };
        }
        for end in line_ends(bytes).take_while(|&end| end < span.len()) {
            (position, line_start) = (Position { line: position.line + 1, column: 1 }, end + 1);
        }
        Position {
            column: position.column + count_chars(&bytes[line_start..span.len()]),
            ..position
        }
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
        let source = SourceText::new("t".to_owned(), format!("€\n{}", "é".repeat(3 * BLOCK_BYTES)));
        for chars in [0, BLOCK_BYTES / 2, BLOCK_BYTES, 3 * BLOCK_BYTES] {
            let place = source.place(4 + 2 * chars..4 + 2 * chars);
            assert_eq!((place.line, place.column), (Some(2), Some(1 + chars as u64)));
        }
    }
}
