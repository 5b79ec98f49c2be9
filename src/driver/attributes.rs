//! The attributes of the element that has just started.

use super::start::with_ancestors;
use super::unchecked::{OwnerDeclaration, ValueOwner};
use super::warnings::undeclared_attribute;
use super::{ElementDriver, MessageState, OnRecord, RootRole, TypeChecker};
use crate::binding::AttributePlan;
use crate::binding_check::report_lookalike;
use crate::finding::{Fault, UncheckedReason};
use crate::niem::is_code_name;
use crate::schema::{Assigned, AttributeId, ProcessContents};
use crate::sink::{Gap, GapName, MessageNode, NameKind};
use crate::structure::{NamespaceContext, NodeContext};
use crate::xml::{Name, NameId, XSI};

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
        let is_skipped = self.stack.last().is_some_and(|open| open.assigned == Assigned::Skipped);
        if !is_skipped {
            self.note_attribute_namespace(name);
        }
        if self.role == RootRole::Auxiliary && self.needs_absent_schema(attribute) {
            let gap =
                GapName { kind: NameKind::Attribute, namespace: name.namespace, local: name.local };
            self.message.sink.pass_over(Gap::new(UncheckedReason::Undeclared, gap), node);
        } else if let TypeChecker::Structure(structure) = &mut self.types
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
        let needs_declaration = self.bound.has_coded_attributes
            || is_code_name(name.local)
            || matches!(self.types, TypeChecker::SimpleTypes(_));
        if is_skipped || !needs_declaration {
            return Ok(());
        }
        let (schema, owner) = (&self.bound.schema, self.plan().type_id);
        let id = schema.names.find_written(name);
        match id.and_then(|id| schema.attributes_of(owner).declaration(id, schema)) {
            Some(id) => return self.check_attribute_value(id, attribute, namespaces),
            None => self.pass_over_attribute(id, attribute),
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn note_attribute_namespace(&mut self, name: Name<'_>) {
        // An unqualified attribute is declared by its element's schema.
        if !name.namespace.is_empty() {
            self.message.chooser.note_namespace(name.namespace_id);
        }
    }

    /// Whether a strict wildcard in a SOAP header takes the attribute, and finds no schema for it.
    #[cold]
    fn needs_absent_schema(&self, attribute: MessageAttribute<'_>) -> bool {
        let (schema, name) = (&self.bound.schema, attribute.name);
        let allowed = schema.attributes_of(self.plan().type_id);
        !attribute.belongs_to_envelope
            && name.namespace != XSI
            && allowed.wildcard_for(name.namespace) == Some(ProcessContents::Strict)
            && schema.names.find_written(name).and_then(|id| allowed.named(id)).is_none()
            && self.is_foreign_to_header(name.namespace)
    }

    /// Records an attribute that its element's type gives no declaration, if it may hold a code.
    #[inline(never)]
    fn pass_over_attribute(&mut self, id: Option<NameId>, attribute: MessageAttribute<'_>) {
        let (MessageAttribute { name, value, node, .. }, bound) = (attribute, self.bound);
        let global = id.and_then(|id| bound.schema.globals(id).attribute);
        let is_coded = |plan: &AttributePlan| plan.may_be_bound() || plan.is_enumerated;
        let mut is_meant_to_be_checked =
            global.is_some_and(|id| is_coded(bound.attribute_plan(id)));
        if let Some(finding) = undeclared_attribute(name, self.plan().type_id, bound) {
            self.message.sink.report(node, finding);
            is_meant_to_be_checked = true;
        }
        let reason = match self.on_record() {
            OnRecord::No if is_meant_to_be_checked => UncheckedReason::Undeclared,
            OnRecord::No if is_code_name(name.local) => UncheckedReason::NoList,
            _ => return,
        };
        let name =
            GapName { kind: NameKind::Attribute, namespace: name.namespace, local: name.local };
        self.message.sink.pass_over(Gap::new(reason, name).with_value(value), node);
    }

    /// Checks a declared attribute against its bindings (Rules 4-11 and 4-13), and then its type.
    pub fn check_attribute_value(
        &mut self,
        id: AttributeId,
        MessageAttribute { name, value, node, .. }: MessageAttribute<'_>,
        namespaces: &dyn NamespaceContext,
    ) -> Result<(), Fault> {
        let (schema, plan) = (&self.bound.schema, self.bound.attribute_plan(id));
        if let Some(binding) = plan.member_type_binding {
            self.warn_of_unreached_type(binding, node);
        }
        self.record_missing_type(schema.attribute(id).type_id, node);
        let (bound, syntax, bindings_before) =
            (self.bound, self.syntax, self.message.sink.document.bindings);
        let declaration = OwnerDeclaration::Attribute(id);
        let owner = ValueOwner { declaration, bound, syntax, ancestors: &self.stack, node };
        if plan.may_be_bound() {
            self.check_value_size(value, node)?;
            self.message.check_attribute_bindings(plan, value, owner);
        }
        if is_code_name(name.local)
            && !plan.is_enumerated
            && self.message.sink.document.bindings == bindings_before
            && self.on_record() == OnRecord::No
        {
            self.message.record_value(UncheckedReason::NoList, owner, Some(value));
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
        let (bound, syntax, ancestors) = (self.bound, self.syntax, &self.stack);
        for default in &element.plan.defaults {
            let (plan, text) =
                (bound.attribute_plan(default.attribute), &default.value_constraint.value.text);
            let declaration = OwnerDeclaration::Attribute(default.attribute);
            attributes.if_absent(default.name, |node| {
                let owner = ValueOwner { declaration, bound, syntax, ancestors, node };
                self.message.check_attribute_bindings(plan, text, owner);
            });
        }
        self.cli.apply_defaults(&element.plan);
    }
}

impl MessageState<'_> {
    fn check_attribute_bindings(
        &mut self,
        plan: &AttributePlan,
        text: &str,
        owner: ValueOwner<'_, '_>,
    ) {
        with_ancestors(owner.ancestors, owner.syntax, |ancestors| {
            self.bindings.check_attribute(plan, text, ancestors, owner.node, &mut self.sink);
        });
        self.record_skipped(owner, Some(text));
    }
}

/// For an element whose attributes are judged elsewhere.
pub(crate) struct NoAttributes;

impl AttributeSource for NoAttributes {
    fn each(
        &mut self,
        _: impl FnMut(MessageAttribute<'_>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        Ok(())
    }

    fn if_absent(&mut self, _: NameId, _: impl FnOnce(&dyn MessageNode)) {}
}
