//! A gzip stream, expanded as it is read and under a limit that all of a file's streams share.

use std::cell::Cell;
use std::io::{self, Read};
use std::rc::Rc;

use flate2::bufread::GzDecoder;

use super::input::{Stream, read_error};
use crate::finding::{Finding, Place, Rule};
use crate::source::{Cancellation, Limit, Limits};

/// RFC 1952, section 2.3.1.
pub(super) const MAGIC: [u8; 2] = [0x1f, 0x8b];

/// Up to this size no ratio is asked for, since a small message of repeats packs very tightly.
const FREE_BYTES: u64 = 64 << 20;

/// How much of one file has been read, and how much all the gzip in it has expanded to.
pub(super) struct Expansion<'a> {
    /// The bytes that have been read, and those that they have expanded to.
    total: Rc<Cell<u64>>,
    expanded: Cell<u64>,
    limits: &'a Limits,
    cancellation: &'a Cancellation,
}

impl<'a> Expansion<'a> {
    pub fn new(total: Rc<Cell<u64>>, limits: &'a Limits, cancellation: &'a Cancellation) -> Self {
        Self { total, expanded: Cell::new(0), limits, cancellation }
    }

    /// Wraps the file itself, whose size the ratio refers to.
    pub fn count(&'a self, input: impl Read + 'a) -> impl Read + 'a {
        Counted { input: self.cancellation.guard(input), bytes: &self.total }
    }

    /// Reads the gzip members that come next, and leaves what follows them in `input`.
    pub fn expand<'s>(&'s self, input: &'s mut Stream<'_>) -> impl Read + 's {
        let file = input.file();
        // One read of the input can expand to many megabytes.
        self.cancellation.guard(Expanding { decoder: Some(GzDecoder::new(input)), file, of: self })
    }
}

struct Counted<'a> {
    input: Box<dyn Read + 'a>,
    bytes: &'a Cell<u64>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.input.read(buffer).inspect(|&read| self.bytes.set(self.bytes.get() + read as u64))
    }
}

struct Expanding<'s, 'a> {
    /// `None` after the last member.
    decoder: Option<GzDecoder<&'s mut Stream<'a>>>,
    file: &'s str,
    of: &'s Expansion<'s>,
}

impl Expanding<'_, '_> {
    fn read_members(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            match decoder.read(buffer) {
                Ok(0) if !buffer.is_empty() => {}
                Ok(read) => return Ok(read),
                Err(error) => {
                    // The fault of the input itself comes first.
                    decoder.get_mut().peek(1).map_err(read_error)?;
                    return Err(io::Error::other(damaged(self.file, &error.to_string())));
                }
            }
            let has_more = decoder.get_mut().peek(2).map_err(read_error)?.starts_with(&MAGIC);
            let input = self.decoder.take().filter(|_| has_more).map(GzDecoder::into_inner);
            self.decoder = input.map(GzDecoder::new);
        }
        Ok(0)
    }
}

impl Read for Expanding<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes = self.read_members(buffer)?;
        let Expansion { total, expanded, limits, .. } = self.of;
        total.update(|total| total + bytes as u64);
        expanded.update(|expanded| expanded + bytes as u64);
        let read = total.get() - expanded.get();
        if expanded.get() > read.saturating_mul(limits.get(Limit::GzipRatio)).max(FREE_BYTES) {
            let place = Place::in_file(self.file);
            let fault = limits.exceeded(Limit::GzipRatio, "this message's expansion", place);
            return Err(read_error(fault));
        }
        Ok(bytes)
    }
}

pub(super) fn damaged(file: &str, cause: &str) -> Finding {
    let message = format!("this gzip data is damaged: {cause}");
    Finding::new(Rule::NotWellFormed, Place::in_file(file), message)
        .advise("it may have been cut short, or sent as text; get it again")
}
