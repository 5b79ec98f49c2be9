//! Rule 4-16: the entries in which every column/value pair holds.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hashbrown::HashMap;

use super::lack::Lack;
use super::search::{Index, Indexed, Test, UnreadableCells};
use super::spellings::Spellings;
use crate::table::RANGE;
use crate::table::Table;
use crate::text::trim;
use crate::value::{Builtin, Comparison, ValueType};

/// The most indexes that a list keeps over one set of several columns. A message can ask for any
/// mix of types, so further mixes are served by the indexes of the single columns.
const JOINT_INDEXES: usize = 8;

/// A table, with the indexes that have been asked of it.
#[derive(Debug)]
pub(crate) struct List {
    pub table: Arc<Table>,
    /// By the columns that the queries name, in which `None` is `#range`.
    by_columns: Mutex<HashMap<Vec<Option<usize>>, Arc<ColumnIndexes>>>,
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

/// What a list keeps for one set of columns.
#[derive(Debug, Default)]
struct ColumnIndexes {
    indexes: Mutex<HashMap<Vec<Indexed>, SharedIndex>>,
    /// The entries that lack something, as a list, so that a value is tried against them at once.
    incomplete: OnceLock<Option<Arc<List>>>,
}

/// Built once by whichever thread asks first; `None` if it would be too large.
type SharedIndex = Arc<OnceLock<Option<Arc<Index>>>>;

/// Matches values of given types against given columns of a list.
#[derive(Debug)]
pub(crate) struct Matcher {
    pub list: Arc<List>,
    /// Those for equality, and then those of ranges.
    pub(crate) tests: Vec<Test>,
    /// One that covers the pairs together, or else one for each pair.
    searches: Vec<Search>,
    columns: Arc<ColumnIndexes>,
}

/// An index, and the tests that the rows which it finds have passed.
#[derive(Debug)]
struct Search {
    index: Arc<Index>,
    tests: Vec<Test>,
}

impl List {
    pub fn new(table: Table) -> Arc<Self> {
        let spellings = table.columns.iter().map(|_| OnceLock::new()).collect();
        Arc::new(Self {
            table: Arc::new(table),
            by_columns: Mutex::default(),
            spellings,
            range_type: OnceLock::new(),
        })
    }

    pub(crate) fn spellings(&self, column: usize) -> &Spellings {
        self.spellings[column].get_or_init(|| Spellings::build(&self.table, column))
    }

    /// The type of a column of range ends, for values that have none.
    pub fn end_type(&self, column: usize) -> ValueType {
        let infer = || self.table.infer_end_type();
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
                .table
                .column(query.column)
                .ok_or_else(|| Unmatchable::UnknownColumn(query.column.to_owned()))?;
            let comparison =
                Comparison::for_equality(query.value_type, self.table.columns[column].value_type);
            equalities.push(Test { pair, column, end: None, comparison });
        }
        let named = queries
            .iter()
            .map(|query| self.table.column(query.column).filter(|_| query.column != RANGE));
        let columns = self.column_set(named.collect());
        // An index holds the ends that share a pair, and a reading of its value.
        let first = ranges.first().copied();
        let shares_key = |test: &&Test| {
            first.is_some_and(|first| {
                first.pair == test.pair && first.comparison.value == test.comparison.value
            })
        };
        let ends: Vec<_> = ranges.iter().filter(shares_key).copied().collect();
        let most = if queries.len() > 1 { JOINT_INDEXES } else { usize::MAX };
        // A set has no one key that could be joined to those of other cells.
        let joint = if equalities.iter().any(|test| self.table.columns[test.column].shape.is_set())
        {
            None
        } else {
            self.search(&columns, [&equalities[..], &ends].concat(), most)?
        };
        let searches = match joint {
            Some(joint) => vec![joint],
            None => self.separate_searches(&equalities, ends)?,
        };
        Ok(Matcher {
            list: Arc::clone(self),
            tests: [equalities, ranges].concat(),
            searches,
            columns,
        })
    }

