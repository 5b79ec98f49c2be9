//! A limit on the work that the contexts of one message cause.

use std::cell::Cell;

use crate::source::{Limit, Limits};

/// The steps of work that are left. A step takes about as long as the lookup of one short term.
#[derive(Debug)]
pub(crate) struct WorkBudget(Cell<usize>);

impl WorkBudget {
    /// By default, 32 million steps and 32 more for each byte.
    pub fn for_message(bytes: usize, limits: &Limits) -> Self {
        let chain = usize::try_from(limits.get(Limit::Chain)).unwrap_or(usize::MAX);
        Self(Cell::new(chain.saturating_mul((128 << 10) + bytes / 8)))
    }

    /// Returns whether any steps are left afterwards.
    #[inline]
    pub fn charge(&self, steps: usize) -> bool {
        self.0.update(|left| left.saturating_sub(steps));
        !self.is_used_up()
    }

    #[inline]
    pub fn is_used_up(&self) -> bool {
        self.0.get() == 0
    }
}
