//! A start tag, and its attributes.
//!
//! [`scan_plain`] reads most tags. `xmlparser` reads the rest, which include all faulty ones.

use std::ops::Range;

use smallvec::SmallVec;
use xmlparser::{ElementEnd, StreamError, Token, Tokenizer};

use super::dtd::Dtd;
use super::entity::{Entities, XmlError};
use super::markup::tag_length;
use super::names::{Name, is_ncname};
use super::plain_tag::{NameSpan, ScannedTag, StoredText, TagAttribute, scan_plain};
use super::scope::{NamespaceScope, PrefixDeclarationId};
use super::window::{Mark, Window};
use crate::finding::Fault;
use crate::source::Limit;
use crate::swar::short_eq;
use crate::text::{is_xml_space, printable_name};

/// An attribute of the current start tag, borrowed from the reader.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Attribute<'a> {
    pub name: Name<'a>,
    /// With references resolved and white space turned into spaces.
    pub value: &'a str,
    pub mark: Mark,
}

/// The most recent start tag. Its buffers are reused for each tag.
#[derive(Default)]
pub(super) struct Tag {
    /// Where its `<` is in the window.
    start: usize,
    attributes: Vec<TagAttribute>,
    /// Values that differ from how they are written, and attributes from the DTD.
    buffer: String,
}

impl Tag {
    /// Reads the tag at the window's position, and makes its namespace declarations.
    #[inline(always)]
    pub fn read(
        &mut self,
        window: &mut Window<'_>,
        dtd: &mut Dtd,
        scope: &mut NamespaceScope<'_>,
    ) -> Result<ScannedTag, Fault> {
        self.attributes.clear();
        let scanned = match scan_plain(window.text.as_bytes(), window.pos, &mut self.attributes) {
            Some(scanned) => scanned,
            None => self.read_with_tokenizer(window, &mut dtd.entities)?,
        };
        self.start = window.pos;
        window.pos = scanned.end;
        if !dtd.attributes.is_empty() {
            self.apply_dtd(scanned.name.start, scanned.name.end, window, dtd)
                .map_err(|error| error.at(window.place_at(self.start), &window.limits))?;
        }
        if !self.attributes.is_empty() {
            self.resolve_attributes(window, scope)?;
        }
        Ok(scanned)
    }

    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    #[inline]
    pub fn attribute_count(&self) -> usize {
        self.attributes.len()
    }

