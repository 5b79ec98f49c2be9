//! The limits on compiling one pattern, and on matching a value against it.

/// The size of a compiled DFA or JSON Schema pattern.
pub(super) const COMPILED_BYTES: usize = 32 << 20;

/// The most classes that unrolling the counts may add to a DFA. In an ambiguous pattern, each
/// character of a value can cost a step for each of them.
pub(super) const UNROLLED_CLASSES: u64 = 2_000;

/// The same if the only repeat is of one class, as in `.{1,4000}`, which is not ambiguous.
pub(super) const UNROLLED_CLASSES_OF_ONE_REPEAT: u64 = 20_000;

/// The steps that a match with counters may take for a character, whatever the pattern's size.
pub(super) const MATCH_STEPS_PER_CHARACTER: usize = 500;

/// The further steps that it may take for each instruction of the pattern.
pub(super) const MATCH_STEPS_PER_INSTRUCTION: usize = 8;

/// A match starts with the steps of this many characters, and can save no more than that.
pub(super) const SPARE_CHARACTERS: usize = 200;

/// How deep groups and subtractions may nest. Parsing and compiling both recurse, and without
/// optimization a level takes tens of kilobytes of stack.
pub(super) const DEPTH: usize = 32;

/// How many more ranges of characters may be handled. The two characters of `\w` stand for some
/// 800, so the length of a pattern is a poor bound on its cost.
pub(super) struct Budget(usize);

impl Budget {
    pub fn new() -> Self {
        Self(2_000_000)
    }

    pub fn spend(&mut self, ranges: usize) -> Option<()> {
        self.0 = self.0.checked_sub(ranges)?;
        Some(())
    }
}
