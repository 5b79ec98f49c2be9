//! The fast path: an element that has no attributes, stands where it may, and has a declaration
//! for which the start tag can draw no finding.
//!
//! Whatever is added to the checks of a start tag must be ruled out in `FastPath::of` or `BoundSchema::fast_path`.
//! `tests/it` compares this path with the full one.

use super::unchecked::{OwnerDeclaration, ValueOwner};
use super::{ElementDriver, OnRecord, TypeChecker};
use crate::binding::ElementPlan;
use crate::binding_check::{BoundValue, PlanRef};
use crate::finding::UncheckedReason;
use crate::schema::{Assigned, ElementId, FastPath};
use crate::sink::MessageNode;
use crate::structure::{NamespaceContext, NodeContext};
use crate::xml::NameId;

/// An element that takes the fast path.
#[derive(Clone, Copy)]
pub(crate) struct FastElement<'a> {
    id: ElementId,
    name: Option<NameId>,
    pub plan: &'a ElementPlan,
    pub content: FastPath,
}

impl<'a> ElementDriver<'_, 'a> {
    /// `None` if a child without attributes, which its parent allows, needs the full path.
    #[inline(always)]
    pub fn fast_path(&self, id: ElementId, name: Option<NameId>) -> Option<FastElement<'a>> {
        let plan = self.bound.element_plan(id);
        let is_allowed = match &self.types {
            TypeChecker::Structure(structure) => structure.allows_fast_path(),
            _ => !self.stack.is_empty(),
        };
        Some(FastElement { id, name, plan, content: plan.fast_path.filter(|_| is_allowed)? })
    }

    /// In place of [`start`](Self::start).
    #[inline(always)]
    pub fn start_fast(&mut self, element: FastElement<'a>) {
        if let TypeChecker::Structure(structure) = &mut self.types {
            structure.start_on_fast_path(element.plan.type_id, element.content);
        }
        self.push(element.name, Assigned::Declared(element.id), PlanRef::Shared(element.plan));
    }

    /// In place of `start`, `value` and `end`, for an element whose text has come in one piece.
    #[inline(always)]
    pub fn check_whole(
        &mut self,
        FastElement { id, name, plan, content }: FastElement<'a>,
        text: &str,
        node: &dyn MessageNode,
        namespaces: &dyn NamespaceContext,
    ) {
        let slots = self.stack.last().map(|parent| parent.slots).unwrap_or_default();
        let owner = || ValueOwner {
            declaration: OwnerDeclaration::Element(Assigned::Declared(id), plan),
            bound: self.bound,
            syntax: self.syntax,
            ancestors: &self.stack,
            node,
        };
        if plan.has_simple_binding || (!slots.is_empty() && self.slots.wait_for(slots, name, plan))
        {
            let value = BoundValue {
                text,
                value_type: plan.values.type_of(text),
                has_simple_content: true,
            };
            self.slots.fill(slots, name, plan, value);
            self.message.bindings.check_simple(&plan.bindings, value, node, &mut self.message.sink);
            self.message.record_skipped(owner(), Some(text));
        } else if plan.needs_list && self.on_record() == OnRecord::No {
            self.message.record_value(UncheckedReason::NoList, owner(), Some(text));
        }
        if content == FastPath::Value {
            let context = &mut NodeContext::new(&mut self.message.sink, node, namespaces);
            match &mut self.types {
                TypeChecker::Structure(structure) => {
                    structure.check_whole_value(text, plan.type_id, context)
                }
                types if types.checks_value(plan.is_enumerated) => {
                    types.check_value(text, plan.type_id, None, context);
                }
                _ => {}
            }
        }
    }
}
