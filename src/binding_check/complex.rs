//! Rules 4-14 and 4-15: complex bindings, which match the values of several children together.
//!
//! Each column/element pair of such a binding has a slot, which the first child of that name fills.
//! JSON may repeat a key, and its readers keep either the first or the last. So a slot can be opened
//! again, and both readings are checked.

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
    /// The name of the child that has filled it, which may be a substitute for `name`.
    filled_by: Option<NameId>,
    value: SlotValue,
    /// What the first key gave, if the key was repeated.
    first: Option<Box<SlotValue>>,
}

#[derive(Default, PartialEq)]
struct SlotValue {
    state: SlotState,
    text: String,
    value_type: Option<ValueType>,
}

/// Whether a slot's child has been seen, and what it held.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum SlotState {
    #[default]
    Open,
    Filled,
    /// The child held elements.
    Valueless,
    /// The reader could not tell the value, and has put that on the record.
    Unknown,
}

impl Slot {
    #[inline]
    fn is_open_for(&self, name: Option<NameId>, plan: &ElementPlan) -> bool {
        self.value.state == SlotState::Open && self.is_for(name, plan)
    }

    #[inline]
    fn is_for(&self, name: Option<NameId>, plan: &ElementPlan) -> bool {
        self.name == name || self.name.is_some_and(|head| plan.substitution_names.contains(&head))
    }

    fn first_value(&self) -> &SlotValue {
        self.first.as_deref().unwrap_or(&self.value)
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
        slot.first = None;
        slot.value.state = SlotState::Open;
        slot.value.value_type = None;
        slot.value.text.clear();
        self.in_use += 1;
    }

    /// Whether one of the parent's slots waits for a child with this name and plan.
    #[inline]
    pub fn has_open_slot_for(
        &self,
        parent: SlotSpan,
        name: Option<NameId>,
        plan: &ElementPlan,
    ) -> bool {
        self.slots[parent.start..parent.end].iter().any(|slot| slot.is_open_for(name, plan))
    }

    /// As [`has_open_slot_for`](Self::has_open_slot_for), but a slot that has been filled counts too.
    pub fn has_slot_for(&self, parent: SlotSpan, name: Option<NameId>, plan: &ElementPlan) -> bool {
        self.slots[parent.start..parent.end].iter().any(|slot| slot.is_for(name, plan))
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
            if slot.is_open_for(name, plan) {
                slot.filled_by = name;
                slot.value.state =
                    if value.has_simple_content { SlotState::Filled } else { SlotState::Valueless };
                slot.value.value_type = value.value_type;
                slot.value.text.push_str(value.text);
            }
        }
    }

    /// Notes that a child is there, and that its value is not known.
    pub fn fill_unknown(&mut self, parent: SlotSpan, name: Option<NameId>, plan: &ElementPlan) {
        for slot in &mut self.slots[parent.start..parent.end] {
            if slot.is_open_for(name, plan) {
                (slot.filled_by, slot.value.state) = (name, SlotState::Unknown);
            }
        }
    }

    /// Opens again the slots that a child called `name` has filled. Returns whether that loses a
    /// value other than the first.
    #[inline]
    pub fn reopen(&mut self, parent: SlotSpan, name: Option<NameId>) -> bool {
        let mut loses_value = false;
        for slot in &mut self.slots[parent.start..parent.end] {
            if slot.value.state != SlotState::Open && slot.filled_by == name {
                let value = std::mem::take(&mut slot.value);
                match &slot.first {
                    Some(first) => loses_value |= **first != value,
                    None => slot.first = Some(Box::new(value)),
                }
            }
        }
        loses_value
    }

    /// Keeps the bindings that still lack a child from being checked.
    pub fn mark_open_as_unknown(&mut self, own: SlotSpan) {
        for slot in &mut self.slots[own.start..own.end] {
            if slot.value.state == SlotState::Open {
                slot.value.state = SlotState::Unknown;
            }
        }
    }

    pub fn has_any_child(&self, own: SlotSpan) -> bool {
        self.slots[own.start..own.end]
            .iter()
            .any(|slot| slot.first_value().state != SlotState::Open)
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
            let mut check = |value_of: fn(&Slot) -> &SlotValue| {
                let values = || slots.iter().map(value_of);
                if values().any(|value| value.state == SlotState::Unknown) {
                    return;
                }
                let pairs: SmallVec<_, 4> = (declared.columns.iter().zip(values()))
                    .filter(|(_, value)| !declared.ignores_absent || value.state != SlotState::Open)
                    .map(|(pair, value)| ColumnPair {
                        query: ColumnQuery { column: &pair.column, value_type: value.value_type },
                        text: &value.text,
                    })
                    .collect();
                if pairs.is_empty() {
                    return;
                }
                let has_values = values().all(|value| value.state != SlotState::Valueless);
                let instance = BindingInstance::of_schema(id, declared, &pairs);
                checker.check(&BindingInstance { has_values, ..instance }, node, sink);
            };
            if slots
                .iter()
                .any(|slot| slot.first.as_ref().is_some_and(|first| **first != slot.value))
            {
                check(Slot::first_value);
            }
            check(|slot| &slot.value);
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
