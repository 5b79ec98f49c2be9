//! One occurrence of an element, written as an object or as its value alone.

use super::attributes::JsonAttributes;
use super::constructs::UnappliedConstruct;
use super::join::Join;
use super::key_role::{KeyElement, KeyRole};
use super::keys::KeyMeaning;
use super::members::ObjectMembers;
use super::node::JsonNode;
use super::types::ChosenType;
use super::walk::JsonWalk;
use crate::driver::{
    ElementDriver, ElementValue, FastElement, NamedType, OnRecord, StartTag, TextNeed, TypeChecker,
    not_nillable,
};
use crate::finding::Fault;
use crate::json::{JsonKind, MapKeys};
use crate::schema::{Assigned, FastContent, MatchOutcome, ParticleMatch};
use crate::sink::MessageNode;
use crate::source::Limit;
use crate::structure::{NoNamespaces, NodeContext, SimpleTypeValidator, XsiType};

impl<'a, 't> JsonWalk<'_, 'a, 't> {
    pub fn object(&mut self, element: KeyElement, node: &JsonNode<'_, 't>) -> Result<(), Fault> {
        let mark = self.reader.scope.mark();
        let mut members = ObjectMembers::new(node.value);
        self.enter(element, &mut members, node)?;
        match members.wrapped_items() {
            Some(items) => self.occurrences(element, &node.wrapped(items.key, items.value))?,
            None => match self.fast_object(element, &members, node) {
                Some(fast) => self.element_on_fast_path(fast, &members, node)?,
                None => self.element(element, &mut members, node)?,
            },
        }
        self.reader.scope.leave(mark);
        Ok(())
    }

    /// `None` unless the object has nothing but children, and its element takes the fast path.
    #[inline(always)]
    fn fast_object(
        &self,
        element: KeyElement,
        members: &ObjectMembers<'t>,
        node: &JsonNode<'_, 't>,
    ) -> Option<FastElement<'a>> {
        let Assigned::Declared(id) = element.assigned else { return None };
        if !members.are_only_children() || node.form.is_some() || element.on_record != OnRecord::No
        {
            return None;
        }
        self.driver.fast_path(id, element.name).filter(|fast| fast.content == FastContent::Elements)
    }

    /// What is left of [`element`](Self::element) for such an object.
    #[inline(always)]
    fn element_on_fast_path(
        &mut self,
        element: FastElement<'a>,
        members: &ObjectMembers<'t>,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        self.driver.start_fast(element);
        self.driver.imply_augmentations();
        if self.driver.text_need() != TextNeed::NotNeeded {
            self.driver.value(ElementValue::Elements, node, &NoNamespaces)?;
        }
        self.children(members, node)?;
        if !self.driver.end_fast() {
            self.driver.end(node, node, &NoNamespaces);
        }
        self.reader.unapplied.record(node, self.driver.sink());
        Ok(())
    }

    /// Applies the contexts of an object, apart from those of its types, and reads its members.
    #[inline]
    pub fn enter(
        &mut self,
        element: KeyElement,
        members: &mut ObjectMembers<'t>,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        let declared = self.driver.declared_plan(element.assigned).type_id;
        members.read(declared, &mut self.reader);
        if members.has.context || self.reader.scope.is_scoped_at(node) {
            self.reader.scope.enter(node, self.driver.sink())?;
            members.read(declared, &mut self.reader);
        }
        self.reader.scope.check_work(node.start)
    }

    /// An element whose object has been entered. The contexts of its types stay in force.
    #[inline]
    pub fn element(
        &mut self,
        element: KeyElement,
        members: &mut ObjectMembers<'t>,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        if members.written_type.is_some_and(|written| written.text() == "@json") {
            return self.pass_over_value(UnappliedConstruct::JsonLiteral, element, node);
        }
        self.start(element, members, node)?;
        let join = match members.id {
            Some(id) => self.join(id, members, node)?,
            None => Join::Alone,
        };
        self.object_value(element, members, &join, node)?;
        if members.has.children || members.has.nodes {
            self.children(members, node)?;
        }
        let in_map = node.form.and_then(|form| form.in_map);
        let is_graph = members.are_only_nodes() && self.driver.has_slots();
        if is_graph {
            UnappliedConstruct::Graph.record(node, self.driver.sink());
        }
        if is_graph
            || members.has.separate_nest
            || in_map.is_some_and(|keys| keys != MapKeys::Labels)
        {
            self.driver.skip_incomplete_bindings();
        }
        match join {
            Join::Alone => self.driver.end(node, node, &NoNamespaces),
            join => self.end_joined(join, element, members, node)?,
        }
        members.unapplied.record(node, self.driver.sink());
        self.reader.unapplied.record(node, self.driver.sink());
        Ok(())
    }

    #[inline]
    fn start(
        &mut self,
        element: KeyElement,
        members: &mut ObjectMembers<'t>,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        let type_node = node.showing(members.written_type.unwrap_or(node.value));
        let mut chosen = None;
        if members.written_type.is_some() {
            chosen = self.choose_type(element, members, &type_node);
            self.reader.scope.enter_types(node, self.driver.sink())?;
            let owner = (chosen.and_then(|chosen| chosen.named))
                .filter(|&named| self.driver.may_substitute(element.assigned, named))
                .unwrap_or(self.driver.declared_plan(element.assigned).type_id);
            members.read(owner, &mut self.reader);
        }
        if members.id.is_some() && self.driver.waits_for(element.name, element.assigned) {
            self.supply_identified(element, members, node)?;
        }
        let text = chosen.map(|chosen| chosen.written.text()).unwrap_or_default();
        let named_type = chosen.map(|ChosenType { named, .. }| NamedType {
            written: XsiType { text: &text, namespace: None, named },
            node: &type_node,
        });
        let tag =
            StartTag { named_type, is_absent: members.is_reference(), ..start_tag(element, node) };
        let (reader, driver) = (&mut self.reader, &mut self.driver);
        driver.start(tag, &mut JsonAttributes { reader, members: Some(members), node })?;
        driver.imply_augmentations();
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
            && fast.content != FastContent::Elements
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

    #[inline]
    fn object_value(
        &mut self,
        element: KeyElement,
        members: &ObjectMembers<'t>,
        join: &Join<'t>,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        let is_judged = matches!(join, Join::Judged) && !self.driver.is_awaited();
        if members.has.value && !is_judged {
            return self.values(element, members, node);
        }
        if members.is_reference() || members.has.separate_nest || !matches!(join, Join::Alone) {
            return self.driver.value(ElementValue::Absent, node, &NoNamespaces);
        }

        let value =
            if members.has.children { ElementValue::Elements } else { ElementValue::Text("") };
        present_value(&mut self.driver, value, node)
    }

    /// Checks each value that an object has for the innermost element, however often its key stands.
    #[inline]
    pub fn values(
        &mut self,
        element: KeyElement,
        members: &ObjectMembers<'t>,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        let (driver, mut is_repeated) = (&mut self.driver, false);
        members.each(&mut self.reader, node, &mut |reader, found, _| {
            if !found.is_value() {
                return Ok(());
            }
            if std::mem::replace(&mut is_repeated, true) && driver.repeat_value() {
                reader.unapplied.add(UnappliedConstruct::RepeatedKey);
            }
            let (node, of) = (node.showing(found.member.value), driver.plan().type_id);
            if let KeyMeaning::Name(name) = &*found.key
                && let Some(term) = &name.term
            {
                term.unapplied(of).for_each(|construct| reader.unapplied.add(construct));
            }
            reader.each_value(found.member.key, &node, of, &mut |reader, node| match node
                .value
                .kind()
            {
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
        self.reader.unapplied.record(node, self.driver.sink());
        members.each(self, node, &mut |walk, found, holder| {
            let inner = holder.member(found.member.key, found.member.value);
            match (&*found.key, found.role) {
                (&KeyMeaning::Keyword(keyword), _) if members.has.nodes => {
                    walk.under_keyword(keyword, holder, &inner)
                }
                (
                    KeyMeaning::Name(name),
                    Some(role @ (KeyRole::Element(_) | KeyRole::Undeclared)),
                ) => walk.child(name, role, &inner),
                _ => Ok(()),
            }
        })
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
    if let Some(binding) = driver.plan().member_type_binding {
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
