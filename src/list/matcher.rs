//! Rule 4-16: the entries in which every column/value pair holds.

use std::iter::successors;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hashbrown::HashMap;

use super::Table;
use super::index::{EqualityIndex, Interval, RangeIndex, WriteKey};
use super::suggest::Spellings;
use crate::text::trim;
use crate::value::{Bound, Builtin, Comparison, Keyed, Reading, ValueType};

/// The well-known column references.
pub(crate) const CODE: &str = "#code";
pub(crate) const RANGE: &str = "#range";

/// A table, with the indexes that have been asked of it.
#[derive(Debug)]
pub(crate) struct List {
    pub table: Table,
    indexes: Mutex<HashMap<Vec<Indexed>, SharedIndex>>,
    spellings: Vec<OnceLock<Spellings>>,
    range_type: OnceLock<Builtin>,
}

/// What one pair asks of a list, apart from its value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Query<'a> {
    pub column: &'a str,
    pub value_type: Option<ValueType>,
}

/// Why no value could match.
#[derive(Clone, Debug)]
pub(crate) enum Unmatchable {
    UnknownColumn(String),
    NoRangeColumns,
    Unordered(Builtin),
    TooLarge,
}

/// One pair's value against one column.
#[derive(Clone, Copy, Debug)]
pub(super) struct Test {
    pub pair: usize,
    pub column: usize,
    /// `None` for equality.
    pub bound: Option<Bound>,
    pub comparison: Comparison,
}

/// The part of a [`Test`] that an index depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Indexed {
    column: usize,
    bound: Option<Bound>,
    cell: Reading,
}

/// Built once by whichever thread asks first; `None` if it would be too large.
type SharedIndex = Arc<OnceLock<Option<Index>>>;

#[derive(Debug)]
struct Index {
    lookup: Lookup,
    unreadable: Option<Unreadable>,
}

#[derive(Debug)]
enum Lookup {
    Equality(EqualityIndex),
    Range(RangeIndex),
}

/// The first cell that an index could not read, and how many there were.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unreadable {
    pub row: usize,
    pub column: usize,
    pub read_as: Builtin,
    pub cells: usize,
}

/// Matches values of given types against given columns of a list.
#[derive(Debug)]
pub(crate) struct Matcher {
    pub list: Arc<List>,
    pub(super) equalities: Vec<Test>,
    /// The bounds that the index covers. They share a pair, and a reading of its value.
    pub(super) bounds: Vec<Test>,
    /// Any other bounds, which are tested on the rows that the index finds.
    others: Vec<Test>,
    index: SharedIndex,
}

impl List {
    pub fn new(table: Table) -> Arc<Self> {
        let spellings = table.columns.iter().map(|_| OnceLock::new()).collect();
        Arc::new(Self { table, indexes: Mutex::default(), spellings, range_type: OnceLock::new() })
    }

    /// The column that a reference other than `#range` means.
    pub fn column(&self, reference: &str) -> Option<usize> {
        if reference == CODE {
            Some(self.table.code_column())
        } else {
            self.table.column_named(reference)
        }
    }

    pub(super) fn spellings(&self, column: usize) -> &Spellings {
        self.spellings[column].get_or_init(|| Spellings::build(&self.table, column))
    }

    /// The type of a column of bounds, for values that have none.
    pub fn bound_type(&self, column: usize) -> ValueType {
        let infer = || {
            let cells = self
                .table
                .bound_columns()
                .flat_map(|bounds| self.table.cells.column(bounds.column));
            Comparison::infer_range_type(cells.filter(|cell| !trim(cell).is_empty()))
        };
        self.table.columns[column]
            .value_type
            .unwrap_or_else(|| (*self.range_type.get_or_init(infer)).into())
    }

