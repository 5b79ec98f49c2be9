//! An element that is written as an object: its type, its attributes, its value and its children.

use smallvec::SmallVec;

use super::keys::{Key, Keyword};
use super::node::{JsonNode, Unsurrounded};
use super::survey::Survey;
use super::values::Held;
use super::walk::{Element, Frame, Role, Walk};
use crate::binding::Plan;
use crate::finding::{Fault, Rule};
use crate::json::{JsonKind, Token};
use crate::judge::{Ancestry, PlanRef, Remark, SlotSpan, unknown_type};
use crate::niem::is_augmentation;
use crate::schema::{Assigned, ContentKind, TypeId};
use crate::structure::{Scene, ValuesAlone};

/// An augmentation that may have been left out, and its slots.
struct Implied<'a> {
    plan: &'a Plan,
    slots: SlotSpan,
}

impl<'a, 't> Walk<'_, 'a, 't> {
    pub fn object(
        &mut self,
        element: Element,
        node: &JsonNode<'_, 't>,
        parent: &Frame<'_, 'a>,
    ) -> Result<(), Fault> {
        let (mark, declared) = (self.scope.mark(), self.plan_of(element));
        let mut survey = Survey::new(node.value);
        survey.read(declared.type_id, self);
        if survey.has.context {
            self.scope.enter(node.value, self.judge)?;
            survey.read(declared.type_id, self);
        }
        let mut plan = PlanRef::Shared(declared);
        if let Some(written) = survey.written_type
            && (survey.has.repeated_type || self.names_several_types(written))
        {
            self.judge.report(&node.showing(written), several_types());
        }
        if let Some(retyped) =
            survey.written_type.and_then(|written| self.retype(element, &node.showing(written)))
        {
            survey.read(retyped.type_id, self);
            plan = retyped;
        }
        let mut frame = Frame {
            outer: Some(parent),
            plan: self.narrow(plan, parent),
            slots: SlotSpan::default(),
        };
        self.cli.start_element();
        if survey.has.attributes {
            self.attributes(&survey, node, &frame)?;
        }
        self.defaults(node, &frame);
        if survey.has.value {
            self.literals(element, &survey, node, &frame)?;
        } else {
            let held = match (survey.is_reference(), survey.has.children) {
                (true, _) => Held::Nothing,
                (_, true) => Held::Elements,
                _ => Held::Text(""),
            };
            self.content(element, held, node, &frame)?;
        }
        self.complex_content(&survey, node, &mut frame)?;
        self.scope.leave(mark);
        Ok(())
    }

    /// The children, and then the bindings that tie them together.
    #[inline]
    fn complex_content(
        &mut self,
        survey: &Survey<'t>,
        node: &JsonNode<'_, 't>,
        frame: &mut Frame<'_, 'a>,
    ) -> Result<(), Fault> {
        let own = self.slots.open(&frame.plan, self.bound);
        let implied = self.open_augmentations(frame.plan.type_id);
        frame.slots = own.through(implied.last().map_or(own, |last| last.slots));
        if survey.has.children || survey.has.nodes {
            self.children(survey, node, frame)?;
        }
        if !own.is_empty() && !survey.is_reference() {
            self.slots.judge(own, &frame.plan, self.judge, node);
        }
        for Implied { plan, slots } in implied {
            if self.slots.has_any_child(slots) {
                self.slots.judge(slots, plan, self.judge, node);
            }
        }
        self.slots.close(own);
        Ok(())
    }

    #[inline]
    pub fn narrow(&self, plan: PlanRef<'a>, parent: &Frame<'_, 'a>) -> PlanRef<'a> {
        if plan.narrowed.is_empty() {
            return plan;
        }
        Ancestry { above: &|level| parent.above(level), may_omit_augmentations: true }
            .narrow(plan, self.bound)
    }

    #[cold]
    fn names_several_types(&mut self, written: Token<'t>) -> bool {
        let mut types: Vec<_> =
            self.scope.json.items(written).filter_map(|item| self.named_type(item)).collect();
        types.dedup();
        types.len() > 1
    }

    fn named_type(&mut self, written: Token<'t>) -> Option<TypeId> {
        match &*self.keys.meaning(written, self.scope) {
            Key::Named(named) => self.bound.schema.globals(named.id?).type_id,
            Key::Keyword(_) => None,
        }
    }

    /// `node` shows the value of `@type`. Of several types, the first that fits is taken.
    #[cold]
    fn retype(&mut self, element: Element, node: &JsonNode<'_, 't>) -> Option<PlanRef<'a>> {
        let (schema, declared) = (&self.bound.schema, self.plan_of(element).type_id);
        let is_single = !matches!(node.value.kind(), JsonKind::Array | JsonKind::Null);
        let single = is_single.then_some(node.value);
        let mut vain = None;
        for written in self.scope.json.items(node.value).chain(single) {
            let named = self.named_type(written);
            // A typed literal names the built-in type that the declared one is made from.
            let is_builtin_base = |named: TypeId| {
                schema.type_definition(named).site.is_none()
                    && schema.may_stand_for(declared, named)
            };
            if named.is_some_and(is_builtin_base) {
                return None;
            }
            if let Some(plan) = named.and_then(|named| {
                self.retyper.retype(element.assigned, named, &written.text(), self.judge, node)
            }) {
                return Some(plan);
            }
            vain.get_or_insert((written.text(), named));
        }
        let (written, named) = vain.filter(|_| self.bound.has_documents())?;
        if self.values.is_some() && element.assigned != Assigned::Undeclared {
            ValuesAlone::refuse_type(
                declared,
                &written,
                named,
                &mut Scene { judge: self.judge, node, around: &Unsurrounded },
            );
        } else {
            self.judge.report(node, unknown_type("@type", &written, named));
        }
        None
    }

    /// A key that is repeated is judged each time.
    fn literals(
        &mut self,
        element: Element,
        survey: &Survey<'t>,
        node: &JsonNode<'_, 't>,
        frame: &Frame<'_, 'a>,
    ) -> Result<(), Fault> {
        survey.each(self, |walk, part| {
            if !part.is_value() {
                return Ok(());
            }
            walk.each_value(
                &node.showing(part.member.value),
                frame.plan.type_id,
                &mut |walk, node| walk.value(element, node, frame),
            )
        })
    }

    #[inline]
    fn children(
        &mut self,
        survey: &Survey<'t>,
        node: &JsonNode<'_, 't>,
        frame: &Frame<'_, 'a>,
    ) -> Result<(), Fault> {
        survey.each(self, |walk, part| {
            let inner = node.member(part.member.key, part.member.value);
            match (&*part.key, part.role) {
                (Key::Keyword(Keyword::Nodes), _) => walk.nameless(&inner, Some(frame)),
                (Key::Named(named), Some(role @ (Role::Element(_) | Role::Undeclared))) => {
                    walk.child(named, role, &inner, frame)
                }
                _ => Ok(()),
            }
        })
    }

    /// Section 14.2.11: the children of an augmentation may stand in the object that it augments.
    #[inline]
    fn open_augmentations(&mut self, of: TypeId) -> SmallVec<[Implied<'a>; 1]> {
        let (bound, schema) = (self.bound, &self.bound.schema);
        let plans = self.augmentations.entry(of).or_insert_with(|| {
            let names = if schema.profile(of).content == ContentKind::Simple {
                Vec::new()
            } else {
                schema.children(of).names()
            };
            let elements = names
                .into_iter()
                .filter(|&name| is_augmentation(schema.names.local(name)))
                .filter_map(|name| schema.globals(name).element);
            elements
                .map(|id| bound.element_plan(id))
                .filter(|plan| plan.has_complex_binding)
                .collect()
        });
        plans.iter().map(|&plan| Implied { plan, slots: self.slots.open(plan, bound) }).collect()
    }
}

#[cold]
fn several_types() -> Remark {
    let message = "@type names several types, and the bindings of only one are applied";
    Remark::new(Rule::UnknownType, message.to_owned(), "name the one type that the element has")
}
