//! SARIF 2.1.0, for code scanning.

use std::io;

use hashbrown::HashMap;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::Report;
use super::json::{Each, write_pretty};
use super::repository::Repository;
use crate::finding::{Finding, Place, Rule};
use crate::text::count;

/// GitHub refuses a run with more results.
const MAX_RESULTS: usize = 25_000;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const PATH_ENCODED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

#[derive(Serialize)]
struct SarifLog<'a> {
    #[serde(rename = "$schema")]
    schema: &'static str,
    version: &'static str,
    runs: [SarifRun<'a>; 1],
}

#[derive(Serialize)]
struct SarifRun<'a> {
    #[serde(flatten)]
    about: Value,
    results: Each<'a, FingerprintedFinding<'a>, Value>,
}

/// A finding, with the URI and the fingerprint by which code scanning identifies it.
struct FingerprintedFinding<'a> {
    finding: &'a Finding,
    uri: String,
    fingerprint: String,
}

pub(super) fn write(report: &Report, out: &mut dyn io::Write) -> io::Result<()> {
    let rules: Vec<_> = Rule::all().map(rule).collect();
    let mut findings = fingerprint_findings(report);
    let mut omitted = Vec::from_iter(report.omission_notice());
    if findings.len() > MAX_RESULTS {
        let rest = count(findings.len() - MAX_RESULTS, "more finding");
        omitted.push(format!("{rest} not listed, since GitHub takes {MAX_RESULTS} at most"));
        findings.sort_by_key(|located| located.finding.severity);
        findings.truncate(MAX_RESULTS);
    }
    let omitted = omitted.iter().map(|text| json!({"level": "warning", "message": message(text)}));
    let notifications: Vec<_> = omitted.chain(gap_notifications(report)).collect();
    let has_read_all = report.findings().all(|finding| finding.rule != Rule::UnreadableFile);
    let about = json!({
        "tool": {"driver": {"name": env!("CARGO_PKG_NAME"), "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
        "invocations": [{"executionSuccessful": has_read_all, "toolExecutionNotifications": notifications}],
        "columnKind": "unicodeCodePoints",
    });
    let runs = [SarifRun { about, results: Each(&findings, result) }];
    write_pretty(&SarifLog { schema: SCHEMA, version: "2.1.0", runs }, out)
}

/// Unchecked content is a fact about the run (section 3.20.21). As results, it would open alerts.
fn gap_notifications(report: &Report) -> impl Iterator<Item = Value> {
    let repository = Repository::find(report.paths);
    report.gap_notes().into_iter().map(move |note| {
        let uri = uri(&repository.path_of(&note.place.file));
        json!({
            "level": "note",
            "message": message(&note.in_lines()),
            "associatedRule": {"id": note.rule.name()},
            "locations": [{"physicalLocation": physical_location(&uri, &note.place)}],
        })
    })
}

fn physical_location(uri: &str, place: &Place) -> Value {
    json!({"artifactLocation": {"uri": uri}, "region": region(place)})
}

fn fingerprint_findings(report: &Report) -> Vec<FingerprintedFinding<'_>> {
    let repository = Repository::find(report.paths);
    let mut times_seen = HashMap::<String, usize>::new();
    let mut located = Vec::new();
    for finding in report.findings() {
        let uri = uri(&repository.path_of(&finding.place.file));
        let hash = hash(finding, &uri);
        let times = times_seen.entry(hash.clone()).or_default();
        *times += 1;
        located.push(FingerprintedFinding { finding, uri, fingerprint: format!("{hash}:{times}") });
    }
    located
}

/// A finding's fingerprint (SARIF Appendix B). It leaves out the line number and the wording, so
/// that an alert stays the same when lines move or the program is updated.
fn hash(finding: &Finding, uri: &str) -> String {
    let mut parts = vec![finding.rule.name(), uri];
    parts.extend(finding.code_list.as_deref());
    parts.extend(finding.values.iter().map(|pair| pair.value.as_str()));
    parts.extend(finding.place.excerpt.iter().map(|excerpt| excerpt.marked.as_str()));
    Sha256::digest(parts.join("\0")).iter().take(8).map(|byte| format!("{byte:02x}")).collect()
}

fn uri(path: &str) -> String {
    match url::Url::from_file_path(path) {
        // The `url` crate leaves these characters unescaped, but RFC 3986 forbids them in a path.
        Ok(url) => [("[", "%5B"), ("]", "%5D"), ("|", "%7C"), ("^", "%5E")]
            .into_iter()
            .fold(url.into(), |uri: String, (plain, escaped)| uri.replace(plain, escaped)),
        Err(()) => utf8_percent_encode(path, PATH_ENCODED).to_string(),
    }
}

fn rule(rule: Rule) -> Value {
    json!({
        "id": rule.name(),
        "shortDescription": {"text": rule.summary()},
        "fullDescription": {"text": format!("{} {}", rule.summary(), rule.reason())},
        "help": {"text": rule.remedy()},
        "defaultConfiguration": {"level": rule.severity().to_string()},
        "properties": {"tags": rule.citations().iter().map(ToString::to_string).collect::<Vec<_>>()},
    })
}

fn result(located: &FingerprintedFinding<'_>) -> Value {
    let FingerprintedFinding { finding, uri, fingerprint } = located;
    let mut location = json!({"physicalLocation": physical_location(uri, &finding.place)});
    if let Some(path) = &finding.path {
        location["logicalLocations"] = json!([{"fullyQualifiedName": path}]);
    }
    json!({
        "ruleId": finding.rule.name(),
        "ruleIndex": finding.rule as usize,
        "level": finding.severity.to_string(),
        "message": message(&finding.in_lines()),
        "locations": [location],
        "partialFingerprints": {"primaryLocationLineHash": fingerprint},
        "occurrenceCount": 1 + finding.repeats,
    })
}

/// Sections 3.11.5 and 3.11.6: braces would be placeholders, and brackets could make a link.
fn message(text: &str) -> Value {
    let text = text.replace('{', "{{").replace('}', "}}");
    json!({"text": if text.contains("](") { text.replace('[', "\\[").replace(']', "\\]") } else { text }})
}

/// GitHub needs a line, so a finding about a whole file is put on line 1.
fn region(place: &Place) -> Value {
    let mut region = json!({"startLine": place.line.unwrap_or(1)});
    if let Some(column) = place.column {
        region["startColumn"] = column.into();
    }
    if let Some(column) = place.end_column() {
        region["endColumn"] = column.into();
    }
    region
}
