//! What can be wrong with a binding, and how it is said.

use super::node::Node;
use super::subject::{Datum, Subject};
use crate::advice::{Effort, advise};
use crate::finding::{Finding, Place, Rule, Severity};
use crate::matching::{IncompleteMatch, LapsedMatch, Matcher, Unmatchable};
use crate::registry::{Resolution, Unresolved};
use crate::set::Set;
use crate::table::{CODE, RANGE, Table};
use crate::text::{bare, kept, quote};

pub(super) enum Problem<'a> {
    WrongIdentifier(&'a Table),
    ElementContent,
    Unresolved(&'a Unresolved),
    Unmatchable(&'a Unmatchable, &'a Table),
    NotInList(&'a Matcher),
    IncompleteEntry(IncompleteMatch<'a>),
    LapsedEntry(LapsedMatch<'a>),
}

/// What wording a problem needs.
pub(super) struct Circumstances<'a> {
    pub set: &'a Set,
    pub bound: &'a crate::binding::BoundSchema,
    pub subject: &'a Subject<'a>,
    pub resolution: &'a Resolution,
    pub node: &'a dyn Node,
    pub effort: Effort,
}

impl Problem<'_> {
    pub fn rule(&self) -> Rule {
        match self {
            Self::WrongIdentifier(_) => Rule::WrongIdentifier,
            Self::ElementContent => Rule::ElementContent,
            Self::Unresolved(_) => Rule::UnresolvedCodeList,
            Self::Unmatchable(why, _) => why.rule(),
            Self::NotInList(_) => Rule::CodeNotInList,
            Self::IncompleteEntry(_) => Rule::MissingValue,
            Self::LapsedEntry(_) => Rule::OutsideValidity,
        }
    }

    pub fn severity(&self, subject: &Subject<'_>) -> Severity {
        match self {
            Self::ElementContent | Self::IncompleteEntry(_) | Self::LapsedEntry(_) => {
                Severity::Warning
            }
            Self::Unmatchable(..) if !subject.constraining => Severity::Warning,
            Self::NotInList(_) if !subject.constraining => Severity::Note,
            _ => Severity::Error,
        }
    }

    pub fn finding(&self, around: &Circumstances<'_>) -> Finding {
        let Circumstances { set, subject, node, .. } = around;
        let place = node.place();
        let finding = match self {
            Self::WrongIdentifier(table) => table.wrong_identifier(subject.list, place),
            Self::ElementContent => element_content(place, node.name()),
            Self::Unresolved(unresolved) => unresolved.finding(subject.list, &set.registry, place),
            Self::Unmatchable(why, table) => why.finding(table, place),
            Self::NotInList(matcher) => not_in_list(matcher, place, around),
            Self::IncompleteEntry(found) => found.finding(place),
            Self::LapsedEntry(found) => found.finding(place),
        };
        Finding {
            path: Some(node.path()),
            list: Some(describe_list(around)),
            code_list: Some(kept(subject.list)),
            values: subject.values(),
            ..finding
        }
    }
}

/// "colors.csv, bound at t.xsd:12"
fn describe_list(around: &Circumstances<'_>) -> String {
    let list = match around.resolution {
        Resolution::Found(found) => found.list.table.place.brief(),
        Resolution::External | Resolution::Unresolved(_) => bare(around.subject.list),
    };
    match around.subject.declared {
        Some(id) => format!("{list}, bound at {}", around.bound.declared(id).place.brief()),
        None => format!("{list}, bound by cli:codeListURI"),
    }
}

fn element_content(place: Place, name: &str) -> Finding {
    let message = format!(
        "a binding on <{}> is skipped, since it needs a value where there is element content",
        bare(name)
    );
    Finding::new(Rule::ElementContent, place, message)
        .advise("bind the element that holds the value")
}

fn not_in_list(matcher: &Matcher, place: Place, around: &Circumstances<'_>) -> Finding {
    let (subject, list) = (around.subject, matcher.list.table.name());
    let values: Vec<_> = subject.data.iter().map(Datum::normalized).collect();
    let values: Vec<&str> = values.iter().map(AsRef::as_ref).collect();
    let queries: Vec<_> = subject.data.iter().map(|datum| datum.query).collect();
    let mut message = match (queries.as_slice(), quote(values[0])) {
        ([only], value) if only.column == CODE => format!("{value} is not a code in {list}"),
        ([only], value) if only.column == RANGE => format!("{value} is in no range of {list}"),
        ([only], value) => format!("{value} is not in the column {} of {list}", quote(only.column)),
        _ => {
            let pairs: Vec<_> = subject.values().iter().map(ToString::to_string).collect();
            format!("no entry of {list} has {}", pairs.join(" and "))
        }
    };
    if !subject.constraining {
        message += ", though the binding does not constrain";
    }
    let advice = advise(matcher, &queries, &values, around.effort, around.set.policy.voice);
    let finding = Finding::new(Rule::CodeNotInList, place, message).with_help(advice.help);
    Finding { suggestions: advice.suggestions, ..finding }
}
