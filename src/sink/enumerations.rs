//! The counts of one message's enumerated values, which are kept apart from its bindings.

use hashbrown::HashMap;

use crate::report::{ListContent, ListTallies, ListTally};
use crate::schema::{Schema, TypeId};
use crate::text::truncate;

/// Room for this many types is made at once, since a short message would spend its time on growing.
const USUAL_TYPES: usize = 48;

/// A tally for each enumerated type of one schema. The tallies have no names yet.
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
        tallies.add_enumerations(schema, self.0);
    }
}
