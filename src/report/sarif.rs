//! SARIF 2.1.0, for code scanning.

use std::io;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;
use serde_json::{Value, json};

use super::Report;
use super::json::{Each, write_pretty};
use crate::finding::{Finding, Place, Rule};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const PATH_ENCODED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

#[derive(Serialize)]
struct SarifLog<'a> {
    #[serde(rename = "$schema")]
    schema: &'static str,
    version: &'static str,
    runs: [Run<'a>; 1],
}

#[derive(Serialize)]
struct Run<'a> {
    #[serde(flatten)]
    about: Value,
    results: Each<'a, &'a Finding, Value>,
}

pub(super) fn write(report: &Report, out: &mut dyn io::Write) -> io::Result<()> {
    let (rules, findings): (Vec<_>, Vec<_>) =
        (Rule::all().map(rule).collect(), report.findings().collect());
    let omitted =
        report.omission().map(|text| json!({"level": "warning", "message": message(&text)}));
    let is_complete = findings.iter().all(|finding| finding.rule != Rule::UnreadableFile);
    let about = json!({
        "tool": {"driver": {"name": env!("CARGO_PKG_NAME"), "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
        "invocations": [{"executionSuccessful": is_complete, "toolExecutionNotifications": Vec::from_iter(omitted)}],
        "columnKind": "unicodeCodePoints",
    });
    let runs = [Run { about, results: Each(&findings, |finding| result(finding)) }];
    write_pretty(&SarifLog { schema: SCHEMA, version: "2.1.0", runs }, out)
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

fn result(finding: &Finding) -> Value {
    let mut location = json!({"physicalLocation": physical_location(&finding.place)});
    if let Some(path) = &finding.path {
        location["logicalLocations"] = json!([{"fullyQualifiedName": path}]);
    }
    json!({
        "ruleId": finding.rule.name(),
        "ruleIndex": finding.rule as usize,
        "level": finding.severity.to_string(),
        "message": message(&finding.in_lines()),
        "locations": [location],
        "occurrenceCount": 1 + finding.repeats,
    })
}

/// Sections 3.11.5 and 3.11.6: braces would be placeholders, and brackets could make a link.
fn message(text: &str) -> Value {
    let text = text.replace('{', "{{").replace('}', "}}");
    json!({"text": if text.contains("](") { text.replace('[', "\\[").replace(']', "\\]") } else { text }})
}

fn physical_location(place: &Place) -> Value {
    let path = super::relative_path(&place.file);
    let uri = url::Url::from_file_path(&path)
        .map_or_else(|()| utf8_percent_encode(&path, PATH_ENCODED).to_string(), String::from);
    let mut location = json!({"artifactLocation": {"uri": uri}});
    let region = [
        ("startLine", place.line),
        ("startColumn", place.column),
        ("endColumn", place.end_column()),
    ];
    for (name, number) in region.into_iter().filter(|(_, number)| number.is_some()) {
        location["region"][name] = number.into();
    }
    location
}
