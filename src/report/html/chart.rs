//! The bar chart of the HTML report: for each list, the values checked and the invalid ones.

use maud::{Html, html};

use crate::report::{ListContent, ListTally, describe_content};
use crate::text::{count, quote, truncate};

/// Past this many rows, lists without an invalid value are folded away.
const OPEN_ROWS: usize = 12;

/// `tallies` is sorted by the number of invalid values, highest first.
pub(super) fn chart(tallies: &[&ListTally]) -> Html {
    let longest = tallies.iter().map(|tally| tally.checked).max().unwrap_or(0).max(1);
    let faulty = tallies.iter().take_while(|tally| tally.invalid > 0).count();
    let (open, folded) = tallies.split_at(faulty.max(OPEN_ROWS).min(tallies.len()));
    html! {
        @if !tallies.is_empty() {
            section.card {
                div.heading {
                    h2 { "Values by list" }
                    p.legend { span.key.error { "invalid" } span.key.passed { "valid" } }
                }
                (table(open, longest))
                @if !folded.is_empty() {
                    details {
                        summary { (count(folded.len(), "more list")) " with no invalid value" }
                        (table(folded, longest))
                    }
                }
            }
        }
    }
}

fn table(tallies: &[&ListTally], longest: usize) -> Html {
    html! {
        table.chart {
            thead {
                tr { th { "Code list" } td {} th.number { "Invalid" } th.number { "Checked" } }
            }
            tbody { @for tally in tallies { (row(tally, longest)) } }
        }
    }
}

fn row(tally: &ListTally, longest: usize) -> Html {
    // The Content Security Policy forbids `style` attributes, so the bars are drawn in SVG.
    let width = |values: usize| format!("{:.2}%", 100.0 * values as f64 / longest as f64);
    let tone = match tally.state {
        ListContent::Entries(1..) => None,
        ListContent::Enumeration(_) => Some("note"),
        _ => Some("warning"),
    };
    let commonest: Vec<_> = tally
        .most_frequent_wrong()
        .iter()
        .take(3)
        .map(|wrong| format!("{} ×{}", quote(&truncate(wrong.value, 30)), wrong.times))
        .collect();
    let mut label = format!("{} invalid of {} checked", tally.invalid, tally.checked);
    if !commonest.is_empty() {
        label += &format!(": {}", commonest.join(", "));
    }
    html! {
        tr {
            th.long scope="row" {
                (tally.name)
                @if let Some(tone) = tone { " " span.tag.(tone) { (describe_content(tally.state)) } }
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
