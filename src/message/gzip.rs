//! A gzip stream, expanded as it is read and under a limit.

use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

use crate::finding::{Finding, Place, Rule};
use crate::source::{Limit, Limits};

/// RFC 1952, section 2.3.1.
pub(super) const MAGIC: [u8; 2] = [0x1f, 0x8b];

/// Up to this size no ratio is asked for, since a small message of repeats packs very tightly.
const FREE_BYTES: u64 = 64 << 20;

pub(super) struct Expanding<'a> {
    decoder: MultiGzDecoder<Counted<'a>>,
    expanded: u64,
    file: &'a str,
    limits: &'a Limits,
}

struct Counted<'a> {
    input: Box<dyn Read + 'a>,
    bytes: u64,
    has_failed: bool,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.input.read(buffer);
        self.has_failed = read.is_err();
        read.inspect(|&bytes| self.bytes += bytes as u64)
    }
}

impl<'a> Expanding<'a> {
    pub fn new(input: Box<dyn Read + 'a>, file: &'a str, limits: &'a Limits) -> Self {
        Self {
            decoder: MultiGzDecoder::new(Counted { input, bytes: 0, has_failed: false }),
            expanded: 0,
            file,
            limits,
        }
    }
}

impl Read for Expanding<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = match self.decoder.read(buffer) {
            Ok(read) => read,
            Err(error) if self.decoder.get_ref().has_failed => return Err(error),
            Err(error) => {
                let finding = Finding::new(
                    Rule::NotWellFormed,
                    Place::in_file(self.file),
                    format!("this gzip data is damaged: {error}"),
                );
                return Err(io::Error::other(
                    finding.advise("it may have been cut short, or sent as text; get it again"),
                ));
            }
        };
        self.expanded += read as u64;
        let most = self.decoder.get_ref().bytes.saturating_mul(self.limits.get(Limit::GzipRatio));
        if self.expanded > most.max(FREE_BYTES) {
            return Err(io::Error::other(*self.limits.exceeded(
                Limit::GzipRatio,
                "this message's expansion",
                Place::in_file(self.file),
            )));
        }
        Ok(read)
    }
}
