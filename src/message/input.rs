//! A message as it was sent: perhaps compressed, perhaps a part of a MIME capture.

use std::io::{self, BufReader, Read};

use encoding_rs::Encoding;

use super::{MessageOptions, gzip, mime};
use crate::finding::Fault;
use crate::source::{Limits, decode_first_bytes, unreadable};

/// So many bytes show what a stream is.
const HEAD_BYTES: u64 = 256;
/// So many more are looked at if those are blank.
const BLANK_BYTES: u64 = 1 << 20;

/// The message itself.
pub(super) struct Body<'a> {
    pub bytes: Box<dyn Read + 'a>,
    /// The line of the file on which it starts.
    pub first_line: u64,
    /// The encoding that its headers state.
    pub charset: Option<&'static Encoding>,
    /// Whether other parts came with it, which an `xop:Include` can name.
    pub has_attachments: bool,
}

impl Body<'_> {
    /// Whether the first thing in it opens a JSON object or array.
    pub fn is_json(&mut self, file: &str) -> Result<bool, Fault> {
        let peeked = Peeked::new(std::mem::replace(&mut self.bytes, Box::new(io::empty())), file)?;
        let is_json = decode_first_bytes(&peeked.head).trim_start().starts_with(['{', '[']);
        self.bytes = peeked.whole();
        Ok(is_json)
    }
}

/// A stream whose first bytes have been looked at, and are still to be read.
struct Peeked<'a> {
    head: Vec<u8>,
    rest: Box<dyn Read + 'a>,
}

impl<'a> Peeked<'a> {
    pub fn new(mut rest: Box<dyn Read + 'a>, file: &str) -> Result<Self, Fault> {
        let mut head = Vec::with_capacity(HEAD_BYTES as usize);
        for length in [HEAD_BYTES, BLANK_BYTES] {
            rest.by_ref()
                .take(length)
                .read_to_end(&mut head)
                .map_err(|error| unreadable(file, &error))?;
            if !decode_first_bytes(&head).trim().is_empty() {
                break;
            }
        }
        Ok(Self { head, rest })
    }

    pub fn whole(self) -> Box<dyn Read + 'a> {
        Box::new(io::Cursor::new(self.head).chain(self.rest))
    }
}

/// The content decides, never the file's name.
pub(super) fn unwrap<'a>(
    input: Box<dyn Read + 'a>,
    options: &'a MessageOptions,
    file: &'a str,
    limits: &'a Limits,
) -> Result<Body<'a>, Fault> {
    let MessageOptions { content_type, cancellation, .. } = options;
    let mut peeked = Peeked::new(cancellation.guard(input), file)?;
    if peeked.head.starts_with(&gzip::MAGIC) {
        // One read of the input can expand to many megabytes.
        let expanded = cancellation.guard(gzip::Expanding::new(peeked.whole(), file, limits));
        peeked = Peeked::new(expanded, file)?;
    }
    if mime::is_capture(&peeked.head, content_type) {
        return mime::root_part(BufReader::new(peeked.whole()), content_type, file);
    }
    Ok(Body {
        bytes: peeked.whole(),
        first_line: 1,
        charset: mime::charset(content_type),
        has_attachments: false,
    })
}
