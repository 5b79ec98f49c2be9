//! JSON Schema's patterns, translated to the dialect of the `regex` crate.

use regex::{Regex, RegexBuilder};

use super::budget::COMPILED_BYTES;

pub(super) fn compile(source: &str) -> Option<Regex> {
    RegexBuilder::new(&translate(source)?).size_limit(COMPILED_BYTES).build().ok()
}

/// ECMA-262, section 22.2.2.9: digits and words are ASCII alone, and spaces are its own set.
fn translate(source: &str) -> Option<String> {
    const WORD: &str = "0-9A-Za-z_";
    const SPACES: &str = r"\t-\r\p{Zs}\u{2028}\u{2029}\u{FEFF}";
    let mut out = String::new();
    let (mut chars, mut in_class) = (source.chars(), false);
    while let Some(c) = chars.next() {
        match c {
            '\\' => match chars.next()? {
                'd' => out += "[0-9]",
                'D' => out += "[^0-9]",
                'w' => out += &format!("[{WORD}]"),
                'W' => out += &format!("[^{WORD}]"),
                's' => out += &format!("[{SPACES}]"),
                'S' => out += &format!("[^{SPACES}]"),
                'b' if in_class => out += r"\x08",
                edge @ ('b' | 'B') => out += &format!(r"(?-u:\{edge})"),
                plain @ ('<' | '>') => out.push(plain),
                other => out.extend(['\\', other]),
            },
            '[' | '&' | '~' if in_class => out.extend(['\\', c]),
            '[' | ']' => {
                in_class = c == '[';
                out.push(c);
            }
            '.' if !in_class => out += r"[^\n\r\u{2028}\u{2029}]",
            _ => out.push(c),
        }
    }
    Some(out)
}
