//! What can be wrong with a binding in a message, and the finding for each case.

use super::instance::{BindingInstance, ColumnPair};
use crate::advice::{SearchEffort, advise, exclusion};
use crate::finding::{Finding, Place, Rule, Severity};
use crate::hint_style::HintStyle;
use crate::matching::{IncompleteMatch, Matcher, NotInForceMatch, UnmatchableQuery};
use crate::registry::{ListResolution, UnresolvedList};
use crate::set::ValidationSet;
use crate::sink::MessageNode;
use crate::table::{CODE, RANGE, Table};
use crate::text::{printable_name, quote, truncate_for_report};

/// Why a binding draws a finding.
pub(super) enum BindingProblem<'a> {
    /// The list declares another identifier than the one that led to it.
    WrongIdentifier(&'a Table),
    /// The bound element holds elements, and no value.
    ElementContent,
    Unresolved(&'a UnresolvedList),
    Unmatchable(&'a UnmatchableQuery, &'a Table),
    NotInList(&'a Matcher),
    IncompleteEntry(IncompleteMatch<'a>),
    EntryNotInForce(NotInForceMatch<'a>),
}

/// What a finding about a [`BindingProblem`] draws on.
pub(super) struct ProblemContext<'a> {
    pub set: &'a ValidationSet,
    pub bound: &'a crate::binding::BoundSchema,
    pub binding: &'a BindingInstance<'a>,
    pub resolution: &'a ListResolution,
    pub node: &'a dyn MessageNode,
    pub effort: SearchEffort,
}

impl BindingProblem<'_> {
    pub fn rule(&self) -> Rule {
        match self {
            Self::WrongIdentifier(_) => Rule::WrongIdentifier,
            Self::ElementContent => Rule::ElementContent,
            Self::Unresolved(_) => Rule::UnresolvedCodeList,
            Self::Unmatchable(why, _) => why.rule(),
            Self::NotInList(_) => Rule::CodeNotInList,
            Self::IncompleteEntry(_) => Rule::MissingValue,
            Self::EntryNotInForce(_) => Rule::OutsideValidity,
        }
    }

    pub fn severity(&self, binding: &BindingInstance<'_>) -> Severity {
        match self {
            Self::ElementContent | Self::IncompleteEntry(_) | Self::EntryNotInForce(_) => {
                Severity::Warning
            }
            Self::Unmatchable(..) if !binding.constraining => Severity::Warning,
            Self::NotInList(_) if !binding.constraining => Severity::Note,
            _ => Severity::Error,
        }
    }

    pub fn finding(&self, context: &ProblemContext<'_>) -> Finding {
        let ProblemContext { set, binding, node, .. } = context;
        let place = node.place();
        let finding = match self {
            Self::WrongIdentifier(table) => table.wrong_identifier_finding(binding.list, place),
            Self::ElementContent => element_content(place, node.name()),
            Self::Unresolved(unresolved) => unresolved.finding(binding.list, &set.registry, place),
            Self::Unmatchable(why, table) => why.finding(table, place),
            Self::NotInList(matcher) => not_in_list(matcher, place, context),
            Self::IncompleteEntry(found) => found.finding(place),
            Self::EntryNotInForce(found) => found.finding(place),
        };
        Finding {
            path: Some(node.path()),
            list: Some(describe_list(context)),
            code_list: Some(truncate_for_report(binding.list)),
            values: binding.values(),
            ..finding
        }
    }
}

/// "colors.csv, bound at t.xsd:12"
fn describe_list(context: &ProblemContext<'_>) -> String {
    let list = match context.resolution {
        ListResolution::Found(found) => found.list.table.place.brief(),
        ListResolution::External | ListResolution::Unresolved(_) => {
            printable_name(context.binding.list)
        }
    };
    match context.binding.declared {
        Some(id) => format!("{list}, bound at {}", context.bound.declaration(id).place.brief()),
        None => format!("{list}, bound by cli:codeListURI"),
    }
}

fn element_content(place: Place, name: &str) -> Finding {
    let message = format!(
        "a binding on <{}> is skipped, since it needs a value where there is element content",
        printable_name(name)
    );
    Finding::new(Rule::ElementContent, place, message)
        .advise("bind the element that holds the value")
}

fn not_in_list(matcher: &Matcher, place: Place, context: &ProblemContext<'_>) -> Finding {
    let (binding, list) = (context.binding, matcher.list.table.name());
    let values: Vec<_> = binding.pairs.iter().map(ColumnPair::normalized).collect();
    let values: Vec<&str> = values.iter().map(AsRef::as_ref).collect();
    let queries: Vec<_> = binding.pairs.iter().map(|pair| pair.query).collect();
    let mut message = match (queries.as_slice(), quote(values[0])) {
        ([only], value) if only.column == CODE => format!("{value} is not a code in {list}"),
        ([only], value) if only.column == RANGE => format!("{value} is in no range of {list}"),
        ([only], value) => format!("{value} is not in the column {} of {list}", quote(only.column)),
        _ => {
            let pairs: Vec<_> = binding.values().iter().map(ToString::to_string).collect();
            format!("no entry of {list} has {}", pairs.join(" and "))
        }
    };
    if let Some((code, constraint)) = exclusion(&matcher.list.table, &queries, &values) {
        let (code, name) = (quote(code), &constraint.name);
        message = format!("{code} is a code in {list}, but is excluded by the constraint {name}");
    }
    if !binding.constraining {
        message += ", though the binding does not constrain";
    }
    if let Some(help) = missing_child(matcher, context) {
        return Finding::new(Rule::CodeNotInList, place, message).with_help(help);
    }
    let advice = advise(matcher, &queries, &values, context.effort, context.set.policy.hint_style);
    let finding = Finding::new(Rule::CodeNotInList, place, message).with_help(advice.help);
    Finding { suggestions: advice.suggestions, fix: advice.fix, ..finding }
}

/// The help for a complex binding that fails for want of a child's value. An absent child counts as
/// an empty one there, so leaving the child out is no remedy.
fn missing_child(matcher: &Matcher, context: &ProblemContext<'_>) -> Option<String> {
    let bound = &context.bound.bindings[context.binding.declared?.0];
    if bound.declaration.ignores_absent || matcher.list.table.cells.is_empty() {
        return None;
    }
    let is_needed = |pair: &ColumnPair<'_>| {
        pair.normalized().trim().is_empty()
            && (matcher.list.matcher(&[pair.query]))
                .is_ok_and(|alone| !alone.matches(&[pair.text], &mut Vec::new()))
    };
    let mut columns = bound.declaration.columns.iter().zip(context.binding.pairs);
    let (column, _) = columns.find(|(column, pair)| column.element.is_some() && is_needed(pair))?;
    let setting = match (bound.site_index, context.set.policy.hint_style) {
        (None, _) => "",
        (Some(_), HintStyle::CommandLine) => ", or set ignore-absent = true if it may be absent",
        (Some(_), HintStyle::Library) => ", or use Bind::ignore_absent if it may be absent",
    };
    let child = printable_name(&column.element.as_ref()?.written);
    let column = printable_name(&column.column);
    Some(format!(
        "{child} is absent or empty, and no entry has an empty {column}; give it a value{setting}"
    ))
}
