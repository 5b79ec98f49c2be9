//! Start and end tags.
//!
//! A tag with ASCII names and plain values is read straight from the bytes. Any other, and so
//! every faulty one, goes to `xmlparser`.

use std::ops::Range;

use xmlparser::{ElementEnd, StreamError, Token, Tokenizer};

use super::entity::Refusal;
use super::is_ncname;
use super::reader::{Event, OpenElement, Reader, State};
use super::scope::DeclarationId;
use crate::finding::Fault;
use crate::source::Limit;
use crate::text::{bare, is_space};

/// Where a name or value is.
#[derive(Clone)]
pub(super) enum Text {
    Window(Range<usize>),
    Cooked(Range<usize>),
}

pub(super) struct TagAttribute {
    pub name: Text,
    /// Where the local name starts in the name: 0, or just after the colon.
    pub local_start: usize,
    pub value: Text,
    /// The value as written, in the window; for a default, the start of the tag.
    pub written: Range<usize>,
    pub namespace: DeclarationId,
}

impl TagAttribute {
    /// Whether it comes from the DTD.
    pub fn is_default(&self) -> bool {
        matches!(self.name, Text::Cooked(_))
    }
}

/// The last start tag.
#[derive(Default)]
pub(super) struct Tag {
    /// Where its `<` is in the window.
    pub start: usize,
    pub attributes: Vec<TagAttribute>,
    /// Values that differ from how they are written, and attributes from the DTD.
    cooked: String,
}

impl Tag {
    #[inline]
    pub fn text<'a>(&'a self, text: &Text, window: &'a str) -> &'a str {
        match text {
            Text::Window(range) => &window[range.clone()],
            Text::Cooked(range) => &self.cooked[range.clone()],
        }
    }

    fn cook(&mut self, text: &str) -> Text {
        self.cooked.push_str(text);
        Text::Cooked(self.cooked.len() - text.len()..self.cooked.len())
    }
}

/// The extent of a name in the window.
#[derive(Clone, Copy)]
struct NameSpan {
    start: usize,
    local: usize,
    end: usize,
}

struct Scanned {
    name: NameSpan,
    end: usize,
    is_empty: bool,
}

/// Which bytes are ASCII name characters other than the colon.
const NAME_BYTES: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};

#[inline]
fn plain_ncname_end(bytes: &[u8], start: usize) -> Option<usize> {
    let rest = bytes.get(start..)?;
    rest.first().filter(|&&first| first.is_ascii_alphabetic() || first == b'_')?;
    Some(start + rest.iter().position(|&byte| !NAME_BYTES[byte as usize])?)
}

#[inline]
fn plain_name(bytes: &[u8], start: usize) -> Option<NameSpan> {
    let end = plain_ncname_end(bytes, start)?;
    if bytes[end] != b':' {
        return Some(NameSpan { start, local: start, end });
    }
    Some(NameSpan { start, local: end + 1, end: plain_ncname_end(bytes, end + 1)? })
}

/// Reads the start tag at `start`, if it is plain and wholly in `bytes`.
#[inline]
fn scan_plain(bytes: &[u8], start: usize, attributes: &mut Vec<TagAttribute>) -> Option<Scanned> {
    let name = plain_name(bytes, start + 1)?;
    let mut at = name.end;
    loop {
        let before_spaces = at;
        while matches!(bytes.get(at)?, b' ' | b'\n' | b'\t') {
            at += 1;
        }
        match bytes[at..] {
            [b'>', ..] => return Some(Scanned { name, end: at + 1, is_empty: false }),
            [b'/', b'>', ..] => return Some(Scanned { name, end: at + 2, is_empty: true }),
            _ if at == before_spaces => return None,
            _ => {}
        }
        let attribute = plain_name(bytes, at)?;
        let [b'=', quote @ (b'"' | b'\''), ref rest @ ..] = bytes[attribute.end..] else {
            return None;
        };
        let value = &rest[..memchr::memchr(quote, rest)?];
        if value.iter().fold(false, |any, &b| any | (b < b' ') | (b == b'&') | (b == b'<')) {
            return None;
        }
        let written = attribute.end + 2..attribute.end + 2 + value.len();
        at = written.end + 1;
        attributes.push(TagAttribute {
            name: Text::Window(attribute.start..attribute.end),
            local_start: attribute.local - attribute.start,
            value: Text::Window(written.clone()),
            written,
            namespace: DeclarationId::NO_NAMESPACE,
        });
    }
}

