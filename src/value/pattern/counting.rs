//! Matching with counters, for a pattern whose counts are too large to unroll into a DFA.
//!
//! The pattern becomes a graph of instructions. A match keeps, for each instruction that the value
//! can have reached, how many more times each enclosing repeat may run. These are ranges, so an
//! ambiguous pattern such as `(\w{1,99} ?){1,9999}` needs only a few of them.

use regex_syntax::hir::ClassUnicode;
use smallvec::SmallVec;

use super::PatternOutcome;
use super::budget::{MATCH_STEPS_PER_CHARACTER, MATCH_STEPS_PER_INSTRUCTION, SPARE_CHARACTERS};
use super::parse::{ParsedPattern, PatternNode, Quantifier};

/// The index of [`Instruction::Accept`].
const ACCEPT: usize = 0;

/// A node of the graph. `next`, `body` and the branches are indexes of instructions.
#[derive(Debug)]
enum Instruction {
    Accept,
    Character {
        class: usize,
        next: usize,
    },
    Choice(Vec<usize>),
    StartRepeat {
        count: Quantifier,
        next: usize,
    },
    /// Runs the body once more, or leaves the repeat. The body leads back here.
    Repeat {
        body: usize,
        next: usize,
    },
}

/// How many more times each enclosing repeat must and may run, outermost first.
type Counters = SmallVec<Quantifier, 3>;

/// A pattern as a graph of instructions, in which no repeat is written out.
#[derive(Debug)]
pub(super) struct CountingAutomaton {
    classes: Vec<ClassUnicode>,
    instructions: Vec<Instruction>,
    start: usize,
}

impl CountingAutomaton {
    pub fn new(syntax: ParsedPattern) -> Self {
        let instructions = vec![Instruction::Accept];
        let mut automaton = Self { classes: syntax.classes, instructions, start: ACCEPT };
        automaton.start = automaton.compile(&syntax.root, ACCEPT);
        automaton
    }

    /// Adds the instructions of `node`, which continue at `next`, and returns the first one's
    /// index.
    fn compile(&mut self, node: &PatternNode, next: usize) -> usize {
        let instruction = match node {
            PatternNode::Class(class) => Instruction::Character { class: *class, next },
            PatternNode::Sequence(pieces) => {
                return pieces.iter().rfold(next, |next, piece| self.compile(piece, next));
            }
            PatternNode::Choice(branches) => match branches.as_slice() {
                [only] => return self.compile(only, next),
                all => Instruction::Choice(all.iter().map(|one| self.compile(one, next)).collect()),
            },
            PatternNode::Repeat(atom, count) => {
                let repeat = self.push(Instruction::Accept);
                let body = self.compile(atom, repeat);
                self.instructions[repeat] = Instruction::Repeat { body, next };
                // If the atom can match nothing, empty repetitions satisfy any minimum.
                let min = if atom.matches_empty() { 0 } else { count.min };
                Instruction::StartRepeat { count: Quantifier { min, ..*count }, next: repeat }
            }
        };
        self.push(instruction)
    }

    fn push(&mut self, instruction: Instruction) -> usize {
        self.instructions.push(instruction);
        self.instructions.len() - 1
    }

    fn steps_per_character(&self) -> usize {
        MATCH_STEPS_PER_CHARACTER + MATCH_STEPS_PER_INSTRUCTION * self.instructions.len()
    }

    fn has(&self, class: usize, c: char) -> bool {
        let ranges = self.classes[class].ranges();
        ranges.get(ranges.partition_point(|range| range.end() < c)).is_some_and(|r| r.start() <= c)
    }

    pub fn stream(&self) -> CountingStream<'_> {
        let mut stream = CountingStream {
            automaton: self,
            counters: vec![Vec::new(); self.instructions.len()],
            reached: Vec::new(),
            pending: vec![(self.start, Counters::new())],
            steps_left: Some(SPARE_CHARACTERS * self.steps_per_character()),
        };
        stream.steps_left = stream.follow_pending();
        stream
    }
}

/// A match in progress. Its memory, and its work for each character, are bounded.
pub(in crate::value) struct CountingStream<'a> {
    automaton: &'a CountingAutomaton,
    /// For each instruction, the counters with which it has been reached.
    counters: Vec<Vec<Counters>>,
    /// The instructions that have any counters.
    reached: Vec<usize>,
    pending: Vec<(usize, Counters)>,
    /// `None` once the steps have run out, which leaves the match undecided.
    steps_left: Option<usize>,
}

impl CountingStream<'_> {
    pub fn feed(&mut self, text: &str) {
        let automaton = self.automaton;
        let allowance = automaton.steps_per_character();
        for c in text.chars() {
            let Some(left) = self.steps_left.filter(|_| !self.reached.is_empty()) else { return };
            self.steps_left = Some((left + allowance).min(SPARE_CHARACTERS * allowance));
            for at in self.reached.drain(..) {
                let counters = self.counters[at].drain(..);
                if let Instruction::Character { class, next } = automaton.instructions[at]
                    && automaton.has(class, c)
                {
                    self.pending.extend(counters.map(|counters| (next, counters)));
                }
            }
            self.steps_left = self.follow_pending();
        }
    }

    /// Follows the instructions that take no character. Returns the steps that are left.
    fn follow_pending(&mut self) -> Option<usize> {
        let mut left = self.steps_left?;
        while let Some((at, mut counters)) = self.pending.pop() {
            let known = &mut self.counters[at];
            left = left.checked_sub(1 + known.len())?;
            if known.is_empty() {
                self.reached.push(at);
            } else if known.iter().any(|known| covers(known, &counters)) {
                continue;
            }
            known.retain(|known| !absorb(&mut counters, known));
            known.push(counters.clone());
            match &self.automaton.instructions[at] {
                Instruction::Accept | Instruction::Character { .. } => {}
                Instruction::Choice(branches) => {
                    self.pending.extend(branches.iter().map(|&next| (next, counters.clone())));
                }
                Instruction::StartRepeat { count, next } => {
                    counters.push(*count);
                    self.pending.push((*next, counters));
                }
                Instruction::Repeat { body, next } => {
                    let count = counters.pop()?;
                    if count.min == 0 {
                        self.pending.push((*next, counters.clone()));
                    }
                    if let Some(rest) = count.after_one_run() {
                        counters.push(rest);
                        self.pending.push((*body, counters));
                    }
                }
            }
        }
        Some(left)
    }

    pub fn finish(self) -> PatternOutcome {
        match self.steps_left {
            None => PatternOutcome::Undecided,
            Some(_) => PatternOutcome::of(!self.counters[ACCEPT].is_empty()),
        }
    }
}

/// Whether the counters `wide` allow every continuation of the value that `narrow` allows.
fn covers(wide: &[Quantifier], narrow: &[Quantifier]) -> bool {
    wide.iter().zip(narrow).all(|(wide, narrow)| wide.min <= narrow.min && narrow.max <= wide.max)
}

/// Widens `counters` to include `other`, if the result allows only what one of the two allowed.
/// Returns whether `counters` now includes `other`.
fn absorb(counters: &mut [Quantifier], other: &[Quantifier]) -> bool {
    if covers(counters, other) {
        return true;
    }
    let mut differing = counters.iter_mut().zip(other).filter(|(own, other)| **own != **other);
    let (Some((own, other)), None) = (differing.next(), differing.next()) else { return false };
    let ranges_touch = own.min.max(other.min) <= own.max.min(other.max).saturating_add(1);
    if ranges_touch {
        *own = Quantifier { min: own.min.min(other.min), max: own.max.max(other.max) };
    }
    ranges_touch
}
