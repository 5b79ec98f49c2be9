//! The attributes of the element that has just started.

use super::start::with_ancestors;
use super::warnings::undeclared_attribute;
use super::{ElementDriver, TypeChecker};
use crate::binding_check::report_lookalike;
use crate::finding::Fault;
use crate::schema::{Assigned, AttributeId};
use crate::sink::MessageNode;
use crate::structure::{NamespaceContext, NodeContext};
use crate::xml::{Name, NameId};

/// One attribute, as a message writes it.
#[derive(Clone, Copy)]
pub(crate) struct MessageAttribute<'t> {
    pub name: Name<'t>,
    pub value: &'t str,
    /// True for SOAP's own attributes on a root, such as `mustUnderstand`, which no type declares.
    pub belongs_to_envelope: bool,
    pub node: &'t dyn MessageNode,
}

/// The attributes of one element, in either syntax.
pub(crate) trait AttributeSource {
    fn each(
        &mut self,
        take: impl FnMut(MessageAttribute<'_>) -> Result<(), Fault>,
    ) -> Result<(), Fault>;

    /// Unless the element has the attribute `name`, calls `take` with the node of its default.
    fn if_absent(&mut self, name: NameId, take: impl FnOnce(&dyn MessageNode));
}

impl ElementDriver<'_, '_> {
    #[inline(always)]
    pub(super) fn check_attributes(
        &mut self,
        attributes: &mut impl AttributeSource,
        element: &dyn MessageNode,
        namespaces: &dyn NamespaceContext,
    ) -> Result<(), Fault> {
        attributes.each(|attribute| self.check_attribute(attribute, namespaces))?;
        if let TypeChecker::Structure(structure) = &mut self.types {
            structure.end_attributes(&mut NodeContext::new(
                &mut self.message.sink,
                element,
                namespaces,
            ));
        }
        if !self.plan().defaults.is_empty() {
            self.apply_defaults(attributes);
        }
        if !self.cli.bindings().lacks_list() {
            return Ok(());
        }
        attributes.each(|attribute| {
            if let Some(finding) = self.cli.missing_identifier(attribute.name) {
                self.message.sink.report(attribute.node, finding);
            }
            Ok(())
        })
    }

    #[inline]
    fn check_attribute(
        &mut self,
        attribute: MessageAttribute<'_>,
        namespaces: &dyn NamespaceContext,
    ) -> Result<(), Fault> {
        let MessageAttribute { name, value, node, belongs_to_envelope } = attribute;
        self.message.chooser.note_namespace(name.namespace_id);
        if let TypeChecker::Structure(structure) = &mut self.types
            && !belongs_to_envelope
        {
            structure.attribute(
                name,
                value,
                &mut NodeContext::new(&mut self.message.sink, node, namespaces),
            );
        }
        match (self.bound.known_namespaces.cli_version(name.namespace_id), self.stack.last()) {
            (Some(version), Some(element)) => {
                self.check_value_size(value, node)?;
                if let Some(finding) = self.cli.read(version, name, value, &element.plan) {
                    self.message.sink.report(node, finding);
                }
            }
            _ => report_lookalike(name, node, &mut self.message.sink),
        }
        let is_skipped = self.stack.last().is_some_and(|open| open.assigned == Assigned::Skipped);
        let needs_declaration =
            self.bound.has_coded_attributes || matches!(self.types, TypeChecker::SimpleTypes(_));
        if is_skipped || !needs_declaration {
            return Ok(());
        }
        let (schema, owner) = (&self.bound.schema, self.plan().type_id);
        let id = schema.names.find_written(name);
        if let Some(id) = id.and_then(|id| schema.attributes_of(owner).declaration(id, schema)) {
            return self.check_attribute_value(id, attribute, namespaces);
        }
        if let Some(finding) = undeclared_attribute(name, owner, self.bound) {
            self.message.sink.report(node, finding);
        }
        Ok(())
    }

    /// Checks a declared attribute against its bindings (Rules 4-11 and 4-13), and then its type.
    pub fn check_attribute_value(
        &mut self,
        id: AttributeId,
        MessageAttribute { value, node, .. }: MessageAttribute<'_>,
        namespaces: &dyn NamespaceContext,
    ) -> Result<(), Fault> {
        let (schema, plan) = (&self.bound.schema, self.bound.attribute_plan(id));
        if let Some(binding) = plan.unreached {
            self.warn_of_unreached_type(binding, node);
        }
        if plan.may_be_bound() {
            self.check_value_size(value, node)?;
            let (checker, sink) = (&mut self.message.bindings, &mut self.message.sink);
            with_ancestors(&self.stack, self.syntax, |ancestors| {
                checker.check_attribute(plan, value, ancestors, node, sink);
            });
        }
        if self.types.checks_value(plan.is_enumerated) {
            let declaration = schema.attribute(id);
            let used = schema.attributes_of(self.plan().type_id).named(declaration.name);
            let constraint =
                used.map_or(&declaration.value_constraint, |used| &used.value_constraint).as_ref();
            let context = &mut NodeContext::new(&mut self.message.sink, node, namespaces);
            self.types.check_value(value, declaration.type_id, constraint, context);
        }
        Ok(())
    }

    /// Applies the default and fixed values of the attributes that the element lacks.
    #[inline(never)]
    fn apply_defaults(&mut self, attributes: &mut impl AttributeSource) {
        let Some(element) = self.stack.last() else { return };
        let (checker, sink) = (&mut self.message.bindings, &mut self.message.sink);
        for default in &element.plan.defaults {
            let (plan, text) = (
                self.bound.attribute_plan(default.attribute),
                &default.value_constraint.value.text,
            );
            attributes.if_absent(default.name, |node| {
                with_ancestors(&self.stack, self.syntax, |ancestors| {
                    checker.check_attribute(plan, text, ancestors, node, sink);
                });
            });
        }
        self.cli.apply_defaults(&element.plan);
    }
}
