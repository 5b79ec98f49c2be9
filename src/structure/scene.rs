//! The node that is being judged, and where findings about it go.

use super::violation::Violation;
use crate::judge::{Judge, Node};
use crate::schema::Schema;
use crate::value::Prefixes;

/// What a value can refer to in its document.
pub(crate) trait Surroundings: Prefixes {
    fn has_unparsed_entity(&self, name: &str) -> bool;
}

pub(crate) struct Scene<'s, 'a> {
    pub judge: &'s mut Judge<'a>,
    pub node: &'s dyn Node,
    pub around: &'s dyn Surroundings,
}

impl<'a> Scene<'_, 'a> {
    #[inline]
    pub(super) fn schema(&self) -> &'a Schema {
        &self.judge.bound().schema
    }

    #[cold]
    pub(super) fn report(&mut self, violation: Violation<'_>) {
        let (schema, node) = (self.schema(), self.node);
        self.judge.report_violation(|| violation.finding(schema, node));
    }
}