    #[inline(always)]
    pub fn attribute<'a>(
        &'a self,
        index: usize,
        window: &'a Window<'_>,
        scope: &'a NamespaceScope<'_>,
    ) -> Attribute<'a> {
        let attribute = &self.attributes[index];
        let raw = self.text(&attribute.name, window);
        Attribute {
            name: scope.name(raw, attribute.local_start, attribute.namespace),
            value: self.text(&attribute.value, window),
            mark: Mark::Span {
                start: window.offset(attribute.written.start),
                length: attribute.written.len(),
            },
        }
    }

    /// Whether the attribute comes from the DTD.
    pub fn is_default(&self, index: usize) -> bool {
        matches!(self.attributes[index].name, StoredText::Buffer(_))
    }

    #[inline(always)]
    pub fn namespace_of(
        &self,
        prefix: &str,
        window: &Window<'_>,
        scope: &NamespaceScope<'_>,
    ) -> Result<PrefixDeclarationId, Fault> {
        scope.find(prefix).ok_or_else(|| undeclared(prefix, self.start, window))
    }

    #[inline(always)]
    fn text<'a>(&'a self, stored: &StoredText, window: &'a Window<'_>) -> &'a str {
        match stored {
            StoredText::Window(range) => &window.text[range.clone()],
            StoredText::Buffer(range) => &self.buffer[range.clone()],
        }
    }

    fn store(&mut self, text: &str) -> StoredText {
        self.buffer.push_str(text);
        StoredText::Buffer(self.buffer.len() - text.len()..self.buffer.len())
    }

    #[inline(never)]
    fn read_with_tokenizer(
        &mut self,
        window: &mut Window<'_>,
        entities: &mut Entities,
    ) -> Result<ScannedTag, Fault> {
        let length = tag_length(window)?;
        self.attributes.clear();
        self.buffer.clear();
        let mut at = window.pos;
        self.tokenize(window, at..at + length, entities, &mut at)
            .map_err(|error| error.at(window.place_at(at), &window.limits))
    }

    /// Keeps `at` on the start of the next token, so that the caller can place an error.
    fn tokenize(
        &mut self,
        window: &Window<'_>,
        span: Range<usize>,
        entities: &mut Entities,
        at: &mut usize,
    ) -> Result<ScannedTag, XmlError> {
        let text = &window.text[span.clone()];
        let mut element = None;
        for token in Tokenizer::from_fragment(text, 0..text.len()) {
            let token = token.map_err(explain_token)?;
            match (token, element) {
                (Token::ElementStart { local, .. }, None) => {
                    element = Some(name_span(text, span.start, 1, local)?)
                }
                (Token::Attribute { local, value, span: whole, .. }, Some(_)) => {
                    let name = name_span(text, span.start, whole.start(), local)?;
                    let buffer_start = self.buffer.len();
                    entities.normalize(value.as_str(), &mut self.buffer, &window.limits)?;
                    self.attributes.push(TagAttribute {
                        name: StoredText::Window(name.start..name.end),
                        local_start: name.local - name.start,
                        value: StoredText::Buffer(buffer_start..self.buffer.len()),
                        written: span.start + value.start()..span.start + value.end(),
                        namespace: PrefixDeclarationId::NO_NAMESPACE,
                    });
                }
                (Token::ElementEnd { end, span: close }, Some(name)) => {
                    let is_empty = end == ElementEnd::Empty;
                    return Ok(ScannedTag { name, end: span.start + close.end(), is_empty });
                }
                _ => break,
            }
            *at = span.end - text[token.span().end()..].trim_start_matches(is_xml_space).len();
        }
        Err(explain(StreamError::UnexpectedEndOfStream))
    }

    /// XML 1.0 sections 3.3.2 and 3.3.3: defaults, and the normalization of tokenized types.
    #[cold]
    fn apply_dtd(
        &mut self,
        name_start: usize,
        name_end: usize,
        window: &Window<'_>,
        dtd: &mut Dtd,
    ) -> Result<(), XmlError> {
        let Some(declared) = dtd.attributes.get(&window.text[name_start..name_end]) else {
            return Ok(());
        };
        if !self.attributes.iter().any(|attribute| matches!(attribute.value, StoredText::Buffer(_)))
        {
            self.buffer.clear();
        }
        let written = self.attributes.len();
        for declaration in declared {
            // Each declaration adds work to every tag of this name, so it counts as an expansion.
            let default = declaration.default.as_ref();
            let added = default.map_or(1, |value| declaration.name.len() + value.len());
            dtd.entities.count_expansion(written + added, &window.limits)?;
            let found = self.attributes[..written]
                .iter()
                .position(|a| self.text(&a.name, window) == declaration.name);
            if let Some(index) = found {
                let value = declaration.normalize(self.text(&self.attributes[index].value, window));
                self.attributes[index].value = self.store(&value);
            } else if let Some(default) = &declaration.default {
                let attribute = TagAttribute {
                    name: self.store(&declaration.name),
                    local_start: declaration.name.find(':').map_or(0, |colon| colon + 1),
                    value: self.store(&declaration.normalize(default)),
                    written: self.start..name_end,
                    namespace: PrefixDeclarationId::NO_NAMESPACE,
                };
                self.attributes.push(attribute);
            }
        }
        Ok(())
    }

    /// Turns `xmlns` attributes into declarations, and gives the others their namespaces.
    #[inline(never)]
    fn resolve_attributes(
        &mut self,
        window: &Window<'_>,
        scope: &mut NamespaceScope<'_>,
    ) -> Result<(), Fault> {
        if !window.limits.allows(Limit::Attributes, self.attributes.len()) {
            return Err(window.exceeded(Limit::Attributes, "the number of attributes", self.start));
        }
        if self.attributes.iter().any(|a| self.text(&a.name, window).starts_with("xmlns")) {
            self.declare_namespaces(window, scope)?;
        }
        for index in 0..self.attributes.len() {
            let attribute = &self.attributes[index];
            if attribute.local_start > 0 {
                let prefix = &self.text(&attribute.name, window)[..attribute.local_start - 1];
                self.attributes[index].namespace = self.namespace_of(prefix, window, scope)?;
            }
        }
        self.refuse_repeated_attribute(window, scope)
    }

    fn declare_namespaces(
        &mut self,
        window: &Window<'_>,
        scope: &mut NamespaceScope<'_>,
    ) -> Result<(), Fault> {
        // Until they are resolved, attributes have no namespace and differ by their written names.
        let mut local_starts = Vec::new();
        for attribute in &mut self.attributes {
            local_starts.push(std::mem::take(&mut attribute.local_start));
        }
        self.refuse_repeated_attribute(window, scope)?;
        for (attribute, local_start) in
            std::mem::take(&mut self.attributes).into_iter().zip(local_starts)
        {
            let name = self.text(&attribute.name, window);
            match name.strip_prefix("xmlns:").or((name == "xmlns").then_some("")) {
                None => self.attributes.push(TagAttribute { local_start, ..attribute }),
                Some(_)
                    if !window
                        .limits
                        .allows(Limit::NameSize, self.text(&attribute.value, window).len()) =>
                {
                    let at = attribute.written.start;
                    return Err(window.exceeded(Limit::NameSize, "this namespace name", at));
                }
                Some(prefix) => scope
                    .declare(prefix, self.text(&attribute.value, window))
                    .map_err(|reason| window.malformed(attribute.written.start, reason))?,
            }
        }
        Ok(())
    }

    #[inline]
    fn refuse_repeated_attribute(
        &self,
        window: &Window<'_>,
        scope: &NamespaceScope<'_>,
    ) -> Result<(), Fault> {
        let count = self.attributes.len();
        let name = |index: usize| self.attribute(index, window, scope).name;
        let local = |at: usize| {
            let attribute = &self.attributes[at];
            &self.text(&attribute.name, window).as_bytes()[attribute.local_start..]
        };
        if count < 2 || (count == 2 && !short_eq(local(0), local(1))) {
            return Ok(());
        }
        let mut names: SmallVec<_, 8> = (0..count)
            .map(name)
            .enumerate()
            .map(|(index, name)| ([name.local, name.namespace], index))
            .collect();
        names.sort_unstable();
        let repeated =
            names.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[1].1).min();
        let Some(index) = repeated else { return Ok(()) };
        let message = format!("the attribute {} is repeated", printable_name(name(index).raw));
        Err(window.malformed(self.attributes[index].written.start, message))
    }
}

/// The span of the name at `start` in `tag`. `base` is the tag's own index in the window.
fn name_span(
    tag: &str,
    base: usize,
    start: usize,
    local: xmlparser::StrSpan<'_>,
) -> Result<NameSpan, XmlError> {
    // The tokenizer lets a colon start a name or a local name.
    if !is_ncname(local.as_str()) || tag[start..].starts_with(':') {
        return Err(explain(StreamError::InvalidName));
    }
    Ok(NameSpan { start: base + start, local: base + local.start(), end: base + local.end() })
}

#[cold]
fn undeclared(prefix: &str, tag_start: usize, window: &Window<'_>) -> Fault {
    let prefix = printable_name(prefix);
    let fault = window.malformed(tag_start, format!("the prefix {prefix} is not declared"));
    fault.with_help(format!("add xmlns:{prefix}=\"…\" to this element or one around it")).into()
}

fn explain_token(error: xmlparser::Error) -> XmlError {
    match error {
        xmlparser::Error::InvalidElement(cause, _)
        | xmlparser::Error::InvalidAttribute(cause, _) => explain(cause),
        _ => explain(StreamError::InvalidName),
    }
}

fn explain(cause: StreamError) -> XmlError {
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
