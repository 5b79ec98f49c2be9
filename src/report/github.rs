//! Workflow commands, which GitHub Actions shows as annotations.

use std::io;

use super::Report;
use super::repository::Repository;
use crate::finding::Severity;
use crate::text::printable;

pub(super) fn write(report: &Report, out: &mut dyn io::Write) -> io::Result<()> {
    let repository = Repository::find(report.paths);
    let gap_notes = report.gap_notes();
    for finding in report.findings().chain(&gap_notes) {
        let level = match finding.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "notice",
        };
        let place = &finding.place;
        write!(out, "::{level} file={}", property(&repository.path_of(&place.file)))?;
        for (name, number) in
            [("line", place.line), ("col", place.column), ("endColumn", place.end_column())]
        {
            number.map_or(Ok(()), |number| write!(out, ",{name}={number}"))?;
        }
        writeln!(out, ",title={}::{}", finding.rule, data(&finding.in_lines()))?;
    }
    report.omission_notice().map_or(Ok(()), |text| writeln!(out, "::warning::{text}"))?;
    writeln!(out, "{}", report.summary())
}

/// Escapes a command's message. An unescaped line end would let user text start another command.
fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
