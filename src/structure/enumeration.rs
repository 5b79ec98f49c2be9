//! Reports a value outside an enumeration like one outside a code list: with suggestions and counts.

use super::context::NodeContext;
use super::names::with_declaration;
use super::value_violation::broken_constraint;
use crate::advice::{SearchEffort, advise};
use crate::finding::{Citation, ColumnValue, Finding, FindingBuilder, Rule, XsdConstraint};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::matching::ColumnQuery;
use crate::schema::{Schema, TypeId};
use crate::sink::{FindingSink, MessageNode};
use crate::table::CODE;
use crate::text::{quote, truncate_for_report};
use crate::value::{IdentityRequest, Scratch, ValueError};

/// A value that its type's enumeration lacks.
pub(super) struct EnumerationMiss<'v> {
    /// The type whose enumeration serves as the code list.
    list: TypeId,
    value: &'v str,
    why: &'v ValueError<'v>,
}

impl<'v> EnumerationMiss<'v> {
    /// `None` if the text is enumerated, and has some other fault.
    pub fn of(list: TypeId, text: &'v str, why: &'v ValueError<'v>) -> Option<Self> {
        match why {
            ValueError::Item(item, why) => Self::of(list, item, why),
            ValueError::Facet(_) => None,
            _ => Some(Self { list, value: text, why }),
        }
    }

    pub fn count(&self, sink: &mut FindingSink<'_>) {
        let value = sink.schema().simple(self.list).datatype.white_space().apply(self.value);
        sink.count_enumeration_miss(self.list, &value);
    }

    pub fn finding(
        &self,
        rule: Rule,
        schema: &Schema,
        node: &dyn MessageNode,
        effort: SearchEffort,
        hint_style: HintStyle,
    ) -> Finding {
        let value = schema.simple(self.list).datatype.white_space().apply(self.value);
        let queries =
            [ColumnQuery { column: CODE, value_type: schema.values(self.list).type_of(&value) }];
        let matcher = schema.enumeration_list(self.list).matcher(&queries);
        let advice = matcher
            .map(|matcher| advise(&matcher, &queries, &[&value], effort, hint_style))
            .unwrap_or_default();
        let mut help = with_declaration(advice.help, schema, self.list).unwrap_or_default();
        let mut constraint = broken_constraint(self.value, self.why);
        if rule == Rule::NotInEnumeration {
            // Without `--xsd`, the enumeration is the only constraint that is reported.
            constraint = XsdConstraint::Enumeration;
            help += &format!("; with {} this is an error", hint_style.name(HintedSetting::Xsd));
        }
        let message = format!("{} is not a code in {}", quote(&value), schema.type_name(self.list));
        let finding = FindingBuilder::new(rule, message, help).citing(Citation::Xsd(constraint));
        Finding {
            values: vec![ColumnValue::new(CODE, truncate_for_report(&value))],
            suggestions: advice.suggestions,
            fix: advice.fix,
            ..finding.at(node.place(), node.path())
        }
    }
}

/// Checks a value against its type's enumeration only. This is the check without `--xsd`.
pub(crate) fn check_enumerated(
    of: TypeId,
    text: &str,
    scratch: &mut Scratch,
    context: &mut NodeContext<'_, '_>,
) {
    let (schema, node) = (context.schema(), context.node);
    let simple = schema.simple(of);
    let Some(list) = simple.code_list_type else { return };
    context.sink.count_enumerated(list, text, node);
    scratch.clear();
    if let Err(why) =
        simple.datatype.check(text, context.namespaces, IdentityRequest::Unwanted, scratch)
        && let Some(miss) = EnumerationMiss::of(list, text, &why)
    {
        miss.count(context.sink);
        let (rule, hint_style) = (Rule::NotInEnumeration, context.sink.hint_style());
        context.sink.report_wrong_value(rule, rule.severity(), |effort| {
            miss.finding(rule, schema, node, effort, hint_style)
        });
    }
}
