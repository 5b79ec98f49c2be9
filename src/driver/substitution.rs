//! Type substitution: the plan of an element that names its own type, by `xsi:type` or `@type`.

use std::rc::Rc;

use hashbrown::HashMap;

use super::{ElementDriver, MessageSyntax, NamedType};
use crate::binding::ElementPlan;
use crate::binding_check::PlanRef;
use crate::finding::{FindingBuilder, Rule};
use crate::schema::{Assigned, ElementId, TypeId};
use crate::sink::Gap;
use crate::text::quote;

/// The most plans that [`TypeSubstitutions`] keeps.
const KEPT_PLANS: usize = 4096;

/// The plans for the pairs of declaration and named type that a message has used.
#[derive(Default)]
pub(super) struct TypeSubstitutions(HashMap<(ElementId, TypeId), Rc<ElementPlan>>);

impl<'a> ElementDriver<'_, 'a> {
    /// Whether the type `named` may replace the element's declared type.
    pub fn may_substitute(&self, assigned: Assigned, named: TypeId) -> bool {
        let Assigned::Declared(id) = assigned else { return true };
        self.bound.schema.is_valid_xsi_type(named, self.bound.schema.element(id).type_id)
    }

    /// The element's plan under the type that it names. `None` if its declared type stays.
    #[inline(never)]
    pub(super) fn substitute_type(
        &mut self,
        assigned: Assigned,
        NamedType { written, node }: NamedType<'_>,
    ) -> Option<PlanRef<'a>> {
        let named = written.named.filter(|&named| self.may_substitute(assigned, named))?;
        let (bound, plans) = (self.bound, &mut self.substitutions.0);
        let Assigned::Declared(id) = assigned else {
            return Some(PlanRef::Shared(bound.type_plan(named)));
        };
        if plans.len() >= KEPT_PLANS {
            plans.clear();
        }
        let plan =
            plans.entry((id, named)).or_insert_with(|| Rc::new(bound.retyped_plan(id, named)));
        if plan.drops_binding {
            self.message.sink.pass_over(Gap::construct(Rule::UnreachedType.name()), node);
            self.message.sink.report(node, dropped_binding(written.text));
        }
        Some(PlanRef::Own(Rc::clone(plan)))
    }
}

impl MessageSyntax {
    /// How an element names its type.
    pub(super) fn type_keyword(self) -> &'static str {
        match self {
            Self::Xml => "xsi:type",
            Self::Json => "@type",
        }
    }
}

/// The warning about a named type that cannot replace the declared one.
pub(super) fn unknown_type(
    syntax: MessageSyntax,
    written: &str,
    named: Option<TypeId>,
) -> FindingBuilder {
    let by = syntax.type_keyword();
    let problem = match named {
        None => "which the schema does not define",
        Some(_) => "which is not derived from the declared type",
    };
    let message = format!("{by} names {}, {problem}", quote(written));
    FindingBuilder::new(Rule::UnknownType, message, "the element is judged by its declared type")
}

fn dropped_binding(written: &str) -> FindingBuilder {
    let message = format!(
        "xsi:type names {}, which the binding of the declared union does not reach",
        quote(written)
    );
    let help = "the value goes unchecked; leave xsi:type out, or bind the member too";
    FindingBuilder::new(Rule::UnreachedType, message, help)
}
