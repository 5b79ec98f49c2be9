//! The grammar of XSD 1.0 part 2, appendix F. Numbers in brackets are its productions.
//!
//! Real schemas depart from that grammar. A departure with one evident meaning is accepted: any
//! escaped punctuation, a hyphen that makes no range, a brace that makes no quantifier. All others
//! are refused.

use hashbrown::HashMap;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::budget::{CompileBudget, MAX_DEPTH};
use super::classes;

/// A pattern's syntax tree, and the character classes that the tree refers to.
pub(super) struct ParsedPattern {
    pub root: PatternNode,
    /// Each class is stored once, however often the pattern writes it.
    pub classes: Vec<ClassUnicode>,
}

/// A part of a pattern's syntax tree.
pub(super) enum PatternNode {
    /// One character of the class at this index in [`ParsedPattern::classes`].
    Class(usize),
    Sequence(Vec<PatternNode>),
    Choice(Vec<PatternNode>),
    Repeat(Box<PatternNode>, Quantifier),
}

impl PatternNode {
    pub fn matches_empty(&self) -> bool {
        match self {
            Self::Class(_) => false,
            Self::Sequence(pieces) => pieces.iter().all(Self::matches_empty),
            Self::Choice(branches) => branches.iter().any(Self::matches_empty),
            Self::Repeat(atom, count) => count.min == 0 || atom.matches_empty(),
        }
    }
}

/// How often an atom is repeated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Quantifier {
    pub min: u64,
    pub max: u64,
}

impl Quantifier {
    /// No value is this long, so it also stands for any larger number.
    pub const UNBOUNDED: u64 = u64::MAX;

    /// The repetitions that remain after one more; `None` if no more is allowed.
    pub fn after_one_run(self) -> Option<Self> {
        let max = if self.max == Self::UNBOUNDED { self.max } else { self.max.checked_sub(1)? };
        Some(Self { min: self.min.saturating_sub(1), max })
    }
}

/// An item of a character group. Only a single character can be the end of a range.
enum GroupMember {
    Single(char),
    Set(ClassUnicode),
}

pub(super) fn parse(source: &str, budget: &mut CompileBudget) -> Option<ParsedPattern> {
    let mut parser =
        Parser { rest: source, classes: Vec::new(), class_indexes: HashMap::new(), budget };
    let root = parser.choice(0)?;
    parser.rest.is_empty().then_some(ParsedPattern { root, classes: parser.classes })
}

struct Parser<'a> {
    rest: &'a str,
    classes: Vec<ClassUnicode>,
    /// The index of each class in `classes`, by the text in which it is written.
    class_indexes: HashMap<&'a str, usize>,
    budget: &'a mut CompileBudget,
}

