//! Lines in the form that MSBuild's `Exec` task takes for errors and warnings.

use std::io;
use std::sync::LazyLock;

use regex::Regex;

use super::Report;
use crate::finding::{Finding, Severity};
use crate::source::without_verbatim_prefix;
use crate::text::printable;

/// MSBuild also looks for Clang's `FILE:1:2: error:`, anywhere in a line.
static CLANG_FORM: LazyLock<Regex> =
    LazyLock::new(|| Regex::new("(?i)(: (?:error|warning)):").expect("the pattern is valid"));

pub(super) fn write(report: &Report, out: &mut dyn io::Write) -> io::Result<()> {
    let gap_notes = report.gap_notes();
    for finding in report.findings().chain(&gap_notes) {
        writeln!(out, "{}", line(finding))?;
    }
    if let Some(omission) = report.omission_notice() {
        writeln!(out, "{omission}")?;
    }
    writeln!(out, "{}", report.summary())
}

fn line(finding: &Finding) -> String {
    let Finding { place, severity, rule, .. } = finding;
    let file = origin(&without_verbatim_prefix(&place.file));
    let (line, column) = (place.line.unwrap_or(1), place.column.unwrap_or(1));
    let text = finding.in_lines().replace('\n', "; ");
    let text = CLANG_FORM.replace_all(&text, "$1 :");
    // MSBuild looks for "error" or "warning" before the second colon. A note's line has neither
    // word of its own, so MSBuild would take one from a file name such as `an error log.xml`.
    let lower = file.to_lowercase();
    let is_misread =
        *severity == Severity::Note && (lower.contains("error") || lower.contains("warning"));
    let guard = if is_misread { "niemcl: note: " } else { "" };
    printable(&format!("{guard}{file}({line},{column}): {severity} {rule}: {text}")).into_owned()
}

/// The file name as MSBuild's *origin* field, in which only a drive letter may have a colon.
fn origin(file: &str) -> String {
    let has_drive = matches!(file.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic());
    let (drive, rest) = file.split_at(if has_drive { 2 } else { 0 });
    format!("{drive}{}", rest.replace(':', "%3A"))
}
