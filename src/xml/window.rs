//! The part of a document that is in memory, and the places in it.
//!
//! The text holds only characters that XML allows, with line ends already turned into LF.

use std::cell::Cell;
use std::collections::TryReserveError;
use std::io::Read;
use std::mem;

use encoding_rs::Encoding;

use crate::finding::{Excerpt, Fault, Finding, Place, Position, Rule};
use crate::source::{DecodeStatus, Limit, Limits, XmlDecoder, unreadable};
use crate::swar::EightBytes;
use crate::text::is_xml_space;

/// Text kept on each side of the current token, so that an excerpt has its whole line.
const MARGIN: usize = 1024;

/// Something that a finding may point at, by its offset in the document. It is cheap to make,
/// unlike a [`Place`] with its line, column and excerpt.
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
    pub(super) fn offset(self) -> u64 {
        match self {
            Self::Tag(start) | Self::Text(start) | Self::Span { start, .. } => start,
        }
    }
}

/// A handle to a [`Mark`] whose place stays available after the window has moved on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pin(usize);

struct PinnedMark {
    mark: Mark,
    /// Computed just before the marked text leaves the window.
    place: Option<Box<Place>>,
}

/// Why there is no more text.
enum StopReason {
    End,
    Malformed(String),
    Failed(Fault),
}

/// The outer text, set aside while an entity's replacement text is read.
struct SuspendedText {
    text: String,
    pos: usize,
    /// The index in `text` of the reference to the entity.
    reference: usize,
}

/// A buffer of decoded text that slides over the document.
pub(super) struct Window<'a> {
    pub text: String,
    /// Where the next token starts in `text`.
    pub pos: usize,
    pub limits: Limits,
    file: &'a str,
    decoder: XmlDecoder<'a>,
    /// How many bytes one fill decodes.
    chunk_size: usize,
    margin: usize,
    stop: Option<StopReason>,
    after_carriage_return: bool,
    /// The offset in the document at which the window starts.
    base: u64,
    base_position: Position,
    /// The last position that was computed, since the next is usually near it.
    cached_position: Cell<CachedPosition>,
    pins: Vec<PinnedMark>,
    suspended: Vec<SuspendedText>,
    /// The text that has left the window, if it is wanted.
    kept: Option<String>,
}

/// An index in the window, and its position in the document.
#[derive(Clone, Copy)]
struct CachedPosition {
    index: usize,
    position: Position,
}

impl<'a> Window<'a> {
    pub fn new(input: Box<dyn Read + 'a>, file: &'a str, limits: Limits) -> Self {
        Self {
            limits,
            text: String::new(),
            pos: 0,
            file,
            decoder: XmlDecoder::new(input),
            chunk_size: usize::MAX,
            margin: MARGIN,
            stop: None,
            after_carriage_return: false,
            base: 0,
            base_position: Position::START,
            cached_position: Cell::new(CachedPosition { index: 0, position: Position::START }),
            pins: Vec::with_capacity(2 * super::USUAL_DEPTH),
            suspended: Vec::new(),
            kept: None,
        }
    }

    pub fn set_first_line(&mut self, line: u64) {
        self.base_position.line = line;
        self.cached_position.set(CachedPosition { index: 0, position: self.base_position });
    }

    pub fn set_default_encoding(&mut self, encoding: Option<&'static Encoding>) {
        self.decoder.assumed = encoding;
    }

    /// A chunk smaller than [`MARGIN`] also turns the margin off.
    pub fn set_chunk_size(&mut self, bytes: usize) {
        self.chunk_size = bytes;
        self.margin = if bytes < MARGIN { 0 } else { MARGIN };
    }

    pub fn keep_text(&mut self, size: usize) -> Result<(), TryReserveError> {
        self.kept.insert(String::new()).try_reserve_exact(size)
    }

    pub fn into_text(self) -> String {
        self.kept.unwrap_or_default() + &self.text
    }

