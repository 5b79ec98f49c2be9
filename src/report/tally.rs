//! Counts of the values that were checked against each list, kept in limited memory.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use crate::schema::{EnumerationLabels, Schema, TypeId};
use crate::text::printable_name;

/// The most lists that are tallied, and the most distinct wrong values for each.
const MAX_TALLIED: usize = 1000;

/// A list's size, or the reason why it has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ListContent {
    Entries(usize),
    /// An enumeration in the schema, with so many values.
    Enumeration(usize),
    Unresolved,
    External,
}

/// The counts for one list or enumeration.
#[derive(Clone, Debug)]
pub(crate) struct ListTally {
    pub name: String,
    pub state: ListContent,
    pub checked: usize,
    pub invalid: usize,
    /// Values that were not matched against the list.
    pub skipped: usize,
    /// How often each invalid value occurred.
    wrong_values: BTreeMap<String, usize>,
}

/// An invalid value, and how often it occurred.
pub(crate) struct WrongValue<'a> {
    pub value: &'a str,
    pub times: usize,
}

impl ListTally {
    pub fn new(name: String, state: ListContent) -> Self {
        Self { name, state, checked: 0, invalid: 0, skipped: 0, wrong_values: BTreeMap::new() }
    }

    fn add(&mut self, other: &Self) {
        self.checked += other.checked;
        self.invalid += other.invalid;
        self.skipped += other.skipped;
        other.wrong_values.iter().for_each(|(value, times)| self.add_wrong(value, *times));
    }

    pub fn add_wrong(&mut self, value: &str, times: usize) {
        if let Some(count) = self.wrong_values.get_mut(value) {
            *count += times;
        } else if self.wrong_values.len() < MAX_TALLIED {
            self.wrong_values.insert(value.to_owned(), times);
        }
    }

    /// The invalid values, the most frequent first.
    pub fn most_frequent_wrong(&self) -> Vec<WrongValue<'_>> {
        let mut wrong: Vec<_> =
            self.wrong_values.iter().map(|(value, &times)| WrongValue { value, times }).collect();
        wrong.sort_by_key(|wrong| std::cmp::Reverse(wrong.times));
        wrong
    }
}

/// The tallies of a report's lists and enumerations.
#[derive(Clone, Debug, Default)]
pub(crate) struct ListTallies {
    lists: TalliesByIdentifier,
    /// Copying their names for each message would take a tenth of a short message's time.
    unnamed: Vec<EnumerationsOfSchema>,
    /// The lists, with the enumerations under their keys. It is made when a report is written.
    all: OnceLock<TalliesByIdentifier>,
}

#[derive(Clone, Debug, Default)]
struct TalliesByIdentifier(HashMap<String, ListTally>);

#[derive(Clone, Debug)]
struct EnumerationsOfSchema {
    labels: Arc<EnumerationLabels>,
    by_type: HashMap<TypeId, ListTally>,
}

impl TalliesByIdentifier {
    fn add(&mut self, identifier: String, tally: ListTally) {
        let has_room = self.0.len() < MAX_TALLIED;
        match self.0.entry(identifier) {
            Entry::Occupied(known) => known.into_mut().add(&tally),
            Entry::Vacant(free) if has_room => _ = free.insert(tally),
            Entry::Vacant(_) => {}
        }
    }

    fn add_all(&mut self, mut others: Vec<(String, ListTally)>) {
        // Which lists are left out must not depend on the order of a hash table.
        if self.0.len() + others.len() > MAX_TALLIED {
            others.sort_unstable_by(|one, other| one.0.cmp(&other.0));
        }
        others.into_iter().for_each(|(identifier, tally)| self.add(identifier, tally));
    }
}

impl EnumerationsOfSchema {
    /// Each tally with its name and size, under its key.
    fn named(&self) -> Vec<(String, ListTally)> {
        let name = |(&id, tally): (&TypeId, &ListTally)| {
            let label = self.labels.get(id)?;
            let (name, state) = (label.name.clone(), ListContent::Enumeration(label.size));
            Some((label.key.clone(), ListTally { name, state, ..tally.clone() }))
        };
        self.by_type.iter().filter_map(name).collect()
    }
}

impl ListTallies {
    pub fn add(&mut self, identifier: String, tally: ListTally) {
        self.all.take();
        self.lists.add(identifier, tally);
    }

    /// `by_type` has a tally, without a name or a size, for some enumerated types of `schema`.
    pub fn add_enumerations(&mut self, schema: &Schema, by_type: HashMap<TypeId, ListTally>) {
        if !by_type.is_empty() {
            // The labels must be made while the schema is at hand.
            by_type.keys().for_each(|&id| _ = schema.enumeration_label(id));
            let labels = Arc::clone(&schema.enumeration_labels);
            self.add_unnamed(EnumerationsOfSchema { labels, by_type });
        }
    }

    fn add_unnamed(&mut self, more: EnumerationsOfSchema) {
        self.all.take();
        let mut schemas = self.unnamed.iter_mut();
        let Some(known) = schemas.find(|known| Arc::ptr_eq(&known.labels, &more.labels)) else {
            return self.unnamed.push(more);
        };
        for (id, tally) in more.by_type {
            match known.by_type.entry(id) {
                Entry::Occupied(known) => known.into_mut().add(&tally),
                Entry::Vacant(free) => _ = free.insert(tally),
            }
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.all.take();
        self.lists.add_all(other.lists.0.into_iter().collect());
        other.unnamed.into_iter().for_each(|more| self.add_unnamed(more));
    }

    /// The tally of a list, which is no enumeration.
    pub fn get(&self, identifier: &str) -> Option<&ListTally> {
        self.lists.0.get(&printable_name(identifier))
    }

    /// The identifiers of the lists, in no fixed order.
    pub fn identifiers(&self) -> impl Iterator<Item = &str> {
        self.lists.0.keys().map(|key| key.as_str())
    }

    /// The lists and the enumerations, in the order of their identifiers and keys.
    pub fn by_identifier(&self) -> impl Iterator<Item = (&str, &ListTally)> {
        let all = self.all.get_or_init(|| {
            let mut all = self.lists.clone();
            self.unnamed.iter().for_each(|schema| all.add_all(schema.named()));
            all
        });
        let mut all: Vec<_> = all.0.iter().map(|(key, tally)| (key.as_str(), tally)).collect();
        all.sort_unstable_by_key(|(identifier, _)| *identifier);
        all.into_iter()
    }

    /// The lists with the most invalid values first.
    pub fn worst_first(&self) -> Vec<&ListTally> {
        let mut tallies: Vec<_> = self.by_identifier().map(|(_, tally)| tally).collect();
        tallies
            .sort_by_key(|tally| std::cmp::Reverse([tally.invalid, tally.checked, tally.skipped]));
        tallies
    }
}
