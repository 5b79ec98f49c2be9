//! How a value differs from a cell that looks like it.

use unicode_normalization::UnicodeNormalization;

use crate::matching::ascii_lookalike;

/// Describes a letter of the value or the cell that only looks like an ASCII letter of the other.
pub(super) fn describe_lookalike(value: &str, cell: &str) -> Option<String> {
    let describe = |whose: &str, own: &str, other: &str| {
        own.chars().filter(|&c| !other.contains(c)).find_map(|c| {
            let ascii = other
                .chars()
                .find(|ascii| Some(ascii.to_ascii_lowercase()) == ascii_lookalike(c))?;
            Some(format!(
                "{whose} has {c} (U+{:04X}), which only looks like the letter {ascii}",
                c as u32
            ))
        })
    };
    describe("The value", value, cell).or_else(|| describe("The list", cell, value))
}

/// Says how two texts with the same folded form differ.
pub(super) fn describe_difference(value: &str, cell: &str) -> &'static str {
    let without_spaces =
        |text: &str| text.replace(|c: char| !c.is_alphanumeric() && !c.is_ascii_punctuation(), "");
    if value.nfkc().eq(cell.nfkc()) && !value.contains('\u{A0}') && !cell.contains('\u{A0}') {
        "They look alike, but are different Unicode characters; save both in normalization form C"
    } else if without_spaces(value) == without_spaces(cell) {
        "They differ in spaces, which count"
    } else if without_spaces(value).to_lowercase() == without_spaces(cell).to_lowercase() {
        "Codes are case-sensitive"
    } else {
        "They are compared as text, so leading zeros count; spreadsheets drop them"
    }
}
