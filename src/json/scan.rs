//! One pass over a JSON text (RFC 8259) that checks its syntax and notes where its objects and
//! arrays are.
//!
//! The scan only detects a syntax error. `serde_json`, which takes twice as long, then describes
//! it.

use std::ops::Range;

use crate::source::{Cancellation, Limit, Limits};
use crate::swar::EightBytes;

/// A shorter container is quicker to read again than to look up.
const MIN_INDEXED_BYTES: u32 = 12;

/// Why a scan stopped early.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum ScanError {
    /// The bracket at this offset nests past the limit.
    Depth(usize),
    Syntax,
    Cancelled,
}

#[derive(Clone, Copy)]
struct OpenContainer {
    /// Its index in [`Scanner::containers`].
    number: usize,
    closer: u8,
}

/// The state of a scan. It has its own stack, so deep nesting needs no recursion.
struct Scanner<'t> {
    bytes: &'t [u8],
    at: usize,
    limits: &'t Limits,
    open: Vec<OpenContainer>,
    containers: Vec<Range<u32>>,
}

/// Checks `text`, and returns the spans of its longer objects and arrays, sorted by start.
pub(super) fn scan(
    text: &str,
    limits: &Limits,
    cancellation: &Cancellation,
) -> Result<Vec<Range<u32>>, ScanError> {
    let mut scanner =
        Scanner { bytes: text.as_bytes(), at: 0, limits, open: Vec::new(), containers: Vec::new() };
    while !cancellation.is_cancelled() {
        scanner.reach_end_of_a_value()?;
        if !scanner.reach_next_value()? {
            return Ok(scanner.containers);
        }
    }
    Err(ScanError::Cancelled)
}

/// The first quote, backslash or control character from `at` on, or else the end.
#[inline(always)]
pub(super) fn end_of_plain(bytes: &[u8], mut at: usize) -> usize {
    while let Some(word) = EightBytes::at(bytes, at) {
        let ends = word.equal_to(b'"').or(word.equal_to(b'\\')).or(word.below(b' '));
        if let Some(length) = ends.first() {
            return at + length;
        }
        at += EightBytes::BYTES;
    }
    while bytes.get(at).is_some_and(|byte| !matches!(byte, b'"' | b'\\' | ..b' ')) {
        at += 1;
    }
    at
}

/// How many of the eight bytes from `at` on are spaces, before any other.
#[inline(always)]
fn leading_spaces(bytes: &[u8], at: usize) -> usize {
    EightBytes::at(bytes, at).map_or(0, |word| word.leading(b' '))
}

