//! Reads a JSON report of any release. Only the fields that matching needs are read.

use hashbrown::{HashMap, HashSet};
use serde::Deserialize;

use super::known::MatchKey;
use super::subjects::{Subject, Wording};
use super::{Baseline, FileNames, KnownFindings, KnownGroup};
use crate::finding::{ColumnValue, Fault, Finding, Place, Rule, Severity};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::text::{count, printable_name};

#[derive(Deserialize)]
#[serde(expecting = "a report")]
struct StoredReport {
    version: u64,
    command: Option<String>,
    error: Option<String>,
    #[serde(default)]
    summary: StoredSummary,
    findings: Vec<StoredFinding>,
    unchecked: Option<Vec<StoredGap>>,
    documents: Vec<StoredDocument>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct StoredSummary {
    omitted: u32,
    known: u32,
    enumerated: Option<u64>,
}

#[derive(Deserialize)]
struct StoredDocument {
    file: String,
    findings: Vec<StoredFinding>,
    #[serde(default)]
    omitted: u32,
}

#[derive(Deserialize)]
struct StoredFinding {
    rule: String,
    spec: Option<String>,
    severity: Option<String>,
    message: Option<String>,
    file: String,
    path: Option<String>,
    #[serde(default)]
    repeats: u32,
    code_list: Option<String>,
    values: Option<Vec<StoredValue>>,
}

#[derive(Deserialize)]
struct StoredValue {
    column: String,
    value: String,
}

#[derive(Deserialize)]
struct StoredGap {
    reason: String,
    name: String,
}

impl Baseline {
    /// `file` is what findings call the report.
    pub fn parse(
        text: &str,
        file: &str,
        names: FileNames,
        style: HintStyle,
    ) -> Result<Self, Fault> {
        let report = StoredReport::parse(text, file, style)?;
        let (notes, lacks_values) = (report.notes(file, style), report.lacks_values());
        let is_of_check = report.command.as_deref() == Some("check") || report.documents.is_empty();
        let has_older_wording = report.unchecked.is_none();
        let empty = || {
            let mut known = KnownFindings::default();
            (known.lacks_values, known.has_older_wording) = (lacks_values, has_older_wording);
            known
        };
        let mut set = empty();
        for finding in report.findings {
            let file = names.of_set_file(&names.locate(&finding.file));
            finding.add_to(&mut set, file);
        }
        let mut messages = HashMap::new();
        for document in report.documents {
            let mut known = empty();
            for finding in document.findings {
                let file = FileNames::within_message(&document.file, &finding.file);
                finding.add_to(&mut known, file);
            }
            // A message that was given twice does not have twice the findings.
            messages.entry(names.of_message(&names.locate(&document.file))).or_insert(known);
        }
        let gaps = report.unchecked.map(names_by_reason);
        Ok(Self { names, set, messages, gaps, is_of_check, notes })
    }
}

fn names_by_reason(gaps: Vec<StoredGap>) -> HashMap<String, HashSet<String>> {
    let mut names = HashMap::<_, HashSet<_>>::new();
    for StoredGap { reason, name } in gaps {
        names.entry(reason).or_default().insert(name);
    }
    names
}

impl StoredReport {
    fn parse(text: &str, file: &str, style: HintStyle) -> Result<Self, Fault> {
        let refuse = |place, why: &str| -> Fault {
            let message = format!("this file cannot be the baseline: {}", printable_name(why));
            Finding::new(Rule::InvalidSettings, place, message).with_help(remedy(style)).into()
        };
        if text.trim().is_empty() {
            return Err(refuse(Place::in_file(file), "it is empty"));
        }
        let report: Self = serde_json::from_str(text).map_err(|error| {
            let place = Place::on_line(file, error.line().max(1) as u64);
            refuse(place, &format!("it is no JSON report ({error})"))
        })?;
        match (report.version, &report.error) {
            (1, None) => Ok(report),
            (1, Some(_)) => {
                Err(refuse(Place::in_file(file), "it is the report of a run that stopped"))
            }
            (other, _) => {
                Err(refuse(Place::in_file(file), &format!("its version is {other}, and not 1")))
            }
        }
    }

    /// The first release wrote no `values`, and no count of enumerated values.
    fn lacks_values(&self) -> bool {
        let mut findings = self.documents.iter().flat_map(|document| &document.findings);
        self.summary.enumerated.is_none() && findings.all(|finding| finding.values.is_none())
    }

    fn notes(&self, file: &str, style: HintStyle) -> Vec<Finding> {
        let in_documents = self.documents.iter().map(|document| document.omitted as usize).sum();
        let omitted = (self.summary.omitted as usize).max(in_documents);
        let repeats = self.findings.iter().map(|finding| finding.repeats as usize).sum();
        let lacking = [
            (omitted, "lacks", "that its run omitted; any such counts as new"),
            (
                self.summary.known as usize,
                "lacks",
                "that its run knew from another baseline; any such counts as new",
            ),
            (repeats, "only counts", "as repeats, so a new one in place of one of them is known"),
        ];
        let note = |(number, verb, which): (usize, &str, &str)| {
            let message = format!("the baseline {verb} {} {which}", count(number, "finding"));
            let finding = Finding::new(Rule::CapReached, Place::in_file(file), message);
            finding.citing(None).with_severity(Severity::Note).with_help(remedy(style))
        };
        lacking.into_iter().filter(|(number, ..)| *number > 0).map(note).collect()
    }
}

fn remedy(style: HintStyle) -> String {
    let all = style.name(HintedSetting::AllFindings);
    match style {
        HintStyle::CommandLine => format!("make a baseline with --no-baseline --format json {all}"),
        HintStyle::Library => {
            format!("write one as ReportFormat::Json, with {all} and no baseline")
        }
    }
}

impl StoredFinding {
    /// A rule of a later release is left out, since nothing could match it.
    fn add_to(self, known: &mut KnownFindings, file: String) {
        let Some(rule) = Rule::from_name(&self.rule) else { return };
        let severity = [Severity::Error, Severity::Warning, Severity::Note]
            .into_iter()
            .find(|severity| self.severity == Some(severity.to_string()))
            .unwrap_or(rule.severity());
        let group = |count| KnownGroup {
            rule,
            severity,
            file: file.clone(),
            code_list: self.code_list.clone(),
            count,
        };
        let values = self.values.into_iter().flatten();
        let values: Vec<_> = values.map(|pair| ColumnValue::new(pair.column, pair.value)).collect();
        let wording = Wording {
            rule,
            message: self.message.as_deref().unwrap_or_default(),
            citation: self.spec,
            has_path: self.path.is_some(),
            has_values: !values.is_empty(),
        };
        let subject = wording.subjects().into_iter().next().unwrap_or_default();
        let key = MatchKey { rule, file: Some(file.clone()), path: self.path, values, subject };
        if self.repeats > 0 {
            let file = key.file.clone().filter(|_| !rule.folds_across_files());
            let key = MatchKey { file, subject: Subject::None, ..key.clone() };
            known.add(key, group(self.repeats as usize), None);
        }
        known.add(key, group(1), self.message);
    }
}
