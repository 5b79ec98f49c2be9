//! An index that finds the ranges containing a value, in logarithmic time however they overlap.
//!
//! Range ends and values are encoded as byte strings that sort together: `prefix, HAS_KEY, key,
//! side`. The prefix is the key of any columns that are tested for equality, so one sorted
//! structure serves those too. The side byte sorts an end just before or just after its value, so
//! an end never equals a value.

use std::cmp::max_by_key;
use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;

use super::btree::RankTree;
use crate::value::{KeyEncoder, KeyOutcome, RangeEnd};

const NO_MINIMUM: u8 = 0;
const HAS_KEY: u8 = 1;
const NO_MAXIMUM: u8 = 2;

const JUST_BEFORE: u8 = 0;
const AT: u8 = 1;
const JUST_AFTER: u8 = 2;

/// The two encoded ends of one row's range.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interval {
    pub lower: Vec<u8>,
    pub upper: Vec<u8>,
    /// Scratch space for the end that is being encoded.
    scratch: Vec<u8>,
    prefix_length: usize,
}

impl Interval {
    /// Resets this to the unlimited range. `prefix` is the key of the columns tested for equality.
    pub fn reset(&mut self, prefix: &[u8]) {
        self.prefix_length = prefix.len();
        for (end, mark) in [(&mut self.lower, NO_MINIMUM), (&mut self.upper, NO_MAXIMUM)] {
            end.clear();
            end.extend(prefix);
            end.push(mark);
        }
    }

    /// Narrows the range to the end in `cell`, unless that is empty. False if the cell is
    /// unreadable.
    pub fn narrow(&mut self, end: RangeEnd, encoder: KeyEncoder, cell: &str) -> bool {
        self.scratch.clear();
        self.scratch.extend(&self.lower[..self.prefix_length]);
        self.scratch.push(HAS_KEY);
        match encoder.write_key(cell, &mut self.scratch) {
            KeyOutcome::Value if end.is_lower() == end.is_inclusive() => {
                self.scratch.push(JUST_BEFORE)
            }
            KeyOutcome::Value => self.scratch.push(JUST_AFTER),
            KeyOutcome::Empty => return true,
            KeyOutcome::Incomparable | KeyOutcome::Unreadable => return false,
        }
        if end.is_lower() {
            if self.scratch > self.lower {
                std::mem::swap(&mut self.scratch, &mut self.lower);
            }
        } else if self.scratch < self.upper {
            std::mem::swap(&mut self.scratch, &mut self.upper);
        }
        true
    }

    pub fn is_empty(&self) -> bool {
        self.lower >= self.upper
    }

    /// Appends the encoded value to `point`, which holds the prefix. False if no range can contain
    /// it.
    #[inline]
    pub fn write_point(encoder: KeyEncoder, value: &str, point: &mut Vec<u8>) -> bool {
        point.push(HAS_KEY);
        let is_value = encoder.write_key(value, point) == KeyOutcome::Value;
        point.push(AT);
        is_value
    }
}

/// The encoded ranges of all rows, with a B-tree to tell whether any range contains a value, and an
/// interval tree to list those ranges.
#[derive(Debug, Default)]
pub(crate) struct RangeIndex {
    /// Each row's lower end and then its upper end.
    bytes: Vec<u8>,
    /// The offset at which each encoded end starts in `bytes`, and then the total length.
    ends: Vec<u32>,
    /// The rows whose ranges are not empty, sorted by lower end.
    sorted: Vec<u32>,
    /// A B-tree over the ends of the ranges, after overlapping ones are merged. A value is inside
    /// some range if an odd number of these ends is below it.
    ranks: RankTree,
    /// The interval tree over `sorted`, in which the middle of each span is its root. Each root
    /// holds the row with the highest upper end in its span. Built lazily, since a verdict does not
    /// need it.
    interval_tree: OnceLock<Vec<u32>>,
}

