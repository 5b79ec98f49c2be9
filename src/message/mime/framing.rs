//! Readers that end where one part or one chunked body ends, and leave the rest in the stream.

use std::io::{self, Read};

use memchr::memmem::Finder;

use super::starts::{LOOK_BYTES, is_further_capture};
use crate::finding::{Finding, Rule};
use crate::message::input::{Stream, read_error};

/// What ended a part.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PartEnd {
    Delimiter,
    ClosingDelimiter,
    CutOff,
}

/// The boundary of one multipart body (RFC 2046, section 5.1.1).
pub(super) struct Boundary(Finder<'static>);

impl Boundary {
    pub fn new(boundary: &[u8]) -> Self {
        Self(Finder::new(&[b"\n--", boundary].concat()).into_owned())
    }

    pub fn is_in(&self, bytes: &[u8]) -> bool {
        self.0.find(bytes).is_some()
    }

    /// The delimiter that `bytes` start with, and its length.
    fn delimiter(&self, bytes: &[u8]) -> Option<(PartEnd, usize)> {
        let rest = bytes.strip_prefix(&self.0.needle()[1..])?;
        let (end, rest) = match rest.strip_prefix(b"--") {
            Some(rest) => (PartEnd::ClosingDelimiter, rest),
            None => (PartEnd::Delimiter, rest),
        };
        let padding = rest.iter().take_while(|byte| b" \t\r".contains(byte)).count();
        let length = bytes.len() - rest.len() + padding;
        match &rest[padding..] {
            [] => Some((end, length)),
            [b'\n', ..] => Some((end, length + 1)),
            // Captures that were joined need have no line break between them.
            next if end == PartEnd::ClosingDelimiter && is_further_capture(next) => {
                Some((end, length))
            }
            _ => None,
        }
    }
}

/// A part with its headers, or a preamble. The line break before a delimiter is not content.
pub(super) struct Part<'s, 'a> {
    stream: &'s mut Stream<'a>,
    boundary: &'s Boundary,
    has_started: bool,
    pub end: Option<PartEnd>,
}

impl<'s, 'a> Part<'s, 'a> {
    pub fn new(stream: &'s mut Stream<'a>, boundary: &'s Boundary) -> Self {
        Self { stream, boundary, has_started: false, end: None }
    }
}

impl Read for Part<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.end.is_some() || buffer.is_empty() {
            return Ok(0);
        }
        let undecided = self.boundary.0.needle().len() + 1;
        let bytes = self.stream.peek(undecided + LOOK_BYTES).map_err(read_error)?;
        let line_break = match bytes {
            [b'\r', b'\n', ..] => Some(2),
            [b'\n', ..] => Some(1),
            _ => (!self.has_started).then_some(0),
        };
        self.has_started = true;
        let delimiter = line_break.and_then(|skipped| {
            self.boundary.delimiter(&bytes[skipped..]).map(|(end, length)| (end, skipped + length))
        });
        if let Some((end, length)) = delimiter.or(bytes.is_empty().then_some((PartEnd::CutOff, 0)))
        {
            self.end = Some(end);
            self.stream.skip(length);
            return Ok(0);
        }
        let window = &bytes[..bytes.len().min(buffer.len() + undecided)];
        let content = match self.boundary.0.find(&window[1..]) {
            Some(before) => before + usize::from(window[before] != b'\r'),
            None => window.len().saturating_sub(undecided),
        };
        let length = content.clamp(1, buffer.len());
        self.stream.read(&mut buffer[..length])
    }
}

/// The size of the chunk that `line` starts (RFC 9112, section 7.1).
pub(super) fn chunk_size(line: &[u8]) -> Option<u64> {
    line.first().filter(|byte| byte.is_ascii_hexdigit())?;
    match httparse::parse_chunk_size(&[line.trim_ascii_end(), b"\r\n"].concat()) {
        Ok(httparse::Status::Complete((_, size))) => Some(size),
        _ => None,
    }
}

/// A body in the chunked transfer coding. Its trailers are left in the stream.
pub(super) struct Chunks<'s, 'a> {
    stream: &'s mut Stream<'a>,
    left_in_chunk: u64,
    pub has_last_chunk: bool,
}

impl<'s, 'a> Chunks<'s, 'a> {
    pub fn new(stream: &'s mut Stream<'a>) -> Self {
        Self { stream, left_in_chunk: 0, has_last_chunk: false }
    }
}

impl Read for Chunks<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.left_in_chunk == 0 && !self.has_last_chunk {
            let line = self.stream.peek_line().map_err(read_error)?;
            match chunk_size(line) {
                Some(size) => (self.left_in_chunk, self.has_last_chunk) = (size, size == 0),
                None if line.is_empty() => return Ok(0),
                None if line.trim_ascii().is_empty() => {}
                None => {
                    let message = "a chunk of this body does not have the size that it states";
                    let finding = Finding::new(Rule::NotWellFormed, self.stream.place(), message);
                    return Err(io::Error::other(finding.advise(
                        "save the capture without changing its line breaks, or save the decoded body",
                    )));
                }
            }
            self.stream.skip_line().map_err(read_error)?;
        }
        let read = self.stream.by_ref().take(self.left_in_chunk).read(buffer)?;
        self.left_in_chunk -= read as u64;
        Ok(read)
    }
}
