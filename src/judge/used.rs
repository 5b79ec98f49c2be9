//! The lists that one message uses, kept at hand so that a binding takes no lock.

use std::sync::Arc;

use hashbrown::HashMap;

use super::enumerated::EnumerationTallies;
use crate::binding::BindingId;
use crate::finding::Finding;
use crate::matching::Query;
use crate::registry::{Prepared, Resolution};
use crate::report::{ListState, ListUse, Tallies, Tally};
use crate::schema::Schema;
use crate::set::Set;
use crate::text::bare;

/// A message chooses identifiers and columns, so what it makes us keep is dropped past this size.
const KEPT_BYTES: usize = 1 << 20;
const KEPT_MATCHERS: usize = 64;

/// One identifier.
pub(super) struct UsedList {
    pub resolution: Arc<Resolution>,
    pub tally: Tally,
    /// Whether Rule 4-18 has been applied to it in this message.
    pub is_vetted: bool,
    /// Whether it is empty, and the user has asked that such a list constrain nothing.
    pub is_skipped: bool,
    pub prepared: Vec<Arc<Prepared>>,
}

pub(super) struct UsedLists<'a> {
    set: &'a Set,
    lists: Vec<UsedList>,
    by_identifier: HashMap<String, usize>,
    by_binding: Vec<Option<usize>>,
    bytes: usize,
    used: ListUse,
    /// They are listed after the lists that are bound.
    enumerations: Tallies,
}

impl<'a> UsedLists<'a> {
    pub fn new(set: &'a Set) -> Self {
        Self {
            set,
            lists: Vec::new(),
            by_identifier: HashMap::new(),
            by_binding: Vec::new(),
            bytes: 0,
            used: ListUse::default(),
            enumerations: Tallies::default(),
        }
    }

    /// Another schema numbers its bindings anew.
    pub fn expect_bindings(&mut self, count: usize) {
        self.by_binding.clear();
        self.by_binding.resize(count, None);
    }

    pub fn add_enumerations(&mut self, counted: EnumerationTallies, schema: &Schema) {
        counted.add_to(&mut self.enumerations, schema);
    }

    #[inline]
    pub fn get(&self, number: usize) -> &UsedList {
        &self.lists[number]
    }

    #[inline]
    pub fn get_mut(&mut self, number: usize) -> &mut UsedList {
        &mut self.lists[number]
    }

    /// The number of the list of `identifier`, which is that of `binding` if there is one.
    #[inline]
    pub fn find(&mut self, identifier: &str, binding: Option<BindingId>) -> usize {
        if self.bytes > KEPT_BYTES {
            self.retire();
        }
        if let Some(known) = binding.and_then(|id| self.by_binding[id.0]) {
            return known;
        }
        let number =
            self.by_identifier.get(identifier).copied().unwrap_or_else(|| self.add(identifier));
        if let Some(id) = binding {
            self.by_binding[id.0] = Some(number);
        }
        number
    }

    #[cold]
    fn add(&mut self, identifier: &str) -> usize {
        let resolution = self.set.registry.resolve(identifier);
        let tally = match &*resolution {
            Resolution::Found(found) => {
                let table = &found.list.table;
                self.note(found.warnings());
                Tally::new(table.name(), ListState::Entries(table.cells.len()))
            }
            Resolution::Unresolved(unresolved) => {
                self.note(unresolved.fault().map(|fault| Finding::clone(fault)));
                Tally::new(bare(identifier), ListState::Unresolved)
            }
            Resolution::External => Tally::new(bare(identifier), ListState::External),
        };
        self.bytes += identifier.len() + 1024;
        self.by_identifier.insert(identifier.to_owned(), self.lists.len());
        let is_skipped = self.set.skips_empty_lists && tally.state == ListState::Entries(0);
        self.lists.push(UsedList {
            resolution,
            tally,
            is_vetted: false,
            is_skipped,
            prepared: Vec::new(),
        });
        self.lists.len() - 1
    }

    /// The place in the list's `prepared` of the matcher for `queries`.
    #[inline]
    pub fn prepare<'q>(
        &mut self,
        list: usize,
        queries: impl ExactSizeIterator<Item = Query<'q>> + Clone,
    ) -> usize {
        let mut prepared = self.lists[list].prepared.iter();
        let known = prepared.position(|known| known.is_for(queries.clone()));
        known.unwrap_or_else(|| self.add_matcher(list, &queries.collect::<Vec<_>>()))
    }

    #[cold]
    fn add_matcher(&mut self, list: usize, queries: &[Query<'_>]) -> usize {
        let Resolution::Found(found) = &*self.lists[list].resolution else { return 0 };
        let new = found.prepare(queries);
        self.note(new.cautions.iter().cloned());
        self.bytes += queries.iter().map(|query| query.column.len() + 256).sum::<usize>();
        let prepared = &mut self.lists[list].prepared;
        prepared.truncate(KEPT_MATCHERS);
        prepared.push(new);
        prepared.len() - 1
    }

    pub fn note(&mut self, findings: impl IntoIterator<Item = Finding>) {
        self.used.findings.extend(findings);
    }

    #[cold]
    fn retire(&mut self) {
        let mut identifiers = vec![String::new(); self.lists.len()];
        for (identifier, number) in self.by_identifier.drain() {
            identifiers[number] = bare(&identifier);
        }
        for (identifier, used) in identifiers.into_iter().zip(self.lists.drain(..)) {
            self.used.tallies.add(identifier, used.tally);
        }
        self.by_binding.fill(None);
        self.bytes = 0;
    }

    pub fn finish(mut self) -> ListUse {
        self.retire();
        self.used.tallies.merge(self.enumerations);
        self.used.near_misses.clone_from(&self.set.near_misses);
        self.used
    }
}
