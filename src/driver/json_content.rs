//! What only JSON asks of the driver: a key may be repeated, and an element's content may stand
//! elsewhere in the message.

use super::{ElementDriver, ElementValue};
use crate::binding_check::BoundValue;
use crate::finding::Fault;
use crate::schema::{Assigned, ValueKind};
use crate::sink::MessageNode;
use crate::xml::NameId;

impl ElementDriver<'_, '_> {
    /// Whether a complex binding of the innermost element waits for such a child.
    #[inline]
    pub fn waits_for(&self, name: Option<NameId>, assigned: Assigned) -> bool {
        let plan = self.declared_plan(assigned);
        self.stack
            .last()
            .is_some_and(|parent| self.slots.has_open_slot_for(parent.slots, name, plan))
    }

    /// Whether a complex binding of the innermost element has a slot for this child, filled or not.
    pub fn takes_child(&self, name: Option<NameId>, assigned: Assigned) -> bool {
        let plan = self.declared_plan(assigned);
        self.stack.last().is_some_and(|parent| self.slots.has_slot_for(parent.slots, name, plan))
    }

    /// Whether a complex binding of its parent waits for the innermost element.
    pub fn is_awaited(&self) -> bool {
        matches!(self.stack.as_slice(), [.., parent, child]
            if self.slots.has_open_slot_for(parent.slots, child.name, &child.plan))
    }

    pub fn has_run_time_binding(&self) -> bool {
        !self.cli.bindings().is_empty()
    }

    /// The last child's run-time bindings must not reach a value of its parent that comes after it.
    pub fn forget_run_time_bindings(&mut self) {
        self.cli.start_element();
    }

    /// Starts a key of the innermost element. Returns whether that loses the value of an earlier
    /// key of this name, other than the first.
    #[inline]
    pub fn start_key(&mut self, name: Option<NameId>) -> bool {
        self.stack.last().is_some_and(|parent| self.slots.reopen(parent.slots, name))
    }

    /// As [`start_key`](Self::start_key), for a further key with the innermost element's own value.
    pub fn repeat_value(&mut self) -> bool {
        let [.., parent, child] = self.stack.as_slice() else { return false };
        self.slots.reopen(parent.slots, child.name)
    }

    /// Gives the value of a child to the innermost element's complex bindings, and checks nothing
    /// else of it. `None` is a value that is not known.
    pub fn supply_child(
        &mut self,
        name: Option<NameId>,
        assigned: Assigned,
        value: Option<ElementValue<'_>>,
        node: &dyn MessageNode,
    ) -> Result<(), Fault> {
        let (plan, Some(parent)) = (self.declared_plan(assigned), self.stack.last()) else {
            return Ok(());
        };
        let default = match assigned {
            Assigned::Declared(id) => self.bound.schema.element(id).value_constraint.as_ref(),
            Assigned::Undeclared | Assigned::Skipped => None,
        };
        let text = match value {
            Some(ElementValue::Text("")) => default.map_or("", |default| &default.value.text),
            Some(ElementValue::Text(text)) => text,
            Some(ElementValue::Elements | ElementValue::Absent) => "",
            None => {
                self.slots.fill_unknown(parent.slots, name, plan);
                return Ok(());
            }
        };
        self.check_value_size(text, node)?;
        let has_simple_content = !matches!(value, Some(ElementValue::Elements))
            && !matches!(plan.values, ValueKind::Elements);
        let value = BoundValue { text, value_type: plan.values.type_of(text), has_simple_content };
        self.slots.fill(parent.slots, name, plan, value);
        Ok(())
    }

    /// The innermost element is a reference, and its content has been found.
    pub fn mark_present(&mut self) {
        if let Some(element) = self.stack.last_mut() {
            element.is_absent = false;
        }
    }

    /// The innermost element may have more children than it was given.
    pub fn skip_incomplete_bindings(&mut self) {
        if let Some(element) = self.stack.last() {
            self.slots.mark_open_as_unknown(element.slots);
        }
    }

    /// The complex bindings of the innermost element have been checked at another of its objects.
    pub fn skip_complex_bindings(&mut self) {
        if let Some(element) = self.stack.last_mut() {
            self.slots.close(element.slots);
            element.slots = Default::default();
        }
    }
}
