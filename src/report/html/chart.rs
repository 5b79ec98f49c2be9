//! A bar for each list: the values that were checked, and the invalid among them.

use maud::{Markup, html};

use crate::report::{ListState, Tally, describe_state};
use crate::text::{cut, quote};

/// `tallies` has the worst first.
pub(super) fn chart(tallies: &[&Tally]) -> Markup {
    let longest = tallies.iter().map(|tally| tally.checked).max().unwrap_or(0).max(1);
    html! {
        @if !tallies.is_empty() {
            section.card {
                div.heading {
                    h2 { "Values by list" }
                    p.legend { span.key.error { "invalid" } span.key.passed { "valid" } }
                }
                table #chart {
                    thead {
                        tr { th { "Code list" } td {} th.number { "Invalid" } th.number { "Checked" } }
                    }
                    tbody { @for tally in tallies { (row(tally, longest)) } }
                }
            }
        }
    }
}

fn row(tally: &Tally, longest: usize) -> Markup {
    // The policy forbids `style` attributes, so the widths are SVG's.
    let width = |values: usize| format!("{:.2}%", 100.0 * values as f64 / longest as f64);
    let tone = match tally.state {
        ListState::Entries(1..) => None,
        ListState::Enumeration(_) => Some("note"),
        _ => Some("warning"),
    };
    let commonest: Vec<_> = tally
        .commonest()
        .iter()
        .take(3)
        .map(|wrong| format!("{} ×{}", quote(&cut(wrong.value, 30)), wrong.times))
        .collect();
    let mut label = format!("{} invalid of {} checked", tally.invalid, tally.checked);
    if !commonest.is_empty() {
        label += &format!(": {}", commonest.join(", "));
    }
    html! {
        tr {
            th.long scope="row" {
                (tally.name)
                @if let Some(tone) = tone { " " span.tag.(tone) { (describe_state(tally.state)) } }
            }
            td.bar {
                svg role="img" width="100%" height="14" {
                    title { (label) }
                    rect.passed width=(width(tally.checked)) height="14" {}
                    rect.error width=(width(tally.invalid)) height="14" {}
                }
            }
            td.number { (tally.invalid) }
            td.number { (tally.checked) }
        }
    }
}
