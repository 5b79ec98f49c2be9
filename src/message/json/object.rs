//! One occurrence of an element, written as an object or as its value alone.

use super::attributes::JsonAttributes;
use super::key_reader::{KeyElement, KeyRole};
use super::keys::{KeyMeaning, Keyword};
use super::members::ObjectMembers;
use super::node::JsonNode;
use super::walk::JsonWalk;
use crate::driver::{ElementDriver, ElementValue, NamedType, StartTag, TypeChecker, not_nillable};
use crate::finding::{Fault, FindingBuilder, Rule};
use crate::json::{JsonKind, JsonToken};
use crate::schema::{Assigned, FastPath, MatchOutcome, ParticleMatch, TypeId};
use crate::sink::{Gap, MessageNode};
use crate::source::Limit;
use crate::structure::{NoNamespaces, NodeContext, SimpleTypeValidator, XsiType};

/// The one among the values of `@type` that is applied.
#[derive(Clone, Copy)]
struct ChosenType<'t> {
    written: JsonToken<'t>,
    named: Option<TypeId>,
}

impl<'t> JsonWalk<'_, '_, 't> {
    pub fn object(&mut self, element: KeyElement, node: &JsonNode<'_, 't>) -> Result<(), Fault> {
        let mark = self.reader.scope.mark();
        let declared = self.driver.declared_plan(element.assigned).type_id;
        let mut members = ObjectMembers::new(node.value);
        members.read(declared, &mut self.reader);
        if members.has.context {
            self.reader.scope.enter(node.value, self.driver.sink())?;
            members.read(declared, &mut self.reader);
        }
        let type_node = node.showing(members.written_type.unwrap_or(node.value));
        let chosen =
            members.written_type.and_then(|_| self.choose_type(element, &members, &type_node));
        if let Some(named) = chosen.and_then(|chosen| chosen.named)
            && self.driver.may_substitute(element.assigned, named)
        {
            members.read(named, &mut self.reader);
        }
        let text = chosen.map(|chosen| chosen.written.text()).unwrap_or_default();
        let named_type = chosen.map(|ChosenType { named, .. }| NamedType {
            written: XsiType { text: &text, namespace: None, named },
            node: &type_node,
        });
        let tag =
            StartTag { named_type, is_absent: members.is_reference(), ..start_tag(element, node) };
        let (reader, driver) = (&mut self.reader, &mut self.driver);
        driver.start(tag, &mut JsonAttributes { reader, members: Some(&members), node })?;
        driver.imply_augmentations();
        self.object_value(element, &members, node)?;
        if members.has.children || members.has.nodes {
            self.children(&members, node)?;
        }
        self.driver.end(node, node, &NoNamespaces);
        self.reader.scope.leave(mark);
        Ok(())
    }

    /// An element that is written as its value alone.
    #[inline]
    pub fn plain_value(
        &mut self,
        element: KeyElement,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        let (reader, driver) = (&mut self.reader, &mut self.driver);
        if let Assigned::Declared(id) = element.assigned
            && let Some(fast) = driver.fast_path(id, element.name)
            && fast.content != FastPath::Elements
            && node.value.kind() != JsonKind::Null
        {
            let text = reader.text_of(node.value, &fast.plan.values)?;
            if driver.sink().limits().allows(Limit::ValueSize, text.len()) {
                driver.check_whole(fast, &text, node, &NoNamespaces);
                return Ok(());
            }
        }
        let tag =
            StartTag { is_absent: node.value.kind() == JsonKind::Null, ..start_tag(element, node) };
        driver.start(tag, &mut JsonAttributes { reader, members: None, node })?;
        match node.value.kind() {
            JsonKind::Null => null_value(driver, element, node)?,
            _ => {
                let text = reader.text_of(node.value, &driver.plan().values)?;
                present_value(driver, ElementValue::Text(&text), node)?;
            }
        }
        driver.end(node, node, &NoNamespaces);
        Ok(())
    }

