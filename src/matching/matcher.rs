//! `IndexedList` and `Matcher`: finding the entries that match every column/value pair (Rule 4-16).

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hashbrown::HashMap;

use super::missing_part::MissingPart;
use super::row_index::{ColumnTest, IndexedColumn, RowIndex, UnreadableCells};
use super::spelling_index::SpellingIndex;
use crate::table::RANGE;
use crate::table::Table;
use crate::text::trim;
use crate::value::{Builtin, Comparison, ValueType};

/// The most multi-column indexes that a list keeps for one set of columns. A message can ask for
/// any combination of types, so further combinations use single-column indexes.
const MAX_MULTI_COLUMN_INDEXES: usize = 8;

/// A table and its indexes, each of which is built on first use.
#[derive(Debug)]
pub(crate) struct IndexedList {
    pub table: Arc<Table>,
    /// The indexes for each set of queried columns. `None` stands for `#range`.
    by_columns: Mutex<HashMap<Vec<Option<usize>>, Arc<ColumnIndexes>>>,
    /// A spelling index for each column.
    spellings: Vec<OnceLock<SpellingIndex>>,
    /// The type inferred for range columns that declare none.
    range_type: OnceLock<Builtin>,
}

/// The column and the value type of one column/value pair, without the value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ColumnQuery<'a> {
    pub column: &'a str,
    pub value_type: Option<ValueType>,
}

/// Why a query can match no value at all.
#[derive(Clone, Debug)]
pub(crate) enum UnmatchableQuery {
    UnknownColumn(String),
    NoRangeColumns,
    Unordered(Builtin),
    TooLarge,
}

/// The indexes over one set of columns, one for each combination of types.
#[derive(Debug, Default)]
struct ColumnIndexes {
    indexes: Mutex<HashMap<Vec<IndexedColumn>, SharedIndex>>,
    /// The incomplete entries, as a list of their own, so that they too are searched by index.
    incomplete: OnceLock<Option<Arc<IndexedList>>>,
}

/// Built once by whichever thread asks first; `None` if it would be too large.
type SharedIndex = Arc<OnceLock<Option<Arc<RowIndex>>>>;

/// Matches values of given types against given columns of a list.
#[derive(Debug)]
pub(crate) struct Matcher {
    pub list: Arc<IndexedList>,
    /// The equality tests, followed by the range tests.
    pub(crate) tests: Vec<ColumnTest>,
    /// One search for all the pairs together, or else one for each pair.
    searches: Vec<IndexSearch>,
    columns: Arc<ColumnIndexes>,
}

/// An index, with the tests that it answers.
#[derive(Debug)]
struct IndexSearch {
    index: Arc<RowIndex>,
    tests: Vec<ColumnTest>,
}

impl IndexedList {
    pub fn new(table: Table) -> Arc<Self> {
        let spellings = table.columns.iter().map(|_| OnceLock::new()).collect();
        Arc::new(Self {
            table: Arc::new(table),
            by_columns: Mutex::default(),
            spellings,
            range_type: OnceLock::new(),
        })
    }

    pub(crate) fn spellings(&self, column: usize) -> &SpellingIndex {
        self.spellings[column].get_or_init(|| SpellingIndex::build(&self.table, column))
    }

    /// The type in which an untyped value is compared with a column of range ends: the column's
    /// own, or else one inferred from the cells.
    pub fn end_type(&self, column: usize) -> ValueType {
        let infer = || self.table.infer_end_type();
        self.table.columns[column]
            .value_type
            .unwrap_or_else(|| (*self.range_type.get_or_init(infer)).into())
    }

