//! The values of a key that is no plain property: a keyword that holds objects, or a term whose
//! definition has a container, a coercion, `@reverse` or a context.

use super::constructs::UnappliedConstruct;
use super::key_role::KeyElement;
use super::keys::{KeyTerm, Keyword};
use super::members::ObjectMembers;
use super::node::{JsonNode, ValueForm};
use super::walk::JsonWalk;
use crate::finding::Fault;
use crate::json::{Coercion, JsonKind, MapKeys};
use crate::source::with_stack;

impl<'t> JsonWalk<'_, '_, 't> {
    #[cold]
    pub fn term_values(
        &mut self,
        term: &KeyTerm,
        element: KeyElement,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        let declared = self.driver.declared_plan(element.assigned).type_id;
        term.unapplied(declared).for_each(|construct| construct.record(node, self.driver.sink()));
        // The value of a reverse property is the object that has the element, and not the element.
        let element = if term.form.is_reverse { KeyElement::UNDECLARED } else { element };
        let kind = node.value.kind();
        if term.form.coercion == Some(Coercion::Json)
            && matches!(kind, JsonKind::Object | JsonKind::Array)
        {
            return self.pass_over_value(UnappliedConstruct::JsonLiteral, element, node);
        }
        let in_map = term.form.map.filter(|_| kind == JsonKind::Object);
        let form = ValueForm { term: &term.form, in_map };
        let node = node.in_form(Some(&form));
        let Some(keys) = in_map else { return self.occurrences(element, &node) };
        if keys != MapKeys::Labels {
            UnappliedConstruct::MapKeys.record(&node, self.driver.sink());
        }
        // A null in a map is dropped (JSON-LD 1.1 API, section 5.1.2, steps 13.7 and 13.8).
        (self.reader.scope.json.members(node.value))
            .filter(|entry| entry.value.kind() != JsonKind::Null)
            .try_for_each(|entry| self.occurrences(element, &node.wrapped(entry.key, entry.value)))
    }

    /// A string under a term that has a form.
    #[cold]
    pub fn term_string(
        &mut self,
        element: KeyElement,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        if self.is_reference_string(element, node) {
            self.element(element, &mut ObjectMembers::reference(node.value), node)
        } else {
            self.plain_value(element, node)
        }
    }

    /// Where no reference can stand, a string that the context leaves as it is stays a value.
    pub fn is_reference_string(&self, element: KeyElement, node: &JsonNode<'_, 't>) -> bool {
        node.is_coerced_reference()
            && (!self.is_datatype(self.driver.declared_plan(element.assigned).type_id)
                || self.reader.scope.context.expand_compact_iri(&node.value.text()).is_some())
    }

    /// Records an element whose value is not read.
    pub fn pass_over_value(
        &mut self,
        why: UnappliedConstruct,
        element: KeyElement,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        why.record(node, self.driver.sink());
        self.driver.supply_child(element.name, element.assigned, None, node)
    }

    /// The value `node` of a keyword in `holder`, if that holds objects that are no children.
    #[cold]
    pub fn under_keyword(
        &mut self,
        keyword: Keyword,
        holder: &JsonNode<'_, 't>,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        match keyword {
            Keyword::Nodes if self.top_node == Some(holder.value.start) => return Ok(()),
            Keyword::Nodes => {}
            Keyword::Annotation if self.path_reach().is_some() => {
                UnappliedConstruct::Annotation.record(node, self.driver.sink());
            }
            Keyword::Annotation => {}
            Keyword::Nest => UnappliedConstruct::Nest.record(node, self.driver.sink()),
            Keyword::Reverse => {
                UnappliedConstruct::Reverse.record(node, self.driver.sink());
                let mut properties = self.reader.scope.json.members(node.value);
                return properties.try_for_each(|one| self.nodes(&node.member(one.key, one.value)));
            }
            _ => return Ok(()),
        }
        let term = self.reader.scope.context.form(&node.key.text());
        let form = term.as_deref().map(|term| ValueForm { term, in_map: None });
        self.nodes(&node.in_form(form.as_ref()))
    }

    /// Objects that no key names, as in a graph.
    fn nodes(&mut self, node: &JsonNode<'_, 't>) -> Result<(), Fault> {
        match node.value.kind() {
            JsonKind::Object => return self.occurrences(KeyElement::UNDECLARED, node),
            JsonKind::Array | JsonKind::Null => {}
            _ => UnappliedConstruct::KeywordValue.record(node, self.driver.sink()),
        }
        let mut items = self.reader.scope.json.items(node.value).enumerate();
        items.try_for_each(|(index, item)| with_stack(|| self.nodes(&node.item(index, item))))
    }
}
