//! The walk under one root of a JSON message: from each key to the elements that it stands for.

use hashbrown::{HashMap, HashSet};

use super::constructs::UnappliedConstruct;
use super::join::{Joins, PathReach};
use super::key_reader::KeyReader;
use super::key_role::{KeyElement, KeyRole};
use super::keys::{KeyMeaning, KeyName};
use super::members::ObjectMembers;
use super::node::JsonNode;
use super::scope::ContextScope;
use crate::binding::ElementPlan;
use crate::binding_check::report_lookalike;
use crate::driver::{ElementDriver, TypeChecker};
use crate::finding::{Fault, FindingBuilder, Rule, Severity};
use crate::json::JsonKind;
use crate::schema::{Assigned, FastContent, TypeId};
use crate::sink::GapName;
use crate::source::{Limit, with_stack};
use crate::structure::{NoNamespaces, NodeContext, SimpleTypeValidator};
use crate::text::quote;
use crate::xml::NameId;

/// How many keys are remembered as reported. Later ones are reported each time.
const REMEMBERED_KEYS: usize = 1024;

/// How many undeclared keys of a message get a search for the name that was meant.
const SEARCHED_KEYS: usize = 1024;

/// Reads one root, and all that is under it.
pub(super) struct JsonWalk<'w, 'a, 't> {
    pub reader: KeyReader<'w, 'a, 't>,
    pub driver: ElementDriver<'w, 'a>,
    pub joins: &'w mut Joins<'t>,
    /// The elements that the paths of bindings lead through, once an object with an `@id` has asked.
    pub path_steps: Option<HashMap<NameId, PathReach>>,
    /// The offset of a node at the top, whose `@graph` and `@included` hold roots of their own.
    pub top_node: Option<usize>,
    pub warns_of_undeclared: bool,
    /// The keys and prefixes that have been reported.
    reported: HashSet<String>,
}

impl<'w, 'a, 't> AsMut<KeyReader<'w, 'a, 't>> for JsonWalk<'w, 'a, 't> {
    fn as_mut(&mut self) -> &mut KeyReader<'w, 'a, 't> {
        &mut self.reader
    }
}

impl<'w, 'a, 't> JsonWalk<'w, 'a, 't> {
    pub fn new(
        scope: &'w mut ContextScope<'a, 't>,
        joins: &'w mut Joins<'t>,
        driver: ElementDriver<'w, 'a>,
    ) -> Self {
        Self {
            reader: KeyReader::new(scope, driver.bound),
            driver,
            joins,
            path_steps: None,
            top_node: None,
            warns_of_undeclared: true,
            reported: HashSet::new(),
        }
    }

    /// A key at the top of the message, and its value.
    pub fn root(&mut self, node: &JsonNode<'_, 't>) -> Result<(), Fault> {
        let KeyMeaning::Name(name) = &*self.reader.meaning(node.key) else { return Ok(()) };
        match self.reader.role(name, node.value, TypeId::ANY) {
            KeyRole::Attribute(Some(id)) => {
                self.reader.attribute_values(name, Some(id), node, &mut |attribute| {
                    self.driver.check_attribute_value(id, attribute, &NoNamespaces)
                })?;
                self.reader.unapplied.record(node, self.driver.sink());
                Ok(())
            }
            KeyRole::Attribute(None) | KeyRole::Literal => {
                self.child(name, KeyRole::Undeclared, node)
            }
            role => self.child(name, role, node),
        }
    }

    /// An object at the top that is judged as one element. Its own context is in force.
    pub fn whole_node(&mut self, node: &JsonNode<'_, 't>) -> Result<(), Fault> {
        let (mark, mut members) = (self.reader.scope.mark(), ObjectMembers::new(node.value));
        self.top_node = Some(node.value.start);
        members.read(TypeId::ANY, &mut self.reader);
        self.element(KeyElement::UNDECLARED, &mut members, node)?;
        self.reader.scope.leave(mark);
        Ok(())
    }