impl Reader<'_> {
    #[inline]
    pub(super) fn start_tag(&mut self) -> Result<Event, Fault> {
        self.tag.attributes.clear();
        let scanned = match scan_plain(
            self.window.text.as_bytes(),
            self.window.pos,
            &mut self.tag.attributes,
        ) {
            Some(scanned) => scanned,
            None => self.tokenize_start_tag()?,
        };
        let start = self.window.pos;
        let name = scanned.name;
        self.tag.start = start;
        self.window.pos = scanned.end;
        self.state = if scanned.is_empty { State::EmptyElement } else { State::Content };
        if !self.dtd.attributes.is_empty() {
            self.apply_dtd(name)
                .map_err(|refusal| refusal.at(self.window.place_at(start), &self.limits))?;
        }
        let outer_scope = self.scope.len();
        if !self.tag.attributes.is_empty() {
            self.resolve_attributes()?;
        }
        let prefix = &self.window.text[name.start..(name.local - 1).max(name.start)];
        let Some(namespace) = self.scope.find(prefix) else {
            return Err(self.undeclared(prefix.to_owned()));
        };
        let name_start = self.open_names.len();
        self.open_names.push_str(&self.window.text[name.start..name.end]);
        self.open.push(OpenElement {
            name_start,
            local_start: name_start + name.local - name.start,
            namespace,
            outer_scope,
        });
        if !self.limits.allows(Limit::Depth, self.open.len()) {
            return Err(self.exceeded(Limit::Depth, "the nesting of elements", start));
        }
        if !self.limits.allows(
            Limit::TagSize,
            (scanned.end - start).max(self.open_names.len() + self.scope.size),
        ) {
            return Err(self.exceeded(Limit::TagSize, "this tag, with those around it,", start));
        }
        Ok(Event::Start)
    }

    #[inline]
    pub(super) fn end_tag(&mut self) -> Result<Event, Fault> {
        let name =
            &self.open_names.as_bytes()[self.open.last().map_or(0, |element| element.name_start)..];
        match self.window.rest()["</".len()..].strip_prefix(name) {
            Some([b'>', ..]) => self.window.pos += name.len() + "</>".len(),
            _ => self.unusual_end_tag()?,
        }
        if self.entities.last().is_some_and(|entity| entity.depth == self.open.len()) {
            return Err(self
                .window
                .malformed(0, "the entity closes an element that it did not open"));
        }
        self.state = State::Closing;
        Ok(Event::End)
    }

    #[cold]
    fn unusual_end_tag(&mut self) -> Result<(), Fault> {
        let length = self.tag_length()?;
        let tag = &self.window.text[self.window.pos..][..length];
        let expected = self.name().raw;
        if tag["</".len()..].strip_suffix('>').map(|name| name.trim_end_matches(is_space))
            != Some(expected)
        {
            let message = format!("expected </{}>, but found {}", bare(expected), bare(tag));
            return Err(self.window.malformed(self.window.pos, message));
        }
        self.window.pos += length;
        Ok(())
    }

    /// Brings the whole of the next tag into the window. A stray `<` ends it too.
    fn tag_length(&mut self) -> Result<usize, Fault> {
        let mut length = 1;
        let mut quote = None;
        loop {
            for &byte in &self.window.rest()[length..] {
                length += 1;
                match (byte, quote) {
                    (b'<', _) | (b'>', None) => return Ok(length),
                    (b'"' | b'\'', None) => quote = Some(byte),
                    _ if quote == Some(byte) => quote = None,
                    _ => {}
                }
            }
            if !self.limits.allows(Limit::TagSize, length) {
                return Err(self.exceeded(Limit::TagSize, "this tag", self.window.pos));
            }
            if !self.window.fill()? {
                return Err(self.cut_short("a tag"));
            }
        }
    }

    #[inline(never)]
    fn tokenize_start_tag(&mut self) -> Result<Scanned, Fault> {
        let length = self.tag_length()?;
        let start = self.window.pos;
        let mut at = start;
        self.tokenize(start..start + length, &mut at)
            .map_err(|refusal| refusal.at(self.window.place_at(at), &self.limits))
    }

    /// `at` follows the tokens, and so is the place of a refusal.
    fn tokenize(&mut self, span: Range<usize>, at: &mut usize) -> Result<Scanned, Refusal> {
        self.tag.attributes.clear();
        self.tag.cooked.clear();
        let text = &self.window.text[span.clone()];
        let name_span = |start: usize, local: xmlparser::StrSpan<'_>| {
            // The tokenizer lets a colon start a name or a local name.
            let is_qualified_name = is_ncname(local.as_str()) && !text[start..].starts_with(':');
            let name = NameSpan {
                start: span.start + start,
                local: span.start + local.start(),
                end: span.start + local.end(),
            };
            if is_qualified_name { Ok(name) } else { Err(explain(StreamError::InvalidName)) }
        };
        let mut element = None;
        for token in Tokenizer::from_fragment(text, 0..text.len()) {
            let token = token.map_err(|error| match error {
                xmlparser::Error::InvalidElement(cause, _)
                | xmlparser::Error::InvalidAttribute(cause, _) => explain(cause),
                _ => explain(StreamError::InvalidName),
            })?;
            match (token, element) {
                (Token::ElementStart { local, .. }, None) => element = Some(name_span(1, local)?),
                (Token::Attribute { local, value, span: whole, .. }, Some(_)) => {
                    let name = name_span(whole.start(), local)?;
                    let cooked_start = self.tag.cooked.len();
                    self.dtd.entities.normalize(
                        value.as_str(),
                        &mut self.tag.cooked,
                        &self.limits,
                    )?;
                    self.tag.attributes.push(TagAttribute {
                        name: Text::Window(name.start..name.end),
                        local_start: name.local - name.start,
                        value: Text::Cooked(cooked_start..self.tag.cooked.len()),
                        written: span.start + value.start()..span.start + value.end(),
                        namespace: DeclarationId::NO_NAMESPACE,
                    });
                }
                (Token::ElementEnd { end, span: close }, Some(name)) => {
                    return Ok(Scanned {
                        name,
                        end: span.start + close.end(),
                        is_empty: end == ElementEnd::Empty,
                    });
                }
                _ => break,
            }
            *at = span.end - text[token.span().end()..].trim_start_matches(is_space).len();
        }
        Err(explain(StreamError::UnexpectedEndOfStream))
    }

    /// XML 1.0 sections 3.3.2 and 3.3.3: defaults, and the normalization of tokenized types.
    #[cold]
    fn apply_dtd(&mut self, element: NameSpan) -> Result<(), Refusal> {
        let window = &self.window.text;
        let Some(declared) = self.dtd.attributes.get(&window[element.start..element.end]) else {
            return Ok(());
        };
        let tag = &mut self.tag;
        if !tag.attributes.iter().any(|attribute| matches!(attribute.value, Text::Cooked(_))) {
            tag.cooked.clear();
        }
        let written = tag.attributes.len();
        for declaration in declared {
            // Declarations multiply the work for each tag, as entities multiply text.
            self.dtd.entities.charge(
                written + declaration.default.as_ref().map_or(0, String::len),
                &self.limits,
            )?;
            let found = tag.attributes[..written]
                .iter()
                .position(|a| tag.text(&a.name, window) == declaration.name);
            if let Some(index) = found {
                let value = declaration.normalize(tag.text(&tag.attributes[index].value, window));
                tag.attributes[index].value = tag.cook(&value);
            } else if let Some(default) = &declaration.default {
                let attribute = TagAttribute {
                    name: tag.cook(&declaration.name),
                    local_start: declaration.name.find(':').map_or(0, |colon| colon + 1),
                    value: tag.cook(&declaration.normalize(default)),
                    written: tag.start..element.end,
                    namespace: DeclarationId::NO_NAMESPACE,
                };
                tag.attributes.push(attribute);
            }
        }
        Ok(())
    }

    /// Turns `xmlns` attributes into declarations, and gives the others their namespaces.
    fn resolve_attributes(&mut self) -> Result<(), Fault> {
        if !self.limits.allows(Limit::Attributes, self.tag.attributes.len()) {
            return Err(self.exceeded(
                Limit::Attributes,
                "the number of attributes",
                self.tag.start,
            ));
        }
        let window = &self.window.text;
        if self.tag.attributes.iter().any(|a| self.tag.text(&a.name, window).starts_with("xmlns")) {
            self.declare_namespaces()?;
        }
        for index in 0..self.tag.attributes.len() {
            let attribute = &self.tag.attributes[index];
            if attribute.local_start > 0 {
                let prefix =
                    &self.tag.text(&attribute.name, &self.window.text)[..attribute.local_start - 1];
                match self.scope.find(prefix) {
                    Some(namespace) => self.tag.attributes[index].namespace = namespace,
                    None => return Err(self.undeclared(prefix.to_owned())),
                }
            }
        }
        self.refuse_repeated_attribute()
    }

    fn declare_namespaces(&mut self) -> Result<(), Fault> {
        // Until they are resolved, attributes have no namespace and differ by their written names.
        let local_starts: Vec<_> =
            self.tag.attributes.iter_mut().map(|a| std::mem::take(&mut a.local_start)).collect();
        self.refuse_repeated_attribute()?;
        for (attribute, local_start) in
            std::mem::take(&mut self.tag.attributes).into_iter().zip(local_starts)
        {
            let name = self.tag.text(&attribute.name, &self.window.text);
            match name.strip_prefix("xmlns:").or((name == "xmlns").then_some("")) {
                None => self.tag.attributes.push(TagAttribute { local_start, ..attribute }),
                Some(prefix) => {
                    if let Err(reason) = self
                        .scope
                        .declare(prefix, self.tag.text(&attribute.value, &self.window.text))
                    {
                        return Err(self.window.malformed(attribute.written.start, reason));
                    }
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn refuse_repeated_attribute(&mut self) -> Result<(), Fault> {
        let count = self.tag.attributes.len();
        let name = |index: usize| self.attribute(index).name;
        let same = |a: usize, b: usize| {
            name(a).local == name(b).local && name(a).namespace == name(b).namespace
        };
        let repeated = if count <= 8 {
            (1..count).find(|&later| (0..later).any(|earlier| same(earlier, later)))
        } else {
            let mut order: Vec<_> = (0..count).collect();
            order.sort_by_key(|&index| (name(index).local, name(index).namespace));
            order.windows(2).find(|pair| same(pair[0], pair[1])).map(|pair| pair[1])
        };
        let Some(index) = repeated else { return Ok(()) };
        let message = format!("the attribute {} is repeated", bare(name(index).raw));
        Err(self.window.malformed(self.tag.attributes[index].written.start, message))
    }

    #[cold]
    fn undeclared(&mut self, prefix: String) -> Fault {
        let prefix = bare(&prefix);
        let fault =
            self.window.malformed(self.tag.start, format!("the prefix {prefix} is not declared"));
        fault.with_help(format!("add xmlns:{prefix}=\"…\" to this element or one around it")).into()
    }
}

fn explain(cause: StreamError) -> Refusal {
    match cause {
        StreamError::InvalidName => "expected a name here; in text, write \"<\" as \"&lt;\"",
        StreamError::InvalidQuote(..) => "an attribute value must be in straight quotes",
        StreamError::InvalidSpace(..) => "expected a space, \">\" or \"/>\" here",
        StreamError::InvalidChar(_, b'=', _) => {
            "expected \"=\" and a value after this attribute's name"
        }
        StreamError::InvalidChar(b'<', b'"' | b'\'', _) => {
            "this attribute value is not closed, or holds a \"<\""
        }
        _ => "this tag is not closed",
    }
    .into()
}
