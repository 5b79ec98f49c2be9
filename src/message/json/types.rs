//! The `@type` of an object, which acts as `xsi:type` does.

use super::key_role::KeyElement;
use super::keys::KeyMeaning;
use super::members::ObjectMembers;
use super::node::JsonNode;
use super::walk::JsonWalk;
use crate::finding::{FindingBuilder, Rule};
use crate::json::{JsonKind, JsonToken};
use crate::schema::TypeId;
use crate::sink::Gap;

/// The one among the values of `@type` that is applied.
#[derive(Clone, Copy)]
pub(super) struct ChosenType<'t> {
    pub written: JsonToken<'t>,
    pub named: Option<TypeId>,
}

impl<'t> JsonWalk<'_, '_, 't> {
    /// The first type in `@type` that may replace the declared one, or else the first of all.
    /// `node` shows the value of `@type`.
    #[cold]
    pub fn choose_type(
        &mut self,
        element: KeyElement,
        members: &ObjectMembers<'t>,
        node: &JsonNode<'_, 't>,
    ) -> Option<ChosenType<'t>> {
        let (json, schema) = (self.reader.scope.json, &self.driver.bound.schema);
        let mut listed = json.items(node.value).filter_map(|item| self.named_type(item));
        let first = listed.next();
        if listed.any(|other| Some(other) != first) || members.has.repeated_type {
            self.driver.sink().pass_over(Gap::construct("@type"), node);
            self.driver.sink().report(node, several_types());
        }
        let declared = self.driver.declared_plan(element.assigned).type_id;
        let is_single = !matches!(node.value.kind(), JsonKind::Array | JsonKind::Null);
        let (mut unusable, mut has_builtin_base) = (None, false);
        for written in json.items(node.value).chain(is_single.then_some(node.value)) {
            let named = self.named_type(written);
            // A typed literal names the built-in type that the declared one is derived from.
            let is_builtin_base = |named: TypeId| {
                schema.type_definition(named).defined_at.is_none()
                    && schema.is_valid_xsi_type(declared, named)
            };
            if named.is_some_and(is_builtin_base) {
                has_builtin_base = true;
                continue;
            }
            if named.is_some_and(|named| self.driver.may_substitute(element.assigned, named)) {
                return Some(ChosenType { written, named });
            }
            unusable.get_or_insert(ChosenType { written, named });
        }
        unusable.filter(|_| !has_builtin_base)
    }

    fn named_type(&mut self, written: JsonToken<'t>) -> Option<TypeId> {
        match &*self.reader.meaning(written) {
            KeyMeaning::Name(name) => self.driver.bound.schema.globals(name.id?).type_id,
            KeyMeaning::Keyword(_) => None,
        }
    }
}

#[cold]
fn several_types() -> FindingBuilder {
    let message = "@type names several types, and the bindings of only one are applied";
    FindingBuilder::new(
        Rule::UnknownType,
        message.to_owned(),
        "name the one type that the element has",
    )
}
