//! Markdown for the summary of a GitHub Actions job, which has room for more than the ten
//! annotations of each level that a step can show.

use std::io;

use super::Report;
use super::repository::Repository;
use crate::finding::{Finding, Place};
use crate::text::{count, printable, truncate};

/// GitHub drops a step's summary that is past 1 MiB, and a step may run several commands.
const MAX_FINDING_BYTES: usize = 256 << 10;
const MAX_LISTS: usize = 50;
const MAX_GAPS: usize = 50;

pub(super) fn write(report: &Report, out: &mut dyn io::Write) -> io::Result<()> {
    let verdict = match (report.is_valid(), report.is_complete()) {
        (true, _) if report.has_known_findings() => "no new error",
        (true, true) => "valid",
        (true, false) => "valid, but some content was not checked",
        (false, _) if report.is_unjudged() => "not judged, since the schema is broken",
        (false, _) => "invalid",
    };
    writeln!(out, "### niemcl: {verdict}\n\n{}\n", report.summary())?;
    lists(report, out)?;
    gaps(report, out)?;
    findings(report, out)?;
    if let Some(omission) = report.omission_notice() {
        writeln!(out, "{omission}\n")?;
    }
    Ok(())
}

fn lists(report: &Report, out: &mut dyn io::Write) -> io::Result<()> {
    let tallies = report.tallies.worst_first();
    if tallies.is_empty() {
        return Ok(());
    }
    writeln!(out, "| Code list | Entries | Checked | Invalid | Skipped |\n|---|--:|--:|--:|--:|")?;
    for tally in tallies.iter().take(MAX_LISTS) {
        let (name, entries) = (cell(&tally.name), super::describe_content(tally.state));
        writeln!(
            out,
            "| {name} | {entries} | {} | {} | {} |",
            tally.checked, tally.invalid, tally.skipped
        )?;
    }
    if tallies.len() > MAX_LISTS {
        writeln!(out, "\nAnd {}.", count(tallies.len() - MAX_LISTS, "more list"))?;
    }
    writeln!(out)
}

fn gaps(report: &Report, out: &mut dyn io::Write) -> io::Result<()> {
    let gaps = report.largest_gaps();
    if gaps.is_empty() {
        return Ok(());
    }
    writeln!(out, "| Not checked | Reason | Count | First at | Remedy |\n|---|---|--:|---|---|")?;
    let repository = Repository::find(report.paths);
    for gap in gaps.iter().take(MAX_GAPS) {
        let (what, help) = (cell(&gap.describe()), cell(&gap.help(report.hint_style)));
        let place = place(&gap.place, &repository);
        writeln!(out, "| {what} | {} | {} | {place} | {help} |", gap.marked_reason(), gap.count)?;
    }
    if gaps.len() > MAX_GAPS {
        writeln!(out, "\nAnd {}.", count(gaps.len() - MAX_GAPS, "more gap"))?;
    }
    writeln!(out)
}

fn findings(report: &Report, out: &mut dyn io::Write) -> io::Result<()> {
    let mut findings: Vec<_> = report.findings().collect();
    if findings.is_empty() {
        return Ok(());
    }
    findings.sort_by_key(|finding| finding.severity);
    writeln!(out, "| Level | Place | Rule | Finding |\n|---|---|---|---|")?;
    let repository = Repository::find(report.paths);
    let mut bytes = 0;
    for (written, finding) in findings.iter().enumerate() {
        let row = row(finding, &repository);
        bytes += row.len();
        if bytes > MAX_FINDING_BYTES {
            let rest = count(findings.len() - written, "more finding");
            return writeln!(out, "\nThe step's log has {rest}.\n");
        }
        writeln!(out, "{row}")?;
    }
    writeln!(out)
}

fn row(finding: &Finding, repository: &Repository) -> String {
    let place = place(&finding.place, repository);
    let mut text = cell(&finding.message);
    if let Some(help) = &finding.help {
        text += &format!("; {}", cell(help));
    }
    if finding.repeats > 0 {
        text += &format!(" (and {} more like this)", finding.repeats);
    }
    format!("| {} | {place} | `{}` | {text} |", finding.severity, finding.rule)
}

fn place(place: &Place, repository: &Repository) -> String {
    let line = place.line.map(|line| format!(":{line}")).unwrap_or_default();
    cell(&repository.path_of(&place.file)) + &line
}

/// Escapes user text, so that it cannot become markup, a link or another table cell.
fn cell(text: &str) -> String {
    let mut escaped = String::new();
    for c in printable(&truncate(text, 500)).chars() {
        match c {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}
