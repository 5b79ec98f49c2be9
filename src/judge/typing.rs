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

pub(crate) enum PlanRef<'a> {
    Shared(&'a Plan),
    Retyped(Rc<Plan>),
}

impl Deref for PlanRef<'_> {
    type Target = Plan;

    #[inline]
    fn deref(&self) -> &Plan {
        match self {
            Self::Shared(plan) => plan,
            Self::Retyped(plan) => plan,
        }
    }
}

#[derive(Default)]
pub(crate) struct Retyper {
    plans: HashMap<(ElementId, TypeId), Rc<Plan>>,
}

impl Retyper {
    /// The plan under the type that is `written`, which is `named` if the schema has it. `None`
    /// if the element is to be judged by its declared type.
    #[inline(never)]
    pub fn retype<'a>(
        &mut self,
        assigned: Assigned,
        named: Option<TypeId>,
        written: &str,
        judge: &mut Judge<'a>,
        node: &dyn Node,
    ) -> Option<PlanRef<'a>> {
        let bound = judge.bound();
        let problem = match (named, assigned) {
            // Without a schema there are no bindings to miss.
            (None, _) if !bound.has_documents() => return None,
            (None, _) => "which the schema does not define",
            (Some(named), Assigned::Declared(id))
                if !bound.schema.may_stand_for(named, bound.schema.element(id).type_id) =>
            {
                "which is not derived from the declared type"
            }
            (Some(named), Assigned::Declared(id)) => {
                if self.plans.len() >= KEPT_PLANS {
                    self.plans.clear();
                }
                let plan = self
                    .plans
                    .entry((id, named))
                    .or_insert_with(|| Rc::new(bound.retyped_plan(id, named)));
                if plan.drops_binding {
                    judge.report(node, dropped_binding(written));
                }
                return Some(PlanRef::Retyped(Rc::clone(plan)));
            }
            (Some(named), _) => return Some(PlanRef::Shared(bound.type_plan(named))),
        };
        let message = format!("xsi:type names {}, {problem}", quote(written));
        judge.report(
            node,
            Remark::new(Rule::UnknownType, message, "the element is judged by its declared type"),
        );
        None
    }
}

fn dropped_binding(written: &str) -> Remark {
    let message = format!(
        "xsi:type names {}, which the binding of the declared union does not reach",
        quote(written)
    );
    let help = "the value goes unchecked; leave xsi:type out, or bind the member too";
    Remark::new(Rule::UnreachedType, message, help)
}
