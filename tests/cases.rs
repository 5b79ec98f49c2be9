//! The black-box cases in `tests/cases`. Each is a folder of files with a `case.json`, and a test
//! of its own: `cargo test --test cases check::ranges` runs `tests/cases/check/ranges`.

// Clippy exempts only the functions that are marked as tests.
#![allow(clippy::unwrap_used)]

#[allow(dead_code)]
#[path = "it/support.rs"]
mod support;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Failed, Trial};
use serde::Deserialize;
use serde_json::{Value, json};

use support::{Run, json_findings, program};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Case {
    about: String,
    args: Vec<String>,
    /// A case without it fails.
    exit: Option<i32>,
    /// Each is the file, line, status and validity, and may add the matched entries' `id` cells.
    bindings: Option<Vec<Vec<Value>>>,
    /// By file, whether its structure is valid.
    structure: BTreeMap<String, bool>,
    rules: Vec<String>,
    no_rules: Vec<String>,
    cites: Vec<String>,
    mentions: Vec<String>,
    never: Vec<String>,
    /// The lengths of arrays at the top of the output.
    counts: BTreeMap<String, usize>,
}

impl Case {
    fn run(&self, folder: &Path) -> Run {
        let mut command = program();
        command.current_dir(folder).env("TZ", "America/Denver");
        command.env_remove("GITHUB_STEP_SUMMARY");
        command.args(&self.args).args(["--format", "json"]);
        if self.args[0] == "validate" {
            command.arg("--show-bindings");
        }
        Run::of(&mut command)
    }

    /// A line for each expectation that the run does not meet, starting with its key.
    fn unmet(&self, run: &Run) -> Vec<String> {
        let mut unmet = Vec::new();
        if self.exit != Some(run.status) {
            unmet.push(format!("exit: expected {}, but got {}", json!(self.exit), run.status));
        }
        let report = if run.status == 2 { json!({}) } else { run.json() };
        let findings = json_findings(&report);
        let has = |field: &str, value: &str| findings.iter().any(|finding| finding[field] == value);
        for rule in self.rules.iter().filter(|rule| !has("rule", rule)) {
            unmet.push(format!("rules: there is no {rule} finding"));
        }
        for rule in self.no_rules.iter().filter(|rule| has("rule", rule)) {
            unmet.push(format!("no_rules: there is a {rule} finding"));
        }
        for spec in self.cites.iter().filter(|spec| !has("spec", spec)) {
            unmet.push(format!("cites: no finding cites {spec}"));
        }
        let said = human_text(run, &findings).to_lowercase();
        for words in self.mentions.iter().filter(|words| !said.contains(&words.to_lowercase())) {
            unmet.push(format!("mentions: nothing says {words:?}"));
        }
        for words in &self.never {
            if run.out.contains(words) || run.err.contains(words) {
                unmet.push(format!("never: the output holds {words:?}"));
            }
        }
        for (key, &expected) in &self.counts {
            let length = report[key].as_array().map(Vec::len);
            if length != Some(expected) {
                unmet.push(format!("counts: expected {expected} {key}, but got {}", json!(length)));
            }
        }
        for (file, &is_valid) in &self.structure {
            if has_valid_structure(file, &report) != Some(is_valid) {
                unmet.push(format!("structure: expected {is_valid} for {file}"));
            }
        }
        if let Some(expected) = &self.bindings {
            unmet.extend(unmet_bindings(expected, &report));
        }
        unmet
    }
}

fn has_valid_structure(file: &str, report: &Value) -> Option<bool> {
    let document =
        report["documents"].as_array()?.iter().find(|document| document["file"] == file)?;
    Some(document["findings"].as_array()?.iter().all(|finding| finding["rule"] != "schema-invalid"))
}

/// The text of the output and of the findings, in which a case looks for phrases.
fn human_text(run: &Run, findings: &[&Value]) -> String {
    let mut said = run.err.clone();
    for finding in findings {
        for field in ["message", "help"] {
            said += &format!(" {}", finding[field].as_str().unwrap_or_default());
        }
    }
    said
}

/// The bindings of a report, as a case writes them.
fn bindings(report: &Value) -> Vec<[Value; 5]> {
    let mut rows = Vec::new();
    for document in report["documents"].as_array().into_iter().flatten() {
        for binding in document["bindings"].as_array().into_iter().flatten() {
            let entries = binding["entries"].as_array().unwrap();
            let mut ids: Vec<_> =
                entries.iter().map(|entry| entry["id"].as_str().unwrap_or("")).collect();
            ids.sort_unstable();
            let [line, status, valid] = ["line", "status", "valid"].map(|key| binding[key].clone());
            rows.push([document["file"].clone(), line, status, valid, json!(ids)]);
        }
    }
    rows
}

fn unmet_bindings(expected: &[Vec<Value>], report: &Value) -> Vec<String> {
    let mut unmet = Vec::new();
    let mut unclaimed = bindings(report);
    for row in expected {
        match unclaimed.iter().position(|found| found.starts_with(row)) {
            Some(index) => drop(unclaimed.remove(index)),
            None => unmet.push(format!("bindings: {} is missing", json!(row))),
        }
    }
    for row in unclaimed {
        unmet.push(format!("bindings: {} is not expected", json!(row)));
    }
    unmet
}

fn check(folder: &Path) -> Result<(), Failed> {
    let case: Case = serde_json::from_slice(&fs::read(folder.join("case.json"))?)?;
    let run = case.run(folder);
    let unmet = case.unmet(&run);
    if unmet.is_empty() {
        return Ok(());
    }
    let (about, unmet, args) = (&case.about, unmet.join("\n  "), case.args.join(" "));
    Err(format!("{about}\n  {unmet}\n\n$ niemcl {args}\n{}{}", run.err, run.out).into())
}

fn main() -> ExitCode {
    let mut trials = Vec::new();
    let root = Path::new("tests/cases");
    for entry in walkdir::WalkDir::new(root).min_depth(2).max_depth(2).sort_by_file_name() {
        let folder = entry.unwrap().into_path();
        let name = folder.strip_prefix(root).unwrap().to_string_lossy().replace(['/', '\\'], "::");
        trials.push(Trial::test(name, move || check(&folder)));
    }
    assert!(trials.len() > 90, "only {} cases were found", trials.len());
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
