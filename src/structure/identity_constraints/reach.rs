//! Finds the open selectors and fields whose paths are long enough to select a node at some depth.

use crate::schema::{ConstraintPath, NameTest};

/// How many levels below its context node a path can select.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    Levels(usize),
    AnyDepth,
}

impl Reach {
    pub fn of<'p>(paths: impl IntoIterator<Item = &'p ConstraintPath<NameTest>>) -> Self {
        let of_path = |path: &ConstraintPath<_>| {
            if path.is_at_any_depth { Self::AnyDepth } else { Self::Levels(path.steps.len()) }
        };
        paths.into_iter().map(of_path).max().unwrap_or(Self::Levels(0))
    }
}

/// Items that belong to open elements, each with a [`Reach`]. Most paths have a step or two, so
/// only the top of the stack is visited for an element, however deep the message nests.
pub(super) struct ReachStack<T> {
    pub items: Vec<T>,
    /// The depth of each item's element.
    depths: Vec<usize>,
    /// The items that reach any depth, by their indexes.
    unbounded: Vec<usize>,
    /// The greatest reach among the other items pushed so far.
    levels: usize,
}

impl<T> Default for ReachStack<T> {
    fn default() -> Self {
        Self { items: Vec::new(), depths: Vec::new(), unbounded: Vec::new(), levels: 0 }
    }
}

impl<T> ReachStack<T> {
    pub fn push(&mut self, item: T, depth: usize, reach: Reach) {
        match reach {
            Reach::Levels(levels) => self.levels = self.levels.max(levels),
            Reach::AnyDepth => self.unbounded.push(self.items.len()),
        }
        self.items.push(item);
        self.depths.push(depth);
    }

    /// Removes the items of the element at `depth`, which has ended.
    pub fn close(&mut self, depth: usize) -> std::vec::Drain<'_, T> {
        let kept = self.depths.partition_point(|&own| own < depth);
        self.depths.truncate(kept);
        self.unbounded.truncate(self.unbounded.partition_point(|&index| index < kept));
        self.items.drain(kept..)
    }

    /// Calls `take` with each item that may reach an element at `depth`, and with its index.
    pub fn each_reaching(&mut self, depth: usize, mut take: impl FnMut(usize, &mut T)) {
        let near = self.depths.partition_point(|&own| own + self.levels < depth);
        let far = self.unbounded.iter().copied().take_while(|&index| index < near);
        for index in far.chain(near..self.items.len()) {
            take(index, &mut self.items[index]);
        }
    }

    pub fn unbounded(&self) -> impl Iterator<Item = &T> {
        self.unbounded.iter().map(|&index| &self.items[index])
    }

    /// How many open elements have an item that reaches any depth.
    pub fn unbounded_elements(&self) -> usize {
        self.unbounded.chunk_by(|&one, &next| self.depths[one] == self.depths[next]).count()
    }
}
