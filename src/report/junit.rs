//! JUnit XML: a test case for each message, and one for the set if it was checked or has findings.

use std::io;

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::Report;
use super::gap_table::GapTable;
use super::text::{Diagnostic, Palette};
use crate::finding::{Finding, FindingCounts, Severity};
use crate::hint_style::HintStyle;
use crate::text::{count, printable};

const NAME: &str = env!("CARGO_PKG_NAME");

pub(super) fn write(report: &Report, out: &mut dyn io::Write) -> io::Result<()> {
    let mut suite = TestSuite::new(NAME);
    if report.inventory.is_some() || report.set_findings().next().is_some() {
        suite.add_test_case(case(
            "catalogs, schemas and lists",
            report.set_findings(),
            report.set_counts(),
            0,
            report.hint_style,
        ));
    }
    suite.add_test_cases(report.documents.iter().map(|document| {
        let (findings, counts) = (document.findings().iter(), document.listed.counts);
        case(&document.file, findings, counts, document.blocking_items, report.hint_style)
    }));
    if !report.unchecked().is_empty() {
        suite.set_system_out(GapTable(report).to_string());
    }
    let mut junit = quick_junit::Report::new(NAME);
    // Serializing to a string first keeps a failed write, such as a closed pipe, recognizable.
    let text = junit.add_test_suite(suite).to_string().map_err(io::Error::other)?;
    // The schema of Jenkins' xUnit plugin has no `skipped` on `testsuites`, the first element.
    out.write_all(text.replacen(r#" skipped="0""#, "", 1).as_bytes())
}

fn case<'a>(
    name: &str,
    findings: impl Iterator<Item = &'a Finding>,
    counts: FindingCounts,
    unchecked_items: usize,
    hint_style: HintStyle,
) -> TestCase {
    let (errors, others): (Vec<_>, Vec<_>) =
        findings.partition(|finding| finding.severity == Severity::Error);
    let text = |findings: &[&Finding]| {
        findings
            .iter()
            .map(|finding| {
                format!("{}\n", Diagnostic { finding, palette: Palette::Plain, hint_style })
            })
            .collect::<String>()
    };
    let omitted = if counts.omitted > 0 {
        format!("{} not listed\n", count(counts.omitted, "more finding"))
    } else {
        String::new()
    };
    let mut status = TestCaseStatus::success();
    if let Some(first) = errors.first() {
        status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        let message = format!("{}: {}", count(counts.errors, "error"), printable(&first.message));
        status
            .set_type(first.rule.name())
            .set_message(message)
            .set_description(text(&errors) + &omitted);
    }
    let mut case = TestCase::new(printable(name).as_ref(), status);
    case.set_classname(NAME);
    let mut output = if others.is_empty() { String::new() } else { text(&others) + &omitted };
    if unchecked_items > 0 {
        output += &format!("not complete: {} not checked\n", count(unchecked_items, "item"));
    }
    if !output.is_empty() {
        case.set_system_out(output);
    }
    case
}
