//! What checked the coded values, and the content that nothing checked.

use maud::{Html, html};

use super::findings::source;
use crate::finding::{Rule, UncheckedReason};
use crate::hint_style::HintStyle;
use crate::report::{ListContent, Report, Unchecked};
use crate::text::{count, printable, printable_name, quote};

/// Past this many gaps, the smaller ones are folded away.
const OPEN_GAPS: usize = 10;

/// The coded values of a report, by what checked them. The service's page counts in the same way.
pub(super) struct Coverage {
    pub by_list: usize,
    pub by_enumeration: usize,
    pub by_nothing: usize,
}

impl Coverage {
    pub fn of(report: &Report) -> Self {
        use UncheckedReason::{EmptyList, ExternalList, NoList};
        let summary = report.summary();
        let tallies = report.tallies.worst_first().into_iter();
        let unresolved: usize = tallies
            .filter(|tally| tally.state == ListContent::Unresolved)
            .map(|tally| tally.checked)
            .sum();
        let gaps = report.unchecked().iter();
        let on_record: usize = gaps
            .filter(|gap| matches!(gap.reason, NoList | EmptyList | ExternalList))
            .map(|gap| gap.count)
            .sum();
        // The values of an unresolved list are on the record only if its rule is allowed.
        let is_reported = report.findings().any(|finding| finding.rule == Rule::UnresolvedCodeList);
        Self {
            by_list: summary.bindings - summary.skipped_bindings - unresolved,
            by_enumeration: summary.enumerated,
            by_nothing: on_record + if is_reported { unresolved } else { 0 },
        }
    }

    pub fn markup(&self) -> Html {
        html! {
            ul.coverage aria-label="Coded values" {
                li { strong { (self.by_list) } " checked against a list" }
                li { strong { (self.by_enumeration) } " checked against an enumeration" }
                li.unchecked[self.by_nothing > 0] { strong { (self.by_nothing) } " checked by nothing" }
            }
        }
    }
}

pub(super) fn gaps(report: &Report) -> Html {
    let gaps = report.largest_gaps();
    let (open, folded) = gaps.split_at(OPEN_GAPS.min(gaps.len()));
    let list = |gaps: &[&Unchecked]| {
        html! { ol.gaps { @for each in gaps { (gap(each, report.hint_style)) } } }
    };
    html! {
        @if !gaps.is_empty() {
            section.card #unchecked {
                div.heading { h2 { "Not checked" } }
                (list(open))
                @if !folded.is_empty() {
                    details { summary { (count(folded.len(), "more gap")) } (list(folded)) }
                }
            }
        }
    }
}

fn gap(gap: &Unchecked, hint_style: HintStyle) -> Html {
    let examples: Vec<_> = gap.examples.iter().map(|value| quote(value).to_string()).collect();
    html! {
        li.finding.unchecked {
            p.message {
                span.tag { (gap.reason) } " " (printable_name(&gap.name)) " ×" (gap.count)
                @if gap.allowed { " " span.tag.note { "allowed" } }
            }
            p.quiet.long {
                (printable(&gap.place.to_string()))
                @if !examples.is_empty() { " · such as " (examples.join(", ")) }
            }
            @if let Some(excerpt) = &gap.place.excerpt { (source(excerpt, None)) }
            p.help { (gap.help(hint_style)) }
        }
    }
}
