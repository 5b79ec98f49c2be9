//! Path bindings: those that a site limits to a path, as in `--bind Parent/Child=LIST`.

use std::ops::Deref;
use std::rc::Rc;

use crate::binding::{BindingId, BoundSchema, ElementPlan};
use crate::niem::is_augmentation;

/// An element's plan: the schema's, or one that `xsi:type` or a path binding has changed.
#[derive(Clone)]
pub(crate) enum PlanRef<'a> {
    Shared(&'a ElementPlan),
    Own(Rc<ElementPlan>),
}

impl Deref for PlanRef<'_> {
    type Target = ElementPlan;

    #[inline]
    fn deref(&self) -> &ElementPlan {
        match self {
            Self::Shared(plan) => plan,
            Self::Own(plan) => plan,
        }
    }
}

/// The open elements around a node.
#[derive(Clone, Copy)]
pub(crate) struct Ancestors<'p> {
    /// The plan of the parent for 0, of its parent for 1, and so on.
    pub plan_at: &'p dyn Fn(usize) -> Option<&'p ElementPlan>,
    /// NIEM 6 JSON leaves augmentation elements out (NDR 14.2.11).
    pub may_omit_augmentations: bool,
}

impl Ancestors<'_> {
    /// Whether these elements end as the binding's path does.
    pub(super) fn match_path(self, binding: BindingId, bound: &BoundSchema) -> bool {
        let mut level = 0;
        for step in bound.declaration(binding).ancestors.iter().rev() {
            if (self.plan_at)(level).is_some_and(|plan| {
                step.id.is_some_and(|name| plan.substitution_names.contains(&name))
            }) {
                level += 1;
            } else if !(self.may_omit_augmentations && is_augmentation(&step.expanded.local)) {
                return false;
            }
        }
        true
    }

    /// Adds to a child's plan those of its path bindings whose paths match.
    #[inline(never)]
    pub fn add_path_bindings<'a>(self, plan: PlanRef<'a>, bound: &BoundSchema) -> PlanRef<'a> {
        let matching: Vec<_> =
            plan.path_bindings.iter().copied().filter(|&id| self.match_path(id, bound)).collect();
        if matching.is_empty() {
            return plan;
        }
        let mut own = ElementPlan::clone(&plan);
        own.has_simple_binding |= matching.iter().any(|&id| !bound.declaration(id).is_complex());
        own.has_complex_binding |= matching.iter().any(|&id| bound.declaration(id).is_complex());
        own.bindings.extend(matching);
        PlanRef::Own(Rc::new(own))
    }
}
