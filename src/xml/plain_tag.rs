//! The fast path for *plain* start tags: those with ASCII names, and with no reference, tab or line
//! end in an attribute's value.

use std::ops::Range;

use super::names::NAME_BYTES;
use super::scope::PrefixDeclarationId;
use crate::swar::EightBytes;

/// The range of a name or value, in the window or in the buffer of the
/// [`Tag`](super::tag::Tag).
#[derive(Clone)]
pub(super) enum StoredText {
    Window(Range<usize>),
    Buffer(Range<usize>),
}

/// An attribute of the current start tag, stored as ranges.
pub(super) struct TagAttribute {
    pub name: StoredText,
    /// Where the local name starts in the name: 0, or just after the colon.
    pub local_start: usize,
    pub value: StoredText,
    /// The value as written, in the window; for a default, the start of the tag.
    pub written: Range<usize>,
    pub namespace: PrefixDeclarationId,
}

/// The extent of a name in the window.
#[derive(Clone, Copy)]
pub(super) struct NameSpan {
    pub start: usize,
    pub local: usize,
    pub end: usize,
}

/// A start tag that has been read, without its attributes.
pub(super) struct ScannedTag {
    pub name: NameSpan,
    pub end: usize,
    /// Whether it is an empty-element tag.
    pub is_empty: bool,
}

#[inline(always)]
fn plain_ncname_end(bytes: &[u8], start: usize) -> Option<usize> {
    let mut end = start;
    loop {
        // Most names have only letters.
        let Some(letters) = EightBytes::at(bytes, end)?.non_letters().first() else {
            end += EightBytes::BYTES;
            continue;
        };
        end += letters;
        match bytes[end] {
            byte if end == start && byte != b'_' => return None,
            byte if !NAME_BYTES[usize::from(byte)] => return Some(end),
            _ => end += 1,
        }
    }
}

#[inline(always)]
fn plain_name(bytes: &[u8], start: usize) -> Option<NameSpan> {
    let end = plain_ncname_end(bytes, start)?;
    if bytes[end] != b':' {
        return Some(NameSpan { start, local: start, end });
    }
    Some(NameSpan { start, local: end + 1, end: plain_ncname_end(bytes, end + 1)? })
}

/// Reads the start tag at `start`, if it is plain and not at the very end of `bytes`.
#[inline(always)]
pub(super) fn scan_plain(
    bytes: &[u8],
    start: usize,
    attributes: &mut Vec<TagAttribute>,
) -> Option<ScannedTag> {
    let name = plain_name(bytes, start + 1)?;
    if bytes[name.end] == b'>' {
        return Some(ScannedTag { name, end: name.end + 1, is_empty: false });
    }
    let end = scan_attributes(bytes, name.end, attributes)?;
    Some(ScannedTag { name, end, is_empty: bytes[end - "/>".len()] == b'/' })
}

/// Returns the end of the tag.
fn scan_attributes(
    bytes: &[u8],
    mut at: usize,
    attributes: &mut Vec<TagAttribute>,
) -> Option<usize> {
    loop {
        let before_spaces = at;
        while matches!(bytes.get(at)?, b' ' | b'\n' | b'\t') {
            at += 1;
        }
        match bytes[at..] {
            [b'>', ..] => return Some(at + 1),
            [b'/', b'>', ..] => return Some(at + 2),
            _ if at == before_spaces => return None,
            _ => {}
        }
        let attribute = plain_name(bytes, at)?;
        let [b'=', quote @ (b'"' | b'\''), ref rest @ ..] = bytes[attribute.end..] else {
            return None;
        };
        let written = attribute.end + 2..attribute.end + 2 + plain_value_length(rest, quote)?;
        at = written.end + 1;
        attributes.push(TagAttribute {
            name: StoredText::Window(attribute.start..attribute.end),
            local_start: attribute.local - attribute.start,
            value: StoredText::Window(written.clone()),
            written,
            namespace: PrefixDeclarationId::NO_NAMESPACE,
        });
    }
}

/// The length of an attribute's value, if nothing in it needs to be replaced or refused.
#[inline(always)]
fn plain_value_length(text: &[u8], quote: u8) -> Option<usize> {
    let mut length = 0;
    loop {
        let word = EightBytes::at(text, length)?;
        let special = word.below(b' ').or(word.equal_to(b'&')).or(word.equal_to(b'<'));
        match word.equal_to(quote).or(special).first() {
            Some(more) => return (text[length + more] == quote).then_some(length + more),
            None => length += EightBytes::BYTES,
        }
    }
}
