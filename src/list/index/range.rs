//! The rows whose range holds a value, in logarithmic time however the ranges overlap.
//!
//! Ends and values are all written as byte strings that sort together:
//! `prefix, BOUNDED, key, side`. The prefix is the key of any columns that must be equal, so one
//! sorted structure serves those too. The side puts an end just before or just after its value,
//! and so an end never equals a value.

use std::ops::{ControlFlow, Range};

use crate::value::{Bound, Keyed, Reading};

const NO_MINIMUM: u8 = 0;
const BOUNDED: u8 = 1;
const NO_MAXIMUM: u8 = 2;

const JUST_BEFORE: u8 = 0;
const AT: u8 = 1;
const JUST_AFTER: u8 = 2;

/// The two ends of one row's range.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interval {
    pub lower: Vec<u8>,
    pub upper: Vec<u8>,
    end: Vec<u8>,
    prefix: usize,
}

impl Interval {
    /// Makes this the range without bounds, among the rows whose equal columns have `prefix`.
    pub fn reset(&mut self, prefix: &[u8]) {
        self.prefix = prefix.len();
        for (end, mark) in [(&mut self.lower, NO_MINIMUM), (&mut self.upper, NO_MAXIMUM)] {
            end.clear();
            end.extend(prefix);
            end.push(mark);
        }
    }

    /// Narrows the range by one cell. An empty cell is no bound. False if it cannot be read.
    pub fn narrow(&mut self, bound: Bound, reading: Reading, cell: &str) -> bool {
        self.end.clear();
        self.end.extend(&self.lower[..self.prefix]);
        self.end.push(BOUNDED);
        match reading.write_key(cell, &mut self.end) {
            Keyed::Value => self.end.push(if bound.is_lower() == bound.is_inclusive() {
                JUST_BEFORE
            } else {
                JUST_AFTER
            }),
            Keyed::Empty => return true,
            Keyed::Incomparable | Keyed::Unreadable => return false,
        }
        match bound.is_lower() {
            true if self.end > self.lower => std::mem::swap(&mut self.end, &mut self.lower),
            false if self.end < self.upper => std::mem::swap(&mut self.end, &mut self.upper),
            _ => {}
        }
        true
    }

    pub fn is_empty(&self) -> bool {
        self.lower >= self.upper
    }

    /// Appends a value to its prefix. False if it is in no range.
    #[inline]
    pub fn write_point(reading: Reading, value: &str, point: &mut Vec<u8>) -> bool {
        point.push(BOUNDED);
        let is_value = reading.write_key(value, point) == Keyed::Value;
        point.push(AT);
        is_value
    }
}

/// The first bytes of an end or value as a number, which sorts the same unless two are equal.
#[inline]
fn head(bytes: &[u8]) -> u64 {
    let mut head = [0; 8];
    head.iter_mut().zip(bytes).for_each(|(to, from)| *to = *from);
    u64::from_be_bytes(head)
}

/// How many places are counted through, in one wait for memory, and not searched.
const BLOCK: usize = 16;

#[derive(Clone, Copy, Debug)]
struct Heads {
    lower: u64,
    /// Of the highest upper end up to this place.
    reach: u64,
}

#[derive(Debug, Default)]
pub(in crate::list) struct RangeIndex {
    /// Each row's lower end and then its upper end.
    bytes: Vec<u8>,
    ends: Vec<u32>,
    /// The rows that hold anything, by their lower ends.
    sorted: Vec<u32>,
    /// For each place in `sorted`.
    heads: Vec<Heads>,
    /// The lower head at the start of each block. It is small enough to stay in the cache.
    block_starts: Vec<u64>,
    /// `sorted` as a tree, in which a span's middle is its root: the row that reaches highest in it.
    highest: Vec<u32>,
}

