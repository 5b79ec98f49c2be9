//! Puts the elements and attributes that no check reaches on the record of unchecked content.

use super::warnings::code_with_children;
use super::{ElementDriver, MessageState, MessageSyntax, StackEntry, TypeChecker};
use crate::binding::{BoundSchema, ElementPlan};
use crate::finding::UncheckedReason;
use crate::niem::is_augmentation;
use crate::schema::{Assigned, AttributeId, Component, ContentKind, GlobalKind, Schema};
use crate::sink::{Gap, GapName, MessageNode, NameKind};
use crate::xml::{ExpandedName, NameId};

/// Whether an element is on the record with all that it holds, itself or through an ancestor.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum OnRecord {
    #[default]
    No,
    AsUndeclared,
    AsPayload,
}

/// An element or attribute whose value may have gone unchecked.
#[derive(Clone, Copy)]
pub(super) struct ValueOwner<'o, 'a> {
    pub declaration: OwnerDeclaration<'o>,
    pub bound: &'a BoundSchema,
    pub syntax: MessageSyntax,
    /// The open elements around it.
    pub ancestors: &'o [StackEntry<'a>],
    pub node: &'o dyn MessageNode,
}

/// What the schema knows of a [`ValueOwner`].
#[derive(Clone, Copy)]
pub(super) enum OwnerDeclaration<'o> {
    Element(Assigned, &'o ElementPlan),
    Attribute(AttributeId),
}

impl ElementDriver<'_, '_> {
    /// How the innermost open element is on the record.
    #[inline]
    pub fn on_record(&self) -> OnRecord {
        self.stack.last().map_or(OnRecord::No, |open| open.on_record)
    }

    /// Records a child that has no declaration, unless an ancestor stands for it.
    #[inline(never)]
    pub fn pass_over_undeclared(&mut self, name: GapName<'_>, node: &dyn MessageNode) -> OnRecord {
        // Without any schema, the root is recorded, and the codes under it are still listed by name.
        let has_schema = self.bound.has_documents();
        if self.on_record() == OnRecord::No && (has_schema || self.is_at_top()) {
            self.sink().pass_over(Gap::new(UncheckedReason::Undeclared, name), node);
        }
        if has_schema { OnRecord::AsUndeclared } else { OnRecord::No }
    }
}

impl MessageState<'_> {
    /// Records the value of `owner` for each reason for which a binding has just been skipped.
    #[inline]
    pub(super) fn record_skipped(&mut self, owner: ValueOwner<'_, '_>, value: Option<&str>) {
        while let Some(&reason) = self.bindings.skipped.last() {
            self.record_value(reason, owner, value);
            self.bindings.skipped.pop();
        }
    }

    /// Records an element that is named or typed as a code, and that has child elements.
    #[inline(never)]
    pub(super) fn record_code_with_children(
        &mut self,
        owner: ValueOwner<'_, '_>,
        types: &TypeChecker<'_>,
    ) {
        let OwnerDeclaration::Element(assigned, plan) = owner.declaration else { return };
        match owner.bound.schema.content_summary(plan.type_id).content {
            // `structure` reports the child.
            ContentKind::Simple if matches!(types, TypeChecker::Structure(_)) => {}
            ContentKind::Simple => self.sink.pass_over(code_with_children(), owner.node),
            ContentKind::Mixed if assigned != Assigned::Undeclared => {
                self.record_value(UncheckedReason::NoList, owner, None);
            }
            _ => {}
        }
    }

    #[inline(never)]
    pub(super) fn record_value(
        &mut self,
        reason: UncheckedReason,
        owner: ValueOwner<'_, '_>,
        value: Option<&str>,
    ) {
        let mut allowed = self.set.allowances.components.iter();
        let has_allowed_component = allowed.any(|component| {
            owner.is(component.kind, &component.name) && owner.is_inside(&component.ancestors)
        });
        let is_bound = !self.bindings.skipped.is_empty();
        let gap = Gap { value, has_allowed_component, is_bound, ..Gap::new(reason, owner.name()) };
        self.sink.pass_over(gap, owner.node);
    }
}

impl<'o, 'a: 'o> ValueOwner<'o, 'a> {
    fn name(self) -> GapName<'o> {
        let schema = &self.bound.schema;
        let (kind, name) = match self.declaration {
            OwnerDeclaration::Element(Assigned::Declared(id), _) => {
                let element = schema.element(id);
                (
                    if element.is_global { NameKind::GlobalElement } else { NameKind::Element },
                    element.name,
                )
            }
            OwnerDeclaration::Element(..) => return GapName::text(self.node.name()),
            OwnerDeclaration::Attribute(id) => {
                let name = schema.attribute(id).name;
                let is_global = schema.globals(name).attribute == Some(id);
                (if is_global { NameKind::GlobalAttribute } else { NameKind::Attribute }, name)
            }
        };
        GapName { kind, namespace: schema.names.namespace(name), local: schema.names.local(name) }
    }

    /// Whether a binding on the global component of this kind and name would reach the node.
    fn is(self, kind: GlobalKind, name: &ExpandedName) -> bool {
        let schema = &self.bound.schema;
        let type_id = match (kind, self.declaration) {
            (GlobalKind::Element, OwnerDeclaration::Element(_, plan)) => {
                return has_name(plan, name, schema);
            }
            (GlobalKind::Attribute, OwnerDeclaration::Attribute(id)) => {
                return is_name(schema.attribute(id).name, name, schema);
            }
            (GlobalKind::Type, OwnerDeclaration::Element(_, plan)) => plan.type_id,
            (GlobalKind::Type, OwnerDeclaration::Attribute(id)) => schema.attribute(id).type_id,
            _ => return false,
        };
        let mut names =
            schema.base_chain(type_id).filter_map(|id| schema.name_of(Component::Type(id)));
        names.any(|id| is_name(id, name, schema))
    }

    /// Whether the node's ancestors end as `path` does.
    fn is_inside(self, path: &[ExpandedName]) -> bool {
        let mut ancestors = self.ancestors.iter().rev().peekable();
        path.iter().rev().all(|step| {
            ancestors.next_if(|open| has_name(&open.plan, step, &self.bound.schema)).is_some()
                || (self.syntax == MessageSyntax::Json && is_augmentation(&step.local))
        })
    }
}

/// Whether an element has this name, or is in the substitution group of this name.
fn has_name(plan: &ElementPlan, name: &ExpandedName, schema: &Schema) -> bool {
    plan.substitution_names.iter().any(|&id| is_name(id, name, schema))
}

fn is_name(id: NameId, name: &ExpandedName, schema: &Schema) -> bool {
    schema.names.local(id) == name.local && schema.names.namespace(id) == name.namespace
}
