//! The lines of a MIME capture, of which only a bounded piece is ever held.

use std::io::{self, BufRead, Read};

/// A longer line comes in several pieces.
const PIECE_BYTES: u64 = 16 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Delimiter {
    Between,
    Closing,
}

pub(super) struct Lines<R> {
    input: R,
    piece: Vec<u8>,
    /// How much of the piece has been taken.
    taken: usize,
    starts_line: bool,
    number: u64,
    boundary: Option<Vec<u8>>,
}

impl<R: BufRead> Lines<R> {
    pub fn new(input: R) -> Self {
        Self { input, piece: Vec::new(), taken: 0, starts_line: true, number: 1, boundary: None }
    }

    /// Of the line that comes next.
    pub fn number(&self) -> u64 {
        self.number
    }

    pub fn end_at(&mut self, boundary: Vec<u8>) {
        self.boundary = Some(boundary);
    }

    /// What is left of the current piece; empty at the end of the capture.
    pub fn peek(&mut self) -> io::Result<&[u8]> {
        if self.taken == self.piece.len() {
            let is_first = self.number == 1 && self.starts_line;
            self.piece.clear();
            self.input.by_ref().take(PIECE_BYTES).read_until(b'\n', &mut self.piece)?;
            self.taken = if is_first && self.piece.starts_with(b"\xef\xbb\xbf") { 3 } else { 0 };
        }
        Ok(&self.piece[self.taken..])
    }

    /// Takes the rest of the piece that was peeked at.
    pub fn pass(&mut self) {
        self.take(self.piece.len() - self.taken);
    }

    fn take(&mut self, bytes: usize) {
        self.taken += bytes;
        self.starts_line = self.piece[..self.taken].ends_with(b"\n");
        self.number += u64::from(self.starts_line);
    }

    pub fn starts_line(&self) -> bool {
        self.starts_line
    }

    pub fn skip_blank(&mut self) -> io::Result<()> {
        while matches!(self.peek()?, piece @ [_, ..] if piece.trim_ascii().is_empty()) {
            self.pass();
        }
        Ok(())
    }

    /// RFC 2046, section 5.1.1.
    fn delimiter(&mut self) -> io::Result<Option<Delimiter>> {
        self.peek()?;
        let boundary = self.boundary.as_deref().filter(|_| self.starts_line);
        let rest = boundary.and_then(|boundary| {
            self.piece[self.taken..].strip_prefix(b"--")?.strip_prefix(boundary)
        });
        Ok(match rest.map(<[u8]>::trim_ascii_end) {
            Some(b"") => Some(Delimiter::Between),
            Some(b"--") => Some(Delimiter::Closing),
            _ => None,
        })
    }

    /// Moves past the next delimiter. `None` at the end of the capture.
    pub fn next_delimiter(&mut self) -> io::Result<Option<Delimiter>> {
        while !self.peek()?.is_empty() {
            let delimiter = self.delimiter()?;
            self.pass();
            if delimiter.is_some() {
                return Ok(delimiter);
            }
        }
        Ok(None)
    }

    /// Reads from the current part, which ends at a delimiter.
    pub fn read_content(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.delimiter()?.is_some() {
            return Ok(0);
        }
        let read = (&self.piece[self.taken..]).read(buffer)?;
        self.take(read);
        Ok(read)
    }

    pub fn drain(&mut self) -> io::Result<()> {
        io::copy(&mut self.input, &mut io::sink()).map(drop)
    }
}
