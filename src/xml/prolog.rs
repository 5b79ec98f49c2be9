//! What comes before and after the root element.

use xmlparser::{Stream, StreamError};

use super::dtd::doctype_length;
use super::reader::{Event, Reader, State};
use crate::finding::Fault;
use crate::source::Limit;
use crate::text::is_space;

impl Reader<'_> {
    /// Reads up to the root's start tag.
    #[inline(never)]
    pub(super) fn prolog(&mut self) -> Result<Event, Fault> {
        self.declaration()?;
        self.miscellany()?;
        if self.window.sees("<!DOCTYPE")? {
            let length = self.gather("the DOCTYPE", doctype_length)?;
            let start = self.window.pos;
            self.dtd.place = Some(self.window.place_at(start));
            let mut stream = Stream::from(&self.window.text[start..start + length]);
            if let Err(refusal) = self.dtd.parse(&mut stream, &self.limits) {
                let at = start + stream.pos();
                return Err(refusal.at(self.window.place_at(at), &self.limits));
            }
            self.window.pos += length;
            self.miscellany()?;
        }
        self.window.need(2)?;
        let reason = match self.window.rest() {
            [] => "the file has no root element",
            [b'<', b'/' | b'!', ..] => "expected the root element",
            [b'<', ..] => return self.start_tag(),
            _ => "expected the root element, but found text; is this an XML file?",
        };
        Err(self.window.malformed(self.window.pos, reason))
    }

    /// Reads from the root's end tag on.
    #[inline(never)]
    pub(super) fn epilog(&mut self) -> Result<(), Fault> {
        self.miscellany()?;
        if self.window.need(1)? {
            let fault = self
                .window
                .malformed(self.window.pos, "there is more after the root element has ended");
            return Err(fault.advise("a file holds one message").into());
        }
        self.state = State::Finished;
        Ok(())
    }

    /// Passes white space, comments and processing instructions.
    fn miscellany(&mut self) -> Result<(), Fault> {
        while self.window.need(1)? {
            let spaces =
                self.window.rest().iter().take_while(|&&byte| is_space(byte.into())).count();
            self.window.pos += spaces;
            if spaces == 0 && !self.comment_or_instruction()? {
                break;
            }
        }
        Ok(())
    }

    fn declaration(&mut self) -> Result<(), Fault> {
        if !(self.window.sees("<?xml ")?
            || self.window.sees("<?xml\n")?
            || self.window.sees("<?xml\t")?)
        {
            return Ok(());
        }
        let length =
            self.gather("the XML declaration", |rest| memchr::memchr(b'>', rest).map(|at| at + 1))?;
        let text = &self.window.text[self.window.pos..][..length];
        self.is_version_1_1 = text.split(['"', '\'']).nth(1) == Some("1.1");
        let mut stream = Stream::from(text);
        if parse_declaration(&mut stream).is_err() {
            let at = self.window.pos + stream.pos();
            let fault = self.window.malformed(at, "the XML declaration is malformed");
            return Err(fault
                .advise(r#"it should read <?xml version="1.0" encoding="UTF-8"?>"#)
                .into());
        }
        self.window.pos += length;
        Ok(())
    }

    /// Brings the whole of `what` into the window; `measure` gives its length once it is there.
    fn gather(&mut self, what: &str, measure: fn(&[u8]) -> Option<usize>) -> Result<usize, Fault> {
        loop {
            let length = measure(self.window.rest());
            let seen = self.window.rest().len();
            if !self.limits.allows(Limit::TagSize, length.unwrap_or(seen)) {
                return Err(self.exceeded(Limit::TagSize, what, self.window.pos));
            }
            if let Some(length) = length {
                return Ok(length);
            }
            // Doubling keeps the measuring linear. A fault further on waits for its turn.
            let more = self.window.need(2 * seen);
            if self.window.rest().len() == seen {
                more?;
                return Err(self.cut_short(what));
            }
        }
    }
}

/// XML 1.0 production 23.
fn parse_declaration(stream: &mut Stream<'_>) -> Result<(), StreamError> {
    let is_version = |text: &str| {
        text.strip_prefix("1.")
            .is_some_and(|minor| !minor.is_empty() && minor.bytes().all(|b| b.is_ascii_digit()))
    };
    let is_encoding = |text: &str| {
        text.starts_with(|c: char| c.is_ascii_alphabetic())
            && text.bytes().all(|b| b.is_ascii_alphanumeric() || b"._-".contains(&b))
    };
    stream.advance("<?xml".len());
    let is_sound = pseudo_attribute(stream, b"version")?.is_some_and(is_version)
        && pseudo_attribute(stream, b"encoding")?.is_none_or(is_encoding)
        && pseudo_attribute(stream, b"standalone")?.is_none_or(|text| matches!(text, "yes" | "no"));
    stream.skip_spaces();
    if is_sound { stream.skip_string(b"?>") } else { Err(StreamError::InvalidName) }
}

fn pseudo_attribute<'a>(
    stream: &mut Stream<'a>,
    name: &'static [u8],
) -> Result<Option<&'a str>, StreamError> {
    let mut ahead = *stream;
    if ahead.consume_spaces().is_err() || ahead.skip_string(name).is_err() {
        return Ok(None);
    }
    *stream = ahead;
    stream.consume_eq()?;
    super::dtd::literal(stream).map(Some)
}
