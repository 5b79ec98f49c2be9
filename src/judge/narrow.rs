//! Bindings that hold only within certain elements, as `Parent/Child` asks.

use std::rc::Rc;

use super::typing::PlanRef;
use crate::binding::{BindingId, BoundSchema, Plan};
use crate::niem::is_augmentation;

/// The open elements around a node.
#[derive(Clone, Copy)]
pub(crate) struct Ancestry<'p> {
    /// The plan of the parent for 0, of its parent for 1, and so on.
    pub above: &'p dyn Fn(usize) -> Option<&'p Plan>,
    /// NIEM 6 JSON leaves augmentation elements out (NDR 14.2.11).
    pub may_omit_augmentations: bool,
}

impl Ancestry<'_> {
    /// Whether a node here is at the end of the binding's path.
    pub(super) fn admits(self, binding: BindingId, bound: &BoundSchema) -> bool {
        let mut level = 0;
        for step in bound.declared(binding).within.iter().rev() {
            if (self.above)(level)
                .is_some_and(|plan| step.id.is_some_and(|name| plan.group.contains(&name)))
            {
                level += 1;
            } else if !(self.may_omit_augmentations && is_augmentation(&step.expanded.local)) {
                return false;
            }
        }
        true
    }

    /// The plan of an element here, with those of its narrowed bindings that hold.
    #[inline(never)]
    pub fn narrow<'a>(self, plan: PlanRef<'a>, bound: &BoundSchema) -> PlanRef<'a> {
        let holding: Vec<_> =
            plan.narrowed.iter().copied().filter(|&id| self.admits(id, bound)).collect();
        if holding.is_empty() {
            return plan;
        }
        let mut own = Plan::clone(&plan);
        own.has_simple_binding |= holding.iter().any(|&id| !bound.declared(id).is_complex());
        own.has_complex_binding |= holding.iter().any(|&id| bound.declared(id).is_complex());
        own.bindings.extend(holding);
        PlanRef::Own(Rc::new(own))
    }
}
