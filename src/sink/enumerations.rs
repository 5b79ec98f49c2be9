//! The counts of one message's enumerated values, which are kept apart from its bindings.

use hashbrown::HashMap;

use crate::report::{ListContent, ListTallies, ListTally};
use crate::schema::{Schema, TypeId};
use crate::text::truncate;

/// Room for this many types is made at once, since a short message would spend its time on growing.
const USUAL_TYPES: usize = 48;

/// A tally for each enumerated type of one schema. Types are named only when the counting ends.
#[derive(Default)]
pub(super) struct EnumerationTallies(HashMap<TypeId, ListTally>);

impl EnumerationTallies {
    #[inline]
    fn of(&mut self, list: TypeId) -> &mut ListTally {
        if self.0.is_empty() {
            self.0.reserve(USUAL_TYPES);
        }
        self.0
            .entry(list)
            .or_insert_with(|| ListTally::new(String::new(), ListContent::Enumeration(0)))
    }

    #[inline]
    pub fn count(&mut self, list: TypeId) {
        self.of(list).checked += 1;
    }

    pub fn count_miss(&mut self, list: TypeId, value: &str) {
        let tally = self.of(list);
        tally.invalid += 1;
        tally.add_wrong(&truncate(value, 60), 1);
    }

    pub fn add_to(self, tallies: &mut ListTallies, schema: &Schema) {
        tallies.reserve(self.0.len());
        let mut counted: Vec<_> = self.0.into_iter().collect();
        counted.sort_unstable_by_key(|(list, _)| list.index());
        for (list, mut tally) in counted {
            let label = schema.enumeration_label(list);
            tally.name.clone_from(&label.name);
            tally.state = ListContent::Enumeration(label.size);
            tallies.add(label.key.clone(), tally);
        }
    }
}
