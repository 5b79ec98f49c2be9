//! The keys of a JSON object that are attributes.

use super::key_reader::KeyReader;
use super::key_role::KeyRole;
use super::keys::{KeyMeaning, KeyName};
use super::members::ObjectMembers;
use super::node::JsonNode;
use crate::driver::{AttributeSource, MessageAttribute};
use crate::finding::Fault;
use crate::json::{Coercion, JsonKind};
use crate::schema::{AttributeId, TypeId, ValueKind};
use crate::sink::MessageNode;
use crate::source::Limit;
use crate::xml::NameId;

/// The attributes of one element.
pub(super) struct JsonAttributes<'j, 'w, 'a, 't> {
    pub reader: &'j mut KeyReader<'w, 'a, 't>,
    /// `None` if the element is written as its value alone.
    pub members: Option<&'j ObjectMembers<'t>>,
    pub node: &'j JsonNode<'j, 't>,
}

impl AttributeSource for JsonAttributes<'_, '_, '_, '_> {
    #[inline]
    fn each(
        &mut self,
        mut take: impl FnMut(MessageAttribute<'_>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let Some(members) = self.members.filter(|members| members.has.attributes) else {
            return Ok(());
        };
        members.each(self.reader, self.node, &mut |reader, found, holder| match (
            &*found.key,
            found.role,
        ) {
            (KeyMeaning::Name(name), Some(KeyRole::Attribute(id))) => {
                let node = holder.member(found.member.key, found.member.value);
                reader.attribute_values(name, id, &node, &mut take)
            }
            _ => Ok(()),
        })
    }

    fn if_absent(&mut self, name: NameId, take: impl FnOnce(&dyn MessageNode)) {
        // The error ends the search.
        let is_absent = self.members.is_none_or(|members| {
            let search =
                members.each(self.reader, self.node, &mut |_, found, _| match &*found.key {
                    KeyMeaning::Name(key) if key.id == Some(name) => Err(()),
                    _ => Ok(()),
                });
            search.is_ok()
        });
        if is_absent {
            take(self.node);
        }
    }
}

impl<'t> KeyReader<'_, '_, 't> {
    /// Calls `take` with each value of one attribute's key, apart from `null`.
    pub fn attribute_values(
        &mut self,
        name: &KeyName,
        id: Option<AttributeId>,
        node: &JsonNode<'_, 't>,
        take: &mut impl FnMut(MessageAttribute<'_>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let bound = self.bound;
        let of = id.map_or(TypeId::ANY_SIMPLE, |id| bound.schema.attribute(id).type_id);
        let values = id.map_or(&ValueKind::Untyped, |id| &bound.attribute_plan(id).values);
        let term = name.term.as_deref();
        term.into_iter()
            .flat_map(|term| term.unapplied(of))
            .for_each(|one| self.unapplied.add(one));
        let is_iri = term.is_some_and(|term| term.form.coercion == Some(Coercion::Reference));
        self.each_value(node.key, node, of, &mut |reader, node| {
            if node.value.kind() == JsonKind::Null {
                return Ok(());
            }
            let text = reader.text_of(node.value, values)?;
            let iri = is_iri.then(|| reader.scope.context.expand_compact_iri(&text)).flatten();
            let value = iri.as_deref().unwrap_or(&text);
            // A list's identifier or column is looked up for each of the object's values.
            if bound.known_namespaces.cli_version(name.namespace_id).is_some() {
                let what = "this cli attribute";
                reader.scope.check_limit(Limit::NameSize, value.len(), what, node.value)?;
            }
            take(MessageAttribute { name: name.as_name(), value, belongs_to_envelope: false, node })
        })
    }
}
