//! The sets of characters that escapes stand for: XSD 1.0 part 2, F.1.1.

use std::ops::RangeInclusive;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use super::blocks::block;

const CATEGORIES: &[&str] = &[
    "L", "Lu", "Ll", "Lt", "Lm", "Lo", "M", "Mn", "Mc", "Me", "N", "Nd", "Nl", "No", "P", "Pc",
    "Pd", "Ps", "Pe", "Pi", "Pf", "Po", "Z", "Zs", "Zl", "Zp", "S", "Sm", "Sc", "Sk", "So", "C",
    "Cc", "Cf", "Co", "Cn",
];

/// XML 1.0, fifth edition, production 4.
const NAME_START: &[RangeInclusive<char>] = &[
    ':'..=':',
    'A'..='Z',
    '_'..='_',
    'a'..='z',
    '\u{C0}'..='\u{D6}',
    '\u{D8}'..='\u{F6}',
    '\u{F8}'..='\u{2FF}',
    '\u{370}'..='\u{37D}',
    '\u{37F}'..='\u{1FFF}',
    '\u{200C}'..='\u{200D}',
    '\u{2070}'..='\u{218F}',
    '\u{2C00}'..='\u{2FEF}',
    '\u{3001}'..='\u{D7FF}',
    '\u{F900}'..='\u{FDCF}',
    '\u{FDF0}'..='\u{FFFD}',
    '\u{10000}'..='\u{EFFFF}',
];

/// What production 4a adds.
const NAME_REST: &[RangeInclusive<char>] =
    &['-'..='.', '0'..='9', '\u{B7}'..='\u{B7}', '\u{300}'..='\u{36F}', '\u{203F}'..='\u{2040}'];

pub(super) fn from_ranges(ranges: &[RangeInclusive<char>]) -> ClassUnicode {
    ClassUnicode::new(
        ranges.iter().map(|range| ClassUnicodeRange::new(*range.start(), *range.end())),
    )
}

pub(super) fn from_chars(chars: &[char]) -> ClassUnicode {
    ClassUnicode::new(chars.iter().map(|&c| ClassUnicodeRange::new(c, c)))
}

pub(super) fn complement(class: &ClassUnicode) -> ClassUnicode {
    let mut rest = ClassUnicode::new([ClassUnicodeRange::new(char::MIN, char::MAX)]);
    rest.difference(class);
    rest
}

/// What `.` matches.
pub(super) fn wildcard() -> ClassUnicode {
    complement(&from_chars(&['\n', '\r']))
}

/// What `\s`, `\i`, `\c`, `\d` and `\w` match. A capital letter stands for the complement.
pub(super) fn multi_character(letter: char) -> Option<ClassUnicode> {
    let class = match letter.to_ascii_lowercase() {
        's' => from_chars(&[' ', '\t', '\n', '\r']),
        'i' => from_ranges(NAME_START),
        'c' => from_ranges(&[NAME_START, NAME_REST].concat()),
        'd' => property("Nd")?,
        'w' => look_up(r"[^\p{P}\p{Z}\p{C}]")?,
        _ => return None,
    };
    Some(if letter.is_ascii_uppercase() { complement(&class) } else { class })
}

/// What `\p{name}` matches. Scripts and Unicode's other properties are not XML Schema's.
pub(super) fn property(name: &str) -> Option<ClassUnicode> {
    if let Some(name) = name.strip_prefix("Is") {
        block(name)
    } else if name == "Cs" {
        // A surrogate is not a character, so no value holds one.
        Some(ClassUnicode::empty())
    } else if CATEGORIES.contains(&name) {
        look_up(&format!(r"\p{{gc={name}}}"))
    } else {
        None
    }
}

/// The Unicode tables of `regex_syntax` can be reached only through its parser.
fn look_up(class: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(class).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        // Zl and Zp have one character each.
        HirKind::Literal(literal) => {
            Some(from_chars(&[str::from_utf8(&literal.0).ok()?.chars().next()?]))
        }
        _ => None,
    }
}
