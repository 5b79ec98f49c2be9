//! Walking a JSON text in place. An index of its objects and arrays lets the walk skip any value
//! without reading it again.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::LazyLock;
use std::{fmt, io};

use serde_json::value::RawValue;

use super::scan::{ScanError, end_of_plain, scan};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::source::{Cancellation, Cancelled, Limit, Limits, SourceText, unreadable};
use crate::swar::EightBytes;

/// The index can be entered at each block of this many bytes of the text.
const BLOCK_BYTES: usize = 128;

/// A well-formed text, and the index of its *containers*: its objects and arrays. The index is
/// valid only for a text shorter than 4 GiB.
pub(crate) struct IndexedJson<'t> {
    text: &'t str,
    /// The spans of the longer containers, sorted by start.
    containers: Vec<Range<u32>>,
    /// For each block, and for the end, how many of `containers` start before it.
    containers_before: Vec<u32>,
    /// After cancellation, iterating over a container yields nothing more, which ends every walk.
    cancellation: &'t Cancellation,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum JsonKind {
    Null,
    Boolean,
    Number,
    String,
    Array,
    Object,
}

impl fmt::Display for JsonKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Null => "null",
            Self::Boolean => "a boolean",
            Self::Number => "a number",
            Self::String => "a string",
            Self::Array => "an array",
            Self::Object => "an object",
        })
    }
}

/// A value or a key as it is written, with its offset in the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct JsonToken<'t> {
    pub start: usize,
    pub raw: &'t str,
}

/// A key of an object, and its value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MemberTokens<'t> {
    pub key: JsonToken<'t>,
    pub value: JsonToken<'t>,
}

impl<'t> JsonToken<'t> {
    #[inline]
    pub fn kind(self) -> JsonKind {
        match self.raw.as_bytes().first() {
            Some(b'{') => JsonKind::Object,
            Some(b'[') => JsonKind::Array,
            Some(b'"') => JsonKind::String,
            Some(b't' | b'f') => JsonKind::Boolean,
            Some(b'n') => JsonKind::Null,
            _ => JsonKind::Number,
        }
    }

    pub fn span(self) -> Range<usize> {
        self.start..self.start + self.raw.len()
    }

    /// A string's characters, or any other value as it is written.
    #[inline(always)]
    pub fn text(self) -> Cow<'t, str> {
        match self.raw.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            // Half of a surrogate pair is no character, and stays as it is written.
            Some(inner) if end_of_plain(self.raw.as_bytes(), 1) <= inner.len() => {
                serde_json::from_str(self.raw).map_or(inner.into(), Cow::Owned)
            }
            inner => inner.unwrap_or(self.raw).into(),
        }
    }
}

impl<'t> IndexedJson<'t> {
    pub fn new(
        source: &'t SourceText,
        limits: &Limits,
        cancellation: &'t Cancellation,
    ) -> Result<Self, Fault> {
        let text = source.text.as_str();
        match scan(text, limits, cancellation) {
            Ok(containers) => {
                let containers_before = count_before_blocks(&containers, text.len());
                Ok(Self { text, containers, containers_before, cancellation })
            }
            Err(ScanError::Depth(at)) => Err(limits.exceeded(
                Limit::Depth,
                "the nesting of values",
                source.place(at..at + 1),
            )),
            Err(ScanError::Cancelled) => {
                Err(unreadable(&source.file, &io::Error::other(Cancelled)))
            }
            Err(ScanError::Syntax) => Err(syntax_fault(source)),
        }
    }

    /// For a text that has been checked already. Skipping an object or array then reads all of it.
    pub(super) fn without_index(source: &'t SourceText) -> Self {
        static NEVER: LazyLock<Cancellation> = LazyLock::new(Cancellation::default);
        Self {
            text: &source.text,
            containers: Vec::new(),
            containers_before: Vec::new(),
            cancellation: &NEVER,
        }
    }

