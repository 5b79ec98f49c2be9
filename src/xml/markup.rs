//! Skipping comments and processing instructions, and finding the end of a name or tag that
//! continues past the window.

use super::names::{is_name_char, is_ncname};
use super::window::Window;
use crate::finding::Fault;
use crate::source::Limit;
use crate::text::is_xml_space;

/// Skips a comment or processing instruction, and returns whether one was next.
pub(super) fn skip_comment_or_instruction(window: &mut Window<'_>) -> Result<bool, Fault> {
    if window.starts_with("<!--")? {
        window.pos += "<!--".len();
        skip_to(window, "--", "a comment")?;
        if !window.starts_with("-->")? {
            return Err(window.malformed(window.pos, "\"--\" is not allowed inside a comment"));
        }
        window.pos += "-->".len();
    } else if window.starts_with("<?")? {
        let end = name_end(window, "<?".len())?;
        window.fill_to(end + "?>".len())?;
        let (target, after) = window.text[window.pos..].split_at(end);
        if let Err(reason) = check_instruction(&target["<?".len()..], after) {
            return Err(window.malformed(window.pos, reason));
        }
        window.pos += end;
        skip_to(window, "?>", "a processing instruction")?;
        window.pos += "?>".len();
    } else {
        return Ok(false);
    }
    Ok(true)
}

/// XML 1.0 section 2.6: checks a processing instruction's target, and the text just after it.
pub(super) fn check_instruction(target: &str, after: &str) -> Result<(), &'static str> {
    if target.eq_ignore_ascii_case("xml") {
        Err("the XML declaration must be the very first thing in the file, in lower case")
    } else if is_ncname(target) && (after.starts_with(is_xml_space) || after.starts_with("?>")) {
        Ok(())
    } else {
        Err("a processing instruction must start with a name and then a space")
    }
}

/// Moves to the next `delimiter`, however far it is.
fn skip_to(window: &mut Window<'_>, delimiter: &str, inside: &str) -> Result<(), Fault> {
    loop {
        // Most comments are too short to repay setting up a search for the whole delimiter.
        let (rest, sought) = (window.rest(), delimiter.as_bytes());
        if let Some(at) =
            memchr::memchr_iter(sought[0], rest).find(|&at| rest[at..].starts_with(sought))
        {
            window.pos += at;
            return Ok(());
        }
        window.pos += length_before_partial_delimiter(window, delimiter);
        if !window.fill()? {
            return Err(window.unexpected_end(inside));
        }
    }
}

/// How many unread bytes are safe to consume. The last few may start a `delimiter` that continues
/// past the window.
pub(super) fn length_before_partial_delimiter(window: &Window<'_>, delimiter: &str) -> usize {
    let rest = &window.text[window.pos..];
    rest.floor_char_boundary(rest.len().saturating_sub(delimiter.len() - 1))
}

/// The end of the name that starts at `from`; both are relative to the window's position. The
/// window is filled until it also holds the character after the name, if there is one.
pub(super) fn name_end(window: &mut Window<'_>, from: usize) -> Result<usize, Fault> {
    let mut end = from;
    loop {
        let rest = &window.text[window.pos + end..];
        let found = rest.find(|c| !is_name_char(c));
        end += found.unwrap_or(rest.len());
        if !window.limits.allows(Limit::TagSize, end) {
            return Err(window.exceeded(Limit::TagSize, "this name", window.pos));
        }
        if found.is_some() || !window.fill()? {
            return Ok(end);
        }
    }
}

/// Fills the window until it holds the whole next tag, and returns the tag's length. A stray `<`
/// also ends a tag.
pub(super) fn tag_length(window: &mut Window<'_>) -> Result<usize, Fault> {
    let mut length = 1;
    let mut quote = None;
    loop {
        for &byte in &window.rest()[length..] {
            length += 1;
            match (byte, quote) {
                (b'<', _) | (b'>', None) => return Ok(length),
                (b'"' | b'\'', None) => quote = Some(byte),
                _ if quote == Some(byte) => quote = None,
                _ => {}
            }
        }
        if !window.limits.allows(Limit::TagSize, length) {
            return Err(window.exceeded(Limit::TagSize, "this tag", window.pos));
        }
        if !window.fill()? {
            return Err(window.unexpected_end("a tag"));
        }
    }
}
