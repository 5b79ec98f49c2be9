//! The root part of a MIME capture (RFC 2046 and 2387), such as MTOM's, read as it streams by.

mod headers;
mod lines;

use std::io::{self, BufRead, Read};

use super::input::Body;
use crate::finding::{Fault, Finding, Place, Position, Rule};
use crate::source::unreadable;
use crate::text::quote;
use headers::{Headers, is_header_line};
use lines::{Delimiter, Lines};

/// Whether a stream starts with a boundary, a header, or the first line of an HTTP message.
pub(super) fn is_capture(head: &[u8]) -> bool {
    let start = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(head).trim_ascii_start();
    let is_http = ["POST ", "PUT ", "HTTP/"].iter().any(|word| start.starts_with(word.as_bytes()));
    start.starts_with(b"--") || is_http || is_header_line(start)
}

/// `content_type` serves if the input is a body alone, without its headers.
pub(super) fn root_part<'a>(
    input: impl BufRead + 'a,
    content_type: &str,
    file: &'a str,
) -> Result<Body<'a>, Fault> {
    let mut capture = Capture { lines: Lines::new(input), file };
    let has_attachments =
        capture.seek_root(content_type).map_err(|error| unreadable(file, &error))?;
    let first_line = capture.lines.number();
    Ok(Body {
        bytes: Box::new(RootPart { lines: capture.lines, is_done: false }),
        first_line,
        has_attachments,
    })
}

struct Capture<'a, R> {
    lines: Lines<R>,
    file: &'a str,
}

impl<R: BufRead> Capture<'_, R> {
    /// Moves to the start of the message. False if it is the whole body, and no part of one.
    fn seek_root(&mut self, content_type: &str) -> io::Result<bool> {
        self.lines.skip_blank()?;
        let outer = if self.lines.peek()?.starts_with(b"--") {
            Headers::of_type(content_type)
        } else {
            Headers::read(&mut self.lines)?
        };
        self.lines.skip_blank()?;
        let boundary = match outer.parameter("boundary") {
            Some(boundary) => boundary.into_bytes(),
            None => match self.lines.peek()?.strip_prefix(b"--") {
                Some(boundary) => boundary.trim_ascii_end().to_vec(),
                None => return self.refuse_encoding(&outer).map(|()| false),
            },
        };
        self.lines.end_at(boundary);
        let start = outer.parameter("start");
        while self.lines.next_delimiter()? == Some(Delimiter::Between) {
            let headers = Headers::read(&mut self.lines)?;
            let is_root = match &start {
                Some(start) => headers.has_id(start),
                None => headers.may_be_message(),
            };
            if is_root {
                self.lines.skip_blank()?;
                return self.refuse_encoding(&headers).map(|()| true);
            }
        }
        let message = match start {
            Some(start) => format!(
                "this MIME capture has no part {}, which its start parameter names",
                quote(&start)
            ),
            None => "this was read as a MIME capture, but no part of it is XML or JSON".to_owned(),
        };
        Err(self.refusal(
            message,
            "check that it is whole, and that its boundary is as its header says",
        ))
    }

    fn refuse_encoding(&self, headers: &Headers) -> io::Result<()> {
        match headers.encoding() {
            Some(encoding) => Err(self.refusal(
                format!("the message is encoded as {}", quote(encoding)),
                "decode it, and validate the result",
            )),
            None => Ok(()),
        }
    }

    fn refusal(&self, message: String, help: &str) -> io::Error {
        let place = Place::at(self.file, Position { line: self.lines.number(), column: 1 }, None);
        io::Error::other(Finding::new(Rule::NotWellFormed, place, message).advise(help))
    }
}

struct RootPart<R> {
    lines: Lines<R>,
    is_done: bool,
}

impl<R: BufRead> Read for RootPart<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while !self.is_done && filled < buffer.len() {
            match self.lines.read_content(&mut buffer[filled..])? {
                0 => {
                    // Attachments are read and dropped, so that a sender is not cut off, and damage shows.
                    self.lines.drain()?;
                    self.is_done = true;
                }
                read => filled += read,
            }
        }
        Ok(filled)
    }
}
