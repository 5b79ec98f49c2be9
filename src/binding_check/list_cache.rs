//! The lists that one message uses, cached so that checking a binding takes no lock.

use std::sync::Arc;

use hashbrown::HashMap;

use crate::binding::BindingId;
use crate::catalog::Catalogs;
use crate::finding::Finding;
use crate::matching::ColumnQuery;
use crate::registry::{ListResolution, PreparedMatcher};
use crate::report::{ListContent, ListTally};
use crate::set::ValidationSet;
use crate::sink::FindingSink;
use crate::text::printable_name;

/// A message can name any number of lists and columns, so the cache is emptied past this size.
const KEPT_BYTES: usize = 1 << 20;
const KEPT_MATCHERS: usize = 64;

/// What one identifier resolved to, and how the message has used it.
pub(super) struct CachedList {
    pub resolution: Arc<ListResolution>,
    pub tally: ListTally,
    /// Whether the list's own identifier has been compared with this one (Rule 4-18).
    pub is_identifier_checked: bool,
    /// Whether the list is empty, and `--skip-empty-lists` is on.
    pub is_skipped: bool,
    /// A matcher for each combination of columns and types that has been asked for.
    pub prepared: Vec<Arc<PreparedMatcher>>,
}

/// What a schema-time binding last led to, so that its identifier and columns are compared once.
#[derive(Clone, Copy)]
struct CachedBinding {
    list: usize,
    matcher: Option<usize>,
}

/// The lists of one message, numbered in the order of their first use.
pub(super) struct ListCache<'a> {
    set: &'a ValidationSet,
    /// The current schema's catalogs, if they are not the set's.
    catalogs: Option<&'a Catalogs>,
    lists: Vec<CachedList>,
    by_identifier: HashMap<String, usize>,
    by_binding: Vec<Option<CachedBinding>>,
    bytes: usize,
}

impl<'a> ListCache<'a> {
    pub fn new(set: &'a ValidationSet) -> Self {
        Self {
            set,
            catalogs: None,
            lists: Vec::new(),
            by_identifier: HashMap::new(),
            by_binding: Vec::new(),
            bytes: 0,
        }
    }

    /// From now on, identifiers are resolved by these catalogs.
    pub fn use_catalogs(&mut self, catalogs: Option<&'a Catalogs>, sink: &mut FindingSink<'_>) {
        if self.catalogs.map(std::ptr::from_ref) != catalogs.map(std::ptr::from_ref) {
            self.flush(sink);
            self.catalogs = catalogs;
        }
    }

    /// Forgets the lists of binding ids, since each schema has its own ids.
    pub fn reset_binding_ids(&mut self, count: usize) {
        self.by_binding.clear();
        self.by_binding.resize(count, None);
    }

    #[inline]
    pub fn get(&self, number: usize) -> &CachedList {
        &self.lists[number]
    }

    #[inline]
    pub fn get_mut(&mut self, number: usize) -> &mut CachedList {
        &mut self.lists[number]
    }

    /// The number of the list that `identifier` names. A schema-time `binding` saves the lookup.
    #[inline]
    pub fn find(
        &mut self,
        identifier: &str,
        binding: Option<BindingId>,
        sink: &mut FindingSink<'_>,
    ) -> usize {
        if self.bytes > KEPT_BYTES {
            self.flush(sink);
        }
        if let Some(known) = binding.and_then(|id| self.by_binding[id.0]) {
            return known.list;
        }
        let number = self
            .by_identifier
            .get(identifier)
            .copied()
            .unwrap_or_else(|| self.add(identifier, sink));
        if let Some(id) = binding {
            self.by_binding[id.0] = Some(CachedBinding { list: number, matcher: None });
        }
        number
    }

    #[cold]
    fn add(&mut self, identifier: &str, sink: &mut FindingSink<'_>) -> usize {
        let resolution = self.set.registry.resolve_by(identifier, self.catalogs);
        let tally = match &*resolution {
            ListResolution::Found(found) => {
                let table = &found.list.table;
                sink.report_on_set(found.warnings());
                ListTally::new(table.name(), ListContent::Entries(table.cells.len()))
            }
            ListResolution::Unresolved(unresolved) => {
                sink.report_on_set(unresolved.fault().map(|fault| Finding::clone(fault)));
                ListTally::new(printable_name(identifier), ListContent::Unresolved)
            }
            ListResolution::External => {
                ListTally::new(printable_name(identifier), ListContent::External)
            }
        };
        self.bytes += identifier.len() + 1024;
        self.by_identifier.insert(identifier.to_owned(), self.lists.len());
        let is_skipped = self.set.skips_empty_lists && tally.state == ListContent::Entries(0);
        self.lists.push(CachedList {
            resolution,
            tally,
            is_identifier_checked: false,
            is_skipped,
            prepared: Vec::new(),
        });
        self.lists.len() - 1
    }

    /// The index, in the list's `prepared`, of the matcher for `queries`.
    #[inline]
    pub fn prepare<'q>(
        &mut self,
        list: usize,
        binding: Option<BindingId>,
        queries: impl ExactSizeIterator<Item = ColumnQuery<'q>> + Clone,
        sink: &mut FindingSink<'_>,
    ) -> usize {
        let prepared = &self.lists[list].prepared;
        if let Some(last) = binding.and_then(|id| self.by_binding[id.0]?.matcher)
            && prepared[last].is_for_types(queries.clone())
        {
            return last;
        }
        let known = prepared.iter().position(|known| known.is_for(queries.clone()));
        let number =
            known.unwrap_or_else(|| self.add_matcher(list, &queries.collect::<Vec<_>>(), sink));
        // The matcher past the kept ones is replaced by the next that is added.
        if let Some(id) = binding.filter(|_| number < KEPT_MATCHERS) {
            self.by_binding[id.0] = Some(CachedBinding { list, matcher: Some(number) });
        }
        number
    }

    #[cold]
    fn add_matcher(
        &mut self,
        list: usize,
        queries: &[ColumnQuery<'_>],
        sink: &mut FindingSink<'_>,
    ) -> usize {
        let ListResolution::Found(found) = &*self.lists[list].resolution else { return 0 };
        let new = found.prepare(queries);
        sink.report_on_set(new.warnings.iter().cloned());
        self.bytes += queries.iter().map(|query| query.column.len() + 256).sum::<usize>();
        let prepared = &mut self.lists[list].prepared;
        prepared.truncate(KEPT_MATCHERS);
        prepared.push(new);
        prepared.len() - 1
    }

    /// Empties the cache, and hands its tallies to the sink.
    #[cold]
    pub fn flush(&mut self, sink: &mut FindingSink<'_>) {
        let mut identifiers = vec![String::new(); self.lists.len()];
        for (identifier, number) in self.by_identifier.drain() {
            identifiers[number] = printable_name(&identifier);
        }
        for (identifier, cached) in identifiers.into_iter().zip(self.lists.drain(..)) {
            sink.lists.tallies.add(identifier, cached.tally);
        }
        self.by_binding.fill(None);
        self.bytes = 0;
    }
}
