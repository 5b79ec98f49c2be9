//! Walking a JSON text in place. An index of its objects and arrays lets the walk skip any value
//! without reading it again.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;
use std::sync::LazyLock;
use std::{fmt, io};

use serde_json::value::RawValue;

use super::scan::{ScanError, end_of_plain, scan};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::source::{Cancellation, Cancelled, Limit, Limits, SourceText, unreadable};

/// A search of the index first tries this many entries on each side of the last one found.
const NEARBY_ENTRIES: usize = 8;

/// A well-formed text, and the index of its *containers*: its objects and arrays. The index is
/// valid only for a text shorter than 4 GiB.
pub(crate) struct IndexedJson<'t> {
    text: &'t str,
    /// The spans of the longer containers, sorted by start.
    containers: Vec<Range<u32>>,
    last_found: Cell<usize>,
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
            Ok(containers) => Ok(Self { text, containers, last_found: Cell::new(0), cancellation }),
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
            last_found: Cell::new(0),
            cancellation: &NEVER,
        }
    }

    pub fn root(&self) -> JsonToken<'t> {
        self.token_at(self.after_separators(0))
    }

    /// An array's items; none if the value is not an array.
    #[inline]
    pub fn items(&self, array: JsonToken<'t>) -> impl Iterator<Item = JsonToken<'t>> {
        self.children(array, JsonKind::Array)
    }

    /// An array's items, or else the value itself.
    pub fn one_or_many(&self, value: JsonToken<'t>) -> impl Iterator<Item = JsonToken<'t>> {
        self.items(value).chain((value.kind() != JsonKind::Array).then_some(value))
    }

    /// An object's members; none if the value is not an object.
    #[inline]
    pub fn members(&self, object: JsonToken<'t>) -> impl Iterator<Item = MemberTokens<'t>> {
        let mut tokens = self.children(object, JsonKind::Object);
        std::iter::from_fn(move || {
            Some(MemberTokens { key: tokens.next()?, value: tokens.next()? })
        })
    }

    /// The tokens directly inside `outer`, if it is of this kind. An object's keys and values
    /// alternate.
    #[inline]
    fn children(
        &self,
        outer: JsonToken<'t>,
        kind: JsonKind,
    ) -> impl Iterator<Item = JsonToken<'t>> {
        let (mut at, end) =
            (outer.start + 1, if outer.kind() == kind { outer.span().end - 1 } else { 0 });
        std::iter::from_fn(move || {
            let start = Some(self.after_separators(at))
                .filter(|&start| start < end && !self.cancellation.is_cancelled())?;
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
        JsonToken { start, raw: &self.text[start..end] }
    }

    fn container_end(&self, start: usize) -> usize {
        if let Some(indexed) = self.first_from(start).filter(|next| next.start as usize == start) {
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

    /// The first indexed container that starts at `offset` or later.
    fn first_from(&self, offset: usize) -> Option<&Range<u32>> {
        let is_before = |container: &Range<u32>| (container.start as usize) < offset;
        let (start, end) = (
            self.last_found.get().saturating_sub(NEARBY_ENTRIES),
            self.last_found.get() + NEARBY_ENTRIES,
        );
        let number = match self.containers.get(start..end) {
            Some(near @ [first, .., last]) if is_before(first) && !is_before(last) => {
                start + near.partition_point(is_before)
            }
            _ => self.containers.partition_point(is_before),
        };
        self.last_found.set(number);
        self.containers.get(number)
    }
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
