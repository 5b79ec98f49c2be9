//! Counts of the values that were checked against each list, kept in limited memory.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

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

/// The tally of each list, by the list's identifier.
#[derive(Clone, Debug, Default)]
pub(crate) struct ListTallies(HashMap<String, ListTally>);

impl ListTallies {
    pub fn reserve(&mut self, more: usize) {
        self.0.reserve(more.min(MAX_TALLIED));
    }

    pub fn add(&mut self, identifier: String, tally: ListTally) {
        let has_room = self.0.len() < MAX_TALLIED;
        match self.0.entry(identifier) {
            Entry::Occupied(known) => {
                let known = known.into_mut();
                known.checked += tally.checked;
                known.invalid += tally.invalid;
                known.skipped += tally.skipped;
                tally.wrong_values.iter().for_each(|(value, times)| known.add_wrong(value, *times));
            }
            Entry::Vacant(free) if has_room => _ = free.insert(tally),
            Entry::Vacant(_) => {}
        }
    }

    pub fn get(&self, identifier: &str) -> Option<&ListTally> {
        self.0.get(&printable_name(identifier))
    }

    pub fn has(&self, identifier: &str) -> bool {
        self.0.contains_key(&printable_name(identifier))
    }

    pub fn merge(&mut self, other: Self) {
        if self.0.is_empty() {
            *self = other;
            return;
        }
        let mut others: Vec<_> = other.0.into_iter().collect();
        // Which lists are left out must not depend on the order of a hash table.
        if self.0.len() + others.len() > MAX_TALLIED {
            others.sort_unstable_by(|one, other| one.0.cmp(&other.0));
        }
        others.into_iter().for_each(|(identifier, tally)| self.add(identifier, tally));
    }

    /// In no fixed order.
    pub fn identifiers(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(|key| key.as_str())
    }

    /// In the order of the identifiers.
    pub fn by_identifier(&self) -> impl Iterator<Item = (&str, &ListTally)> {
        let mut all: Vec<_> = self.0.iter().map(|(key, tally)| (key.as_str(), tally)).collect();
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