    pub fn matcher(
        self: &Arc<Self>,
        queries: &[ColumnQuery<'_>],
    ) -> Result<Matcher, UnmatchableQuery> {
        let (mut equalities, mut ranges) = (Vec::new(), Vec::new());
        for (pair, query) in queries.iter().enumerate() {
            if query.column == RANGE {
                ranges.extend(self.range_tests(pair, query.value_type)?);
                continue;
            }
            let column = self
                .table
                .column(query.column)
                .ok_or_else(|| UnmatchableQuery::UnknownColumn(query.column.to_owned()))?;
            let comparison =
                Comparison::for_equality(query.value_type, self.table.columns[column].value_type);
            equalities.push(ColumnTest { pair, column, end: None, comparison });
        }
        let named = queries
            .iter()
            .map(|query| self.table.column(query.column).filter(|_| query.column != RANGE));
        let columns = self.indexes_for(named.collect());
        // A range index takes one key, so it answers only the range tests that belong to the first
        // range pair and read its value in the same way.
        let first = ranges.first().copied();
        let shares_key = |test: &&ColumnTest| {
            first.is_some_and(|first| {
                first.pair == test.pair && first.comparison.value == test.comparison.value
            })
        };
        let ends: Vec<_> = ranges.iter().filter(shares_key).copied().collect();
        let max_indexes = if queries.len() > 1 { MAX_MULTI_COLUMN_INDEXES } else { usize::MAX };
        // A cell that holds a set has several keys, so it cannot be part of a multi-column key.
        let joint = if equalities.iter().any(|test| self.table.columns[test.column].shape.is_set())
        {
            None
        } else {
            self.search(&columns, [&equalities[..], &ends].concat(), max_indexes)?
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

    fn indexes_for(&self, columns: Vec<Option<usize>>) -> Arc<ColumnIndexes> {
        let mut sets = self.by_columns.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(sets.entry(columns).or_default())
    }

    /// Gets or builds the index for `tests`. `None` if that would exceed `max_indexes` for the
    /// columns.
    fn search(
        &self,
        columns: &ColumnIndexes,
        tests: Vec<ColumnTest>,
        max_indexes: usize,
    ) -> Result<Option<IndexSearch>, UnmatchableQuery> {
        let indexed_columns: Vec<_> = tests.iter().map(ColumnTest::indexed_column).collect();
        let shared = {
            let mut indexes = columns.indexes.lock().unwrap_or_else(PoisonError::into_inner);
            if indexes.len() >= max_indexes && !indexes.contains_key(&indexed_columns) {
                return Ok(None);
            }
            Arc::clone(indexes.entry(indexed_columns).or_default())
        };
        let index = shared.get_or_init(|| RowIndex::build(&self.table, &tests).map(Arc::new));
        Ok(Some(IndexSearch { index: index.clone().ok_or(UnmatchableQuery::TooLarge)?, tests }))
    }

    fn separate_searches(
        &self,
        equalities: &[ColumnTest],
        ends: Vec<ColumnTest>,
    ) -> Result<Vec<IndexSearch>, UnmatchableQuery> {
        let mut searches = Vec::new();
        for test in equalities {
            let column = self.indexes_for(vec![Some(test.column)]);
            searches.extend(self.search(&column, vec![*test], usize::MAX)?);
        }
        if !ends.is_empty() {
            searches.extend(self.search(&self.indexes_for(vec![None]), ends, usize::MAX)?);
        }
        Ok(searches)
    }

    /// A list of only these rows, which keeps this list's inferred range type.
    fn with_rows(&self, rows: &[usize]) -> Arc<Self> {
        let table = &self.table;
        let mut part = Table::new(table.place.clone(), table.columns.clone());
        part.keys.clone_from(&table.keys);
        part.cells = table.cells.copy_rows(rows);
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
    ) -> Result<Vec<ColumnTest>, UnmatchableQuery> {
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
                return Err(UnmatchableQuery::Unordered(comparison.compared_as));
            }
            tests.push(ColumnTest { pair, column, end: Some(end_column.end), comparison });
        }
        if tests.is_empty() { Err(UnmatchableQuery::NoRangeColumns) } else { Ok(tests) }
    }
}

impl Matcher {
    /// Whether any entry matches `values`, which has one value for each query. `key` is scratch
    /// space.
    #[inline]
    pub fn matches(&self, values: &[impl AsRef<str>], key: &mut Vec<u8>) -> bool {
        match self.searches.as_slice() {
            [only] if only.tests.len() == self.tests.len() => {
                only.index.has_match(&self.list.table, &only.tests, values, key)
            }
            _ => !self.rows(values, 1).is_empty(),
        }
    }