impl RangeIndex {
    /// `describe` sets a row's range, and returns false for a row that has none.
    /// `None` if the ends take more than 4 GB.
    pub fn build(
        rows: usize,
        mut describe: impl FnMut(usize, &mut Interval) -> bool,
    ) -> Option<Self> {
        // Reserve up front, since the buffers that a growing vector abandons add to peak memory.
        let (bytes, ends) = (Vec::with_capacity(16 * rows), Vec::with_capacity(2 * rows + 1));
        let mut index = Self { bytes, ends, ..Self::default() };
        index.ends.push(0);
        let mut interval = Interval::default();
        let mut sorted = Vec::with_capacity(rows);
        for row in 0..rows {
            let holds_any = describe(row, &mut interval) && !interval.is_empty();
            for end in [&interval.lower, &interval.upper] {
                index.bytes.extend(if holds_any { end.as_slice() } else { &[] });
                index.ends.push(index.bytes.len().try_into().ok()?);
            }
            if holds_any {
                sorted.push(row as u32);
            }
        }
        sorted.sort_unstable_by(|&a, &b| index.lower(a).cmp(index.lower(b)));
        index.sorted = sorted;
        index.ranks = RankTree::build(index.boundaries(), |start| index.boundary(start));
        Some(index)
    }

    /// Merges overlapping ranges, and gives the offsets of the lower and upper end of each merged
    /// range.
    fn boundaries(&self) -> impl Iterator<Item = u32> + Clone {
        let mut rows = self.sorted.iter().copied().peekable();
        let next_merged_range = move || {
            let first = rows.next()?;
            let mut highest = first;
            while let Some(row) = rows.next_if(|&row| self.lower(row) <= self.upper(highest)) {
                highest = max_by_key(highest, row, |&row| self.upper(row));
            }
            Some([2 * first, 2 * highest + 1].map(|number| self.ends[number as usize]))
        };
        std::iter::from_fn(next_merged_range).flatten()
    }

    /// The end at offset `start`, with all later bytes, since looking up its length would cost a
    /// cache miss. No end or value is a prefix of another, so the later bytes never decide a
    /// comparison.
    fn boundary(&self, start: u32) -> &[u8] {
        &self.bytes[start as usize..]
    }

    fn end(&self, number: u32) -> &[u8] {
        let number = number as usize;
        &self.bytes[self.ends[number] as usize..self.ends[number + 1] as usize]
    }

    fn lower(&self, row: u32) -> &[u8] {
        self.end(2 * row)
    }

    fn upper(&self, row: u32) -> &[u8] {
        self.end(2 * row + 1)
    }

    fn build_interval_tree(&self, span: Range<usize>, highest: &mut [u32]) -> Option<u32> {
        let middle = (!span.is_empty()).then(|| span.start.midpoint(span.end))?;
        let candidates = [
            self.build_interval_tree(span.start..middle, highest),
            Some(self.sorted[middle]),
            self.build_interval_tree(middle + 1..span.end, highest),
        ];
        highest[middle] = candidates.into_iter().flatten().max_by_key(|&row| self.upper(row))?;
        Some(highest[middle])
    }

    fn interval_tree(&self) -> &[u32] {
        self.interval_tree.get_or_init(|| {
            let mut highest = vec![0; self.sorted.len()];
            self.build_interval_tree(0..highest.len(), &mut highest);
            highest
        })
    }

    /// Whether any range contains the encoded value `point`.
    #[inline]
    pub fn contains(&self, point: &[u8]) -> bool {
        self.ranks.rank(point, |start| self.boundary(start)) % 2 == 1
    }

    /// Calls `visitor` with each row whose range contains `point`, in no particular order.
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
        if span.is_empty() || self.upper(self.interval_tree()[middle]) < point {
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
    pub fn nearest_ranges(&self, point: &[u8]) -> impl Iterator<Item = usize> {
        let after = self.sorted.partition_point(|&row| self.lower(row) < point);
        self.sorted[after.saturating_sub(1)..self.sorted.len().min(after + 1)]
            .iter()
            .map(|&row| row as usize)
    }
}
