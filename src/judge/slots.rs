//! Rules 4-14 and 4-15: complex bindings, each pair of which takes the first child that fits.

use smallvec::SmallVec;

use super::bindings::Content;
use super::node::Node;
use super::subject::{Datum, Subject};
use super::verdict::Judge;
use crate::binding::{BoundSchema, Plan};
use crate::matching::Query;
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
    /// The innermost element is the child that fills it.
    Filling,
    Filled,
    /// The child held elements.
    Valueless,
}

/// The slots of one element.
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

    /// This span, and all up to the end of a later one.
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
    /// For an element that has just started.
    #[inline]
    pub fn open(&mut self, plan: &Plan, bound: &BoundSchema) -> SlotSpan {
        let start = self.in_use;
        if plan.has_complex_binding {
            let pairs = plan.bindings.iter().flat_map(|&id| &bound.declared(id).pairs);
            for child in pairs.filter_map(|pair| pair.element.as_ref()) {
                self.add(child.id);
            }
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

    /// Marks the parent's open slots that a child fills, and says whether there are any.
    #[inline]
    pub fn claim(&mut self, parent: SlotSpan, name: Option<NameId>, plan: &Plan) -> bool {
        let mut fills_any = false;
        for slot in &mut self.slots[parent.start..parent.end] {
            let fits =
                slot.name == name || slot.name.is_some_and(|head| plan.group.contains(&head));
            if slot.state == SlotState::Open && fits {
                slot.state = SlotState::Filling;
                fills_any = true;
            }
        }
        fills_any
    }

    /// Gives the content of a child to the slots that it has claimed.
    #[inline]
    pub fn fill(&mut self, parent: SlotSpan, content: Content<'_>) {
        for slot in &mut self.slots[parent.start..parent.end] {
            if slot.state == SlotState::Filling {
                slot.state =
                    if content.is_value { SlotState::Filled } else { SlotState::Valueless };
                slot.value_type = content.value_type;
                slot.text.push_str(content.text);
            }
        }
    }

    pub fn has_any_child(&self, own: SlotSpan) -> bool {
        self.slots[own.start..own.end].iter().any(|slot| slot.state != SlotState::Open)
    }

    /// Judges the complex bindings of an element that has ended.
    pub fn judge(&self, own: SlotSpan, plan: &Plan, judge: &mut Judge<'_>, node: &dyn Node) {
        let (bound, mut rest) = (judge.bound(), &self.slots[own.start..own.end]);
        for &id in plan.bindings.iter().filter(|&&id| bound.declared(id).is_complex()) {
            let declared = bound.declared(id);
            let (slots, later) = rest.split_at(declared.pairs.len());
            rest = later;
            let data: SmallVec<[_; 4]> = (declared.pairs.iter().zip(slots))
                .map(|(pair, slot)| Datum {
                    query: Query { column: &pair.column, value_type: slot.value_type },
                    text: &slot.text,
                })
                .collect();
            let has_values = slots.iter().all(|slot| slot.state != SlotState::Valueless);
            judge.judge(&Subject { has_values, ..Subject::of_schema(id, declared, &data) }, node);
        }
    }

    #[inline]
    pub fn close(&mut self, own: SlotSpan) {
        self.in_use = own.start;
    }
}
