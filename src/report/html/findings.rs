//! The findings, and the menus that filter them.

use std::collections::{BTreeMap, HashMap};

use maud::{Html, html};

use crate::finding::{Excerpt, Finding};
use crate::report::Report;
use crate::text::{count, printable, printable_name};

/// What findings can be filtered by.
#[derive(Clone, Copy)]
enum FilterField {
    Rule,
    List,
    File,
}

impl FilterField {
    const ALL: [Self; 3] = [Self::Rule, Self::List, Self::File];

    /// `filter.js` pairs a menu with the `data-` attribute of this name.
    fn name(self) -> &'static str {
        match self {
            Self::Rule => "rule",
            Self::List => "list",
            Self::File => "file",
        }
    }

    fn of(self, finding: &Finding) -> Option<String> {
        match self {
            Self::Rule => Some(finding.rule.to_string()),
            Self::List => finding.code_list.as_deref().map(printable_name),
            Self::File => Some(printable(&finding.place.file).into_owned()),
        }
    }
}

/// Of the findings that say the same of one file, this many get a row each.
const MAX_REPEATED_ROWS: usize = 5;

/// A finding, and the later ones that repeat it and have no row of their own.
struct FindingRow<'r> {
    finding: &'r Finding,
    repeats: Vec<&'r Finding>,
}

fn rows<'r>(findings: &[&'r Finding]) -> Vec<FindingRow<'r>> {
    let (mut rows, mut rows_by_text) = (Vec::<FindingRow<'_>>::new(), HashMap::<_, Vec<_>>::new());
    for &finding in findings {
        let Finding { severity, rule, place, code_list, message, .. } = finding;
        let key = (*severity as u8, *rule, &place.file, code_list, message);
        match rows_by_text.entry(key).or_default() {
            numbers if numbers.len() < MAX_REPEATED_ROWS => {
                numbers.push(rows.len());
                rows.push(FindingRow { finding, repeats: Vec::new() });
            }
            numbers => rows[numbers[MAX_REPEATED_ROWS - 1]].repeats.push(finding),
        }
    }
    rows
}

pub(super) fn findings(report: &Report) -> Html {
    let mut findings: Vec<_> = report.findings().collect();
    findings.sort_by_key(|finding| finding.severity);
    let rows = rows(&findings);
    let findings: Vec<_> = rows.iter().map(|row| row.finding).collect();
    html! {
        @if !findings.is_empty() {
            section.card {
                div.heading { h2 { "Findings" } p #shown .quiet role="status" {} }
                // Without the script, the menus would do nothing.
                div #filters hidden { @for facet in FilterField::ALL { (menu(facet, &findings)) } }
                ol #findings { @for row in &rows { (finding(row)) } }
                @if let Some(omission) = report.omission_notice() { p.quiet { (omission) } }
            }
        }
    }
}

fn menu(facet: FilterField, findings: &[&Finding]) -> Html {
    let mut counts = BTreeMap::<String, usize>::new();
    for value in findings.iter().filter_map(|finding| facet.of(finding)) {
        *counts.entry(value).or_default() += 1;
    }
    let values: Vec<_> = counts.keys().map(String::as_str).collect();
    html! {
        label {
            span { (facet.name()) }
            select name=(facet.name()) {
                option value="" { "All" }
                @for (value, times) in &counts {
                    option value=(value) { (short_name(value, &values)) " (" (times) ")" }
                }
            }
        }
    }
}

/// The last segment of a URI or path, since a menu is too narrow for the whole. The whole value is
/// kept if another in `all` has the same last segment.
fn short_name<'a>(value: &'a str, all: &[&str]) -> &'a str {
    const MAX_COMPARED: usize = 1000;
    fn last_step(value: &str) -> &str {
        value.rsplit(['/', '\\']).find(|step| !step.is_empty()).unwrap_or(value)
    }
    let step = last_step(value);
    let is_unique = all.len() <= MAX_COMPARED
        && all.iter().filter(|other| last_step(other) == step).count() == 1;
    if is_unique { step } else { value }
}

fn finding(FindingRow { finding, repeats }: &FindingRow<'_>) -> Html {
    let [rule, list, file] = FilterField::ALL.map(|facet| facet.of(finding));
    html! {
        li.finding.(finding.severity) data-rule=[rule] data-list=[list] data-file=[file] {
            p.message { span.tag.(finding.severity) { (finding.severity) } " " (printable(&finding.message)) }
            p.quiet.long { (printable(&finding.place.to_string())) }
            @if let Some(excerpt) = &finding.place.excerpt { (source(excerpt, finding.fix.as_ref())) }
            @if let Some(help) = &finding.help { p.help { (printable(help)) } }
            p.quiet.long {
                code { (finding.rule) }
                @if let Some(spec) = finding.spec { " · " (spec) }
                @if let Some(list) = &finding.code_list { " · " (printable_name(list)) }
                @if finding.repeats > 0 { " · " (finding.repeats) " more like this" }
            }
            @if !repeats.is_empty() {
                details.quiet {
                    summary { (count(repeats.len(), "more time")) }
                    @for repeat in repeats { (printable(&repeat.place.brief())) " " }
                }
            }
        }
    }
}

pub(super) fn source(excerpt: &Excerpt, suggestion: Option<&String>) -> Html {
    let shown = |text: &str| printable(&text.replace('\t', "    ")).into_owned();
    html! {
        pre.excerpt {
            (shown(excerpt.before.trim_start()))
            mark { (shown(&excerpt.marked)) }
            @if let Some(code) = suggestion { span.suggestion { (printable(code)) } }
            (shown(&excerpt.after))
        }
    }
}
