//! The black-box cases in `tests/cases`. Each is a folder of files, and a `case.json`.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::support::{Run, json_findings, program};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Case {
    about: String,
    args: Vec<String>,
    /// The exit status, or those that are allowed.
    exit: Value,
    /// Each is the file, line, status and validity, and may add the matched entries' `id` cells.
    bindings: Option<Vec<Vec<Value>>>,
    rules: Vec<String>,
    no_rules: Vec<String>,
    cites: Vec<String>,
    mentions: Vec<String>,
    never: Vec<String>,
    /// The lengths of arrays at the top of the output.
    counts: BTreeMap<String, usize>,
}

fn sorted(rows: impl Iterator<Item = Value>) -> Vec<String> {
    let mut rows: Vec<_> = rows.map(|row| row.to_string()).collect();
    rows.sort();
    rows
}

fn bindings(report: &Value, with_ids: bool) -> Vec<String> {
    let of_document = |document: &Value| {
        let row = |binding: &Value| {
            let mut ids: Vec<_> = binding["entries"]
                .as_array()
                .unwrap()
                .iter()
                .map(|entry| entry["id"].as_str().unwrap_or(""))
                .collect();
            ids.sort_unstable();
            let row = [
                document["file"].clone(),
                binding["line"].clone(),
                binding["status"].clone(),
                binding["valid"].clone(),
                json!(ids),
            ];
            json!(row[..4 + usize::from(with_ids)])
        };
        document["bindings"].as_array().into_iter().flatten().map(row).collect::<Vec<_>>()
    };
    sorted(report["documents"].as_array().unwrap().iter().flat_map(of_document))
}

fn run_case(folder: &Path) {
    let case: Case =
        serde_json::from_slice(&std::fs::read(folder.join("case.json")).unwrap()).unwrap();
    let shown = (case.args[0] == "validate").then_some("--show-bindings");
    let run = Run::of(
        program()
            .current_dir(folder)
            .env("TZ", "America/Denver")
            .args(&case.args)
            .args(["--format", "json"])
            .args(shown),
    );
    let context = format!("{}: {}\n{}{}", folder.display(), case.about, run.out, run.err);
    assert!(
        case.exit == run.status
            || case.exit.as_array().is_some_and(|allowed| allowed.contains(&json!(run.status))),
        "{context}"
    );
    let report = if run.status == 2 { json!({}) } else { run.json() };
    let findings = json_findings(&report);
    let has =
        |field: &str, value: &String| findings.iter().any(|finding| finding[field] == **value);
    assert!(
        case.rules.iter().all(|rule| has("rule", rule))
            && case.cites.iter().all(|spec| has("spec", spec)),
        "{context}"
    );
    assert!(!case.no_rules.iter().any(|rule| has("rule", rule)), "{context}");
    let said = findings
        .iter()
        .fold(run.err.clone(), |said, finding| {
            format!("{said} {} {}", finding["message"], finding["help"])
        })
        .to_lowercase();
    assert!(case.mentions.iter().all(|words| said.contains(&words.to_lowercase())), "{context}");
    assert!(
        !case.never.iter().any(|words| run.out.contains(words) || run.err.contains(words)),
        "{context}"
    );
    assert!(
        case.counts.iter().all(|(key, count)| report[key].as_array().unwrap().len() == *count),
        "{context}"
    );
    if let Some(expected) = case.bindings {
        assert_eq!(
            bindings(&report, expected.iter().any(|row| row.len() > 4)),
            sorted(expected.into_iter().map(Value::from)),
            "{context}"
        );
    }
}

#[test]
fn every_case_holds() {
    let folders: Vec<_> = walkdir::WalkDir::new("tests/cases")
        .min_depth(2)
        .max_depth(2)
        .into_iter()
        .map(Result::unwrap)
        .collect();
    assert!(folders.len() > 90);
    folders.iter().for_each(|folder| run_case(folder.path()));
}
