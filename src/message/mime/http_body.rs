//! An HTTP body that is not chunked, and so has no delimiter of its own.
//!
//! Its `Content-Length` is only a hint, since a capture may have been edited, decoded, or saved with
//! other line breaks. So the body ends where something else is seen to start.

use std::io::{self, Read};

use super::headers::Headers;
use super::starts::{LOOK_BYTES, is_http_line, is_mbox_separator};
use crate::driver::MessageSyntax;
use crate::finding::Fault;
use crate::message::gzip;
use crate::message::input::{Stream, read_error};
use crate::message::sniff;

/// An editor may remove the last line break of a file.
const LINE_BREAK_BYTES: u64 = 2;

/// Whether a body's own syntax shows that something is missing from it, or has been added to it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum BodyKind {
    /// XML, JSON or gzip. Within its stated length, a line that looks like a request is content.
    Parsed,
    /// Anything else, such as a PDF or plain text. It is skipped, so it must not take a message with it.
    Skipped,
}

/// Reads one body, and leaves the rest in the stream.
pub(super) struct HttpBody<'s, 'a> {
    stream: &'s mut Stream<'a>,
    kind: BodyKind,
    stated_length: Option<u64>,
    length: u64,
    /// How many bytes more it would have if each line ended in CRLF.
    bare_line_feeds: u64,
    last_byte: u8,
}

impl<'s, 'a> HttpBody<'s, 'a> {
    pub fn new(stream: &'s mut Stream<'a>, headers: &Headers) -> Result<Self, Fault> {
        let first_bytes = stream.first_bytes()?;
        let is_compressed = first_bytes.starts_with(&gzip::MAGIC);
        let is_markup =
            MessageSyntax::by_first_token(first_bytes).is_some() && !sniff::is_html(first_bytes);
        let kind = if is_compressed || is_markup { BodyKind::Parsed } else { BodyKind::Skipped };
        // A tool that has decoded the body keeps the length that it had before.
        let is_decoded =
            headers.content_encoding().is_some() && !is_compressed && !first_bytes.is_empty();
        let stated_length = headers.content_length().filter(|_| !is_decoded);
        Ok(Self { stream, kind, stated_length, length: 0, bare_line_feeds: 0, last_byte: b'\n' })
    }

    /// After the body has been read, whether the capture has ended in the middle of it.
    pub fn is_cut_off(&mut self) -> Result<bool, Fault> {
        Ok(self.kind == BodyKind::Skipped
            && self.missing_bytes() > LINE_BREAK_BYTES
            && self.stream.peek(1)?.is_empty())
    }

    fn missing_bytes(&self) -> u64 {
        self.stated_length.unwrap_or(0).saturating_sub(self.length + self.bare_line_feeds)
    }

    fn has_ended(&mut self) -> Result<bool, Fault> {
        let is_at_stated_end = self.length == 0 || Some(self.length) == self.stated_length;
        if !is_at_stated_end && self.last_byte != b'\n' {
            return Ok(false);
        }
        let is_long_enough = self.missing_bytes() == 0;
        let next = self.stream.peek_up_to(LOOK_BYTES)?;
        let starts_next = is_http_line(next) || is_mbox_separator(next);
        Ok(match self.kind {
            BodyKind::Parsed => (is_at_stated_end || is_long_enough) && starts_next,
            BodyKind::Skipped => {
                let may_have_ended = self.stated_length.is_some() && is_long_enough;
                starts_next || (may_have_ended && sniff::message_in_line(next).is_some())
            }
        })
    }
}

impl Read for HttpBody<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.has_ended().map_err(read_error)? {
            return Ok(0);
        }
        let stated_rest = self.stated_length.and_then(|stated| stated.checked_sub(self.length));
        let most = stated_rest.filter(|&rest| rest > 0).unwrap_or(u64::MAX);
        let bytes = self.stream.peek(1).map_err(read_error)?;
        let bytes = &bytes[..most.min(bytes.len().min(buffer.len()) as u64) as usize];
        let line = memchr::memchr(b'\n', bytes).map_or(bytes, |end| &bytes[..=end]);
        let is_bare = match line {
            [b'\n'] => self.last_byte != b'\r',
            [.., before, b'\n'] => *before != b'\r',
            _ => false,
        };
        self.bare_line_feeds += u64::from(is_bare);
        self.last_byte = line.last().copied().unwrap_or(self.last_byte);
        let length = line.len();
        self.length += length as u64;
        self.stream.read(&mut buffer[..length])
    }
}
