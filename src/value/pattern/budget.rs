//! The limits on one pattern. Past any of them, it cannot be evaluated.

/// The size of the compiled form. That is room for a count of about 300,000.
pub(super) const COMPILED_BYTES: usize = 32 << 20;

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
