//! The value of an element, and its end.

use super::unchecked::{OwnerDeclaration, ValueOwner};
use super::{ElementDriver, StackEntry, TypeChecker};
use crate::binding_check::BoundValue;
use crate::finding::{Fault, UncheckedReason};
use crate::schema::{Assigned, ValueKind};
use crate::sink::MessageNode;
use crate::source::Limit;
use crate::structure::{NamespaceContext, NodeContext};
use crate::text::trim;

/// What an element holds.
#[derive(Clone, Copy)]
pub(crate) enum ElementValue<'v> {
    Text(&'v str),
    Elements,
    /// The element is nil, null or a reference.
    Absent,
}

/// Why an element's text must be kept until it is complete.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TextNeed {
    NotNeeded,
    ForBindings,
    ForEnumeration,
    /// As an example of a code that nothing checks.
    ForUncheckedExample,
}

impl ElementDriver<'_, '_> {
    /// Why the innermost element's text must be kept for [`value`](Self::value), if at all.
    #[inline(always)]
    pub fn text_need(&self) -> TextNeed {
        if self.is_value_bound() {
            TextNeed::ForBindings
        } else if self.types.checks_value(self.plan().is_enumerated) {
            TextNeed::ForEnumeration
        } else if self.stack.last().is_some_and(|element| element.needs_list) {
            TextNeed::ForUncheckedExample
        } else {
            TextNeed::NotNeeded
        }
    }

    /// Whether a binding of the innermost element, or of its parent, needs the element's value.
    #[inline(always)]
    fn is_value_bound(&self) -> bool {
        let [outer @ .., element] = self.stack.as_slice() else { return false };
        let fills_slot = |parent: &StackEntry<'_>| {
            element.assigned != Assigned::Skipped
                && self.slots.has_open_slot_for(parent.slots, element.name, &element.plan)
        };
        element.plan.has_simple_binding
            || !self.cli.bindings().is_empty()
            || outer.last().is_some_and(fills_slot)
    }

    /// Whether the innermost element is nil or a reference, and has had no child.
    #[inline]
    pub fn is_absent(&self) -> bool {
        self.stack.last().is_some_and(|element| element.is_absent)
    }

    /// Checks the innermost element's value. This comes before its first child starts.
    #[inline]
    pub fn value(
        &mut self,
        value: ElementValue<'_>,
        node: &dyn MessageNode,
        namespaces: &dyn NamespaceContext,
    ) -> Result<(), Fault> {
        let [outer @ .., element] = self.stack.as_slice() else { return Ok(()) };
        let plan = &*element.plan;
        let constraint = match element.assigned {
            Assigned::Declared(id) => self.bound.schema.element(id).value_constraint.as_ref(),
            Assigned::Undeclared | Assigned::Skipped => None,
        };
        let default = constraint.filter(|_| matches!(value, ElementValue::Text("")));
        let (text, has_simple_content) = match value {
            ElementValue::Text(text)
                if !matches!(plan.values, ValueKind::Elements) || !trim(text).is_empty() =>
            {
                (default.map_or(text, |default| &default.value.text), true)
            }
            ElementValue::Text(_) | ElementValue::Elements => ("", false),
            ElementValue::Absent => ("", true),
        };
        let is_present = !matches!(value, ElementValue::Absent);
        let declaration = OwnerDeclaration::Element(element.assigned, plan);
        let owner = ValueOwner {
            declaration,
            bound: self.bound,
            syntax: self.syntax,
            ancestors: outer,
            node,
        };
        if self.is_value_bound() {
            self.check_value_size(text, node)?;
            let value =
                BoundValue { text, value_type: plan.values.type_of(text), has_simple_content };
            if let Some(parent) = outer.last().filter(|_| element.assigned != Assigned::Skipped) {
                self.slots.fill(parent.slots, element.name, plan, value);
            }
            if is_present {
                let (checker, sink) = (&mut self.message.bindings, &mut self.message.sink);
                checker.check_run_time(self.cli.bindings(), value, node, sink);
                checker.check_simple(&plan.bindings, value, node, sink);
                self.message.record_skipped(owner, has_simple_content.then_some(text));
            }
        } else if element.needs_list && is_present && has_simple_content && default.is_none() {
            self.message.record_value(UncheckedReason::NoList, owner, Some(text));
        } else if matches!(value, ElementValue::Elements)
            && (element.needs_list || plan.is_enumerated)
        {
            self.message.record_code_with_children(owner, &self.types);
        }
        if is_present
            && self
                .types
                .checks_value(plan.is_enumerated && has_simple_content && default.is_none())
        {
            let context = &mut NodeContext::new(&mut self.message.sink, node, namespaces);
            self.types.check_value(text, plan.type_id, constraint, context);
        }
        Ok(())
    }

    /// Whether [`end`](Self::end) may report on the innermost element.
    #[inline]
    pub fn reports_at_end(&self) -> bool {
        matches!(self.types, TypeChecker::Structure(_)) || self.has_slots()
    }

    /// Closes the innermost element. Findings about its text point at `value`, and all others at `start`.
    #[inline]
    pub fn end(
        &mut self,
        start: &dyn MessageNode,
        value: &dyn MessageNode,
        namespaces: &dyn NamespaceContext,
    ) {
        let Some(element) = self.stack.pop() else { return };
        if let TypeChecker::Structure(structure) = &mut self.types {
            let node = if structure.has_value_text() { value } else { start };
            structure.end(
                &element.children,
                &mut NodeContext::new(&mut self.message.sink, node, namespaces),
            );
        }
        if !element.slots.is_empty() {
            self.check_complex_bindings(&element, start);
            let declaration = OwnerDeclaration::Element(element.assigned, &element.plan);
            let (bound, syntax, ancestors) = (self.bound, self.syntax, &self.stack);
            self.message.record_skipped(
                ValueOwner { declaration, bound, syntax, ancestors, node: start },
                None,
            );
            self.slots.close(element.slots);
        }
    }

    fn check_complex_bindings(&mut self, element: &StackEntry<'_>, node: &dyn MessageNode) {
        let (checker, sink) = (&mut self.message.bindings, &mut self.message.sink);
        let mut rest = element.slots;
        let own = rest.take_front(&element.plan, self.bound);
        if !element.is_absent {
            self.slots.check(own, &element.plan, checker, node, sink);
        }
        if rest.is_empty() {
            return;
        }
        // An implied augmentation is there only if one of its children is.
        for &id in self.bound.bound_augmentations(element.plan.type_id) {
            let plan = self.bound.element_plan(id);
            let slots = rest.take_front(plan, self.bound);
            if self.slots.has_any_child(slots) {
                self.slots.check(slots, plan, checker, node, sink);
            }
        }
    }

    #[inline]
    pub(super) fn check_value_size(&self, text: &str, node: &dyn MessageNode) -> Result<(), Fault> {
        let limits = self.message.sink.limits();
        if limits.allows(Limit::ValueSize, text.len()) {
            return Ok(());
        }
        Err(limits.exceeded(Limit::ValueSize, "this bound value", node.place()))
    }
}
