//! The part of a document that is in memory, and the places in it.
//!
//! The text holds only characters that XML allows, with line ends already turned into LF.

use std::io::Read;
use std::mem;

use crate::finding::{Excerpt, Fault, Finding, Place, Position, Rule};
use crate::source::{Decoded, XmlDecoder, unreadable};
use crate::text::is_space;

/// Text kept on each side of the current token, so that an excerpt has its whole line.
const MARGIN: usize = 1024;

/// Something that a finding may point at, by its offset in the document.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Mark {
    /// A tag, by its `<`.
    Tag(u64),
    /// The text that starts here, without the white space around it.
    Text(u64),
    Span {
        start: u64,
        length: usize,
    },
}

impl Mark {
    fn offset(self) -> u64 {
        match self {
            Self::Tag(start) | Self::Text(start) | Self::Span { start, .. } => start,
        }
    }
}

/// A [`Mark`] whose place can be had after the window has moved on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pin(usize);

struct Pinned {
    mark: Mark,
    place: Option<Place>,
}

/// Why there is no more text.
enum Stop {
    End,
    Malformed(String),
    Failed(Fault),
}

/// Text that waits while an entity's replacement is read.
struct Suspended {
    text: String,
    pos: usize,
    reference: usize,
}

pub(super) struct Window<'a> {
    pub text: String,
    /// Where the next token starts in `text`.
    pub pos: usize,
    pub file: &'a str,
    pub decoder: XmlDecoder<'a>,
    /// How many bytes one fill decodes.
    pub step: usize,
    pub margin: usize,
    stop: Option<Stop>,
    after_carriage_return: bool,
    /// The offset and position of the start of the document's text.
    base: u64,
    base_position: Position,
    /// The last index whose position was asked for; the next is usually near.
    cursor: usize,
    cursor_position: Position,
    pins: Vec<Pinned>,
    suspended: Vec<Suspended>,
    /// The text that has left the window, if it is wanted.
    pub kept: Option<String>,
}

impl<'a> Window<'a> {
    pub fn new(input: Box<dyn Read + 'a>, file: &'a str) -> Self {
        Self {
            text: String::new(),
            pos: 0,
            file,
            decoder: XmlDecoder::new(input),
            step: usize::MAX,
            margin: MARGIN,
            stop: None,
            after_carriage_return: false,
            base: 0,
            base_position: Position::START,
            cursor: 0,
            cursor_position: Position::START,
            pins: Vec::new(),
            suspended: Vec::new(),
            kept: None,
        }
    }

    #[inline]
    pub fn rest(&self) -> &[u8] {
        &self.text.as_bytes()[self.pos..]
    }

    /// Keeps the margin ahead of `pos` filled. A fault waits until its text is needed.
    #[inline]
    pub fn look_ahead(&mut self) {
        if self.text.len() - self.pos < self.margin && self.stop.is_none() {
            self.grow();
        }
    }