    fn column_set(&self, columns: Vec<Option<usize>>) -> Arc<ColumnIndexes> {
        let mut sets = self.by_columns.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(sets.entry(columns).or_default())
    }

    /// `None` if the index is new, and the columns already have the `most` that they may.
    fn search(
        &self,
        columns: &ColumnIndexes,
        tests: Vec<Test>,
        most: usize,
    ) -> Result<Option<Search>, Unmatchable> {
        let shape: Vec<_> = tests.iter().map(Test::indexed).collect();
        let shared = {
            let mut indexes = columns.indexes.lock().unwrap_or_else(PoisonError::into_inner);
            if indexes.len() >= most && !indexes.contains_key(&shape) {
                return Ok(None);
            }
            Arc::clone(indexes.entry(shape).or_default())
        };
        let index = shared.get_or_init(|| Index::build(&self.table, &tests).map(Arc::new));
        Ok(Some(Search { index: index.clone().ok_or(Unmatchable::TooLarge)?, tests }))
    }

    fn separate_searches(
        &self,
        equalities: &[Test],
        ends: Vec<Test>,
    ) -> Result<Vec<Search>, Unmatchable> {
        let mut searches = Vec::new();
        for test in equalities {
            let column = self.column_set(vec![Some(test.column)]);
            searches.extend(self.search(&column, vec![*test], usize::MAX)?);
        }
        if !ends.is_empty() {
            searches.extend(self.search(&self.column_set(vec![None]), ends, usize::MAX)?);
        }
        Ok(searches)
    }

    /// A list of some of the rows, whose values compare as this one's do.
    fn part(&self, rows: &[usize]) -> Arc<Self> {
        let table = &self.table;
        let mut part = Table::new(table.place.clone(), table.columns.clone());
        part.keys.clone_from(&table.keys);
        part.cells = table.cells.of_rows(rows);
        let part = Self::new(part);
        if let Some(untyped) =
            table.end_columns().find(|end| table.columns[end.column].value_type.is_none())
        {
            part.range_type.get_or_init(|| self.end_type(untyped.column).builtin);
        }
        part
    }

    fn range_tests(
        &self,
        pair: usize,
        value_type: Option<ValueType>,
    ) -> Result<Vec<Test>, Unmatchable> {
        let mut tests = Vec::new();
        for end_column in self.table.end_columns() {
            let column = end_column.column;
            let column_type = if value_type.is_some() {
                self.table.columns[column].value_type
            } else {
                Some(self.end_type(column))
            };
            let comparison = Comparison::for_range(value_type, column_type);
            if !comparison.compared_as.is_ordered() {
                return Err(Unmatchable::Unordered(comparison.compared_as));
            }
            tests.push(Test { pair, column, end: Some(end_column.end), comparison });
        }
        if tests.is_empty() { Err(Unmatchable::NoRangeColumns) } else { Ok(tests) }
    }
}

impl Matcher {
    /// Whether any entry matches `values`, one for each query. `key` is room to work in.
    #[inline]
    pub fn matches(&self, values: &[impl AsRef<str>], key: &mut Vec<u8>) -> bool {
        match self.searches.as_slice() {
            [only] if only.tests.len() == self.tests.len() => {
                only.index.holds(&self.list.table, &only.tests, values, key)
            }
            _ => !self.rows(values, 1).is_empty(),
        }
    }

