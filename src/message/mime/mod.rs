//! The root part of a MIME capture (RFC 2046 and 2387), such as MTOM's, read as it streams by.

mod headers;
mod lines;

use std::io::{self, BufRead, Read};

use encoding_rs::Encoding;

use super::input::Body;
use crate::finding::{Fault, Finding, Place, Position, Rule};
use crate::source::unreadable;
use crate::text::quote;
use headers::{Headers, is_header_line};
use lines::{Delimiter, Lines};

const FORM: &str = "multipart/form-data";

/// Whether a stream starts with a boundary, a header, the first line of an HTTP message, or a
/// preamble.
pub(super) fn is_capture(head: &[u8], content_type: &str) -> bool {
    let start = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(head).trim_ascii_start();
    let has_preamble = start.first().is_some_and(u8::is_ascii_alphabetic)
        && (Headers::of_type(content_type).is_multipart()
            || memchr::memmem::find(start, b"\n--").is_some());
    start.starts_with(b"--") || starts_headers(start) || has_preamble
}

fn starts_headers(line: &[u8]) -> bool {
    is_http_line(line) || is_header_line(line)
}

fn is_http_line(line: &[u8]) -> bool {
    ["POST ", "PUT ", "HTTP/"].iter().any(|word| line.starts_with(word.as_bytes()))
}

pub(super) fn charset(content_type: &str) -> Option<&'static Encoding> {
    Headers::of_type(content_type).charset()
}

/// `content_type` serves if the input is a body alone, without its headers.
pub(super) fn root_part<'a>(
    input: impl BufRead + 'a,
    content_type: &str,
    file: &'a str,
) -> Result<Body<'a>, Fault> {
    let mut capture = Capture { lines: Lines::new(input), file };
    let fault = |error: io::Error| unreadable(file, &error);
    let outer = capture.outer_headers(content_type).map_err(fault)?;
    let part = capture.seek_root(&outer).map_err(fault)?;
    let headers = part.as_ref().unwrap_or(&outer);
    capture.refuse_encoding(headers).map_err(fault)?;
    Ok(Body {
        first_line: capture.lines.number(),
        charset: headers.charset(),
        has_attachments: part.is_some(),
        bytes: Box::new(RootPart { capture, is_form: outer.media_type() == FORM, is_done: false }),
    })
}

struct Capture<'a, R> {
    lines: Lines<R>,
    file: &'a str,
}

impl<R: BufRead> Capture<'_, R> {
    fn outer_headers(&mut self, content_type: &str) -> io::Result<Headers> {
        self.lines.skip_blank()?;
        if !starts_headers(self.lines.peek()?.trim_ascii_start()) {
            // RFC 2046, section 5.1.1: a preamble means nothing.
            while !matches!(self.lines.peek()?, [] | [b'-', b'-', ..]) {
                self.lines.pass();
            }
            return Ok(Headers::of_type(content_type));
        }
        loop {
            let headers = Headers::read(&mut self.lines)?;
            self.lines.skip_blank()?;
            // An interim answer, such as 100 Continue, is saved before the real one.
            if !is_http_line(self.lines.peek()?) {
                return Ok(headers);
            }
        }
    }

    /// Moves to the start of the message, and returns the headers of its part. `None` if it is the
    /// whole body, and no part of one.
    fn seek_root(&mut self, outer: &Headers) -> io::Result<Option<Headers>> {
        let boundary = match outer.parameter("boundary") {
            Some(boundary) => boundary.into_bytes(),
            None => match self.lines.peek()?.strip_prefix(b"--") {
                Some(boundary) => boundary.trim_ascii_end().to_vec(),
                None => return Ok(None),
            },
        };
        self.lines.end_at(boundary);
        let mut start = outer.parameter("start");
        while self.lines.next_delimiter()? == Some(Delimiter::Between) {
            let headers = Headers::read(&mut self.lines)?;
            let is_root = match &start {
                Some(start) => headers.has_id(start),
                None if outer.media_type() == FORM => true,
                None => headers.may_be_message() || headers.is_multipart(),
            };
            match headers.parameter("boundary").filter(|_| headers.is_multipart()) {
                _ if !is_root => {}
                Some(inner) => {
                    self.lines.end_at(inner.into_bytes());
                    start = headers.parameter("start");
                }
                None => return self.lines.skip_blank().map(|()| Some(headers)),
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

struct RootPart<'a, R> {
    capture: Capture<'a, R>,
    /// A form's further parts are no attachments, and may be further messages.
    is_form: bool,
    is_done: bool,
}

impl<R: BufRead> Read for RootPart<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while !self.is_done && filled < buffer.len() {
            let lines = &mut self.capture.lines;
            match lines.read_content(&mut buffer[filled..])? {
                0 if self.is_form && lines.next_delimiter()? == Some(Delimiter::Between) => {
                    let message = "this form has more than one part".to_owned();
                    return Err(self.capture.refusal(message, "send each message on its own"));
                }
                0 => {
                    // Attachments are read and dropped, so that a sender is not cut off, and damage shows.
                    lines.drain()?;
                    self.is_done = true;
                }
                read => filled += read,
            }
        }
        Ok(filled)
    }
}
