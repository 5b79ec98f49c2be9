//! The value of an element: its text, its bindings, and its type.

use std::borrow::Cow;
use std::iter::successors;

use super::node::{JsonNode, Unsurrounded};
use super::walk::{Element, Frame, Walk};
use crate::finding::Fault;
use crate::json::plain_number;
use crate::json::{JsonKind, Token};
use crate::judge::{Content, Node, PlanRef, SlotSpan, judge_element, not_nillable};
use crate::schema::{Assigned, ContentKind, Preset, TypeId, Values};
use crate::source::{Limit, with_stack};
use crate::structure::{Scene, ValuesAlone, check_enumerated};
use crate::text::trim;
use crate::value::Builtin;

/// What an element holds.
#[derive(Clone, Copy)]
pub(super) enum Held<'v> {
    Text(&'v str),
    Elements,
    /// It is null, or a reference.
    Nothing,
}

type Taker<'v, 't, W> = &'v mut dyn FnMut(&mut W, &JsonNode<'_, 't>) -> Result<(), Fault>;

impl<'a, 't> Walk<'_, 'a, 't> {
    /// Whether an array is one value, whose items are those of a list type.
    pub fn is_list_value(&self, array: Token<'t>, of: TypeId) -> bool {
        let is_plain = |item: Token<'_>| {
            !matches!(item.kind(), JsonKind::Object | JsonKind::Array | JsonKind::Null)
        };
        let schema = &self.bound.schema;
        schema.profile(of).content == ContentKind::Simple
            && schema.simple(of).datatype.is_list()
            && self.scope.json.items(array).all(is_plain)
    }

    /// A string, a boolean, a number or a list, as XML would spell it.
    #[inline]
    pub fn text_of(&self, value: Token<'t>, values: &Values) -> Result<Cow<'t, str>, Fault> {
        Ok(match value.kind() {
            JsonKind::Number => {
                let is_integer = |of: Builtin| {
                    successors(Some(of), |of| of.base()).any(|of| of == Builtin::Integer)
                };
                match values {
                    Values::Atomic(of) if is_integer(of.builtin) => {
                        plain_number(value.raw, Builtin::Integer)
                    }
                    _ => plain_number(value.raw, Builtin::Decimal),
                }
            }
            JsonKind::Array => self.joined_items(value, values)?.into(),
            _ => value.text(),
        })
    }

    fn joined_items(&self, list: Token<'t>, values: &Values) -> Result<String, Fault> {
        let mut joined = String::new();
        for item in self.scope.json.items(list) {
            joined += if joined.is_empty() { "" } else { " " };
            joined += &self.text_of(item, values)?;
            // The five characters of 1e400 become 401 digits.
            let growth = joined.len().saturating_sub(2 * list.raw.len());
            let what = "this list, with its exponents written out,";
            self.scope.check_limit(Limit::ValueSize, growth, what, list)?;
        }
        Ok(joined)
    }

    /// Calls `take` with each value of an attribute or a literal, of which there should be one.
    pub fn each_value(
        &mut self,
        node: &JsonNode<'_, 't>,
        of: TypeId,
        take: Taker<'_, 't, Self>,
    ) -> Result<(), Fault> {
        let json = self.scope.json;
        match node.value.kind() {
            JsonKind::Array if !self.is_list_value(node.value, of) => json
                .items(node.value)
                .try_for_each(|item| with_stack(|| self.each_value(&node.showing(item), of, take))),
            JsonKind::Object => match self.wrapped_value(node.value) {
                Some(inner) => with_stack(|| self.each_value(&node.showing(inner), of, take)),
                // As it is written, it is in no list and of hardly any type.
                None => take(self, node),
            },
            _ => take(self, node),
        }
    }

    /// An element that is written as its value alone.
    #[inline]
    pub fn plain_value(
        &mut self,
        element: Element,
        node: &JsonNode<'_, 't>,
        parent: &Frame<'_, 'a>,
    ) -> Result<(), Fault> {
        let plan = self.narrow(PlanRef::Shared(self.plan_of(element)), parent);
        let frame = Frame { outer: Some(parent), plan, slots: SlotSpan::default() };
        self.cli.start_element();
        self.defaults(node, &frame);
        self.value(element, node, &frame)?;
        // With a value in place of children, each of those is empty.
        if frame.plan.has_complex_binding && node.value.kind() != JsonKind::Null {
            let own = self.slots.open(&frame.plan, self.bound);
            self.slots.judge(own, &frame.plan, self.judge, node);
            self.slots.close(own);
        }
        Ok(())
    }

    #[inline]
    pub fn value(
        &mut self,
        element: Element,
        node: &JsonNode<'_, 't>,
        frame: &Frame<'_, 'a>,
    ) -> Result<(), Fault> {
        if node.value.kind() != JsonKind::Null {
            return self.content(
                element,
                Held::Text(&self.text_of(node.value, &frame.plan.values)?),
                node,
                frame,
            );
        }
        if let Assigned::Declared(id) = element.assigned {
            let declaration = self.bound.schema.element(id);
            if self.values.is_some() {
                ValuesAlone::check_null(
                    declaration,
                    &mut Scene { judge: self.judge, node, around: &Unsurrounded },
                );
            } else if !declaration.is_nillable && !frame.plan.bindings.is_empty() {
                self.judge.report(node, not_nillable(node.name()));
            }
        }
        self.content(element, Held::Nothing, node, frame)
    }

    #[inline]
    pub fn content(
        &mut self,
        element: Element,
        held: Held<'_>,
        node: &JsonNode<'_, 't>,
        frame: &Frame<'_, 'a>,
    ) -> Result<(), Fault> {
        let (plan, parent_slots) =
            (&*frame.plan, frame.outer.map(|parent| parent.slots).unwrap_or_default());
        let preset = match element.assigned {
            Assigned::Declared(id) => self.bound.schema.element(id).preset.as_ref(),
            Assigned::Undeclared | Assigned::Skipped => None,
        };
        let (text, is_value) = match held {
            Held::Text(text)
                if trim(text).is_empty() && matches!(plan.values, Values::Elements) =>
            {
                ("", false)
            }
            Held::Text("") => (preset.map_or("", |preset| &*preset.value.text), true),
            Held::Text(text) => (text, true),
            Held::Elements => ("", false),
            Held::Nothing => ("", true),
        };
        let fills_slot = self.slots.claim(parent_slots, element.name, plan);
        if fills_slot || plan.has_simple_binding || !self.cli.bindings().is_empty() {
            self.refuse_long(text, node)?;
            let content = Content { text, value_type: plan.values.type_of(text), is_value };
            self.slots.fill(parent_slots, content);
            if !matches!(held, Held::Nothing) {
                judge_element(self.judge, plan, self.cli.bindings(), content, node);
            }
        }
        if matches!(held, Held::Nothing) {
            return Ok(());
        }
        if let Some(binding) = plan.unreached {
            self.remarks.unreached(binding, self.judge, node);
        }
        if self.values.is_some() || (plan.is_enumerated && is_value) {
            self.against_type(text, plan.type_id, preset, node);
        }
        Ok(())
    }

    /// Against the whole of its type, or else against its enumeration.
    #[inline]
    pub fn against_type(
        &mut self,
        text: &str,
        of: TypeId,
        preset: Option<&Preset>,
        node: &JsonNode<'_, 't>,
    ) {
        let scene = &mut Scene { judge: self.judge, node, around: &Unsurrounded };
        match &mut self.values {
            Some(values) => values.check(text, of, preset, scene),
            None => check_enumerated(of, text, &mut self.gathered, scene),
        }
    }

    #[inline]
    pub fn refuse_long(&self, text: &str, node: &JsonNode<'_, 't>) -> Result<(), Fault> {
        let limits = &self.scope.set.registry.limits;
        if limits.allows(Limit::ValueSize, text.len()) {
            Ok(())
        } else {
            Err(limits.exceeded(Limit::ValueSize, "this bound value", node.place()))
        }
    }
}