    /// Makes `rest` at least `length` long, unless the text ends first.
    pub fn need(&mut self, length: usize) -> Result<bool, Fault> {
        while self.rest().len() < length {
            if !self.fill()? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether `rest` starts with `text`.
    pub fn sees(&mut self, text: &str) -> Result<bool, Fault> {
        while self.rest().len() < text.len() && text.as_bytes().starts_with(self.rest()) {
            if !self.fill()? {
                break;
            }
        }
        Ok(self.rest().starts_with(text.as_bytes()))
    }

    /// Adds text, and may drop what is before `pos`. False at the end of the document or entity.
    pub fn fill(&mut self) -> Result<bool, Fault> {
        if self.grow() {
            return Ok(true);
        }
        match &self.stop {
            _ if self.in_entity() => Ok(false),
            None | Some(Stop::End) => Ok(false),
            Some(Stop::Failed(fault)) => Err(fault.clone()),
            Some(Stop::Malformed(reason)) => Err(self.malformed(self.text.len(), reason.clone())),
        }
    }

    #[inline(never)]
    fn grow(&mut self) -> bool {
        if self.stop.is_some() || self.in_entity() {
            return false;
        }
        self.drop_before(self.text.floor_char_boundary(self.pos.saturating_sub(self.margin)));
        let start = self.text.len();
        while self.text.len() == start && self.stop.is_none() {
            self.stop = match self.decoder.decode(&mut self.text, self.step) {
                Decoded::More => None,
                Decoded::End => Some(Stop::End),
                Decoded::Malformed(reason) => Some(Stop::Malformed(reason)),
                Decoded::Failed(error) => Some(Stop::Failed(unreadable(self.file, &error))),
            };
            self.clean_from(start);
        }
        self.text.len() > start
    }

    /// XML 1.0 sections 2.2 and 2.11, for the text from `start` on.
    fn clean_from(&mut self, start: usize) {
        if start == self.text.len() {
            return;
        }
        if mem::take(&mut self.after_carriage_return) && self.text[start..].starts_with('\n') {
            self.text.remove(start);
        }
        if memchr::memchr(b'\r', &self.text.as_bytes()[start..]).is_some() {
            let fresh = self.text.split_off(start);
            self.after_carriage_return = fresh.ends_with('\r');
            let mut copied = 0;
            for at in memchr::memchr_iter(b'\r', fresh.as_bytes()) {
                self.text.push_str(&fresh[copied..at]);
                if fresh.as_bytes().get(at + 1) != Some(&b'\n') {
                    self.text.push('\n');
                }
                copied = at + 1;
            }
            self.text.push_str(&fresh[copied..]);
        }
        // A loop without an exit runs on vectors. 0xEF starts U+FFFE and U+FFFF.
        let is_suspect = |b: u8| (b < b' ') & (b != b'\n') & (b != b'\t') | (b == 0xEF);
        if self.text.as_bytes()[start..].iter().fold(false, |any, &b| any | is_suspect(b))
            && let Some((at, c)) =
                self.text[start..].char_indices().find(|&(_, c)| !super::is_xml_char(c))
        {
            self.text.truncate(start + at);
            self.stop = Some(Stop::Malformed(format!(
                "the character U+{:04X} is not allowed in XML",
                c as u32
            )));
        }
    }

    fn drop_before(&mut self, index: usize) {
        if index == 0 {
            return;
        }
        let first_open =
            self.pins.iter().rposition(|pin| pin.place.is_some()).map_or(0, |last| last + 1);
        for number in first_open..self.pins.len() {
            let mark = self.pins[number].mark;
            if mark.offset() >= self.base + index as u64 {
                break;
            }
            self.pins[number].place = Some(self.place(mark));
        }
        self.base_position = self.position_of(index);
        self.kept.iter_mut().for_each(|kept| kept.push_str(&self.text[..index]));
        self.text.drain(..index);
        self.pos -= index;
        self.base += index as u64;
        self.cursor = 0;
    }

    pub fn in_entity(&self) -> bool {
        !self.suspended.is_empty()
    }

    /// Reads `replacement` before the rest. Its places are all that of the reference.
    pub fn enter_entity(&mut self, replacement: String, reference: usize) {
        let text = mem::replace(&mut self.text, replacement);
        self.suspended.push(Suspended { text, pos: mem::take(&mut self.pos), reference });
    }

    pub fn leave_entity(&mut self) {
        if let Some(outer) = self.suspended.pop() {
            self.text = outer.text;
            self.pos = outer.pos;
        }
    }

    /// The offset in the document of `index` in `text`.
    #[inline]
    pub fn offset(&self, index: usize) -> u64 {
        self.base + self.suspended.first().map_or(index, |outer| outer.reference) as u64
    }

    /// Pins are made in the order of the document, and released in reverse.
    #[inline]
    pub fn pin(&mut self, mark: Mark) -> Pin {
        self.pins.push(Pinned { mark, place: None });
        Pin(self.pins.len() - 1)
    }

    /// Releases `pin` and all later ones.
    #[inline]
    pub fn release(&mut self, pin: Pin) {
        self.pins.truncate(pin.0);
    }

    pub fn pinned_place(&mut self, pin: Pin) -> Place {
        let pinned = &self.pins[pin.0];
        let mark = pinned.mark;
        pinned.place.clone().unwrap_or_else(|| self.place(mark))
    }

    /// The place of a mark that is still in the window.
    pub fn place(&mut self, mark: Mark) -> Place {
        let text = self.document_text();
        let mut start = self.index_of(mark.offset());
        let ahead = &text[start..text.floor_char_boundary(start + MARGIN / 2)];
        let length = match mark {
            Mark::Span { length, .. } => length,
            Mark::Tag(_) => {
                ahead.find(|c| is_space(c) || matches!(c, '>' | '/' | ';')).unwrap_or(ahead.len())
            }
            Mark::Text(_) => {
                let value = ahead.trim_start_matches(is_space);
                let value = value.strip_prefix("<![CDATA[").unwrap_or(value);
                start += ahead.len() - value.len();
                let value = &value[..value.find('<').unwrap_or(value.len())];
                value.trim_end_matches(is_space).trim_end_matches("]]>").len()
            }
        };
        let excerpt = Excerpt::around(text, start..text.floor_char_boundary(start + length));
        Place::at(self.file, self.position_of(start), Some(excerpt))
    }

    pub fn position(&mut self, mark: Mark) -> Position {
        self.position_of(self.index_of(mark.offset()))
    }

    pub fn place_at(&mut self, index: usize) -> Place {
        self.place(Mark::Span { start: self.offset(index), length: 1 })
    }

    /// The fault of text at `index` that is not well-formed.
    #[cold]
    pub fn malformed(&mut self, index: usize, message: impl Into<String>) -> Fault {
        Finding::new(Rule::NotWellFormed, self.place_at(index), message).into()
    }

    fn document_text(&self) -> &str {
        self.suspended.first().map_or(&self.text, |outer| &outer.text)
    }

    fn index_of(&self, offset: u64) -> usize {
        self.document_text().floor_char_boundary(offset.saturating_sub(self.base) as usize)
    }

    fn position_of(&mut self, index: usize) -> Position {
        let text = self.document_text();
        let position = if index >= self.cursor {
            self.cursor_position.after(&text[self.cursor..index])
        } else {
            let back = Position::START.after(&text[index..self.cursor]);
            let line = self.cursor_position.line - (back.line - 1);
            let column = match back.line {
                1 => self.cursor_position.column - (back.column - 1),
                _ => match memchr::memrchr(b'\n', &text.as_bytes()[..index]) {
                    Some(last) => Position::START.after(&text[last + 1..index]).column,
                    None => self.base_position.after(&text[..index]).column,
                },
            };
            Position { line, column }
        };
        self.cursor = index;
        self.cursor_position = position;
        position
    }
}
