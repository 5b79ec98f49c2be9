//! The short way through an element that has no attributes, and stands where it may.

use super::{Frame, Walk};
use crate::binding::Plan;
use crate::judge::{Content, PlanRef, judge_element};
use crate::schema::{Assigned, ElementId, Routine};
use crate::structure::{Scene, Structure, check_enumerated};
use crate::xml::NameId;

#[derive(Clone, Copy)]
pub(super) struct RoutineElement<'a> {
    assigned: Assigned,
    plan: &'a Plan,
    holds: Routine,
}

impl<'a> Walk<'_, '_, 'a> {
    /// The element that has just started where it may, if it is routine.
    #[inline(always)]
    pub(super) fn routine(&self, id: ElementId) -> Option<RoutineElement<'a>> {
        let (assigned, plan) = (Assigned::Declared(id), self.bound.element_plan(id));
        let is_plain = self.cursor.reader.attribute_count() == 0
            && !self.frames.is_empty()
            && self.structure.as_ref().is_none_or(Structure::takes_routine);
        Some(RoutineElement { assigned, plan, holds: plan.routine.filter(|_| is_plain)? })
    }

    #[inline(always)]
    pub(super) fn pass_routine(&mut self, element: RoutineElement<'a>, name: Option<NameId>) {
        if element.holds != Routine::Elements && self.cursor.reader.take_plain_content() {
            return self.judge_whole(element, name);
        }
        if let Some(structure) = &mut self.structure {
            structure.start_routine(element.plan.type_id, element.holds);
        }
        self.cli.start_element();
        self.open(Frame::new(PlanRef::Shared(element.plan), element.assigned), name);
    }

    /// The reader has taken its text and its end tag, so it needs no frame.
    #[inline(always)]
    fn judge_whole(&mut self, element: RoutineElement<'a>, name: Option<NameId>) {
        let (plan, cursor) = (element.plan, &*self.cursor);
        let parent_slots = self.frames.last().map(|parent| parent.slots).unwrap_or_default();
        let fills_slot = !parent_slots.is_empty() && self.slots.claim(parent_slots, name, plan);
        if fills_slot || plan.has_simple_binding {
            let text = cursor.reader.text();
            let content = Content { text, value_type: plan.values.type_of(text), is_value: true };
            self.slots.fill(parent_slots, content);
            self.cli.start_element();
            judge_element(self.judge, plan, self.cli.bindings(), content, &cursor.with_text());
        }
        if element.holds == Routine::Value && (self.structure.is_some() || plan.is_enumerated) {
            let (text, node) = (cursor.reader.text(), cursor.with_text());
            let scene = &mut Scene { judge: self.judge, node: &node, around: cursor };
            match &mut self.structure {
                Some(structure) => structure.whole_value(text, plan.type_id, scene),
                None => check_enumerated(plan.type_id, text, &mut self.gathered, scene),
            }
        }
        self.cursor.leave();
    }
}
