//! The record of content that was not checked, in memory that does not grow with the messages.

use hashbrown::HashMap;

use crate::finding::{Place, UncheckedReason};

/// The most names that have entries of their own.
pub(crate) const MAX_UNCHECKED_NAMES: usize = 1000;

/// The name of the entries that count the items past [`MAX_UNCHECKED_NAMES`].
pub(crate) const OTHER_NAMES: &str = "(other names)";

const MAX_EXAMPLES: usize = 3;

/// The content of one name that went unchecked for one reason, over all of a report's messages.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unchecked {
    /// Why it was not checked.
    pub reason: UncheckedReason,
    /// An element, an attribute, a key, a part, a keyword or a file, as
    /// [`Builder::allow_unchecked`](crate::Builder::allow_unchecked) takes it. Past 1000 names,
    /// the further items are counted under `(other names)`.
    pub name: String,
    /// How many items there were.
    pub count: usize,
    /// Whether the user has accepted this gap.
    pub allowed: bool,
    /// Up to three distinct values.
    pub examples: Vec<String>,
    /// Where the first item is.
    pub place: Place,
    /// Whether `name` is a global element or attribute, which a site can bind.
    pub(crate) is_bindable: bool,
    /// Whether the first item has a binding, which was skipped.
    pub(crate) is_bound: bool,
}

/// One item of unchecked content. These are kept only with
/// [`Builder::show_bindings`](crate::Builder::show_bindings).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UncheckedItem {
    /// The line on which it starts.
    pub line: u64,
    /// The column at which it starts.
    pub column: u64,
    /// Its path in the message; empty for an item that is no element, attribute or key.
    pub path: String,
    /// Why it was not checked.
    pub reason: UncheckedReason,
    /// As in [`Unchecked::name`].
    pub name: String,
    /// Its value, if it is one.
    pub value: Option<String>,
    /// Whether the user has accepted this gap.
    pub allowed: bool,
}

impl Unchecked {
    /// Whether these items keep their messages from being complete.
    pub fn is_blocking(&self) -> bool {
        !self.allowed && self.reason != UncheckedReason::ExternalList
    }

    pub(crate) fn wants_example(&self) -> bool {
        self.examples.len() < MAX_EXAMPLES
    }

    pub(crate) fn add_example(&mut self, value: &str) {
        if self.wants_example() && !self.examples.iter().any(|known| known == value) {
            self.examples.push(value.to_owned());
        }
    }
}

/// The entries of a report, in the order of their first items.
#[derive(Clone, Debug, Default)]
pub(crate) struct UncheckedRecord {
    entries: Vec<Unchecked>,
    numbers: HashMap<EntryKey, usize>,
}

/// A name that is allowed only inside some elements has two entries.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct EntryKey {
    reason: UncheckedReason,
    name: String,
    allowed: bool,
}

impl UncheckedRecord {
    pub fn entries(&self) -> &[Unchecked] {
        &self.entries
    }

    pub fn entry_mut(&mut self, number: usize) -> &mut Unchecked {
        &mut self.entries[number]
    }

    /// Adds `new` to the entry of its name, and returns that entry's number.
    pub fn add(&mut self, mut new: Unchecked) -> usize {
        let mut key = EntryKey { reason: new.reason, name: new.name.clone(), allowed: new.allowed };
        if self.entries.len() >= MAX_UNCHECKED_NAMES && !self.numbers.contains_key(&key) {
            OTHER_NAMES.clone_into(&mut key.name);
            new = Unchecked { name: key.name.clone(), is_bindable: false, ..new };
        }
        let number = *self.numbers.entry(key).or_insert(self.entries.len());
        match self.entries.get_mut(number) {
            Some(known) => {
                known.count += new.count;
                new.examples.iter().for_each(|value| known.add_example(value));
            }
            None => self.entries.push(new),
        }
        number
    }

    pub fn merge(&mut self, other: Self) {
        other.entries.into_iter().for_each(|entry| _ = self.add(entry));
    }
}