impl RangeIndex {
    /// `describe` sets a row's range, and returns false for a row that has none.
    /// `None` if the ends take more than 4 GB.
    pub fn build(
        rows: usize,
        mut describe: impl FnMut(usize, &mut Interval) -> bool,
    ) -> Option<Self> {
        let mut index = Self { ends: vec![0], ..Self::default() };
        let mut interval = Interval::default();
        let mut sorted = Vec::new();
        for row in 0..rows {
            let holds_any = describe(row, &mut interval) && !interval.is_empty();
            for end in [&interval.lower, &interval.upper] {
                index.bytes.extend(if holds_any { end.as_slice() } else { &[] });
                index.ends.push(index.bytes.len().try_into().ok()?);
            }
            sorted.extend(holds_any.then_some(row as u32));
        }
        sorted.sort_unstable_by(|&a, &b| index.lower(a).cmp(index.lower(b)));
        let mut reach = 0;
        let heads = |&row: &u32| {
            reach = head(index.upper(row)).max(reach);
            Heads { lower: head(index.lower(row)), reach }
        };
        index.heads = sorted.iter().map(heads).collect();
        index.block_starts = index.heads.iter().step_by(BLOCK).map(|heads| heads.lower).collect();
        index.highest = sorted.clone();
        index.sorted = sorted;
        index.find_highest(0..index.sorted.len());
        Some(index)
    }

    fn end(&self, number: usize) -> &[u8] {
        &self.bytes[self.ends[number] as usize..self.ends[number + 1] as usize]
    }

    fn lower(&self, row: u32) -> &[u8] {
        self.end(2 * row as usize)
    }

    fn upper(&self, row: u32) -> &[u8] {
        self.end(2 * row as usize + 1)
    }

    fn find_highest(&mut self, span: Range<usize>) -> Option<u32> {
        let middle = Some(span.start.midpoint(span.end)).filter(|_| !span.is_empty())?;
        let candidates = [
            self.find_highest(span.start..middle),
            Some(self.sorted[middle]),
            self.find_highest(middle + 1..span.end),
        ];
        self.highest[middle] =
            candidates.into_iter().flatten().max_by_key(|&row| self.upper(row))?;
        Some(self.highest[middle])
    }

    /// Whether any row holds `point`.
    #[inline]
    pub fn holds(&self, point: &[u8]) -> bool {
        let point_head = head(point);
        let start = BLOCK
            * self.block_starts.partition_point(|&lower| lower < point_head).saturating_sub(1);
        let block = &self.heads[start..self.heads.len().min(start + BLOCK)];
        let before = start + block.iter().filter(|heads| heads.lower < point_head).count();
        let reach = before.checked_sub(1).map_or(0, |last| self.heads[last].reach);
        if reach > point_head {
            return true;
        }
        let heads_tie = reach == point_head
            || self.heads.get(before).is_some_and(|next| next.lower == point_head);
        heads_tie && self.visit(point, &mut |_| ControlFlow::Break(())).is_break()
    }

    /// Calls `visitor` with each row that holds `point`, in no useful order.
    pub fn visit(
        &self,
        point: &[u8],
        visitor: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.visit_span(0..self.sorted.len(), point, visitor)
    }

    fn visit_span(
        &self,
        span: Range<usize>,
        point: &[u8],
        visitor: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let middle = span.start.midpoint(span.end);
        if span.is_empty() || self.upper(self.highest[middle]) < point {
            return ControlFlow::Continue(());
        }
        self.visit_span(span.start..middle, point, visitor)?;
        let row = self.sorted[middle];
        if self.lower(row) > point {
            return ControlFlow::Continue(());
        }
        if self.upper(row) > point {
            visitor(row as usize)?;
        }
        self.visit_span(middle + 1..span.end, point, visitor)
    }

    /// The row of the last range that starts before `point`, and of the first that starts after it.
    pub fn neighbours(&self, point: &[u8]) -> impl Iterator<Item = usize> {
        let after = self.sorted.partition_point(|&row| self.lower(row) < point);
        self.sorted[after.saturating_sub(1)..self.sorted.len().min(after + 1)]
            .iter()
            .map(|&row| row as usize)
    }
}
