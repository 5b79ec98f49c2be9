//! Matchers that are made once for a list, and then shared between messages.

use std::sync::{Arc, PoisonError, RwLock};

use crate::finding::Finding;
use crate::matching::{ColumnQuery, IncompleteMatcher, IndexedList, Matcher, UnmatchableQuery};
use crate::swar::short_eq;
use crate::value::ValueType;

/// The most matchers cached for one list. Messages choose the columns and types, so this needs a
/// limit.
const MAX_CACHED_MATCHERS: usize = 16;

/// A matcher with the queries that made it, and the warnings that apply to all its matches.
#[derive(Debug)]
pub(crate) struct PreparedMatcher {
    queries: Vec<OwnedQuery>,
    pub matcher: Result<Matcher, UnmatchableQuery>,
    pub incomplete: Option<IncompleteMatcher>,
    /// Whether no match needs a warning: no entry is incomplete, and none has a period of validity.
    pub never_warns: bool,
    pub warnings: Vec<Finding>,
}

#[derive(Debug)]
struct OwnedQuery {
    column: String,
    value_type: Option<ValueType>,
}

impl PreparedMatcher {
    fn new(list: &Arc<IndexedList>, queries: &[ColumnQuery<'_>]) -> Self {
        let matcher = list.matcher(queries);
        let usable = matcher.as_ref().ok();
        let warnings = usable.map(|matcher| matcher.warnings(queries)).unwrap_or_default();
        let incomplete = usable.and_then(|matcher| matcher.of_incomplete_entries(queries));
        let never_warns = incomplete.is_none() && !usable.is_some_and(Matcher::has_periods);
        let own = |query: &ColumnQuery<'_>| OwnedQuery {
            column: query.column.to_owned(),
            value_type: query.value_type,
        };
        Self {
            queries: queries.iter().map(own).collect(),
            matcher,
            incomplete,
            never_warns,
            warnings,
        }
    }

    /// Like [`Self::is_for`], for queries that are known to have this matcher's columns.
    #[inline]
    pub fn is_for_types<'q>(&self, queries: impl Iterator<Item = ColumnQuery<'q>>) -> bool {
        self.queries.iter().zip(queries).all(|(own, query)| own.value_type == query.value_type)
    }

    #[inline]
    pub fn is_for<'q>(&self, queries: impl ExactSizeIterator<Item = ColumnQuery<'q>>) -> bool {
        self.queries.len() == queries.len()
            && self.queries.iter().zip(queries).all(|(own, query)| {
                own.value_type == query.value_type
                    && short_eq(own.column.as_bytes(), query.column.as_bytes())
            })
    }
}

/// The cache of prepared matchers for one list.
#[derive(Debug, Default)]
pub(super) struct MatcherCache(RwLock<Vec<Arc<PreparedMatcher>>>);

impl MatcherCache {
    pub fn get(
        &self,
        list: &Arc<IndexedList>,
        queries: &[ColumnQuery<'_>],
    ) -> Arc<PreparedMatcher> {
        let is_for_these = |known: &&Arc<PreparedMatcher>| known.is_for(queries.iter().copied());
        let shared = self.0.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = shared.iter().find(is_for_these) {
            return Arc::clone(known);
        }
        drop(shared);
        let prepared = Arc::new(PreparedMatcher::new(list, queries));
        let mut shared = self.0.write().unwrap_or_else(PoisonError::into_inner);
        let is_new = !shared.iter().any(|known| is_for_these(&known));
        // A failed matcher is not cached, since the name of an unknown column may be of any length.
        if is_new && prepared.matcher.is_ok() && shared.len() < MAX_CACHED_MATCHERS {
            shared.push(Arc::clone(&prepared));
        }
        prepared
    }
}
