//! The bytes of a file or of one of its parts: a [`Stream`] while wrappings are removed, and a
//! [`MessageBytes`] once it is known to be XML or JSON.

use std::io::{self, BufRead, Read};

use encoding_rs::Encoding;

use super::xop::Includes;
use crate::finding::{Fault, Place};
use crate::source::{decode_first_bytes, unreadable};

/// So many bytes are read at a time, and a longer line is seen in several pieces.
pub(super) const PIECE_BYTES: usize = 16 << 10;
/// So many bytes show what a stream is.
const FIRST_BYTES: usize = 1 << 10;
/// The most that is ever looked ahead.
pub(super) const MOST_AHEAD: usize = 1 << 20;

/// The XML or JSON of a message, after gzip and MIME have been removed.
pub(super) struct MessageBytes<'a> {
    pub bytes: Box<dyn Read + 'a>,
    /// The line of the file on which it starts.
    pub first_line: u64,
    /// The encoding that its headers state.
    pub charset: Option<&'static Encoding>,
    /// Where its `xop:Include` elements are noted, if other parts came with it.
    pub includes: Option<&'a mut Includes>,
}

/// Bytes that can be looked at before they are taken, and whose lines are counted.
pub(super) struct Stream<'a> {
    input: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    taken: usize,
    /// How the input ended. A failure is given after the bytes before it, and to each later read.
    end: Option<Result<(), Fault>>,
    file: &'a str,
    line: u64,
}

impl<'a> Stream<'a> {
    /// `file` and `line` are the place that findings give for the first byte.
    pub fn new(input: impl Read + 'a, file: &'a str, line: u64) -> Self {
        Self { input: Box::new(input), buffer: Vec::new(), taken: 0, end: None, file, line }
    }

    pub fn file(&self) -> &'a str {
        self.file
    }

    pub fn line(&self) -> u64 {
        self.line
    }

    pub fn place(&self) -> Place {
        Place::on_line(self.file, self.line)
    }

    /// At least `bytes` bytes, unless the stream ends before that.
    pub fn peek(&mut self, bytes: usize) -> Result<&[u8], Fault> {
        if self.buffer.len() - self.taken < bytes && self.end.is_none() {
            self.buffer.drain(..std::mem::take(&mut self.taken));
            let wanted = bytes.max(PIECE_BYTES);
            self.buffer.reserve(PIECE_BYTES);
            self.end = match self.input.by_ref().take(wanted as u64).read_to_end(&mut self.buffer) {
                Ok(read) => (read < wanted).then_some(Ok(())),
                Err(error) => Some(Err(unreadable(self.file, &error))),
            };
        }
        match (&self.buffer[self.taken..], &self.end) {
            ([], Some(Err(fault))) => Err(fault.clone()),
            (rest, _) => Ok(rest),
        }
    }

    /// At most `bytes` bytes.
    pub fn peek_up_to(&mut self, bytes: usize) -> Result<&[u8], Fault> {
        self.peek(bytes).map(|rest| &rest[..rest.len().min(bytes)])
    }

    /// Enough bytes to show what comes next, even after much white space.
    pub fn first_bytes(&mut self) -> Result<&[u8], Fault> {
        let mut bytes = FIRST_BYTES;
        while bytes < MOST_AHEAD && decode_first_bytes(self.peek_up_to(bytes)?).trim().is_empty() {
            bytes *= 4;
        }
        self.peek_up_to(bytes)
    }

    /// The next line with its line break, or a piece of it.
    pub fn peek_line(&mut self) -> Result<&[u8], Fault> {
        let rest = self.peek_up_to(PIECE_BYTES)?;
        Ok(memchr::memchr(b'\n', rest).map_or(rest, |end| &rest[..=end]))
    }

    /// Takes bytes that have been peeked at.
    pub fn skip(&mut self, bytes: usize) {
        let skipped = &self.buffer[self.taken..][..bytes];
        self.line += memchr::memchr_iter(b'\n', skipped).count() as u64;
        self.taken += bytes;
    }

    pub fn skip_line(&mut self) -> Result<(), Fault> {
        loop {
            let piece = self.peek_line()?;
            let (length, is_last) = (piece.len(), matches!(piece, [] | [.., b'\n']));
            self.skip(length);
            if is_last {
                return Ok(());
            }
        }
    }

    pub fn skip_blank_lines(&mut self) -> Result<(), Fault> {
        // In UTF-16, a line feed is only half of a character.
        while !self.peek_up_to(2)?.contains(&0) {
            match self.peek_line()? {
                line @ [_, ..] if line.trim_ascii().is_empty() => {
                    let length = line.len();
                    self.skip(length);
                }
                _ => break,
            }
        }
        Ok(())
    }

    pub fn skip_to_end(&mut self) -> Result<(), Fault> {
        while let length @ 1.. = self.peek(1)?.len() {
            self.skip(length);
        }
        Ok(())
    }

    /// The bytes that are left, without the cost of counting their lines.
    pub fn into_rest(mut self) -> Box<dyn Read + 'a> {
        if let Some(Err(_)) = self.end {
            return Box::new(self);
        }
        self.buffer.drain(..self.taken);
        let buffered = io::Cursor::new(self.buffer);
        if self.end.is_some() { Box::new(buffered) } else { Box::new(buffered.chain(self.input)) }
    }
}

/// A fault as the error of a read, from which `unreadable` takes it again.
pub(super) fn read_error(fault: Fault) -> io::Error {
    io::Error::other(*fault)
}

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(buffer)?;
        self.skip(read);
        Ok(read)
    }
}

impl BufRead for Stream<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1).map_err(read_error)
    }

    fn consume(&mut self, bytes: usize) {
        self.skip(bytes);
    }
}
