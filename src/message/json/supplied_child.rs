//! The value that a child gives to its parent's complex bindings, where the two do not stand
//! together: the child is in another object of the parent's `@id`, or is itself a reference.

use super::constructs::UnappliedConstruct;
use super::key_role::{KeyElement, KeyRole};
use super::keys::KeyMeaning;
use super::members::ObjectMembers;
use super::node::{JsonNode, ValueForm};
use super::walk::JsonWalk;
use crate::driver::ElementValue;
use crate::finding::Fault;
use crate::json::{Coercion, JsonKind, JsonToken};
use crate::source::with_stack;

/// The longest object that is read again for each reference to it.
const REREAD_BYTES: usize = 1024;

/// The first value of a child.
#[derive(Clone, Copy)]
enum ChildValue<'t> {
    Text(JsonToken<'t>),
    Empty,
    Elements,
    /// Null or an empty array, which JSON-LD drops.
    Absent,
    Unknown,
}

impl<'t> JsonWalk<'_, '_, 't> {
    /// Supplies the children of `part`, another object of the innermost element.
    pub fn supply_children(
        &mut self,
        members: &ObjectMembers<'t>,
        part: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        members.each(self, part, &mut |walk, found, holder| {
            let (KeyMeaning::Name(name), Some(KeyRole::Element(element))) =
                (&*found.key, found.role)
            else {
                return Ok(());
            };
            if !walk.driver.takes_child(element.name, element.assigned) {
                return Ok(());
            }
            let form = name.term.as_ref().map(|term| ValueForm { term: &term.form, in_map: None });
            let child = holder.member(found.member.key, found.member.value);
            let value = match form.map(|form| form.term) {
                Some(term) if term.is_reverse => ChildValue::Absent,
                Some(term) if term.map.is_some() || term.coercion == Some(Coercion::Json) => {
                    ChildValue::Unknown
                }
                _ => walk.first_value(element, &child.in_form(form.as_ref()))?,
            };
            if matches!(value, ChildValue::Absent) {
                return Ok(());
            }
            walk.start_key(element, &child);
            walk.supply(element, value, &child)
        })
    }

    /// Supplies a child that has an `@id`, unless its own object has its only value.
    #[cold]
    pub fn supply_identified(
        &mut self,
        element: KeyElement,
        members: &ObjectMembers<'t>,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        match self.value_elsewhere(element, members, node)? {
            Some(value) => self.supply(element, value, node),
            None => Ok(()),
        }
    }

    fn supply(
        &mut self,
        element: KeyElement,
        value: ChildValue<'t>,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        let text;
        let value = match value {
            ChildValue::Text(token) => {
                text = self
                    .reader
                    .text_of(token, &self.driver.declared_plan(element.assigned).values)?;
                ElementValue::Text(&text)
            }
            ChildValue::Empty => ElementValue::Text(""),
            ChildValue::Elements => ElementValue::Elements,
            ChildValue::Absent => ElementValue::Absent,
            ChildValue::Unknown => {
                return self.pass_over_value(UnappliedConstruct::UnjoinedContent, element, node);
            }
        };
        self.driver.supply_child(element.name, element.assigned, Some(value), node)
    }

    fn first_value(
        &mut self,
        element: KeyElement,
        node: &JsonNode<'_, 't>,
    ) -> Result<ChildValue<'t>, Fault> {
        let of = self.driver.declared_plan(element.assigned).type_id;
        let mut members = match node.value.kind() {
            JsonKind::Null => return Ok(ChildValue::Absent),
            JsonKind::Array if !self.reader.is_list_value(node.value, of) => {
                for item in self.reader.scope.json.items(node.value) {
                    match with_stack(|| self.first_value(element, &node.showing(item)))? {
                        ChildValue::Absent => {}
                        value => return Ok(value),
                    }
                }
                return Ok(ChildValue::Absent);
            }
            JsonKind::Object => ObjectMembers::new(node.value),
            JsonKind::String if self.is_reference_string(element, node) => {
                let value =
                    self.value_elsewhere(element, &ObjectMembers::reference(node.value), node)?;
                return Ok(value.unwrap_or(ChildValue::Unknown));
            }
            _ => return Ok(ChildValue::Text(node.value)),
        };
        let mark = self.reader.scope.mark();
        self.enter(element, &mut members, node)?;
        let value = match members.wrapped_items() {
            Some(items) => with_stack(|| self.first_value(element, &node.showing(items.value)))?,
            None if members.written_type.is_some() && self.reader.scope.context.has_forms() => {
                ChildValue::Unknown
            }
            None => match self.value_elsewhere(element, &members, node)? {
                Some(value) => value,
                None => self.own_value(&members, node),
            },
        };
        self.reader.scope.leave(mark);
        Ok(value)
    }

    /// `None` if no other object has any content for this one.
    fn value_elsewhere(
        &mut self,
        element: KeyElement,
        members: &ObjectMembers<'t>,
        node: &JsonNode<'_, 't>,
    ) -> Result<Option<ChildValue<'t>>, Fault> {
        let Some(id) = members.id else { return Ok(None) };
        let index = self.id_index()?;
        let parts = index.parts(index.identify(id, self.reader.scope));
        let context = Some(self.reader.scope.context_id);
        Ok(match parts.map(|parts| (parts.all.as_slice(), parts.context == context)) {
            Some(([only], _))
                if only.object.start == node.value.start && !members.is_reference() =>
            {
                None
            }
            Some(([only], true)) if only.object.raw.len() <= REREAD_BYTES => {
                let mut part = ObjectMembers::new(only.object);
                part.read(self.driver.declared_plan(element.assigned).type_id, &mut self.reader);
                Some(self.own_value(&part, node))
            }
            _ => Some(ChildValue::Unknown),
        })
    }

    /// The value that one object has in itself. Only a single, plain value is known.
    fn own_value(
        &mut self,
        members: &ObjectMembers<'t>,
        node: &JsonNode<'_, 't>,
    ) -> ChildValue<'t> {
        if members.is_reference() || members.has.repeated_value || members.has.separate_nest {
            return ChildValue::Unknown;
        }
        // The error ends the search.
        let search = members.each(&mut self.reader, node, &mut |_, found, _| {
            if found.is_value() { Err(found.member.value) } else { Ok(()) }
        });
        let Err(value) = search else {
            return if members.has.children { ChildValue::Elements } else { ChildValue::Empty };
        };
        match value.kind() {
            JsonKind::Null => ChildValue::Absent,
            JsonKind::Object | JsonKind::Array => ChildValue::Unknown,
            _ => ChildValue::Text(value),
        }
    }
}
