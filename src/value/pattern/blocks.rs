//! The block escapes, such as `\p{IsGreek}`.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use regex_syntax::hir::ClassUnicode;
use unicode_blocks::{UnicodeBlock, find_unicode_block};

use super::classes::from_ranges;

/// The names in the table of XSD 1.0 part 2, F.1.1, that current Unicode lacks or reads otherwise.
const XSD_BLOCKS: &[(&str, &[RangeInclusive<char>])] = &[
    ("Greek", &['\u{370}'..='\u{3FF}']),
    ("CombiningMarksforSymbols", &['\u{20D0}'..='\u{20FF}']),
    (
        "PrivateUse",
        &['\u{E000}'..='\u{F8FF}', '\u{F0000}'..='\u{FFFFD}', '\u{100000}'..='\u{10FFFD}'],
    ),
    ("Specials", &['\u{FEFF}'..='\u{FEFF}', '\u{FFF0}'..='\u{FFFF}']),
    // A surrogate is not a character, so no value holds one.
    ("HighSurrogates", &[]),
    ("HighPrivateUseSurrogates", &[]),
    ("LowSurrogates", &[]),
];

/// All blocks of current Unicode. `unicode_blocks` cannot list them, so they are found by probing
/// each multiple of 16, where a block may start.
static CURRENT_BLOCKS: LazyLock<Vec<UnicodeBlock>> = LazyLock::new(|| {
    let mut blocks = Vec::new();
    let mut code = 0;
    while code <= u32::from(char::MAX) {
        match char::from_u32(code).and_then(find_unicode_block) {
            Some(block) => {
                blocks.push(block);
                code = block.end() + 1;
            }
            None => code += 16,
        }
    }
    blocks
});

/// The characters of the block `name`, given without its `Is`.
pub(super) fn block(name: &str) -> Option<ClassUnicode> {
    if let Some((_, ranges)) = XSD_BLOCKS.iter().find(|(known, _)| is_same_name(known, name)) {
        return Some(from_ranges(ranges));
    }
    let block = CURRENT_BLOCKS.iter().find(|block| is_same_name(block.name(), name))?;
    Some(from_ranges(&[char::from_u32(block.start())?..=char::from_u32(block.end())?]))
}

/// UAX #44, rule LM3: case, spaces, hyphens and underscores do not count.
fn is_same_name(left: &str, right: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|c| !matches!(c, ' ' | '-' | '_')).map(|c| c.to_ascii_lowercase())
    }
    letters(left).eq(letters(right))
}