    pub fn matcher(self: &Arc<Self>, queries: &[Query<'_>]) -> Result<Matcher, Unmatchable> {
        let (mut equalities, mut ranges) = (Vec::new(), Vec::new());
        for (pair, query) in queries.iter().enumerate() {
            if query.column == RANGE {
                ranges.extend(self.range_tests(pair, query.value_type)?);
                continue;
            }
            let column = self
                .column(query.column)
                .ok_or_else(|| Unmatchable::UnknownColumn(query.column.to_owned()))?;
            let comparison =
                Comparison::for_equality(query.value_type, self.table.columns[column].value_type);
            equalities.push(Test { pair, column, bound: None, comparison });
        }
        let first = ranges.first().copied();
        let shares_key = |test: &Test| {
            first.is_some_and(|first| {
                first.pair == test.pair && first.comparison.value == test.comparison.value
            })
        };
        let (bounds, others): (Vec<_>, _) = ranges.into_iter().partition(shares_key);
        let shape = equalities.iter().chain(&bounds).map(|test| Indexed {
            column: test.column,
            bound: test.bound,
            cell: test.comparison.cell,
        });
        let index = Arc::clone(
            self.indexes
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .entry(shape.collect())
                .or_default(),
        );
        index
            .get_or_init(|| Index::build(&self.table, &equalities, &bounds))
            .as_ref()
            .ok_or(Unmatchable::TooLarge)?;
        Ok(Matcher { list: Arc::clone(self), equalities, bounds, others, index })
    }

    fn range_tests(
        &self,
        pair: usize,
        value_type: Option<ValueType>,
    ) -> Result<Vec<Test>, Unmatchable> {
        let mut tests = Vec::new();
        for bounds in self.table.bound_columns() {
            let column = bounds.column;
            let column_type = if value_type.is_some() {
                self.table.columns[column].value_type
            } else {
                Some(self.bound_type(column))
            };
            let comparison = Comparison::for_range(value_type, column_type);
            if !comparison.compared_as.is_ordered() {
                return Err(Unmatchable::Unordered(comparison.compared_as));
            }
            tests.push(Test { pair, column, bound: Some(bounds.bound), comparison });
        }
        if tests.is_empty() { Err(Unmatchable::NoRangeColumns) } else { Ok(tests) }
    }
}

#[inline]
fn row_key(table: &Table, equalities: &[Test]) -> impl WriteKey {
    |row: usize, key: &mut Vec<u8>| {
        equalities.iter().all(|test| {
            test.comparison.cell.write_equality_key(table.cells.text(row, test.column), key)
        })
    }
}

impl Index {
    fn build(table: &Table, equalities: &[Test], bounds: &[Test]) -> Option<Self> {
        let mut unreadable: Option<Unreadable> = None;
        let mut note = |is_read: bool, row: usize, test: &Test| {
            if !is_read {
                let this = Unreadable {
                    row,
                    column: test.column,
                    read_as: test.comparison.cell.read_as.builtin,
                    cells: 0,
                };
                let first = unreadable.filter(|known| known.row <= row).unwrap_or(this);
                unreadable = Some(Unreadable {
                    cells: unreadable.map_or(0, |known| known.cells) + 1,
                    ..first
                });
            }
            is_read
        };
        let cell = |row: usize, test: &Test| table.cells.text(row, test.column);
        let write = |row: usize, test: &Test, key: &mut Vec<u8>| {
            test.comparison.cell.write_equality_key(cell(row, test), key)
        };
        let rows = table.cells.len();
        let lookup = if bounds.is_empty() {
            let keyless = |row| {
                equalities.iter().all(|test| note(write(row, test, &mut Vec::new()), row, test));
            };
            Lookup::Equality(EqualityIndex::build(rows, row_key(table, equalities), keyless))
        } else {
            let mut prefix = Vec::new();
            Lookup::Range(RangeIndex::build(rows, |row, interval| {
                prefix.clear();
                let has_prefix = equalities.iter().all(|test| write(row, test, &mut prefix));
                interval.reset(&prefix);
                let mut narrow = |test: &Test| {
                    test.bound.is_some_and(|bound| {
                        interval.narrow(bound, test.comparison.cell, cell(row, test))
                    })
                };
                has_prefix && bounds.iter().all(|test| note(narrow(test), row, test))
            })?)
        };
        Some(Self { lookup, unreadable })
    }
}

impl Matcher {
    fn index(&self) -> Option<&Index> {
        self.index.get()?.as_ref()
    }

    /// False if some value can match nothing.
    #[inline]
    fn write_key(&self, values: &[impl AsRef<str>], key: &mut Vec<u8>) -> bool {
        key.clear();
        self.equalities
            .iter()
            .all(|test| test.comparison.value.write_equality_key(values[test.pair].as_ref(), key))
            && self.bounds.first().is_none_or(|test| {
                Interval::write_point(test.comparison.value, values[test.pair].as_ref(), key)
            })
    }

    /// Whether any entry matches `values`, one for each query. `key` is room to work in.
    #[inline]
    pub fn matches(&self, values: &[impl AsRef<str>], key: &mut Vec<u8>) -> bool {
        if !self.others.is_empty() {
            return !self.rows(values, 1).is_empty();
        }
        self.write_key(values, key)
            && self.index().is_some_and(|index| match &index.lookup {
                Lookup::Equality(index) => {
                    index.first(key, row_key(&self.list.table, &self.equalities)).is_some()
                }
                Lookup::Range(index) => index.holds(key),
            })
    }

    /// At most `most` of the entries that match, in the order of the list.
    pub fn rows(&self, values: &[impl AsRef<str>], most: usize) -> Vec<usize> {
        let (mut key, mut rows) = (Vec::new(), Vec::new());
        match self.index().filter(|_| self.write_key(values, &mut key)).map(|index| &index.lookup) {
            None => {}
            Some(Lookup::Equality(index)) => {
                let first = index.first(&mut key, row_key(&self.list.table, &self.equalities));
                rows.extend(successors(first, |&row| index.next_after(row)).take(most));
            }
            Some(Lookup::Range(index)) => {
                let _ = index.visit(&key, &mut |row| {
                    rows.extend(
                        self.others
                            .iter()
                            .all(|test| self.bound_holds(test, row, values[test.pair].as_ref()))
                            .then_some(row),
                    );
                    if rows.len() < most {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(())
                    }
                });
                rows.sort_unstable();
            }
        }
        rows
    }

    fn bound_holds(&self, test: &Test, row: usize, value: &str) -> bool {
        let (Some(value), Some(bound)) = (test.comparison.value.key(value), test.bound) else {
            return false;
        };
        let mut limit = Vec::new();
        match test
            .comparison
            .cell
            .write_key(self.list.table.cells.text(row, test.column), &mut limit)
        {
            Keyed::Value => bound.admits(value.cmp(&limit)),
            Keyed::Empty => true,
            Keyed::Incomparable | Keyed::Unreadable => false,
        }
    }

    pub(super) fn tests(&self) -> impl Iterator<Item = &Test> {
        self.equalities.iter().chain(&self.bounds).chain(&self.others)
    }

    pub(super) fn unreadable(&self) -> Option<Unreadable> {
        self.index()?.unreadable
    }

    /// The rows whose ranges are next to a value that none holds.
    pub(super) fn neighbours(&self, values: &[impl AsRef<str>]) -> Vec<usize> {
        let mut key = Vec::new();
        match self.index().map(|index| &index.lookup) {
            Some(Lookup::Range(index))
                if self.equalities.is_empty() && self.write_key(values, &mut key) =>
            {
                index.neighbours(&key).collect()
            }
            _ => Vec::new(),
        }
    }
}