impl Scanner<'_> {
    /// Skips white space, and returns the next byte without consuming it.
    #[inline(always)]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.bytes.get(self.at)? {
                byte @ b'!'.. => return Some(byte),
                b' ' | b'\n' | b'\r' | b'\t' => {
                    self.at += 1 + leading_spaces(self.bytes, self.at + 1)
                }
                control => return Some(control),
            }
        }
    }

    /// Skips the next byte if it is one of `any`, and returns whether it was.
    #[inline]
    fn skip_any_of(&mut self, any: &[u8]) -> bool {
        let is_next = self.bytes.get(self.at).is_some_and(|byte| any.iter().any(|one| one == byte));
        self.at += usize::from(is_next);
        is_next
    }

    /// Opens containers until it has read a scalar, or reached the closing bracket of an empty
    /// container.
    #[inline]
    fn reach_end_of_a_value(&mut self) -> Result<(), ScanError> {
        loop {
            let closer = match self.peek().ok_or(ScanError::Syntax)? {
                b'{' => b'}',
                b'[' => b']',
                b'"' => return self.string(),
                b'-' | b'0'..=b'9' => return self.number(),
                _ => return self.literal(),
            };
            if !self.limits.allows(Limit::Depth, self.open.len() + 1) {
                return Err(ScanError::Depth(self.at));
            }
            self.open.push(OpenContainer { number: self.containers.len(), closer });
            self.containers.push(self.at as u32..0);
            self.at += 1;
            if self.peek() == Some(closer) {
                return Ok(());
            }
            if closer == b'}' {
                self.key()?;
            }
        }
    }

    /// Closes containers until another value must come. False at the end of the text.
    #[inline]
    fn reach_next_value(&mut self) -> Result<bool, ScanError> {
        loop {
            let byte = self.peek();
            self.at += 1;
            match (self.open.last(), byte) {
                (None, None) => return Ok(false),
                (Some(OpenContainer { closer: b']', .. }), Some(b',')) => return Ok(true),
                (Some(_), Some(b',')) => return self.key().map(|()| true),
                (Some(&OpenContainer { number, closer }), Some(byte)) if byte == closer => {
                    let container = &mut self.containers[number];
                    container.end = self.at as u32;
                    if container.end.wrapping_sub(container.start) < MIN_INDEXED_BYTES {
                        self.containers.truncate(number);
                    }
                }
                _ => return Err(ScanError::Syntax),
            }
            self.open.pop();
        }
    }

    #[inline(always)]
    fn key(&mut self) -> Result<(), ScanError> {
        require(self.peek() == Some(b'"'))?;
        self.string()?;
        self.peek();
        require(self.skip_any_of(b":"))
    }

    #[inline(always)]
    fn string(&mut self) -> Result<(), ScanError> {
        self.at += 1;
        loop {
            let end = end_of_plain(self.bytes, self.at);
            self.at = end
                + match self.bytes[end..] {
                    [b'"', ..] => {
                        self.at = end + 1;
                        return Ok(());
                    }
                    [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
                    [b'\\', b'u', a, b, c, d, ..]
                        if [a, b, c, d].iter().all(u8::is_ascii_hexdigit) =>
                    {
                        6
                    }
                    _ => return Err(ScanError::Syntax),
                };
        }
    }

    fn number(&mut self) -> Result<(), ScanError> {
        self.skip_any_of(b"-");
        if !self.skip_any_of(b"0") {
            self.digits()?;
        }
        if self.skip_any_of(b".") {
            self.digits()?;
        }
        if self.skip_any_of(b"eE") {
            self.skip_any_of(b"+-");
            self.digits()?;
        }
        Ok(())
    }

    fn digits(&mut self) -> Result<(), ScanError> {
        let length = self.bytes[self.at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.at += length;
        require(length > 0)
    }

    fn literal(&mut self) -> Result<(), ScanError> {
        let rest = &self.bytes[self.at..];
        let word =
            ["true", "false", "null"].into_iter().find(|word| rest.starts_with(word.as_bytes()));
        self.at += word.ok_or(ScanError::Syntax)?.len();
        Ok(())
    }
}

#[inline]
fn require(holds: bool) -> Result<(), ScanError> {
    if holds { Ok(()) } else { Err(ScanError::Syntax) }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::value::RawValue;

    use super::*;

    const WELL_FORMED: &str = r#" {"a long key, é": [1, -0.5e+3, 20E1, true, null, {}, [], "\u00e9\n\\\" and more"], "b": {"c": false}} "#;

    proptest! {
        #![proptest_config(crate::seeded::config(5000))]

        #[test]
        fn it_refuses_what_serde_json_refuses(
            at in 0..WELL_FORMED.chars().count(),
            removed in 0..3_usize,
            added in r#"[\[\]{}",:\\u0-2eE.+ \t\n\x01x-]{0,2}"#,
        ) {
            let text: String = WELL_FORMED.chars().take(at).chain(added.chars()).chain(WELL_FORMED.chars().skip(at + removed)).collect();
            let is_json = serde_json::from_str::<&RawValue>(&text).is_ok();
            prop_assert_eq!(scan(&text, &Limits::default(), &Cancellation::default()).is_ok(), is_json, "{}", text);
        }
    }
}
