//! Rules 4-14 and 4-15: complex bindings, which match the values of several children together.
//!
//! Each column/element pair of such a binding has a slot, which the first child of that name fills.

use smallvec::SmallVec;

use super::checker::BindingChecker;
use super::instance::{BindingInstance, ColumnPair};
use super::simple::BoundValue;
use crate::binding::{BoundSchema, ElementPlan};
use crate::matching::ColumnQuery;
use crate::sink::{FindingSink, MessageNode};
use crate::value::ValueType;
use crate::xml::NameId;

/// One pair of a complex binding on an open element.
#[derive(Default)]
struct Slot {
    name: Option<NameId>,
    state: SlotState,
    text: String,
    value_type: Option<ValueType>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum SlotState {
    #[default]
    Open,
    Filled,
    /// The child held elements.
    Valueless,
}

impl Slot {
    #[inline]
    fn takes(&self, name: Option<NameId>, plan: &ElementPlan) -> bool {
        self.state == SlotState::Open
            && (self.name == name
                || self.name.is_some_and(|head| plan.substitution_names.contains(&head)))
    }
}

/// The slots of one element, as a range of [`Slots`].
#[derive(Clone, Copy, Default)]
pub(crate) struct SlotSpan {
    start: usize,
    end: usize,
}

impl SlotSpan {
    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// Takes from the front the slots that were opened for `plan`.
    pub fn take_front(&mut self, plan: &ElementPlan, bound: &BoundSchema) -> Self {
        let start = self.start;
        self.start += child_names(plan, bound).count();
        Self { start, end: self.start }
    }

    /// This span, extended to the end of a later one.
    pub fn through(self, later: Self) -> Self {
        Self { start: self.start, end: later.end }
    }
}

/// The slots of all the open elements.
#[derive(Default)]
pub(crate) struct Slots {
    /// Those past `in_use` keep their buffers for later elements.
    slots: Vec<Slot>,
    in_use: usize,
}

impl Slots {
    /// Opens the slots of an element that has just started.
    #[inline]
    pub fn open(&mut self, plan: &ElementPlan, bound: &BoundSchema) -> SlotSpan {
        let start = self.in_use;
        if plan.has_complex_binding {
            child_names(plan, bound).for_each(|name| self.add(name));
        }
        SlotSpan { start, end: self.in_use }
    }

    fn add(&mut self, name: Option<NameId>) {
        if self.slots.len() == self.in_use {
            self.slots.push(Slot::default());
        }
        let slot = &mut self.slots[self.in_use];
        slot.name = name;
        slot.state = SlotState::Open;
        slot.value_type = None;
        slot.text.clear();
        self.in_use += 1;
    }

    /// Whether one of the parent's slots waits for a child with this name and plan.
    #[inline]
    pub fn wait_for(&self, parent: SlotSpan, name: Option<NameId>, plan: &ElementPlan) -> bool {
        self.slots[parent.start..parent.end].iter().any(|slot| slot.takes(name, plan))
    }

    /// Gives a child's value to the parent's slots that wait for it.
    #[inline]
    pub fn fill(
        &mut self,
        parent: SlotSpan,
        name: Option<NameId>,
        plan: &ElementPlan,
        value: BoundValue<'_>,
    ) {
        for slot in &mut self.slots[parent.start..parent.end] {
            if slot.takes(name, plan) {
                slot.state =
                    if value.has_simple_content { SlotState::Filled } else { SlotState::Valueless };
                slot.value_type = value.value_type;
                slot.text.push_str(value.text);
            }
        }
    }

    pub fn has_any_child(&self, own: SlotSpan) -> bool {
        self.slots[own.start..own.end].iter().any(|slot| slot.state != SlotState::Open)
    }

    /// Checks the complex bindings of an element that has ended.
    pub fn check(
        &self,
        own: SlotSpan,
        plan: &ElementPlan,
        checker: &mut BindingChecker<'_>,
        node: &dyn MessageNode,
        sink: &mut FindingSink<'_>,
    ) {
        let (bound, mut rest) = (checker.bound, &self.slots[own.start..own.end]);
        for &id in plan.bindings.iter().filter(|&&id| bound.declaration(id).is_complex()) {
            let declared = bound.declaration(id);
            let (slots, later) = rest.split_at(declared.columns.len());
            rest = later;
            let pairs: SmallVec<[_; 4]> = (declared.columns.iter().zip(slots))
                .map(|(pair, slot)| ColumnPair {
                    query: ColumnQuery { column: &pair.column, value_type: slot.value_type },
                    text: &slot.text,
                })
                .collect();
            let has_values = slots.iter().all(|slot| slot.state != SlotState::Valueless);
            let instance = BindingInstance::of_schema(id, declared, &pairs);
            checker.check(&BindingInstance { has_values, ..instance }, node, sink);
        }
    }

    #[inline]
    pub fn close(&mut self, own: SlotSpan) {
        self.in_use = own.start;
    }
}

/// The names of the children that a plan's complex bindings take, one for each slot.
fn child_names(plan: &ElementPlan, bound: &BoundSchema) -> impl Iterator<Item = Option<NameId>> {
    let pairs = plan.bindings.iter().flat_map(|&id| &bound.declaration(id).columns);
    pairs.filter_map(|pair| Some(pair.element.as_ref()?.id))
}