    /// At most `max_rows` matching rows, in the order of the list.
    pub fn rows(&self, values: &[impl AsRef<str>], max_rows: usize) -> Vec<usize> {
        let table = &self.list.table;
        let Some(search) = self.most_selective_search(values) else { return Vec::new() };
        let others: Vec<_> =
            self.tests.iter().filter(|test| !search.tests.contains(test)).collect();
        let mut rows = Vec::new();
        search.index.visit(table, &search.tests, values, &mut |row| {
            if others.iter().all(|test| test.passes(table, row, values[test.pair].as_ref())) {
                rows.push(row);
            }
            if rows.len() < max_rows { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        rows.sort_unstable();
        rows
    }

    /// The search that finds the fewest rows, within a factor of four. Choosing it takes time in
    /// proportion to that number of rows.
    fn most_selective_search(&self, values: &[impl AsRef<str>]) -> Option<&IndexSearch> {
        if let [only] = self.searches.as_slice() {
            return Some(only);
        }
        let finds_at_most = |search: &IndexSearch, max_rows: usize| {
            let mut found = 0;
            search.index.visit(&self.list.table, &search.tests, values, &mut |_| {
                found += 1;
                if found <= max_rows { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            found <= max_rows
        };
        let mut caps = std::iter::successors(Some(4usize), |cap| cap.checked_mul(4));
        caps.find_map(|cap| self.searches.iter().find(|search| finds_at_most(search, cap)))
    }

    /// Whether some value is empty, and is compared in a type that has no empty value.
    pub fn refuses_empty(&self, values: &[impl AsRef<str>]) -> bool {
        self.tests.iter().any(|test| {
            trim(values[test.pair].as_ref()).is_empty()
                && !test.comparison.value.read_as.is_lexically_valid("")
        })
    }

    /// The entries with an empty cell that this matcher depends on, if the list has any.
    pub(super) fn incomplete_entries(&self) -> Option<&Arc<IndexedList>> {
        let table = &self.list.table;
        let find = || {
            let missing_part_of = MissingPart::finder(table, &self.tests);
            let is_incomplete = |&row: &usize| missing_part_of(row).is_some();
            let rows: Vec<_> = (0..table.cells.len()).filter(is_incomplete).collect();
            if rows.is_empty() { None } else { Some(self.list.with_rows(&rows)) }
        };
        self.columns.incomplete.get_or_init(find).as_ref()
    }

    pub(crate) fn has_ranges(&self) -> bool {
        self.tests.iter().any(|test| test.end.is_some())
    }

    /// The cells that are invalid for their type: range ends if there are ranges, or else codes.
    pub(crate) fn unreadable_cells(&self) -> Option<UnreadableCells> {
        self.searches.last()?.index.unreadable
    }

    /// For each numeric column, the first cell that seems to use a point as a thousands separator.
    pub(crate) fn cells_with_thousands_separator(
        &self,
    ) -> impl Iterator<Item = &super::row_index::CellPosition> {
        self.searches.iter().flat_map(|search| &search.index.with_thousands_separator)
    }

    /// For a value that is in no range, the rows with the nearest range on each side.
    pub(crate) fn nearest_ranges(&self, values: &[impl AsRef<str>]) -> Vec<usize> {
        match self.searches.as_slice() {
            [only] => only.index.nearest_ranges(&only.tests, values),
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
    fn many_type_combinations_share_few_indexes_and_match_correctly() {
        let mut table = Table::new(Place::in_file("t"), ["a", "b"].map(Column::named).into());
        for row in [["1", "2"], ["1", "3"], ["4", "2"], ["01", "2"]] {
            table.cells.push(row.map(Some), 1, "t", &Limits::default()).unwrap();
        }
        let list = IndexedList::new(table);
        let types =
            [Builtin::Token, Builtin::Int, Builtin::Long, Builtin::Decimal, Builtin::Double];
        for (a, b) in types.into_iter().flat_map(|a| types.map(|b| (a, b))) {
            let query = |column, of: Builtin| ColumnQuery { column, value_type: Some(of.into()) };
            let matcher = list.matcher(&[query("a", a), query("b", b)]).unwrap();
            let expected: &[usize] = if a == Builtin::Token { &[0] } else { &[0, 3] };
            assert_eq!(matcher.rows(&["1", "2"], usize::MAX), expected);
            assert!(!matcher.matches(&["4", "3"], &mut Vec::new()));
        }
        let sets = list.by_columns.lock().unwrap();
        let kept: usize = sets.values().map(|set| set.indexes.lock().unwrap().len()).sum();
        assert!(kept <= MAX_MULTI_COLUMN_INDEXES + 2 * types.len(), "{kept} indexes for 25 mixes");
    }
}