    pub fn file(&self) -> &'a str {
        self.file
    }

    pub fn encoding_mismatch(&self) -> Option<&str> {
        self.decoder.mismatch.as_deref()
    }

    /// The text from `pos` on.
    #[inline]
    pub fn rest(&self) -> &[u8] {
        &self.text.as_bytes()[self.pos..]
    }

    /// Keeps the margin ahead of `pos` filled. An error there is reported only when its text is
    /// needed.
    #[inline]
    pub fn look_ahead(&mut self) {
        if self.text.len() - self.pos < self.margin && self.stop.is_none() {
            self.grow();
        }
    }

    /// Skips white space that is followed by `<`. Near the end of the window it skips nothing.
    #[inline]
    pub fn skip_indentation(&mut self) {
        let (bytes, mut at) = (self.text.as_bytes(), self.pos);
        while let Some(word) = EightBytes::at(bytes, at) {
            if let Some(length) = word.above(b' ').first() {
                if bytes[at + length] == b'<' {
                    self.pos = at + length;
                }
                return;
            }
            at += EightBytes::BYTES;
        }
    }

    /// Fills the window until `rest` has `length` bytes. False if the text ends first.
    pub fn fill_to(&mut self, length: usize) -> Result<bool, Fault> {
        while self.rest().len() < length {
            if !self.fill()? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether `rest` starts with `text`.
    #[inline]
    pub fn starts_with(&mut self, text: &str) -> Result<bool, Fault> {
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
            None | Some(StopReason::End) => Ok(false),
            Some(StopReason::Failed(fault)) => Err(fault.clone()),
            Some(StopReason::Malformed(reason)) => {
                Err(self.malformed(self.text.len(), reason.clone()))
            }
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
            self.stop = match self.decoder.decode(&mut self.text, self.chunk_size) {
                DecodeStatus::More => None,
                DecodeStatus::End => Some(StopReason::End),
                DecodeStatus::Malformed(reason) => Some(StopReason::Malformed(reason)),
                DecodeStatus::Failed(error) => {
                    Some(StopReason::Failed(unreadable(self.file, &error)))
                }
            };
            self.normalize_from(start);
        }
        self.text.len() > start
    }

    /// Normalizes line ends and stops at a forbidden character, from `start` on (XML 1.0 sections
    /// 2.11 and 2.2).
    fn normalize_from(&mut self, start: usize) {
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
        // A loop without an early exit can be vectorized. 0xEF starts U+FFFE and U+FFFF.
        let is_suspect = |b: u8| (b < b' ') & (b != b'\n') & (b != b'\t') | (b == 0xEF);
        if self.text.as_bytes()[start..].iter().fold(false, |any, &b| any | is_suspect(b))
            && let Some((at, c)) =
                self.text[start..].char_indices().find(|&(_, c)| !super::is_xml_char(c))
        {
            self.text.truncate(start + at);
            self.stop = Some(StopReason::Malformed(format!(
                "the character U+{:04X} is not allowed in XML",
                c as u32
            )));
        }
    }

    /// Discards the text before `index`, after computing the places of the pins in that text.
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
            self.pins[number].place = Some(Box::new(self.place(mark)));
        }
        self.base_position = self.position_of(index);
        self.kept.iter_mut().for_each(|kept| kept.push_str(&self.text[..index]));
        self.text.drain(..index);
        self.pos -= index;
        self.base += index as u64;
        self.cached_position.set(CachedPosition { index: 0, position: self.base_position });
    }

    pub fn in_entity(&self) -> bool {
        !self.suspended.is_empty()
    }

    /// Switches to an entity's replacement text. Everything in it has the place of the reference.
    pub fn enter_entity(&mut self, replacement: String, reference: usize) {
        let text = mem::replace(&mut self.text, replacement);
        self.suspended.push(SuspendedText { text, pos: mem::take(&mut self.pos), reference });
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
        self.pins.push(PinnedMark { mark, place: None });
        Pin(self.pins.len() - 1)
    }

    /// Releases `pin` and all later ones.
    #[inline]
    pub fn release(&mut self, pin: Pin) {
        self.pins.truncate(pin.0);
    }

    pub fn pinned_place(&self, pin: Pin) -> Place {
        let pinned = &self.pins[pin.0];
        let mark = pinned.mark;
        pinned.place.as_deref().cloned().unwrap_or_else(|| self.place(mark))
    }

    /// The place of a mark that is still in the window.
    pub fn place(&self, mark: Mark) -> Place {
        let text = self.document_text();
        let mut start = self.index_of(mark.offset());
        let ahead = &text[start..text.floor_char_boundary(start + MARGIN / 2)];
        let length = match mark {
            Mark::Span { length, .. } => length,
            Mark::Tag(_) => ahead
                .find(|c| is_xml_space(c) || matches!(c, '>' | '/' | ';'))
                .unwrap_or(ahead.len()),
            Mark::Text(_) => {
                let value = ahead.trim_start_matches(is_xml_space);
                let value = value.strip_prefix("<![CDATA[").unwrap_or(value);
                start += ahead.len() - value.len();
                let value = &value[..value.find('<').unwrap_or(value.len())];
                value.trim_end_matches(is_xml_space).trim_end_matches("]]>").len()
            }
        };
        let excerpt = Excerpt::around(text, start..text.floor_char_boundary(start + length));
        Place::at(self.file, self.position_of(start), Some(excerpt))
    }

    pub fn position(&self, mark: Mark) -> Position {
        self.position_of(self.index_of(mark.offset()))
    }

    pub fn place_at(&self, index: usize) -> Place {
        self.place(Mark::Span { start: self.offset(index), length: 1 })
    }

    /// The fault of text at `index` that is not well-formed.
    #[cold]
    pub fn malformed(&self, index: usize, message: impl Into<String>) -> Fault {
        Finding::new(Rule::NotWellFormed, self.place_at(index), message).into()
    }

    /// The fault for text that ends inside `what`.
    #[cold]
    pub fn unexpected_end(&self, what: &str) -> Fault {
        if self.in_entity() {
            return self.malformed(self.text.len(), format!("the entity ends inside {what}"));
        }
        let fault = self.malformed(self.text.len(), format!("the file ends inside {what}"));
        fault.advise("it may have been cut short in transfer").into()
    }

    /// The fault for `what`, which starts at `index` and exceeds `limit`.
    #[cold]
    pub fn exceeded(&self, limit: Limit, what: &str, index: usize) -> Fault {
        self.limits.exceeded(limit, what, self.place_at(index))
    }

    fn document_text(&self) -> &str {
        self.suspended.first().map_or(&self.text, |outer| &outer.text)
    }

    fn index_of(&self, offset: u64) -> usize {
        self.document_text().floor_char_boundary(offset.saturating_sub(self.base) as usize)
    }

    fn position_of(&self, index: usize) -> Position {
        let (text, last) = (self.document_text(), self.cached_position.get());
        let position = if index >= last.index {
            last.position.after(&text[last.index..index])
        } else {
            let back = Position::START.after(&text[index..last.index]);
            let line = last.position.line - (back.line - 1);
            let column = match back.line {
                1 => last.position.column - (back.column - 1),
                _ => match memchr::memrchr(b'\n', &text.as_bytes()[..index]) {
                    Some(last) => Position::START.after(&text[last + 1..index]).column,
                    None => self.base_position.after(&text[..index]).column,
                },
            };
            Position { line, column }
        };
        self.cached_position.set(CachedPosition { index, position });
        position
    }
}
