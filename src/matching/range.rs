//! The rows whose range holds a value, in logarithmic time however the ranges overlap.
//!
//! Ends and values are all written as byte strings that sort together:
//! `prefix, HAS_KEY, key, nudge`. The prefix is the key of any columns that must be equal, so one
//! sorted structure serves those too. The nudge puts an end just before or just after its value,
//! and so an end never equals a value.

use std::cmp::max_by_key;
use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;

use super::rank::Ranks;
use crate::value::{Keyed, RangeEnd, Reading};

const NO_MINIMUM: u8 = 0;
const HAS_KEY: u8 = 1;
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
    /// Makes this the range without ends, among the rows whose equal columns have `prefix`.
    pub fn reset(&mut self, prefix: &[u8]) {
        self.prefix = prefix.len();
        for (end, mark) in [(&mut self.lower, NO_MINIMUM), (&mut self.upper, NO_MAXIMUM)] {
            end.clear();
            end.extend(prefix);
            end.push(mark);
        }
    }

    /// Narrows the range by one cell. An empty cell is no end. False if it cannot be read.
    pub fn narrow(&mut self, end: RangeEnd, reading: Reading, cell: &str) -> bool {
        self.end.clear();
        self.end.extend(&self.lower[..self.prefix]);
        self.end.push(HAS_KEY);
        match reading.write_key(cell, &mut self.end) {
            Keyed::Value if end.is_lower() == end.is_inclusive() => self.end.push(JUST_BEFORE),
            Keyed::Value => self.end.push(JUST_AFTER),
            Keyed::Empty => return true,
            Keyed::Incomparable | Keyed::Unreadable => return false,
        }
        if end.is_lower() {
            if self.end > self.lower {
                std::mem::swap(&mut self.end, &mut self.lower);
            }
        } else if self.end < self.upper {
            std::mem::swap(&mut self.end, &mut self.upper);
        }
        true
    }

    pub fn is_empty(&self) -> bool {
        self.lower >= self.upper
    }

    /// Appends a value to its prefix. False if it is in no range.
    #[inline]
    pub fn write_point(reading: Reading, value: &str, point: &mut Vec<u8>) -> bool {
        point.push(HAS_KEY);
        let is_value = reading.write_key(value, point) == Keyed::Value;
        point.push(AT);
        is_value
    }
}

#[derive(Debug, Default)]
pub(crate) struct RangeIndex {
    /// Each row's lower end and then its upper end.
    bytes: Vec<u8>,
    ends: Vec<u32>,
    /// The rows that hold anything, by their lower ends.
    sorted: Vec<u32>,
    /// Over [`Self::edges`].
    ranks: Ranks,
    /// `sorted` as a tree, in which a span's middle is its root: the row that reaches highest in it.
    /// A verdict does not need it.
    highest: OnceLock<Vec<u32>>,
}

impl RangeIndex {
    /// `describe` sets a row's range, and returns false for a row that has none.
    /// `None` if the ends take more than 4 GB.
    pub fn build(
        rows: usize,
        mut describe: impl FnMut(usize, &mut Interval) -> bool,
    ) -> Option<Self> {
        // Vectors that grow leave their old room behind, which would count toward the peak.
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
        index.ranks = Ranks::build(index.edges(), |start| index.edge(start));
        Some(index)
    }

    /// The ends at which the values that some row holds begin and cease, in turn, as offsets.
    fn edges(&self) -> impl Iterator<Item = u32> + Clone {
        let mut rows = self.sorted.iter().copied().peekable();
        let stretch = move || {
            let first = rows.next()?;
            let mut highest = first;
            while let Some(row) = rows.next_if(|&row| self.lower(row) <= self.upper(highest)) {
                highest = max_by_key(highest, row, |&row| self.upper(row));
            }
            Some([2 * first, 2 * highest + 1].map(|number| self.ends[number as usize]))
        };
        std::iter::from_fn(stretch).flatten()
    }

    /// An end, and whatever follows it: its length would cost another wait for memory. No end or
    /// value is the start of another, so a comparison is decided before it runs over.
    fn edge(&self, start: u32) -> &[u8] {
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

    fn find_highest(&self, span: Range<usize>, highest: &mut [u32]) -> Option<u32> {
        let middle = Some(span.start.midpoint(span.end)).filter(|_| !span.is_empty())?;
        let candidates = [
            self.find_highest(span.start..middle, highest),
            Some(self.sorted[middle]),
            self.find_highest(middle + 1..span.end, highest),
        ];
        highest[middle] = candidates.into_iter().flatten().max_by_key(|&row| self.upper(row))?;
        Some(highest[middle])
    }

    fn highest(&self) -> &[u32] {
        self.highest.get_or_init(|| {
            let mut highest = vec![0; self.sorted.len()];
            self.find_highest(0..highest.len(), &mut highest);
            highest
        })
    }

    /// Whether any row holds `point`.
    #[inline]
    pub fn holds(&self, point: &[u8]) -> bool {
        self.ranks.rank(point, |start| self.edge(start)) % 2 == 1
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
        if span.is_empty() || self.upper(self.highest()[middle]) < point {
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
