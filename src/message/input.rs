//! A message as it was sent: perhaps compressed, perhaps a part of a MIME capture.

use std::io::{self, BufReader, Read};

use super::{gzip, mime};
use crate::finding::Fault;
use crate::source::{Limits, unreadable};

/// So many bytes show what a stream is.
const HEAD_BYTES: u64 = 256;

/// The message itself.
pub(super) struct Body<'a> {
    pub bytes: Box<dyn Read + 'a>,
    /// The line of the file on which it starts.
    pub first_line: u64,
    /// Whether other parts came with it, which an `xop:Include` can name.
    pub has_attachments: bool,
}

/// A stream whose first bytes have been looked at, and are still to be read.
pub(super) struct Peeked<'a> {
    pub head: Vec<u8>,
    rest: Box<dyn Read + 'a>,
}

impl<'a> Peeked<'a> {
    pub fn new(mut rest: Box<dyn Read + 'a>, file: &str) -> Result<Self, Fault> {
        let mut head = Vec::with_capacity(HEAD_BYTES as usize);
        rest.by_ref()
            .take(HEAD_BYTES)
            .read_to_end(&mut head)
            .map_err(|error| unreadable(file, &error))?;
        Ok(Self { head, rest })
    }

    pub fn whole(self) -> Box<dyn Read + 'a> {
        Box::new(io::Cursor::new(self.head).chain(self.rest))
    }
}

/// The content decides, never the file's name.
pub(super) fn unwrap<'a>(
    input: Box<dyn Read + 'a>,
    content_type: &str,
    file: &'a str,
    limits: &'a Limits,
) -> Result<Body<'a>, Fault> {
    let mut peeked = Peeked::new(input, file)?;
    if peeked.head.starts_with(&gzip::MAGIC) {
        peeked = Peeked::new(Box::new(gzip::Expanding::new(peeked.whole(), file, limits)), file)?;
    }
    if mime::is_capture(&peeked.head) {
        return mime::root_part(BufReader::new(peeked.whole()), content_type, file);
    }
    Ok(Body { bytes: peeked.whole(), first_line: 1, has_attachments: false })
}
