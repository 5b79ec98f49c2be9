//! Which contexts come into force in an object, and in what order (JSON-LD 1.1 Processing
//! Algorithms and API, section 5.1.2, steps 7 to 11).

use super::constructs::UnappliedConstruct;
use super::keys::{Keyword, expand_key};
use super::node::JsonNode;
use super::scope::{ContextOwner, ContextScope};
use crate::finding::Fault;
use crate::json::{ExpandedKey, JsonToken, MapKeys};
use crate::sink::FindingSink;
use crate::source::Limit;

impl<'t> ContextScope<'_, 't> {
    pub fn keyword(&self, key: JsonToken<'t>) -> Option<Keyword> {
        Keyword::of(&expand_key(&key.text(), &self.context))
    }

    /// Whether [`enter`](Self::enter) has anything to do for an object without a `@context`.
    #[inline]
    pub fn is_scoped_at(&self, node: &JsonNode<'_, 't>) -> bool {
        node.form.is_some() || !self.propagates()
    }

    /// Applies the context of an object's key, and then its own, wherever among its keys that stands.
    pub fn enter(
        &mut self,
        node: &JsonNode<'_, 't>,
        sink: &mut FindingSink<'_>,
    ) -> Result<(), Fault> {
        let in_map = node.form.and_then(|form| form.in_map);
        let is_indexed = matches!(in_map, Some(MapKeys::Labels | MapKeys::PropertyValues));
        if !self.propagates() && !is_indexed && self.is_node_object(node.value) {
            self.revert();
        }
        if let Some(form) = node.form {
            self.apply_scoped(&form.term.context, ContextOwner::Property, node, sink)?;
        }
        let own = self.json.members(node.value).filter(|member| member.key.text() == "@context");
        for (index, member) in own.enumerate() {
            let context = node.member(member.key, member.value);
            if index > 0 {
                UnappliedConstruct::RepeatedKey.record(&context, sink);
            }
            self.apply_own(&context, sink)?;
        }
        Ok(())
    }

    /// Applies the contexts of an object's types, in the order of their names. The names themselves
    /// are expanded before this.
    pub fn enter_types(
        &mut self,
        node: &JsonNode<'_, 't>,
        sink: &mut FindingSink<'_>,
    ) -> Result<(), Fault> {
        if !self.context.has_forms() {
            return Ok(());
        }
        let (json, mut scoped) = (self.json, Vec::new());
        let types = json
            .members(node.value)
            .filter(|member| self.keyword(member.key) == Some(Keyword::Type));
        for name in types.flat_map(|member| json.one_or_many(member.value)) {
            if let Some(form) =
                self.context.form(&name.text()).filter(|form| !form.context.is_empty())
            {
                scoped.push((name, form));
                self.check_limit(
                    Limit::Chain,
                    scoped.len(),
                    "this chain of scoped contexts",
                    name,
                )?;
            }
        }
        scoped.sort_by_cached_key(|(name, _)| name.text());
        scoped.iter().try_for_each(|(name, form)| {
            self.apply_scoped(&form.context, ContextOwner::Type, &node.showing(*name), sink)
        })
    }

    /// False for a value object, and for an object with nothing but `@id`.
    fn is_node_object(&self, object: JsonToken<'t>) -> bool {
        let has = |keyword: &str| {
            self.json.members(object).any(|member| {
                matches!(self.context.expand(&member.key.text()), ExpandedKey::Keyword(word) if word == keyword)
            })
        };
        !has("@value") && (self.json.members(object).nth(1).is_some() || !has("@id"))
    }
}
