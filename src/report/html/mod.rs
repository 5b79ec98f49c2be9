//! The HTML report: one page that holds its own style and script.

mod chart;
mod findings;
mod unchecked;

use std::io;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use maud::{DOCTYPE, Html, html};
use sha2::{Digest, Sha256};

use super::{Binding, Report, Status};
use crate::text::{count, printable};
use unchecked::Coverage;

/// The service's page starts from `base.css` too.
const STYLE: &str = concat!(include_str!("base.css"), include_str!("report.css"));
const SCRIPT: &str = include_str!("filter.js");

pub(super) fn write(report: &Report, out: &mut dyn io::Write) -> io::Result<()> {
    let coverage = Coverage::of(report);
    let verdict = Headline::of(report, &coverage);
    let policy = format!(
        "default-src 'none'; style-src {}; script-src {}; base-uri 'none'; form-action 'none'",
        hash_source(STYLE),
        hash_source(SCRIPT)
    );
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(policy);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (verdict.text()) ": code list report" }
                style { (Html::from_already_escaped_const(STYLE)) }
            }
            body {
                header.top {
                    h1.long { "Code list report" @if let [only] = report.documents() { ": " (printable(&only.file)) } }
                    span.quiet { "niemcl " (env!("CARGO_PKG_VERSION")) }
                }
                main {
                    section.verdict.(verdict.class()) {
                        h2 { (verdict.text()) }
                        p { (report.summary()) }
                        @if !report.documents.is_empty() { (coverage.markup()) }
                    }
                    (chart::chart(&report.tallies.worst_first()))
                    (findings::findings(report))
                    (unchecked::gaps(report))
                    (messages(report))
                    (bindings(report))
                    (schema_bindings(report))
                }
                script { (Html::from_already_escaped_const(SCRIPT)) }
            }
        }
    };
    writeln!(out, "{}", page.into_string())
}

/// A Content Security Policy source that allows exactly this inline style or script.
fn hash_source(text: &str) -> String {
    format!("'sha256-{}'", BASE64_STANDARD.encode(Sha256::digest(text)))
}

/// The headline of the page.
#[derive(Clone, Copy)]
enum Headline {
    Valid,
    Invalid,
    /// Each error only says that a broken schema kept a message from being judged.
    NotJudged,
    /// There is no error but those that the baseline may have.
    NoNewError,
    /// There is no error, but no value was checked either.
    NothingChecked,
    /// There is no error, but a value is wrong: without `--xsd`, a value outside its enumeration is
    /// only a warning.
    WrongValues,
    /// There is no error, but a message is not complete.
    Incomplete,
}

impl Headline {
    fn of(report: &Report, coverage: &Coverage) -> Self {
        let summary = report.summary();
        let checked = coverage.by_list + coverage.by_enumeration;
        if report.is_unjudged() {
            Self::NotJudged
        } else if !report.is_valid() {
            Self::Invalid
        } else if report.has_known_findings() {
            Self::NoNewError
        } else if report.inventory.is_none() && checked == 0 {
            Self::NothingChecked
        } else if summary.invalid_bindings + summary.invalid_enumerated > 0 {
            Self::WrongValues
        } else if !report.is_complete() {
            Self::Incomplete
        } else {
            Self::Valid
        }
    }

    fn text(self) -> &'static str {
        match self {
            Self::Valid => "Valid",
            Self::Invalid => "Invalid",
            Self::NotJudged => "Not judged, since the schema is broken",
            Self::NoNewError => "No new error",
            Self::NothingChecked => "No code was checked",
            Self::WrongValues => "No error, but wrong values",
            Self::Incomplete => "No error, but not all was checked",
        }
    }

    fn class(self) -> &'static str {
        match self {
            Self::Valid => "good",
            Self::Invalid | Self::NotJudged => "error",
            Self::NoNewError | Self::NothingChecked | Self::WrongValues | Self::Incomplete => {
                "warning"
            }
        }
    }
}

/// The table of messages. A valid message has no finding, so nothing else on the page names it.
fn messages(report: &Report) -> Html {
    html! {
        @if !report.documents.is_empty() {
            details.card {
                summary { (count(report.documents.len(), "message")) }
                table {
                    thead { tr { th { "File" } th { "Verdict" } th.number { "Bindings" } } }
                    tbody {
                        @for document in &report.documents {
                            tr {
                                td.long { (printable(&document.file)) }
                                td {
                                    @if document.is_unjudged() { span.tag.error { "not judged" } }
                                    @else if !document.is_valid() { span.tag.error { "invalid" } }
                                    @else if document.known() > 0 { span.tag.warning { "no new error" } }
                                    @else if document.is_complete() { span.tag.good { "valid" } }
                                    @else { span.tag.warning { "not all checked" } }
                                }
                                td.number { (document.bindings) }
                            }
                        }
                    }
                }
            }
        }
    }
}

fn bindings(report: &Report) -> Html {
    html! {
        @if report.bindings().next().is_some() {
            details.card {
                summary { (count(report.bindings().count(), "binding")) }
                table {
                    thead { tr { th { "Place" } th { "Values" } th { "Status" } th { "Entries" } } }
                    tbody {
                        @for document in &report.documents {
                            @for bound in document.bindings() { (binding(&document.file, bound)) }
                        }
                    }
                }
            }
        }
    }
}

fn binding(file: &str, binding: &Binding) -> Html {
    const ENTRIES_SHOWN: usize = 5;
    let more = binding.entries.len().saturating_sub(ENTRIES_SHOWN);
    let tone = match binding.status {
        _ if !binding.valid => "error",
        Status::Skipped | Status::Unresolved => "unchecked",
        Status::Matched | Status::Unmatched => "good",
    };
    html! {
        tr {
            td.long { (printable(file)) ":" (binding.line) }
            td.long {
                @for pair in &binding.values { div { (pair) } }
                div.quiet { (printable(&binding.code_list)) }
            }
            td { span.tag.(tone) { (binding.status) } }
            td.long {
                @for entry in binding.entries.iter().take(ENTRIES_SHOWN) { div { (entry.describe()) } }
                @if more > 0 { div.quiet { "and " (count(more, "more entry")) } }
            }
        }
    }
}

fn schema_bindings(report: &Report) -> Html {
    let bindings = report.schema_bindings();
    html! {
        @if !bindings.is_empty() {
            details.card {
                summary { (count(bindings.len(), "schema-time binding")) }
                table {
                    thead { tr { th { "Component" } th { "Code list" } th { "Columns" } th.number { "Entries" } } }
                    tbody {
                        @for binding in bindings {
                            tr {
                                td.long { (printable(&binding.component)) }
                                td.long { (printable(&binding.code_list)) }
                                td.long { (printable(&binding.columns.join(", "))) }
                                td.number { @if let Some(entries) = binding.entries { (entries) } }
                            }
                        }
                    }
                }
            }
        }
    }
}
