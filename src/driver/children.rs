//! Matching a child of an XML element to a particle of its parent's content model.

use super::{ElementDriver, RootRole, TypeChecker};
use crate::schema::{Assigned, MatchOutcome, ParticleMatch, UnambiguousChild};
use crate::xml::{Name, NameId};

impl<'a> ElementDriver<'_, 'a> {
    /// A quick [`match_child`](Self::match_child) for an expected child that only one particle matches.
    #[inline(always)]
    pub fn match_unambiguous(&mut self, name: Name<'_>) -> Option<&'a UnambiguousChild> {
        let parent = self.stack.last_mut().filter(|parent| parent.assigned != Assigned::Skipped)?;
        parent.is_absent = false;
        self.bound
            .schema
            .children(parent.plan.type_id)
            .match_unambiguous(&mut parent.children, name)
    }

    /// Whether this is a SOAP header, and no schema has the namespace. A strict wildcard then leaves
    /// a gap and draws no error, since headers such as signatures use schemas that packages lack.
    pub(super) fn is_foreign_to_header(&self, namespace: &str) -> bool {
        self.role == RootRole::Auxiliary
            && !self.bound.namespaces.iter().any(|known| known == namespace)
    }

    /// The declaration of an element that starts, and whether its parent allows it here.
    #[inline]
    pub fn match_child(&mut self, name: Option<NameId>, namespace: &str) -> ParticleMatch<'a> {
        let schema = &self.bound.schema;
        if let Some(parent) = self.stack.last_mut() {
            parent.is_absent = false;
            if parent.assigned == Assigned::Skipped {
                return ParticleMatch {
                    assigned: Assigned::Skipped,
                    outcome: MatchOutcome::Allowed,
                };
            }
            if !parent.plan.has_global_children || matches!(self.types, TypeChecker::Structure(_)) {
                let children = schema.children(parent.plan.type_id);
                let mut matched =
                    children.match_child(&mut parent.children, name, namespace, schema);
                if matches!(matched.outcome, MatchOutcome::Strict)
                    && self.is_foreign_to_header(namespace)
                {
                    matched.outcome = MatchOutcome::Allowed;
                }
                return matched;
            }
        }
        let global = name.and_then(|name| schema.globals(name).element);
        let must_be_declared = self.stack.is_empty() && self.role == RootRole::Message;
        ParticleMatch {
            assigned: global.map_or(Assigned::Undeclared, Assigned::Declared),
            outcome: if must_be_declared { MatchOutcome::Strict } else { MatchOutcome::Allowed },
        }
    }
}
