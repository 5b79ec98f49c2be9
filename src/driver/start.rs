//! The start of an element: its type is settled, and its start tag is checked.

use super::attributes::AttributeSource;
use super::substitution::unknown_type;
use super::{ElementDriver, MessageSyntax, StackEntry, TypeChecker};
use crate::binding::ElementPlan;
use crate::binding_check::{Ancestors, PlanRef};
use crate::finding::Fault;
use crate::niem::is_augmentation;
use crate::schema::{Assigned, ContentKind, ContentState, ParticleMatch, TypeId};
use crate::sink::MessageNode;
use crate::structure::{
    AlreadyReported, ElementStart, NamespaceContext, NodeContext, SimpleTypeValidator, XsiType,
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
        let StartTag { name, node, namespaces, is_absent, .. } = tag;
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
        self.push(name, assigned, plan, is_absent);
        self.check_attributes(attributes, node, namespaces)?;
        Ok(already_reported)
    }

    #[inline(always)]
    pub(super) fn push(
        &mut self,
        name: Option<NameId>,
        assigned: Assigned,
        plan: PlanRef<'a>,
        is_absent: bool,
    ) {
        self.cli.start_element();
        let (slots, children) = (self.slots.open(&plan, self.bound), ContentState::default());
        self.stack.push(StackEntry { name, assigned, plan, children, slots, is_absent });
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
        self.message.sink.report(node, unknown_type(self.syntax, text, named));
    }

    /// Opens slots for the augmentations of the innermost element. In JSON, an augmentation's
    /// children may stand in the object that it augments (NDR 14.2.11).
    #[inline]
    pub fn imply_augmentations(&mut self) {
        let (bound, schema) = (self.bound, &self.bound.schema);
        let Some(open) = self.stack.last_mut() else { return };
        let of = open.plan.type_id;
        let plans = self.augmentations.entry(of).or_insert_with(|| {
            if schema.content_summary(of).content == ContentKind::Simple {
                return Vec::new();
            }
            (schema.children(of).names().into_iter())
                .filter(|&name| is_augmentation(schema.names.local(name)))
                .filter_map(|name| Some(bound.element_plan(schema.globals(name).element?)))
                .filter(|plan| plan.has_complex_binding)
                .collect()
        });
        for plan in plans {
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