    pub fn root(&self) -> JsonToken<'t> {
        self.token_at(self.after_spaces(0))
    }

    /// An array's items; none if the value is not an array.
    #[inline]
    pub fn items(&self, array: JsonToken<'t>) -> impl Iterator<Item = JsonToken<'t>> {
        let mut at = self.first_inside(array, JsonKind::Array);
        std::iter::from_fn(move || {
            let item = self.token_at(at.take().filter(|_| !self.cancellation.is_cancelled())?);
            at = self.next_after(item);
            Some(item)
        })
    }

    /// An array's items, or else the value itself.
    pub fn one_or_many(&self, value: JsonToken<'t>) -> impl Iterator<Item = JsonToken<'t>> {
        self.items(value).chain((value.kind() != JsonKind::Array).then_some(value))
    }

    /// An object's members; none if the value is not an object.
    #[inline]
    pub fn members(&self, object: JsonToken<'t>) -> impl Iterator<Item = MemberTokens<'t>> {
        let mut at = self.first_inside(object, JsonKind::Object);
        std::iter::from_fn(
            #[inline(always)]
            move || {
                let start = at.take().filter(|_| !self.cancellation.is_cancelled())?;
                let key = self.token(start..string_end(self.text.as_bytes(), start));
                let colon = self.after_spaces(key.span().end);
                let value = self.token_at(self.after_spaces(colon + 1));
                at = self.next_after(value);
                Some(MemberTokens { key, value })
            },
        )
    }

    /// Where the first item or member of `outer` starts, if `outer` is of this kind.
    #[inline(always)]
    fn first_inside(&self, outer: JsonToken<'t>, kind: JsonKind) -> Option<usize> {
        if outer.kind() != kind {
            return None;
        }
        Some(self.after_spaces(outer.start + 1)).filter(|&start| start + 1 < outer.span().end)
    }

    /// Where the item or member after `value` starts.
    #[inline(always)]
    fn next_after(&self, value: JsonToken<'t>) -> Option<usize> {
        let at = self.after_spaces(value.span().end);
        let has_next = self.text.as_bytes().get(at) == Some(&b',');
        has_next.then(|| self.after_spaces(at + 1))
    }

    /// Outside the strings of a well-formed text, each byte up to the space is white space.
    #[inline(always)]
    fn after_spaces(&self, mut at: usize) -> usize {
        let bytes = self.text.as_bytes();
        while let Some(word) = EightBytes::at(bytes, at) {
            match word.above(b' ').first() {
                Some(length) => return at + length,
                None => at += EightBytes::BYTES,
            }
        }
        at + bytes[at..].iter().take_while(|&&byte| byte <= b' ').count()
    }

    #[inline(always)]
    fn token(&self, span: Range<usize>) -> JsonToken<'t> {
        JsonToken { start: span.start, raw: &self.text[span] }
    }

    #[inline(always)]
    fn token_at(&self, start: usize) -> JsonToken<'t> {
        let bytes = self.text.as_bytes();
        let end = match bytes[start] {
            b'"' => string_end(bytes, start),
            b'{' | b'[' => self.container_end(start),
            _ => {
                let is_inside = |byte: &&u8| !matches!(byte, 0..=b' ' | b',' | b']' | b'}');
                start + bytes[start..].iter().take_while(is_inside).count()
            }
        };
        self.token(start..end)
    }

    fn container_end(&self, start: usize) -> usize {
        if let Some(indexed) = self.indexed_at(start) {
            return indexed.end as usize;
        }
        // The index lacks only short containers.
        let (bytes, mut at, mut depth) = (self.text.as_bytes(), start, 0_usize);
        loop {
            match bytes[at] {
                b'"' => at = string_end(bytes, at),
                b'{' | b'[' => (at, depth) = (at + 1, depth + 1),
                b'}' | b']' => (at, depth) = (at + 1, depth - 1),
                _ => at += 1,
            }
            if depth == 0 {
                return at;
            }
        }
    }

    #[inline]
    fn indexed_at(&self, start: usize) -> Option<&Range<u32>> {
        let &[first, end] = self.containers_before.get(start / BLOCK_BYTES..)?.first_chunk()?;
        let in_block = &self.containers[first as usize..end as usize];
        in_block.iter().find(|container| container.start as usize == start)
    }
}

fn count_before_blocks(containers: &[Range<u32>], text_bytes: usize) -> Vec<u32> {
    let mut counts = Vec::with_capacity(text_bytes / BLOCK_BYTES + 2);
    for (number, container) in (0..).zip(containers) {
        counts.resize(container.start as usize / BLOCK_BYTES + 1, number);
    }
    counts.push(containers.len() as u32);
    counts
}

/// Asks `serde_json` for the place and wording of an error that the scan has found.
fn syntax_fault(source: &SourceText) -> Fault {
    const NOT_JSON: &str = "this was read as JSON, but is not JSON";
    let Err(error) = serde_json::from_str::<&RawValue>(&source.text) else {
        return Finding::new(Rule::NotWellFormed, Place::in_file(&source.file), NOT_JSON).into();
    };
    let lines = source.text.split_inclusive('\n').take(error.line().saturating_sub(1));
    let at = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let text = error.to_string().replace("EOF while parsing", "it ends inside");
    let reason = text.split(" at line ").next().unwrap_or(&text);
    Finding::new(Rule::NotWellFormed, source.place(at..at + 1), format!("{NOT_JSON}: {reason}"))
        .into()
}

/// The offset after the closing quote of the string that opens at `start`.
#[inline(always)]
fn string_end(bytes: &[u8], start: usize) -> usize {
    let mut at = end_of_plain(bytes, start + 1);
    while bytes[at] == b'\\' {
        at = end_of_plain(bytes, at + 2);
    }
    at + 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cancelling_ends_a_walk_and_refuses_a_scan() {
        let source = SourceText::new("m".to_owned(), "[1, 2]".to_owned());
        let (limits, cancellation) = (Limits::default(), Cancellation::default());
        let json = IndexedJson::new(&source, &limits, &cancellation).unwrap();
        let mut items = json.items(json.root());
        assert_eq!(items.next().unwrap().raw, "1");
        cancellation.cancel();
        assert!(items.next().is_none());
        assert!(IndexedJson::new(&source, &limits, &cancellation).is_err());
    }
}
