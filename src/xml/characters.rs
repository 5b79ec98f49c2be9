//! What lies between tags: text, references and CDATA sections.

use std::ops::Range;

use super::dtd::Dtd;
use super::entity::{ReferenceTarget, parse_reference};
use super::markup::{length_before_partial_delimiter, name_end, skip_comment_or_instruction};
use super::window::Window;
use crate::finding::Fault;
use crate::source::Limit;
use crate::swar::{EightBytes, short_eq};

/// Reads character data, in pieces, and follows the entities in it.
#[derive(Default)]
pub(super) struct CharacterData {
    piece: TextPiece,
    entities: Vec<OpenEntity>,
}

/// Where the current piece of text is stored: in the window, or apart if a reference gave it.
enum TextPiece {
    Window(Range<usize>),
    Character(String),
}

impl Default for TextPiece {
    fn default() -> Self {
        Self::Window(0..0)
    }
}

/// An entity whose replacement is being read.
struct OpenEntity {
    name: String,
    /// How many elements were open at its reference.
    depth: usize,
}

/// The result of one step through character data.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TextStep {
    Text,
    Nothing,
    /// The reader is inside a CDATA section, whose end is still to come.
    InCData {
        has_text: bool,
    },
    EndOfInput,
}

/// The length of `text` before the first `<`, `&` or `]`.
#[inline(always)]
fn plain_length(text: &[u8]) -> usize {
    // Most values end within 16 bytes, where `memchr` would cost more to start.
    for start in [0, EightBytes::BYTES] {
        let Some(word) = EightBytes::at(text, start) else { break };
        let ends = word.equal_to(b'<').or(word.equal_to(b'&')).or(word.equal_to(b']'));
        if let Some(length) = ends.first() {
            return start + length;
        }
    }
    memchr::memchr3(b'<', b'&', b']', text).unwrap_or(text.len())
}

/// Whether `text` starts with `</name>`, written without white space.
#[inline(always)]
pub(super) fn starts_with_end_tag(text: &[u8], name: &[u8]) -> bool {
    match text.get(..name.len() + "</>".len()) {
        Some([b'<', b'/', written @ .., b'>']) => short_eq(written, name),
        _ => false,
    }
}

impl CharacterData {
    #[inline]
    pub fn text<'a>(&'a self, window: &'a Window<'_>) -> &'a str {
        match &self.piece {
            TextPiece::Window(range) => &window.text[range.clone()],
            TextPiece::Character(character) => character,
        }
    }

    /// Where the current piece starts in the window; for a reference, where it ends.
    #[inline]
    pub fn start(&self, window: &Window<'_>) -> usize {
        match &self.piece {
            TextPiece::Window(range) => range.start,
            TextPiece::Character(_) => window.pos,
        }
    }

    /// Whether an end tag here would close an element that the open entity did not open.
    #[inline]
    pub fn has_entity_opened_at(&self, depth: usize) -> bool {
        self.entities.last().is_some_and(|entity| entity.depth == depth)
    }

    /// Reads text up to the next `<`, `&` or `]`.
    #[inline]
    pub fn read_plain_text(&mut self, window: &mut Window<'_>) -> TextStep {
        let length = plain_length(window.rest());
        self.take(window, length)
    }

    /// Reads plain text and the end tag of `name`, if both are next and the text does not start
    /// with white space. Otherwise it reads nothing and returns false.
    #[inline(always)]
    pub fn take_plain_content(&mut self, window: &mut Window<'_>, name: &[u8]) -> bool {
        let rest = window.rest();
        if rest.first().is_none_or(|&first| first <= b' ') {
            return false;
        }
        let length = plain_length(rest);
        let is_plain = length > 0
            && starts_with_end_tag(&rest[length..], name)
            && self.entities.is_empty()
            && window.limits.allows(Limit::ValueSize, length);
        if is_plain {
            self.take(window, length);
            window.pos += name.len() + "</>".len();
        }
        is_plain
    }

    /// Makes the next `length` bytes the current piece.
    #[inline]
    fn take(&mut self, window: &mut Window<'_>, length: usize) -> TextStep {
        self.piece = TextPiece::Window(window.pos..window.pos + length);
        window.pos += length;
        if length > 0 { TextStep::Text } else { TextStep::Nothing }
    }

    /// Steps on from `<!`, `<?` or the end of the window.
    #[inline(never)]
    pub fn read_markup(
        &mut self,
        window: &mut Window<'_>,
        depth: usize,
    ) -> Result<TextStep, Fault> {
        if !window.fill_to(1)? {
            if !self.has_entity_opened_at(depth) {
                return Ok(TextStep::EndOfInput);
            }
            self.entities.pop();
            window.leave_entity();
            return Ok(TextStep::Nothing);
        }
        if window.rest() == b"<" && !window.fill_to(2)? {
            return Err(window.unexpected_end("a tag"));
        }
        if window.starts_with("<![CDATA[")? {
            window.pos += "<![CDATA[".len();
            return Ok(TextStep::InCData { has_text: false });
        }
        if !skip_comment_or_instruction(window)? && window.rest().starts_with(b"<!") {
            return Err(
                window.malformed(window.pos, "\"<!\" here must start a comment or a CDATA section")
            );
        }
        Ok(TextStep::Nothing)
    }

    /// Reads the next piece of a CDATA section.
    #[inline(never)]
    pub fn read_cdata(&mut self, window: &mut Window<'_>) -> Result<TextStep, Fault> {
        if let Some(length) = memchr::memmem::find(window.rest(), b"]]>") {
            let step = self.take(window, length);
            window.pos += "]]>".len();
            return Ok(step);
        }
        let length = length_before_partial_delimiter(window, "]]>");
        let has_text = self.take(window, length) == TextStep::Text;
        if !has_text && !window.fill()? {
            return Err(window.unexpected_end("a CDATA section"));
        }
        Ok(TextStep::InCData { has_text })
    }

    /// Reads a `]`, which must not start `]]>` (XML 1.0 section 2.4).
    #[inline(never)]
    pub fn read_bracket(&mut self, window: &mut Window<'_>) -> Result<TextStep, Fault> {
        if window.starts_with("]]>")? {
            return Err(
                window.malformed(window.pos, "\"]]>\" is not allowed in text; write \"]]&gt;\"")
            );
        }
        Ok(self.take(window, 1))
    }

    /// Reads a character reference, or enters the entity that a reference names.
    #[inline(never)]
    pub fn read_reference(
        &mut self,
        window: &mut Window<'_>,
        dtd: &mut Dtd,
        depth: usize,
    ) -> Result<TextStep, Fault> {
        let name_start = if window.starts_with("&#")? { 2 } else { 1 };
        name_end(window, name_start)?;
        let start = window.pos;
        let parsed = parse_reference(&window.text[start..])
            .map_err(|error| error.at(window.place_at(start), &window.limits))?;
        window.pos += parsed.length;
        match parsed.reference {
            ReferenceTarget::Character(c) => {
                self.piece = TextPiece::Character(c.to_string());
                Ok(TextStep::Text)
            }
            ReferenceTarget::Entity(name) => {
                let open = self.entities.iter().map(|entity| entity.name.as_str());
                let replacement = dtd
                    .entities
                    .expand(name, open, &window.limits)
                    .map_err(|error| error.at(window.place_at(start), &window.limits))?;
                self.entities.push(OpenEntity { name: name.to_owned(), depth });
                window.enter_entity(replacement.to_string(), start);
                Ok(TextStep::Nothing)
            }
        }
    }
}
