//! Rules 4-5 and 4-11 to 4-13: the simple bindings on the value of an element or attribute.

use super::narrow::Ancestry;
use super::node::Node;
use super::subject::{Datum, Subject};
use super::verdict::Judge;
use crate::binding::{AttributePlan, BindingId, Plan, RunTime};
use crate::matching::Query;
use crate::value::ValueType;

/// What an element holds, as far as bindings go.
#[derive(Clone, Copy)]
pub(crate) struct Content<'a> {
    pub text: &'a str,
    pub value_type: Option<ValueType>,
    /// False if it holds elements instead.
    pub is_value: bool,
}

impl<'a> Content<'a> {
    #[inline]
    fn for_column(self, column: &'a str) -> [Datum<'a>; 1] {
        [Datum { query: Query { column, value_type: self.value_type }, text: self.text }]
    }
}

#[inline]
pub(crate) fn judge_element(
    judge: &mut Judge<'_>,
    plan: &Plan,
    run_time: &RunTime,
    content: Content<'_>,
    node: &dyn Node,
) {
    for binding in run_time.bindings() {
        let subject = Subject {
            list: binding.list(),
            constraining: binding.constraining(),
            declared: None,
            data: &content.for_column(binding.column()),
            has_values: content.is_value,
            is_complex: false,
        };
        judge.judge(&subject, node);
    }
    judge_declared(judge, &plan.bindings, content, node);
}

pub(crate) fn judge_attribute(
    judge: &mut Judge<'_>,
    plan: &AttributePlan,
    text: &str,
    node: &dyn Node,
    ancestry: Ancestry<'_>,
) {
    let content = Content { text, value_type: plan.values.type_of(text), is_value: true };
    judge_declared(judge, &plan.bindings, content, node);
    for &id in &plan.narrowed {
        if ancestry.admits(id, judge.bound()) {
            judge_declared(judge, &[id], content, node);
        }
    }
}

#[inline]
fn judge_declared(
    judge: &mut Judge<'_>,
    bindings: &[BindingId],
    content: Content<'_>,
    node: &dyn Node,
) {
    for &id in bindings {
        let declared = judge.bound().declared(id);
        if !declared.is_complex() {
            let data = content.for_column(&declared.pairs[0].column);
            let subject =
                Subject { has_values: content.is_value, ..Subject::of_schema(id, declared, &data) };
            judge.judge(&subject, node);
        }
    }
}
