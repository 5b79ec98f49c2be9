//! A large JSON text that is walked in place. An index of its objects lets any value be passed
//! over without reading it again, in less memory than the text takes.

use std::borrow::Cow;
use std::ops::Range;

use super::value::{JsonKind, check_syntax};
use crate::finding::Fault;
use crate::source::{Limit, Limits, SourceText};

/// A shorter object is quicker to scan than to look up.
const INDEXED_BYTES: u32 = 48;

/// From this size on, the syntax is checked on a second thread.
const LARGE_BYTES: usize = 1 << 20;

/// A text that is well-formed, and shorter than 4 GiB.
pub(crate) struct Indexed<'t> {
    text: &'t str,
    /// By their starts.
    objects: Vec<Range<u32>>,
}

/// A value or a key, by where it is written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'t> {
    pub start: usize,
    pub raw: &'t str,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Member<'t> {
    pub key: Token<'t>,
    pub value: Token<'t>,
}

impl<'t> Token<'t> {
    #[inline]
    pub fn kind(self) -> JsonKind {
        JsonKind::of(self.raw)
    }

    pub fn span(self) -> Range<usize> {
        self.start..self.start + self.raw.len()
    }

    /// A string's characters, or any other value as it is written.
    #[inline]
    pub fn text(self) -> Cow<'t, str> {
        match self.raw.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            // Half of a surrogate pair is no character, and stays as it is written.
            Some(inner) if inner.contains('\\') => {
                serde_json::from_str(self.raw).map_or(inner.into(), Cow::Owned)
            }
            inner => inner.unwrap_or(self.raw).into(),
        }
    }
}

impl<'t> Indexed<'t> {
    pub fn new(source: &'t SourceText, limits: &Limits) -> Result<Self, Fault> {
        let text = source.text.as_str();
        let (syntax, objects) = if text.len() < LARGE_BYTES {
            (check_syntax(source), index(text, limits))
        } else {
            rayon::join(|| check_syntax(source), || index(text, limits))
        };
        let objects = objects.map_err(|at| {
            limits.exceeded(Limit::Depth, "the nesting of values", source.place(at..at + 1))
        })?;
        syntax.map(|_| Self { text, objects })
    }

    pub fn top(&self) -> Token<'t> {
        self.token_at(self.after_separators(0))
    }

    /// None if the value is not an array.
    #[inline]
    pub fn items(&self, array: Token<'t>) -> impl Iterator<Item = Token<'t>> {
        self.inside(array, JsonKind::Array)
    }

    /// None if the value is not an object.
    #[inline]
    pub fn members(&self, object: Token<'t>) -> impl Iterator<Item = Member<'t>> {
        let mut tokens = self.inside(object, JsonKind::Object);
        std::iter::from_fn(move || Some(Member { key: tokens.next()?, value: tokens.next()? }))
    }

    #[inline]
    fn inside(&self, outer: Token<'t>, kind: JsonKind) -> impl Iterator<Item = Token<'t>> {
        let (mut at, end) =
            (outer.start + 1, if outer.kind() == kind { outer.span().end - 1 } else { 0 });
        std::iter::from_fn(move || {
            let start = Some(self.after_separators(at)).filter(|&start| start < end)?;
            let token = self.token_at(start);
            at = token.span().end;
            Some(token)
        })
    }

    #[inline]
    fn after_separators(&self, mut at: usize) -> usize {
        while matches!(
            self.text.as_bytes().get(at),
            Some(b' ' | b'\n' | b'\r' | b'\t' | b',' | b':')
        ) {
            at += 1;
        }
        at
    }

    #[inline]
    fn token_at(&self, start: usize) -> Token<'t> {
        let bytes = self.text.as_bytes();
        let end = match bytes[start] {
            b'"' => string_end(bytes, start),
            b'{' | b'[' => self.container_end(start),
            _ => {
                start
                    + bytes[start..].iter().take_while(|byte| !b" \n\r\t,]}".contains(byte)).count()
            }
        };
        Token { start, raw: &self.text[start..end] }
    }

    fn container_end(&self, start: usize) -> usize {
        let (bytes, mut at, mut depth) = (self.text.as_bytes(), start, 0_usize);
        let mut objects =
            &self.objects[self.objects.partition_point(|object| (object.start as usize) < start)..];
        loop {
            match (bytes[at], objects.first()) {
                (b'{', Some(object)) if object.start as usize == at => {
                    at = object.end as usize;
                    if depth > 0 {
                        objects = after(objects, object.end);
                    }
                }
                (b'"', _) => at = string_end(bytes, at),
                (b'{' | b'[', _) => (at, depth) = (at + 1, depth + 1),
                (b'}' | b']', _) => (at, depth) = (at + 1, depth - 1),
                _ => at += 1,
            }
            if depth == 0 {
                return at;
            }
        }
    }
}

/// Those that start at `offset` or later. The first of them is usually near.
fn after(objects: &[Range<u32>], offset: u32) -> &[Range<u32>] {
    let is_before = |object: &Range<u32>| object.start < offset;
    let searched =
        if objects.get(8).is_some_and(is_before) { objects.len() } else { objects.len().min(8) };
    &objects[objects[..searched].partition_point(is_before)..]
}

/// Just after the closing quote, or the end of the text if there is none.
#[inline]
fn string_end(bytes: &[u8], start: usize) -> usize {
    let mut at = start + 1;
    while let Some(found) = bytes.get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
        if bytes[at + found] == b'"' {
            return at + found + 1;
        }
        at += found + 2;
    }
    bytes.len()
}

/// The error is the offset of the first bracket that nests past the limit.
pub(super) fn index(text: &str, limits: &Limits) -> Result<Vec<Range<u32>>, usize> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    // Each open container, with its number if it is an object.
    let (mut objects, mut open): (Vec<Range<u32>>, Vec<Option<usize>>) = Default::default();
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'"' => at = string_end(bytes, at) - 1,
            b'{' | b'[' if !limits.allows(Limit::Depth, open.len() + 1) => return Err(at),
            b'[' => open.push(None),
            b'{' => {
                open.push(Some(objects.len()));
                objects.push(at as u32..0);
            }
            b'}' | b']' => {
                if let Some(number) = open.pop().flatten() {
                    objects[number].end = at as u32 + 1;
                    if objects[number].end.wrapping_sub(objects[number].start) < INDEXED_BYTES {
                        objects.truncate(number);
                    }
                }
            }
            _ => {}
        }
        at += 1;
    }
    Ok(objects)
}
