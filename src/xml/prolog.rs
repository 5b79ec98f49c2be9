//! What comes before and after the root element.

use xmlparser::{Stream, StreamError};

use super::dtd::{Dtd, doctype_length};
use super::markup::skip_comment_or_instruction;
use super::window::Window;
use crate::finding::Fault;
use crate::source::Limit;
use crate::text::is_xml_space;

/// The version that the XML declaration states. Both are read by the rules of XML 1.0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Version {
    Xml10,
    Xml11,
}

/// Reads the XML declaration, if there is one.
pub(super) fn read_declaration(window: &mut Window<'_>) -> Result<Version, Fault> {
    if !(window.starts_with("<?xml ")?
        || window.starts_with("<?xml\n")?
        || window.starts_with("<?xml\t")?)
    {
        return Ok(Version::Xml10);
    }
    let length = fill_until_complete(window, "the XML declaration", |rest| {
        memchr::memchr(b'>', rest).map(|at| at + 1)
    })?;
    let text = &window.text[window.pos..][..length];
    let version =
        if text.split(['"', '\'']).nth(1) == Some("1.1") { Version::Xml11 } else { Version::Xml10 };
    let mut stream = Stream::from(text);
    if parse_declaration(&mut stream).is_err() {
        let fault = window.malformed(window.pos + stream.pos(), "the XML declaration is malformed");
        return Err(fault
            .advise(r#"it should read <?xml version="1.0" encoding="UTF-8"?>"#)
            .into());
    }
    window.pos += length;
    Ok(version)
}

/// Reads from the declaration up to the root's start tag.
pub(super) fn read_to_root(window: &mut Window<'_>, dtd: &mut Dtd) -> Result<(), Fault> {
    skip_misc(window)?;
    if window.starts_with("<!DOCTYPE")? {
        let length = fill_until_complete(window, "the DOCTYPE", doctype_length)?;
        let start = window.pos;
        dtd.place = Some(window.place_at(start));
        let mut stream = Stream::from(&window.text[start..start + length]);
        if let Err(error) = dtd.parse(&mut stream, &window.limits) {
            return Err(error.at(window.place_at(start + stream.pos()), &window.limits));
        }
        window.pos += length;
        skip_misc(window)?;
    }
    window.fill_to(2)?;
    let reason = match window.rest() {
        [] => "the file has no root element",
        [b'<', b'/' | b'!', ..] => "expected the root element",
        [b'<', ..] => return Ok(()),
        _ => "expected the root element, but found text; is this an XML file?",
    };
    Err(window.malformed(window.pos, reason))
}

/// Reads from the root's end tag on.
pub(super) fn read_epilog(window: &mut Window<'_>) -> Result<(), Fault> {
    skip_misc(window)?;
    if window.fill_to(1)? {
        let fault = window.malformed(window.pos, "there is more after the root element has ended");
        return Err(fault.advise("a file holds one message").into());
    }
    Ok(())
}

/// Production 27, `Misc`: skips white space, comments and processing instructions.
fn skip_misc(window: &mut Window<'_>) -> Result<(), Fault> {
    while window.fill_to(1)? {
        let spaces = window.rest().iter().take_while(|&&byte| is_xml_space(byte.into())).count();
        window.pos += spaces;
        if spaces == 0 && !skip_comment_or_instruction(window)? {
            break;
        }
    }
    Ok(())
}

/// Fills the window until `measure` finds the end of the construct, and returns its length. `what`
/// names the construct in an error.
fn fill_until_complete(
    window: &mut Window<'_>,
    what: &str,
    measure: fn(&[u8]) -> Option<usize>,
) -> Result<usize, Fault> {
    loop {
        let length = measure(window.rest());
        let seen = window.rest().len();
        if !window.limits.allows(Limit::TagSize, length.unwrap_or(seen)) {
            return Err(window.exceeded(Limit::TagSize, what, window.pos));
        }
        if let Some(length) = length {
            return Ok(length);
        }
        // Doubling keeps the total time linear. An error in the added text is reported only when no
        // more text can be had.
        let more = window.fill_to(2 * seen);
        if window.rest().len() == seen {
            more?;
            return Err(window.unexpected_end(what));
        }
    }
}

/// XML 1.0 production 23.
fn parse_declaration(stream: &mut Stream<'_>) -> Result<(), StreamError> {
    let is_version = |text: &str| {
        text.strip_prefix("1.")
            .is_some_and(|minor| !minor.is_empty() && minor.bytes().all(|b| b.is_ascii_digit()))
    };
    let is_encoding = |text: &str| {
        text.starts_with(|c: char| c.is_ascii_alphabetic())
            && text.bytes().all(|b| b.is_ascii_alphanumeric() || b"._-".contains(&b))
    };
    stream.advance("<?xml".len());
    let is_valid = pseudo_attribute(stream, b"version")?.is_some_and(is_version)
        && pseudo_attribute(stream, b"encoding")?.is_none_or(is_encoding)
        && pseudo_attribute(stream, b"standalone")?.is_none_or(|text| matches!(text, "yes" | "no"));
    stream.skip_spaces();
    if is_valid { stream.skip_string(b"?>") } else { Err(StreamError::InvalidName) }
}

fn pseudo_attribute<'a>(
    stream: &mut Stream<'a>,
    name: &'static [u8],
) -> Result<Option<&'a str>, StreamError> {
    let mut ahead = *stream;
    if ahead.consume_spaces().is_err() || ahead.skip_string(name).is_err() {
        return Ok(None);
    }
    *stream = ahead;
    stream.consume_eq()?;
    super::dtd::literal(stream).map(Some)
}