    /// A literal key that is repeated is checked each time.
    #[inline]
    fn object_value(
        &mut self,
        element: KeyElement,
        members: &ObjectMembers<'t>,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        let driver = &mut self.driver;
        if members.is_reference() {
            return driver.value(ElementValue::Absent, node, &NoNamespaces);
        } else if !members.has.value {
            let value =
                if members.has.children { ElementValue::Elements } else { ElementValue::Text("") };
            return present_value(driver, value, node);
        }
        members.each(&mut self.reader, |reader, found| {
            if !found.is_value() {
                return Ok(());
            }
            let (node, of) = (node.showing(found.member.value), driver.plan().type_id);
            reader.each_value(&node, of, &mut |reader, node| match node.value.kind() {
                JsonKind::Null => null_value(driver, element, node),
                _ => {
                    let text = reader.text_of(node.value, &driver.plan().values)?;
                    present_value(driver, ElementValue::Text(&text), node)
                }
            })
        })
    }

    #[inline]
    fn children(
        &mut self,
        members: &ObjectMembers<'t>,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        members.each(self, |walk, found| {
            let inner = node.member(found.member.key, found.member.value);
            match (&*found.key, found.role) {
                (KeyMeaning::Keyword(Keyword::Nodes), _) => walk.object_without_key(&inner),
                (
                    KeyMeaning::Name(name),
                    Some(role @ (KeyRole::Element(_) | KeyRole::Undeclared)),
                ) => walk.child(name, role, &inner),
                _ => Ok(()),
            }
        })
    }

    /// The first type in `@type` that may replace the declared one, or else the first of all.
    /// `node` shows the value of `@type`.
    #[cold]
    fn choose_type(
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
        let mut unusable = None;
        for written in json.items(node.value).chain(is_single.then_some(node.value)) {
            let named = self.named_type(written);
            // A typed literal names the built-in type that the declared one is derived from.
            let is_builtin_base = |named: TypeId| {
                schema.type_definition(named).defined_at.is_none()
                    && schema.is_valid_xsi_type(declared, named)
            };
            if named.is_some_and(is_builtin_base) {
                return None;
            }
            if named.is_some_and(|named| self.driver.may_substitute(element.assigned, named)) {
                return Some(ChosenType { written, named });
            }
            unusable.get_or_insert(ChosenType { written, named });
        }
        unusable
    }

    fn named_type(&mut self, written: JsonToken<'t>) -> Option<TypeId> {
        match &*self.reader.meaning(written) {
            KeyMeaning::Name(name) => self.driver.bound.schema.globals(name.id?).type_id,
            KeyMeaning::Keyword(_) => None,
        }
    }
}

#[inline]
fn start_tag(element: KeyElement, node: &dyn MessageNode) -> StartTag<'_> {
    StartTag {
        written_name: None,
        name: element.name,
        matched: ParticleMatch { assigned: element.assigned, outcome: MatchOutcome::Allowed },
        named_type: None,
        nil: None,
        is_absent: false,
        on_record: element.on_record,
        node,
        namespaces: &NoNamespaces,
    }
}

#[inline]
fn present_value(
    driver: &mut ElementDriver<'_, '_>,
    value: ElementValue<'_>,
    node: &dyn MessageNode,
) -> Result<(), Fault> {
    if let Some(binding) = driver.plan().unreached {
        driver.warn_of_unreached_type(binding, node);
    }
    driver.value(value, node, &NoNamespaces)
}

/// `null` stands for a nilled element.
fn null_value(
    driver: &mut ElementDriver<'_, '_>,
    element: KeyElement,
    node: &dyn MessageNode,
) -> Result<(), Fault> {
    if let Assigned::Declared(id) = element.assigned {
        let declaration = driver.bound.schema.element(id);
        if let TypeChecker::SimpleTypes(_) = driver.types {
            SimpleTypeValidator::check_null(
                declaration,
                &mut NodeContext::without_namespaces(driver.sink(), node),
            );
        } else if !declaration.is_nillable && !driver.plan().bindings.is_empty() {
            driver.sink().report(node, not_nillable(node.name()));
        }
    }
    driver.value(ElementValue::Absent, node, &NoNamespaces)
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
