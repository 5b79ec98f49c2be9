//! The limits on compiling one pattern, and on matching a value against it.

/// The largest size of a compiled DFA or JSON Schema pattern.
pub(super) const COMPILED_BYTES: usize = 32 << 20;

/// The most classes that writing out the repeats may add to a DFA. In an ambiguous pattern, each
/// character of a value can cost a step for each of those classes.
pub(super) const UNROLLED_CLASSES: u64 = 2_000;

/// The same limit for a pattern whose only repeat is of one class, as in `.{1,4000}`. Such a
/// pattern is not ambiguous.
pub(super) const UNROLLED_CLASSES_OF_ONE_REPEAT: u64 = 20_000;

/// The steps that a match with counters may take for a character, whatever the pattern's size.
pub(super) const MATCH_STEPS_PER_CHARACTER: usize = 500;

/// The further steps allowed for a character, for each instruction of the pattern.
pub(super) const MATCH_STEPS_PER_INSTRUCTION: usize = 8;

/// A match starts with the step allowance of this many characters. Unused steps carry over, up to
/// the same amount.
pub(super) const SPARE_CHARACTERS: usize = 200;

/// How deep groups and subtractions may nest. Parsing and compiling both recurse, and without
/// optimization a level takes tens of kilobytes of stack.
pub(super) const MAX_DEPTH: usize = 32;

/// How many more ranges of characters compiling may process. `\w` alone stands for some 800 ranges,
/// so a pattern's length says little about its cost.
pub(super) struct CompileBudget(usize);

impl CompileBudget {
    pub fn new() -> Self {
        Self(2_000_000)
    }

    pub fn spend(&mut self, ranges: usize) -> Option<()> {
        self.0 = self.0.checked_sub(ranges)?;
        Some(())
    }
}