impl Parser<'_> {
    fn next(&mut self) -> Option<char> {
        let mut chars = self.rest.chars();
        let next = chars.next()?;
        self.rest = chars.as_str();
        Some(next)
    }

    fn require(&mut self, prefix: &str) -> Option<()> {
        self.rest = self.rest.strip_prefix(prefix)?;
        Some(())
    }

    fn skip(&mut self, prefix: &str) -> bool {
        self.require(prefix).is_some()
    }

    /// \[1\] `regExp`
    fn choice(&mut self, depth: usize) -> Option<PatternNode> {
        if depth > MAX_DEPTH {
            return None;
        }
        let mut branches = vec![self.branch(depth)?];
        while self.skip("|") {
            branches.push(self.branch(depth)?);
        }
        Some(PatternNode::Choice(branches))
    }

    /// \[2\] `branch`
    fn branch(&mut self, depth: usize) -> Option<PatternNode> {
        let mut pieces = Vec::new();
        while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
            pieces.push(self.piece(depth)?);
        }
        Some(PatternNode::Sequence(pieces))
    }

    /// \[3\] `piece`
    fn piece(&mut self, depth: usize) -> Option<PatternNode> {
        let atom = self.atom(depth)?;
        let count = if self.skip("?") {
            Quantifier { min: 0, max: 1 }
        } else if self.skip("*") {
            Quantifier { min: 0, max: Quantifier::UNBOUNDED }
        } else if self.skip("+") {
            Quantifier { min: 1, max: Quantifier::UNBOUNDED }
        } else if self.skip("{") {
            self.quantity()?
        } else {
            return Some(atom);
        };
        Some(PatternNode::Repeat(Box::new(atom), count))
    }

    /// \[5\] `quantity`, and its closing brace.
    fn quantity(&mut self) -> Option<Quantifier> {
        let min = self.number()?;
        if self.skip(",}") {
            return Some(Quantifier { min, max: Quantifier::UNBOUNDED });
        }
        let max = if self.skip(",") { self.number()? } else { min };
        self.require("}")?;
        (min <= max).then_some(Quantifier { min, max })
    }

    fn number(&mut self) -> Option<u64> {
        let length = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.rest.split_at(length);
        self.rest = rest;
        (length > 0).then(|| digits.parse().unwrap_or(Quantifier::UNBOUNDED))
    }

    /// \[9\] `atom`
    fn atom(&mut self, depth: usize) -> Option<PatternNode> {
        if self.skip("(") {
            let group = self.choice(depth + 1)?;
            self.require(")")?;
            return Some(group);
        }
        let start = self.rest;
        let class = self.class(depth)?;
        let written = start.strip_suffix(self.rest)?;
        let index = *self.class_indexes.entry(written).or_insert(self.classes.len());
        if index == self.classes.len() {
            self.classes.push(class);
        }
        Some(PatternNode::Class(index))
    }

    /// \[10\] `Char`, or \[11\] `charClass`
    fn class(&mut self, depth: usize) -> Option<ClassUnicode> {
        match self.next()? {
            '[' => self.group(depth + 1),
            '.' => Some(classes::wildcard()),
            '\\' => match self.escape()? {
                GroupMember::Single(c) => Some(classes::from_chars(&[c])),
                GroupMember::Set(class) => Some(class),
            },
            // A quantifier with nothing to repeat, as in `(?i)`, `a*?` and `a{2}{3}`.
            '?' | '*' | '+' => None,
            '{' if self.rest.starts_with(|c: char| c.is_ascii_digit() || c == ',') => None,
            ']' => None,
            c => Some(classes::from_chars(&[c])),
        }
    }

    /// \[13\] `charGroup`, and its closing bracket.
    fn group(&mut self, depth: usize) -> Option<ClassUnicode> {
        if depth > MAX_DEPTH {
            return None;
        }
        // [16]: negation applies before subtraction.
        let mut class =
            if self.skip("^") { classes::complement(&self.members()?) } else { self.members()? };
        if self.skip("-[") {
            class.difference(&self.group(depth + 1)?);
        }
        self.require("]")?;
        Some(class)
    }

    /// \[14\] `posCharGroup`
    fn members(&mut self) -> Option<ClassUnicode> {
        let mut ranges = Vec::new();
        loop {
            // In `[a-z-_-a]`, the hyphen after `z` is a literal and starts no range.
            let is_loose_hyphen = !ranges.is_empty() && self.rest.starts_with('-');
            match self.member()? {
                GroupMember::Set(class) => ranges.extend(class.iter()),
                GroupMember::Single(start) if !is_loose_hyphen && self.is_at_range() => {
                    self.range(start, &mut ranges)?;
                }
                GroupMember::Single(c) => ranges.push(ClassUnicodeRange::new(c, c)),
            }
            if ends_members(self.rest) {
                return Some(ClassUnicode::new(ranges));
            }
        }
    }

    fn is_at_range(&self) -> bool {
        let Some(after) = self.rest.strip_prefix('-') else { return false };
        !ends_members(self.rest) && !ends_members(after)
    }

    /// \[18\] `seRange`, from its hyphen on.
    fn range(&mut self, start: char, ranges: &mut Vec<ClassUnicodeRange>) -> Option<()> {
        self.require("-")?;
        match self.member()? {
            GroupMember::Single(end) if end < start => return None,
            GroupMember::Single(end) => ranges.push(ClassUnicodeRange::new(start, end)),
            // `[_-\d]` has no range.
            GroupMember::Set(class) => {
                ranges.extend(classes::from_chars(&[start, '-']).iter());
                ranges.extend(class.iter());
            }
        }
        Some(())
    }

    fn member(&mut self) -> Option<GroupMember> {
        match self.next()? {
            '\\' => self.escape(),
            '[' | ']' => None,
            c => Some(GroupMember::Single(c)),
        }
    }

    /// \[23\] `charClassEsc`, after its backslash.
    fn escape(&mut self) -> Option<GroupMember> {
        let class = match self.next()? {
            'n' => return Some(GroupMember::Single('\n')),
            'r' => return Some(GroupMember::Single('\r')),
            't' => return Some(GroupMember::Single('\t')),
            c if c.is_ascii_punctuation() || c == ' ' => return Some(GroupMember::Single(c)),
            'p' => self.property()?,
            'P' => classes::complement(&self.property()?),
            letter => classes::multi_character(letter)?,
        };
        self.budget.spend(class.ranges().len())?;
        Some(GroupMember::Set(class))
    }

    /// \[27\] `charProp`, in its braces.
    fn property(&mut self) -> Option<ClassUnicode> {
        self.require("{")?;
        let (name, rest) = self.rest.split_once('}')?;
        self.rest = rest;
        classes::property(name)
    }
}

fn ends_members(rest: &str) -> bool {
    rest.starts_with(']') || rest.starts_with("-[")
}
