//! The start of an element: its type is settled, and its start tag is checked.

use super::attributes::AttributeSource;
use super::substitution::unknown_type;
use super::{ElementDriver, MessageSyntax, OnRecord, StackEntry, TypeChecker};
use crate::binding::ElementPlan;
use crate::binding_check::{Ancestors, PlanRef};
use crate::finding::Fault;
use crate::niem::is_code_name;
use crate::schema::{Assigned, ContentState, MissingComponent, ParticleMatch, TypeId};
use crate::sink::{Gap, MessageNode};
use crate::structure::{
    AlreadyReported, ElementStart, NamespaceContext, NodeContext, SimpleTypeValidator, XsiType,
    missing_component_gap,
};
use crate::xml::{Name, NameId};

/// What a reader has found out about an element that starts.
pub(crate) struct StartTag<'t> {
    /// `None` in JSON, where the structure is not judged.
    pub written_name: Option<Name<'t>>,
    /// `None` if the schema does not know the name.
    pub name: Option<NameId>,
    /// The element's declaration, and whether its parent allows it here.
    pub matched: ParticleMatch<'t>,
    pub named_type: Option<NamedType<'t>>,
    /// The value of `xsi:nil`.
    pub nil: Option<&'t str>,
    /// Whether the element says that it is nil, or a reference to another.
    pub is_absent: bool,
    /// Whether the reader has put the element itself on the record.
    pub on_record: OnRecord,
    pub node: &'t dyn MessageNode,
    pub namespaces: &'t dyn NamespaceContext,
}

/// An `xsi:type` attribute, or a `@type` key.
#[derive(Clone, Copy)]
pub(crate) struct NamedType<'t> {
    pub written: XsiType<'t>,
    pub node: &'t dyn MessageNode,
}

impl<'a> ElementDriver<'_, 'a> {
    /// Opens an element. Returns whether its structure has drawn a finding.
    #[inline(always)]
    pub fn start(
        &mut self,
        tag: StartTag<'_>,
        attributes: &mut impl AttributeSource,
    ) -> Result<AlreadyReported, Fault> {
        let StartTag { name, node, namespaces, is_absent, on_record, .. } = tag;
        let assigned = tag.matched.assigned;
        let named_type = tag.named_type.filter(|_| assigned != Assigned::Skipped);
        let substituted = named_type.and_then(|named| self.substitute_type(assigned, named));
        let unusable_type = named_type.filter(|_| substituted.is_none());
        let mut plan = substituted.unwrap_or_else(|| PlanRef::Shared(self.declared_plan(assigned)));
        if !plan.path_bindings.is_empty() {
            plan = with_ancestors(&self.stack, self.syntax, |all| {
                all.add_path_bindings(plan, self.bound)
            });
        }
        let already_reported = self.check_start_tag(StartTag { named_type, ..tag }, plan.type_id);
        // Without a schema there are no bindings that the type could have brought.
        if let Some(named) = unusable_type
            && already_reported == AlreadyReported::No
            && self.bound.has_documents()
        {
            self.report_unusable_type(assigned, named);
        }
        self.record_missing_type(plan.type_id, node);
        // The type that an alternative selects may have other bindings and other enumerations.
        if let Assigned::Declared(id) = assigned
            && self.bound.schema.element(id).has_type_alternatives
        {
            self.message.sink.pass_over(Gap::construct("xs:alternative of XSD 1.1"), node);
        }
        let needs_list = plan.needs_list
            || (assigned == Assigned::Undeclared
                && !plan.is_enumerated
                && is_code_name(node.name()));
        let element = self.push(name, assigned, plan);
        element.is_absent = is_absent;
        element.on_record = element.on_record.max(on_record);
        element.needs_list = needs_list && element.on_record == OnRecord::No;
        self.check_attributes(attributes, node, namespaces)?;
        Ok(already_reported)
    }

    #[inline(always)]
    pub(super) fn push(
        &mut self,
        name: Option<NameId>,
        assigned: Assigned,
        plan: PlanRef<'a>,
    ) -> &mut StackEntry<'a> {
        self.cli.start_element();
        let (on_record, depth) = (self.on_record(), self.stack.len());
        self.stack.push(StackEntry {
            name,
            assigned,
            children: ContentState::default(),
            slots: self.slots.open(&plan, self.bound),
            is_absent: false,
            on_record,
            needs_list: plan.needs_list && on_record == OnRecord::No,
            plan,
        });
        &mut self.stack[depth]
    }

    /// A type that no schema defines may have had bindings. With `--xsd`, `structure` records it.
    #[inline]
    pub(super) fn record_missing_type(&mut self, of: TypeId, node: &dyn MessageNode) {
        let schema = &self.bound.schema;
        if let TypeChecker::Enumerations(_) = self.types
            && let Some(missing @ MissingComponent::Undeclared(_)) =
                &schema.content_summary(of).missing
        {
            self.message.sink.pass_over(missing_component_gap(missing, schema), node);
        }
    }

    #[inline(always)]
    fn check_start_tag(&mut self, tag: StartTag<'_>, type_id: TypeId) -> AlreadyReported {
        let (TypeChecker::Structure(structure), Some(name)) = (&mut self.types, tag.written_name)
        else {
            return AlreadyReported::No;
        };
        let start = ElementStart {
            name,
            name_id: tag.name,
            matched: tag.matched,
            type_id,
            xsi_type: tag.named_type.map(|named| named.written),
            nil: tag.nil,
            root_remedy: self.root_remedy.as_deref(),
        };
        structure
            .start(start, &mut NodeContext::new(&mut self.message.sink, tag.node, tag.namespaces))
    }

    #[cold]
    fn report_unusable_type(&mut self, assigned: Assigned, named_type: NamedType<'_>) {
        let NamedType { written: XsiType { text, named, .. }, node } = named_type;
        if matches!(self.types, TypeChecker::SimpleTypes(_)) && assigned != Assigned::Undeclared {
            let declared = self.declared_plan(assigned).type_id;
            let context = &mut NodeContext::without_namespaces(&mut self.message.sink, node);
            return SimpleTypeValidator::report_unusable_type(declared, text, named, context);
        }
        self.message
            .sink
            .pass_over(Gap::construct(self.syntax.type_keyword()).with_value(text), node);
        self.message.sink.report(node, unknown_type(self.syntax, text, named));
    }

    /// Opens slots for the augmentations of the innermost element. In JSON, an augmentation's
    /// children may stand in the object that it augments (NDR 14.2.11).
    #[inline]
    pub fn imply_augmentations(&mut self) {
        let (bound, Some(open)) = (self.bound, self.stack.last_mut()) else { return };
        for &id in bound.bound_augmentations(open.plan.type_id) {
            let plan = bound.element_plan(id);
            open.slots = open.slots.through(self.slots.open(plan, bound));
        }
    }
}

/// Calls `then` with the open elements, the innermost first.
#[inline]
pub(super) fn with_ancestors<T>(
    stack: &[StackEntry<'_>],
    syntax: MessageSyntax,
    then: impl FnOnce(Ancestors<'_>) -> T,
) -> T {
    let plan_at = |level| stack.iter().nth_back(level).map(|open| -> &ElementPlan { &open.plan });
    then(Ancestors { plan_at: &plan_at, may_omit_augmentations: syntax == MessageSyntax::Json })
}