    /// A key that is neither an attribute nor its object's value.
    #[inline]
    pub fn child(
        &mut self,
        name: &KeyName,
        role: KeyRole,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        self.driver.message.chooser.note_namespace(name.namespace_id);
        if let Some(prefix) = &name.prefix_from_schemas {
            self.report_borrowed(prefix, node);
        }
        let KeyRole::Element(element) = role else {
            self.reader.scope.check_limit(
                Limit::NameSize,
                name.written.len(),
                "this key",
                node.key,
            )?;
            self.report_undeclared(name, node);
            let gap = match name.namespace_id {
                Some(_) => GapName::element(&name.namespace, &name.local),
                None => GapName::text(&name.written),
            };
            let on_record = self.driver.pass_over_undeclared(gap, &node.showing(node.key));
            let element = KeyElement { name: name.id, on_record, ..KeyElement::UNDECLARED };
            return self.key_values(name, element, node);
        };
        if self.driver.has_slots() {
            self.start_key(element, node);
        } else if node.value.kind() == JsonKind::String
            && name.term.is_none()
            && self.takes_any_text(self.driver.declared_plan(element.assigned))
        {
            return Ok(());
        }
        if let (Assigned::Declared(id), TypeChecker::SimpleTypes(_)) =
            (element.assigned, &self.driver.types)
        {
            let key = node.showing(node.key);
            SimpleTypeValidator::check_element(
                id,
                &mut NodeContext::without_namespaces(self.driver.sink(), &key),
            );
        }
        self.key_values(name, element, node)
    }

    #[inline]
    fn key_values(
        &mut self,
        name: &KeyName,
        element: KeyElement,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        match &name.term {
            None => self.occurrences(element, node),
            Some(term) => self.term_values(term, element, node),
        }
    }

    /// Lets the complex bindings of the innermost element take a key again, if it is repeated.
    #[inline]
    pub fn start_key(&mut self, element: KeyElement, node: &JsonNode<'_, 't>) {
        if self.driver.start_key(element.name) {
            UnappliedConstruct::RepeatedKey.record(node, self.driver.sink());
        }
    }

    /// Whether no check applies to the element's value.
    #[inline]
    fn takes_any_text(&self, plan: &ElementPlan) -> bool {
        match plan.fast_path {
            _ if plan.has_simple_binding || plan.needs_list => false,
            Some(FastContent::AnyText) => true,
            Some(FastContent::Value) => !self.driver.types.checks_value(plan.is_enumerated),
            Some(FastContent::Elements | FastContent::Nil) | None => false,
        }
    }

    /// An array is repeated elements, unless it is the items of a list (NDR 14.2.7 and 14.2.8).
    pub fn occurrences(
        &mut self,
        element: KeyElement,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        let (json, of) =
            (self.reader.scope.json, self.driver.declared_plan(element.assigned).type_id);
        match node.value.kind() {
            JsonKind::Array if !self.reader.is_list_value(node.value, of) => {
                for (index, item) in json.items(node.value).enumerate() {
                    with_stack(|| self.occurrences(element, &node.item(index, item)))?;
                }
                Ok(())
            }
            JsonKind::Object => with_stack(|| self.object(element, node)),
            JsonKind::String if node.form.is_some() => self.term_string(element, node),
            _ => self.plain_value(element, node),
        }
    }

    fn is_unreported(&mut self, key: &str) -> bool {
        !self.reported.contains(key)
            && (self.reported.len() >= REMEMBERED_KEYS || self.reported.insert(key.to_owned()))
    }

    /// NDR Rule 13-4: the context defines each prefix.
    #[cold]
    fn report_borrowed(&mut self, prefix: &str, node: &JsonNode<'_, 't>) {
        if self.is_unreported(&format!("{prefix}:")) {
            let message = format!(
                "the context does not define the prefix {prefix}, so it is taken as the schemas declare it"
            );
            let finding =
                FindingBuilder::new(Rule::UnresolvedContext, message, "add it to the context");
            self.driver.sink().report(&node.showing(node.key), finding);
        }
    }

    /// NDR Rule 13-5: each key is a declared element or attribute.
    #[cold]
    fn report_undeclared(&mut self, name: &KeyName, node: &JsonNode<'_, 't>) {
        if !self.warns_of_undeclared || !self.is_unreported(&name.written) {
            return;
        }
        let (schema, node) = (&self.driver.bound.schema, node.showing(node.key));
        let of_root = self.driver.root_remedy.clone().filter(|_| self.driver.is_at_top());
        let help = of_root.or_else(|| {
            self.reader.scope.searches += 1;
            if self.reader.scope.searches > SEARCHED_KEYS {
                return None;
            }
            schema.similar_element(&name.namespace, &name.local).map(|id| schema.suggest(id))
        });
        let help = help.unwrap_or_else(|| {
            "correct the key or its context, or add the schema that declares it".to_owned()
        });
        let message = format!(
            "the key {} leads to no declaration, so no schema-time binding reaches it",
            quote(&name.written)
        );
        let finding = FindingBuilder::new(Rule::UndeclaredName, message, help);
        self.driver.sink().report(&node, FindingBuilder { severity: Severity::Warning, ..finding });
        report_lookalike(name.as_name(), &node, self.driver.sink());
    }
}
