//! Rules 4-5 and 4-11 to 4-13: the simple bindings on the value of an element or attribute.

use super::checker::BindingChecker;
use super::instance::{BindingInstance, ColumnPair};
use super::path_bindings::Ancestors;
use crate::binding::{AttributePlan, BindingId, CliValues};
use crate::matching::ColumnQuery;
use crate::sink::{FindingSink, MessageNode};
use crate::value::ValueType;

/// The value that an element or attribute gives to a binding.
#[derive(Clone, Copy)]
pub(crate) struct BoundValue<'a> {
    pub text: &'a str,
    pub value_type: Option<ValueType>,
    /// False if the element holds elements instead.
    pub has_simple_content: bool,
}

impl<'a> BoundValue<'a> {
    #[inline]
    fn for_column(self, column: &'a str) -> [ColumnPair<'a>; 1] {
        [ColumnPair { query: ColumnQuery { column, value_type: self.value_type }, text: self.text }]
    }
}

impl BindingChecker<'_> {
    /// Checks the bindings that an element's `cli` attributes make.
    #[inline]
    pub fn check_run_time(
        &mut self,
        bindings: &CliValues,
        value: BoundValue<'_>,
        node: &dyn MessageNode,
        sink: &mut FindingSink<'_>,
    ) {
        for binding in bindings.bindings() {
            let instance = BindingInstance {
                list: binding.list(),
                constraining: binding.constraining(),
                declared: None,
                pairs: &value.for_column(binding.column()),
                has_values: value.has_simple_content,
                is_complex: false,
            };
            self.check(&instance, node, sink);
        }
    }

    /// Checks the simple ones among an element's or attribute's schema-time bindings.
    #[inline]
    pub fn check_simple(
        &mut self,
        bindings: &[BindingId],
        value: BoundValue<'_>,
        node: &dyn MessageNode,
        sink: &mut FindingSink<'_>,
    ) {
        for &id in bindings {
            let declared = self.bound.declaration(id);
            if !declared.is_complex() {
                let pairs = value.for_column(&declared.columns[0].column);
                let instance = BindingInstance::of_schema(id, declared, &pairs);
                self.check(
                    &BindingInstance { has_values: value.has_simple_content, ..instance },
                    node,
                    sink,
                );
            }
        }
    }

    /// Checks an attribute's bindings. `ancestors` start with its element.
    pub fn check_attribute(
        &mut self,
        plan: &AttributePlan,
        text: &str,
        ancestors: Ancestors<'_>,
        node: &dyn MessageNode,
        sink: &mut FindingSink<'_>,
    ) {
        let value =
            BoundValue { text, value_type: plan.values.type_of(text), has_simple_content: true };
        self.check_simple(&plan.bindings, value, node, sink);
        for &id in &plan.path_bindings {
            if ancestors.match_path(id, self.bound) {
                self.check_simple(&[id], value, node, sink);
            }
        }
    }
}
