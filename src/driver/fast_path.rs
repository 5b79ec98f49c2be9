//! The fast path: an element that stands where it may, and whose start tag can draw no finding,
//! other than about the type of an attribute's value.
//!
//! Whatever is added to the checks of a start tag must be ruled out in `FastContent::of`,
//! `BoundSchema::fast_path` or `BoundSchema::fast_attribute`. `tests/it/fast_path.rs` compares this
//! path with the full one.

use super::unchecked::{OwnerDeclaration, ValueOwner};
use super::{ElementDriver, MessageAttribute, OnRecord, TypeChecker};
use crate::binding::{ElementPlan, FastAttribute};
use crate::binding_check::{BoundValue, PlanRef};
use crate::finding::UncheckedReason;
use crate::schema::{Assigned, ElementId, FastContent, TypeId};
use crate::sink::MessageNode;
use crate::structure::{NamespaceContext, NodeContext};
use crate::swar::short_eq;
use crate::xml::{Name, NameId};

/// An element that takes the fast path.
#[derive(Clone, Copy)]
pub(crate) struct FastElement<'a> {
    id: ElementId,
    name: Option<NameId>,
    pub plan: &'a ElementPlan,
    pub content: FastContent,
    /// Whether it is nil or a reference.
    is_absent: bool,
}

impl<'a> FastElement<'a> {
    #[inline(always)]
    fn attribute(&self, name: Name<'_>) -> Option<&'a FastAttribute> {
        let (namespace, local) = (name.namespace_id?, name.local.as_bytes());
        self.plan.fast_attributes.iter().find(
            #[inline(always)]
            |known| known.namespace == namespace && short_eq(known.local.as_bytes(), local),
        )
    }
}

impl<'a> ElementDriver<'_, 'a> {
    /// `None` if a child that its parent allows needs the full path, whatever its attributes.
    #[inline(always)]
    pub fn fast_path(&self, id: ElementId, name: Option<NameId>) -> Option<FastElement<'a>> {
        let plan = self.bound.element_plan(id);
        let is_allowed = match &self.types {
            TypeChecker::Structure(structure) => structure.allows_fast_path(),
            _ => !self.stack.is_empty(),
        };
        let content = plan.fast_path.filter(|_| is_allowed)?;
        Some(FastElement { id, name, plan, content, is_absent: false })
    }

    /// Whether the element stays on the fast path with this attribute. Nothing is reported yet.
    #[inline(always)]
    pub fn admit_attribute(
        &self,
        element: &mut FastElement<'a>,
        name: Name<'_>,
        value: &str,
    ) -> bool {
        if let Some(known) = element.attribute(name) {
            element.is_absent |= known.is_reference;
            return true;
        }
        (element.content, element.is_absent) = (FastContent::Nil, true);
        self.bound.known_namespaces.is_xsi(name.namespace_id)
            && [name.local, value] == ["nil", "true"]
            && self.bound.schema.element(element.id).is_nillable
    }

    /// Checks an attribute, once all of its element's have been admitted.
    #[inline(always)]
    pub fn check_fast_attribute(
        &mut self,
        element: &FastElement<'a>,
        MessageAttribute { name, value, node, .. }: MessageAttribute<'_>,
        namespaces: &dyn NamespaceContext,
    ) {
        self.note_attribute_namespace(name);
        if let Some(known) = element.attribute(name) {
            self.check_type(value, known.type_id, known.is_enumerated, node, namespaces);
        }
    }

    /// In place of [`start`](Self::start).
    #[inline(always)]
    pub fn start_fast(&mut self, element: FastElement<'a>) {
        if let TypeChecker::Structure(structure) = &mut self.types {
            structure.start_on_fast_path(element.plan.type_id, element.content);
        }
        let (assigned, plan) = (Assigned::Declared(element.id), PlanRef::Shared(element.plan));
        self.push(element.name, assigned, plan).is_absent = element.is_absent;
    }

    /// Ends the innermost element if that can draw no finding, and returns whether it did.
    #[inline(always)]
    pub fn end_fast(&mut self) -> bool {
        let [outer @ .., element] = self.stack.as_slice() else { return false };
        let has_ended = element.slots.is_empty()
            && match &mut self.types {
                TypeChecker::Structure(structure) => {
                    structure.end_on_fast_path(&element.children, &self.bound.schema)
                }
                _ => true,
            };
        if has_ended {
            self.stack.truncate(outer.len());
        }
        has_ended
    }

    /// In place of `start`, `value` and `end`, for an element whose text has come in one piece.
    #[inline(always)]
    pub fn check_whole(
        &mut self,
        FastElement { id, name, plan, content, .. }: FastElement<'a>,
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
        if plan.has_simple_binding
            || (!slots.is_empty() && self.slots.has_open_slot_for(slots, name, plan))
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
        if content == FastContent::Value {
            self.check_type(text, plan.type_id, plan.is_enumerated, node, namespaces);
        }
    }

    #[inline(always)]
    fn check_type(
        &mut self,
        text: &str,
        of: TypeId,
        is_enumerated: bool,
        node: &dyn MessageNode,
        namespaces: &dyn NamespaceContext,
    ) {
        let context = &mut NodeContext::new(&mut self.message.sink, node, namespaces);
        match &mut self.types {
            TypeChecker::Structure(structure) => structure.check_whole_value(text, of, context),
            types if types.checks_value(is_enumerated) => {
                types.check_value(text, of, None, context)
            }
            _ => {}
        }
    }
}
