//! The keys of an object that are attributes, `cli`'s among them.

use super::keys::{Key, Keyword, Named};
use super::node::JsonNode;
use super::survey::Survey;
use super::walk::{Frame, Role, Walk};
use crate::finding::Fault;
use crate::json::{JsonKind, Token};
use crate::judge::{Ancestry, judge_attribute};
use crate::schema::{AttributeId, TypeId, Values};
use crate::source::Limit;

impl<'a, 't> Walk<'_, 'a, 't> {
    pub fn attributes(
        &mut self,
        survey: &Survey<'t>,
        node: &JsonNode<'_, 't>,
        frame: &Frame<'_, 'a>,
    ) -> Result<(), Fault> {
        let json = self.scope.json;
        survey.each(self, |walk, part| {
            let (Key::Named(named), Some(Role::Attribute(id))) = (&*part.key, part.role) else {
                return Ok(());
            };
            let inner = node.member(part.member.key, part.member.value);
            walk.judge.note_namespace(named.namespace_id);
            walk.cli_attribute(named, &inner, frame)?;
            walk.attribute(id, &inner, frame)
        })?;
        self.cli.apply_defaults(&frame.plan);
        if self.cli.bindings().lacks_list() {
            for member in json.members(node.value) {
                if let Key::Named(named) = &*self.keys.meaning(member.key, self.scope)
                    && let Some(remark) = self.cli.missing_identifier(named.as_name())
                {
                    self.judge.report(&node.member(member.key, member.value), remark);
                }
            }
        }
        Ok(())
    }

    fn cli_attribute(
        &mut self,
        named: &Named,
        node: &JsonNode<'_, 't>,
        frame: &Frame<'_, 'a>,
    ) -> Result<(), Fault> {
        let Some(version) = self.bound.vocabulary.cli_version(named.namespace_id) else {
            return Ok(());
        };
        self.each_value(node, TypeId::ANY_SIMPLE, &mut |walk, node| {
            if node.value.kind() == JsonKind::Null {
                return Ok(());
            }
            let text = walk.text_of(node.value, &Values::Untyped)?;
            walk.refuse_long(&text, node)?;
            // A list's identifier or column is looked up for each of the object's values.
            walk.scope.check_limit(
                Limit::NameSize,
                text.len(),
                "this cli attribute",
                node.value,
            )?;
            if let Some(remark) = walk.cli.read_once(version, named.as_name(), &text, &frame.plan) {
                walk.judge.report(node, remark);
            }
            Ok(())
        })
    }

    pub fn attribute(
        &mut self,
        id: Option<AttributeId>,
        node: &JsonNode<'_, 't>,
        owner: &Frame<'_, 'a>,
    ) -> Result<(), Fault> {
        let Some(id) = id else { return Ok(()) };
        let (schema, plan) = (&self.bound.schema, self.bound.attribute_plan(id));
        let declaration = schema.attribute(id);
        let preset = schema
            .attributes_of(owner.plan.type_id)
            .named(declaration.name)
            .map_or(&declaration.preset, |known| &known.preset);
        self.each_value(node, declaration.type_id, &mut |walk, node| {
            if node.value.kind() == JsonKind::Null {
                return Ok(());
            }
            let text = walk.text_of(node.value, &plan.values)?;
            if let Some(binding) = plan.unreached {
                walk.remarks.unreached(binding, walk.judge, node);
            }
            if plan.may_be_bound() {
                walk.refuse_long(&text, node)?;
                judge_attribute(
                    walk.judge,
                    plan,
                    &text,
                    node,
                    Ancestry { above: &|level| owner.above(level), may_omit_augmentations: true },
                );
            }
            if walk.values.is_some() || plan.is_enumerated {
                walk.against_type(&text, declaration.type_id, preset.as_ref(), node);
            }
            Ok(())
        })
    }

    /// The attributes that the type supplies, and the object lacks.
    #[inline]
    pub fn defaults(&mut self, node: &JsonNode<'_, 't>, frame: &Frame<'_, 'a>) {
        for default in &frame.plan.defaults {
            let is_it =
                |key: &Key| matches!(key, Key::Named(named) if named.id == Some(default.name));
            if !self
                .scope
                .json
                .members(node.value)
                .any(|member| is_it(&self.keys.meaning(member.key, self.scope)))
            {
                let ancestry =
                    Ancestry { above: &|level| frame.above(level), may_omit_augmentations: true };
                judge_attribute(
                    self.judge,
                    self.bound.attribute_plan(default.attribute),
                    &default.preset.value.text,
                    node,
                    ancestry,
                );
            }
        }
        self.cli.apply_defaults(&frame.plan);
    }

    /// What an object such as `{"@value": 1}` or `{"@id": "urn:a"}` stands for, where a value belongs.
    pub fn wrapped_value(&mut self, object: Token<'t>) -> Option<Token<'t>> {
        let mut value = None;
        for member in self.scope.json.members(object) {
            match *self.keys.meaning(member.key, self.scope) {
                Key::Keyword(Keyword::Value | Keyword::Items | Keyword::Id) if value.is_none() => {
                    value = Some(member.value)
                }
                Key::Keyword(Keyword::Ignored | Keyword::Type) => {}
                _ => return None,
            }
        }
        value
    }
}
