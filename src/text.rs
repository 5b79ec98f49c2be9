//! Helpers for text in findings and reports: quoting, truncating, counting and finding
//! misspellings.

use std::borrow::Cow;
use std::fmt::Write;

/// The most characters of one value that a finding repeats.
const MAX_QUOTED_CHARS: usize = 100;

/// The most characters of one value, column or identifier that a report keeps as data.
const MAX_REPORTED_CHARS: usize = 4096;

/// The most items that a finding lists.
const MAX_LISTED_ITEMS: usize = 12;

/// Whether a character could move the cursor, reorder a line or hide in it.
fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
        || matches!(c, '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
}

/// `text` with control characters spelled out, so that it is safe on a terminal.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) || !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let mut out = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if is_unprintable(c) {
            let _ = write!(out, "{}", c.escape_default());
        } else {
            out.push(c);
        }
    }
    Cow::Owned(out)
}

/// The first `chars` characters of `text`, with an ellipsis if there were more.
pub(crate) fn truncate(text: &str, chars: usize) -> Cow<'_, str> {
    if text.len() <= chars {
        return Cow::Borrowed(text);
    }
    match text.char_indices().nth(chars) {
        Some((end, _)) => Cow::Owned(format!("{}…", &text[..end])),
        None => Cow::Borrowed(text),
    }
}

/// A value from a user's file, in quotes, printable and of limited length.
pub(crate) fn quote(value: &str) -> String {
    // A no-break space looks like the space that it does not match.
    format!("\"{}\"", printable(&truncate(value, MAX_QUOTED_CHARS)).replace('\u{A0}', "\\u{a0}"))
}

/// A text from a message as a report keeps it: whole, unless it is far longer than any code.
pub(crate) fn truncate_for_report(text: &str) -> String {
    truncate(text, MAX_REPORTED_CHARS).into_owned()
}

/// A name or identifier from a user's file, printable and of limited length.
pub(crate) fn printable_name(name: &str) -> String {
    printable(&truncate(name, 2 * MAX_QUOTED_CHARS)).into_owned()
}

/// The items, quoted and separated by commas; a long series ends with a count.
pub(crate) fn quote_all<S: AsRef<str>>(items: impl IntoIterator<Item = S>) -> String {
    let mut items = items.into_iter();
    let listed: Vec<_> = items.by_ref().take(MAX_LISTED_ITEMS).map(|s| quote(s.as_ref())).collect();
    match items.count() {
        0 => listed.join(", "),
        more => format!("{} and {more} more", listed.join(", ")),
    }
}

/// "1 message", "2 messages", "3 entries".
pub(crate) fn count(n: usize, noun: &str) -> String {
    match noun.strip_suffix("ry") {
        _ if n == 1 => format!("1 {noun}"),
        Some(stem) => format!("{n} {stem}ries"),
        None => format!("{n} {noun}s"),
    }
}

/// The candidate that `wanted` is most likely a misspelling of, if any is close.
pub(crate) fn nearest<'a>(
    wanted: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    all_nearest(wanted, candidates, |candidate| candidate).into_iter().next()
}

/// The candidates whose `text` is close to `wanted`, and no further from it than any other's.
pub(crate) fn all_nearest<'a, T: Copy>(
    wanted: &str,
    candidates: impl IntoIterator<Item = T>,
    text: impl Fn(T) -> &'a str,
) -> Vec<T> {
    if wanted.len() > 3 * MAX_QUOTED_CHARS {
        return Vec::new();
    }
    let wanted = wanted.trim().to_lowercase();
    let mut allowed = (wanted.chars().count() + 1) / 4;
    // Each letter that `wanted` lacks costs an edit. Counting them is much faster than the edit
    // distance.
    let is_foreign = |byte: &u8| {
        byte.is_ascii_alphanumeric() && !wanted.as_bytes().contains(&byte.to_ascii_lowercase())
    };
    let mut tied = Vec::new();
    for candidate in candidates {
        let own = text(candidate).trim();
        if own.len().abs_diff(wanted.len()) > allowed
            || own.bytes().filter(is_foreign).count() > allowed
        {
            continue;
        }
        let distance = strsim::osa_distance(&wanted, &own.to_lowercase());
        if distance < allowed {
            allowed = distance;
            tied.clear();
        }
        if distance == allowed {
            tied.push(candidate);
        }
    }
    tied
}

/// The candidate that has the same [`letters`], or else the [`nearest`].
pub(crate) fn same_folded_or_nearest<'a>(
    wanted: &str,
    candidates: impl Iterator<Item = &'a str> + Clone,
) -> Option<&'a str> {
    let own = fold_name(wanted);
    candidates.clone().find(|known| fold_name(known) == own).or_else(|| nearest(wanted, candidates))
}

/// A name without its case, spaces and punctuation.
pub(crate) fn fold_name(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether `c` is white space to XML.
pub(crate) fn is_xml_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

/// `text` without XML white space at its ends.
#[inline]
pub(crate) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [first, .., last] if *first > b' ' && *last > b' ' => text,
        _ => text.trim_matches(is_xml_space),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quoting_escapes_and_cuts() {
        assert_eq!(quote("a\u{1b}[2J\n\u{202e}"), r#""a\u{1b}[2J\n\u{202e}""#);
        assert_eq!(quote(&"é".repeat(500)).chars().count(), MAX_QUOTED_CHARS + 3);
    }

    #[test]
    fn nearest_finds_misspellings_only() {
        assert_eq!(nearest("modle", ["make", "model"]), Some("model"));
        assert_eq!(nearest("colour", ["make", "model"]), None);
    }
}