    /// At most `most` of the entries that match, in the order of the list.
    pub fn rows(&self, values: &[impl AsRef<str>], most: usize) -> Vec<usize> {
        let table = &self.list.table;
        let Some(search) = self.narrowest(values) else { return Vec::new() };
        let others: Vec<_> =
            self.tests.iter().filter(|test| !search.tests.contains(test)).collect();
        let mut rows = Vec::new();
        search.index.visit(table, &search.tests, values, &mut |row| {
            if others.iter().all(|test| test.holds(table, row, values[test.pair].as_ref())) {
                rows.push(row);
            }
            if rows.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        rows.sort_unstable();
        rows
    }

    /// The search that finds the fewest rows, or nearly. Finding it costs about as much as they do.
    fn narrowest(&self, values: &[impl AsRef<str>]) -> Option<&Search> {
        if let [only] = self.searches.as_slice() {
            return Some(only);
        }
        let finds_at_most = |search: &Search, most: usize| {
            let mut found = 0;
            search.index.visit(&self.list.table, &search.tests, values, &mut |_| {
                found += 1;
                if found <= most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            found <= most
        };
        let mut caps = std::iter::successors(Some(4usize), |cap| cap.checked_mul(4));
        caps.find_map(|cap| self.searches.iter().find(|search| finds_at_most(search, cap)))
    }

    /// Whether some value is empty, and is compared in a type that has no empty value.
    pub fn refuses_empty(&self, values: &[impl AsRef<str>]) -> bool {
        self.tests.iter().any(|test| {
            trim(values[test.pair].as_ref()).is_empty() && !test.comparison.value.read_as.reads("")
        })
    }

    /// The entries that lack something which these columns rely on, if the list has any.
    pub(super) fn incomplete_entries(&self) -> Option<&Arc<List>> {
        let table = &self.list.table;
        let find = || {
            let lack_of = Lack::finder(table, &self.tests);
            let is_incomplete = |&row: &usize| lack_of(row).is_some();
            let rows: Vec<_> = (0..table.cells.len()).filter(is_incomplete).collect();
            if rows.is_empty() { None } else { Some(self.list.part(&rows)) }
        };
        self.columns.incomplete.get_or_init(find).as_ref()
    }

    pub(crate) fn has_ranges(&self) -> bool {
        self.tests.iter().any(|test| test.end.is_some())
    }

    /// The cells that cannot be read: among the ends if there are ranges, and else the codes.
    pub(crate) fn unreadable(&self) -> Option<UnreadableCells> {
        self.searches.last()?.index.unreadable
    }

    /// The first cell of each column of numbers whose points probably group thousands.
    pub(crate) fn grouped_cells(&self) -> impl Iterator<Item = &super::search::CellAt> {
        self.searches.iter().flat_map(|search| &search.index.grouped)
    }

    /// The rows whose ranges are next to a value that none holds.
    pub(crate) fn neighbours(&self, values: &[impl AsRef<str>]) -> Vec<usize> {
        match self.searches.as_slice() {
            [only] => only.index.neighbours(&only.tests, values),
            _ => Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::finding::Place;
    use crate::source::Limits;
    use crate::table::Column;

    #[test]
    fn mixes_of_types_do_not_grow_a_list_and_match_alike() {
        let mut table = Table::new(Place::in_file("t"), ["a", "b"].map(Column::named).into());
        for row in [["1", "2"], ["1", "3"], ["4", "2"], ["01", "2"]] {
            table.cells.push(row.map(Some), 1, "t", &Limits::default()).unwrap();
        }
        let list = List::new(table);
        let types =
            [Builtin::Token, Builtin::Int, Builtin::Long, Builtin::Decimal, Builtin::Double];
        for (a, b) in types.into_iter().flat_map(|a| types.map(|b| (a, b))) {
            let query = |column, of: Builtin| Query { column, value_type: Some(of.into()) };
            let matcher = list.matcher(&[query("a", a), query("b", b)]).unwrap();
            let expected: &[usize] = if a == Builtin::Token { &[0] } else { &[0, 3] };
            assert_eq!(matcher.rows(&["1", "2"], usize::MAX), expected);
            assert!(!matcher.matches(&["4", "3"], &mut Vec::new()));
        }
        let sets = list.by_columns.lock().unwrap();
        let kept: usize = sets.values().map(|set| set.indexes.lock().unwrap().len()).sum();
        assert!(kept <= JOINT_INDEXES + 2 * types.len(), "{kept} indexes for 25 mixes");
    }
}
