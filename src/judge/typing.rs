//! The plan of an element that names its own type, as `xsi:type` does.

use std::ops::Deref;
use std::rc::Rc;

use hashbrown::HashMap;

use super::node::{Node, Remark};
use super::verdict::Judge;
use crate::binding::Plan;
use crate::finding::Rule;
use crate::schema::{Assigned, ElementId, TypeId};
use crate::text::quote;

/// The most pairs of declaration and type whose plans one message keeps.
const KEPT_PLANS: usize = 4096;

#[derive(Clone)]
pub(crate) enum PlanRef<'a> {
    Shared(&'a Plan),
    Own(Rc<Plan>),
}

impl Deref for PlanRef<'_> {
    type Target = Plan;

    #[inline]
    fn deref(&self) -> &Plan {
        match self {
            Self::Shared(plan) => plan,
            Self::Own(plan) => plan,
        }
    }
}

#[derive(Default)]
pub(crate) struct Retyper {
    plans: HashMap<(ElementId, TypeId), Rc<Plan>>,
}

impl Retyper {
    /// The plan under the type that is `named`, and so `written`. `None` if the element is to be
    /// judged by its declared type.
    #[inline(never)]
    pub fn retype<'a>(
        &mut self,
        assigned: Assigned,
        named: TypeId,
        written: &str,
        judge: &mut Judge<'a>,
        node: &dyn Node,
    ) -> Option<PlanRef<'a>> {
        let bound = judge.bound();
        let Assigned::Declared(id) = assigned else {
            return Some(PlanRef::Shared(bound.type_plan(named)));
        };
        if !bound.schema.may_stand_for(named, bound.schema.element(id).type_id) {
            return None;
        }
        if self.plans.len() >= KEPT_PLANS {
            self.plans.clear();
        }
        let plan =
            self.plans.entry((id, named)).or_insert_with(|| Rc::new(bound.retyped_plan(id, named)));
        if plan.drops_binding {
            judge.report(node, dropped_binding(written));
        }
        Some(PlanRef::Own(Rc::clone(plan)))
    }
}

/// The remark on a type that an element names in vain, `by` an attribute or a keyword.
pub(crate) fn unknown_type(by: &str, written: &str, named: Option<TypeId>) -> Remark {
    let problem = match named {
        None => "which the schema does not define",
        Some(_) => "which is not derived from the declared type",
    };
    let message = format!("{by} names {}, {problem}", quote(written));
    Remark::new(Rule::UnknownType, message, "the element is judged by its declared type")
}

fn dropped_binding(written: &str) -> Remark {
    let message = format!(
        "xsi:type names {}, which the binding of the declared union does not reach",
        quote(written)
    );
    let help = "the value goes unchecked; leave xsi:type out, or bind the member too";
    Remark::new(Rule::UnreachedType, message, help)
}
