//! Pattern facets, translated to the dialect of the `regex` crate.

use regex::{Regex, RegexBuilder};

/// The classes that XML Schema defines otherwise than `regex` does, as the inside of brackets.
const SPACE: &str = r" \t\n\r";
const NOT_WORD: &str = r"\p{P}\p{Z}\p{C}";
const NAME_START: &str = r":A-Z_a-z\u{C0}-\u{D6}\u{D8}-\u{F6}\u{F8}-\u{2FF}\u{370}-\u{37D}\u{37F}-\u{1FFF}\u{200C}\u{200D}\u{2070}-\u{218F}\u{2C00}-\u{2FEF}\u{3001}-\u{D7FF}\u{F900}-\u{FDCF}\u{FDF0}-\u{FFFD}\u{10000}-\u{EFFFF}";
const NAME_REST: &str = r"\-.0-9\u{B7}\u{300}-\u{36F}\u{203F}\u{2040}";

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    /// As the list writes it.
    pub source: String,
    regex: Regex,
}

impl Pattern {
    /// An XML Schema pattern, which must match the whole value. `None` if it cannot be evaluated.
    pub fn xsd(source: &str) -> Option<Self> {
        Self::compile(source, &format!("^(?:{})$", translate(source)?))
    }

    /// A JSON Schema pattern, which may match anywhere. `None` if it cannot be evaluated.
    pub fn ecma(source: &str) -> Option<Self> {
        Self::compile(source, &translate_ecma(source)?)
    }

    fn compile(source: &str, translated: &str) -> Option<Self> {
        let regex = RegexBuilder::new(translated).size_limit(32 << 20).build().ok()?;
        Some(Self { source: source.to_owned(), regex })
    }

    pub fn matches(&self, text: &str) -> bool {
        self.regex.is_match(text)
    }
}

/// ECMA-262, section 22.2.2.9: digits and words are ASCII alone, and spaces are its own set.
fn translate_ecma(source: &str) -> Option<String> {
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

/// How far an open character class has come.
#[derive(PartialEq, Eq)]
enum ClassPart {
    Members,
    Subtraction,
}

fn translate(source: &str) -> Option<String> {
    let mut out = String::new();
    let mut chars = source.chars().peekable();
    let mut classes: Vec<ClassPart> = Vec::new();
    while let Some(c) = chars.next() {
        match c {
            '\\' => match chars.next()? {
                's' => out += &format!("[{SPACE}]"),
                'S' => out += &format!("[^{SPACE}]"),
                'w' => out += &format!("[^{NOT_WORD}]"),
                'W' => out += &format!("[{NOT_WORD}]"),
                'i' => out += &format!("[{NAME_START}]"),
                'I' => out += &format!("[^{NAME_START}]"),
                'c' => out += &format!("[{NAME_START}{NAME_REST}]"),
                'C' => out += &format!("[^{NAME_START}{NAME_REST}]"),
                sign @ ('p' | 'P') => {
                    let name: String = chars.by_ref().take_while(|&c| c != '}').collect();
                    let members = property_members(name.strip_prefix('{')?)?;
                    let negation = if sign == 'P' { "^" } else { "" };
                    out += &format!("[{negation}{members}]");
                }
                other @ ('d' | 'D' | 'n' | 'r' | 't') => out.extend(['\\', other]),
                other if r"\|.?*+(){}-[]^".contains(other) => out.extend(['\\', other]),
                _ => return None,
            },
            // The members get brackets of their own, so that `^` applies before a subtraction.
            '[' => {
                classes.push(ClassPart::Members);
                out += if chars.next_if_eq(&'^').is_some() { "[[^" } else { "[[" };
            }
            ']' => out += if classes.pop()? == ClassPart::Subtraction { "]" } else { "]]" },
            '-' if !classes.is_empty() && chars.peek() == Some(&'[') => {
                *classes.last_mut()? = ClassPart::Subtraction;
                out += "]--";
            }
            '(' if classes.is_empty() => out += "(?:",
            '.' if classes.is_empty() => out += r"[^\n\r]",
            '^' | '$' | '&' | '~' | '#' => out.extend(['\\', c]),
            ':' => out += r"\x3A",
            _ => out.push(c),
        }
    }
    Some(out)
}

/// A category, or one of the blocks that Latin text needs; `regex` knows no blocks.
fn property_members(name: &str) -> Option<String> {
    let members = match name.strip_prefix("Is") {
        None => format!(r"\p{{{name}}}"),
        Some("BasicLatin") => r"\x00-\x7F".to_owned(),
        Some("Latin-1Supplement") => r"\x80-\xFF".to_owned(),
        Some("LatinExtended-A") => r"\u{100}-\u{17F}".to_owned(),
        Some("LatinExtended-B") => r"\u{180}-\u{24F}".to_owned(),
        Some(_) => return None,
    };
    Some(members)
}
