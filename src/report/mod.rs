//! The result of validating messages or of checking a validation set, and its output formats.
//!
//! A [`Report`] holds a [`Document`] for each message, the findings about the set (`SetFindings`),
//! and the counts for each list (`ListTallies`). [`Summary`] has the totals. [`Report::write`]
//! calls the module of the chosen [`ReportFormat`].

mod assertions;
mod binding;
mod document;
mod gap_help;
mod gap_table;
mod github;
mod html;
mod job_summary;
pub(crate) mod json;
mod junit;
mod known;
mod msbuild;
mod repository;
mod sarif;
mod set_findings;
mod summary;
mod tally;
mod text;
mod text_table;
mod totals;
mod unbound_codes;
mod unchecked;
mod unusable_lists;

use std::sync::Arc;
use std::{fmt, io};

pub use binding::{Binding, EnumeratedValue, Origin, SchemaBinding, Status};
pub use document::{Document, StructureValidity};
pub(crate) use set_findings::ListUsage;
use set_findings::SetFindings;
pub(crate) use tally::{ListContent, ListTallies, ListTally};
pub(crate) use text_table::TextTable;
pub use totals::Summary;
pub use unbound_codes::UnboundCode;
pub(crate) use unchecked::{MAX_UNCHECKED_NAMES, OTHER_NAMES, UncheckedRecord};
pub use unchecked::{Unchecked, UncheckedItem};

use crate::Error;
use crate::finding::{Finding, FindingCounts, ListedFindings, PathVisibility, ReportPolicy, Rule};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::text::count;
use text::{Palette, TextReport};

/// A form in which a [`Report`] can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReportFormat {
    /// For people. This is also how a report displays.
    Text,
    /// The same, with a terminal's colours.
    ColoredText,
    /// As `schemas/report.schema.json` describes.
    Json,
    /// SARIF 2.1.0.
    Sarif,
    /// JUnit XML, with one test case for each message.
    Junit,
    /// Annotations for GitHub Actions.
    Github,
    /// Markdown for the summary of a GitHub Actions job, to append to `GITHUB_STEP_SUMMARY`.
    GithubSummary,
    /// Lines that MSBuild reads as errors and warnings.
    Msbuild,
    /// One page for people, which needs no other file.
    Html,
}

/// The verdict on some messages, or on a validation set.
///
/// It displays as the text report. Several reports can be collected into one, which lists each
/// finding about the set once.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Report {
    about_set: SetFindings,
    documents: Vec<Document>,
    tallies: ListTallies,
    unchecked: UncheckedRecord,
    /// Whether `max_findings` is 0.
    lists_all_gaps: bool,
    inventory: Option<CheckInventory>,
    /// Why the job could not be done at all.
    failure: Option<String>,
    hint_style: HintStyle,
    paths: PathVisibility,
}

/// How many files and bindings `check` looked at.
#[derive(Clone, Debug, Default)]
pub(crate) struct CheckInventory {
    pub catalogs: usize,
    pub schemas: usize,
    pub lists: usize,
    pub bindings: usize,
    /// The schema-time bindings; `None` unless `show_bindings` is set.
    pub schema_bindings: Option<Vec<SchemaBinding>>,
    /// Likewise, the codes that nothing checks.
    pub unbound_codes: Option<Vec<UnboundCode>>,
    /// Those files with findings in the baseline that were looked at again.
    pub baseline_files: hashbrown::HashSet<String>,
}

impl Report {
    pub(crate) fn of_message(
        set: &Arc<ListedFindings>,
        document: Document,
        used: ListUsage,
        unchecked: UncheckedRecord,
        policy: &Arc<ReportPolicy>,
    ) -> Self {
        let ListUsage { findings, tallies, near_misses } = used;
        let blocking = unchecked.entries().iter().filter(|gap| gap.is_blocking());
        let blocking_items = blocking.map(|gap| gap.count).sum();
        let about_set = SetFindings::of_message(set, findings, &near_misses, &tallies, policy);
        let ReportPolicy { hint_style, paths, .. } = **policy;
        Self {
            about_set,
            documents: vec![Document { blocking_items, ..document }],
            tallies,
            unchecked,
            lists_all_gaps: policy.max_findings == 0,
            inventory: None,
            failure: None,
            hint_style,
            paths,
        }
    }

    /// The report of `check`: the findings about the set, and the reports on its sample messages.
    pub(crate) fn of_check(
        set: ListedFindings,
        inventory: CheckInventory,
        mut samples: Self,
        policy: &Arc<ReportPolicy>,
    ) -> Self {
        if let Some(baseline) = &policy.baseline {
            samples.documents.iter_mut().for_each(|sample| sample.remove_known_fault(baseline));
        }
        let about_set = SetFindings::of_check(set, samples.about_set, policy);
        let ReportPolicy { hint_style, paths, .. } = **policy;
        Self { about_set, inventory: Some(inventory), hint_style, paths, ..samples }
    }

    /// The report of a job that could not be done at all. It has no message, and the cause is its
    /// one finding.
    pub fn of_failure(cause: Error) -> Self {
        let failure = Some(cause.to_string());
        let listed = only_error(cause.into_finding(Rule::InvalidSettings));
        let about_set = SetFindings::of_check(listed, SetFindings::default(), &Arc::default());
        Self { about_set, failure, ..Self::default() }
    }

    /// Whether there is no error, in the set or in any message.
    pub fn is_valid(&self) -> bool {
        self.counts().errors == 0
    }

    /// Whether there are errors, and all are those of [unjudged](Document::is_unjudged) messages.
    pub fn is_unjudged(&self) -> bool {
        let unjudged = self.documents.iter().filter(|document| document.is_unjudged());
        let errors: usize = unjudged.map(|document| document.listed.counts.errors).sum();
        errors > 0 && errors == self.counts().errors
    }

    /// Whether every message is [complete](Document::is_complete).
    pub fn is_complete(&self) -> bool {
        self.documents.iter().all(Document::is_complete)
    }

    /// What was not checked, with one entry for each reason and name.
    pub fn unchecked(&self) -> &[Unchecked] {
        self.unchecked.entries()
    }

    /// Every listed finding: those about the set, and then each message's.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.set_findings().chain(self.documents.iter().flat_map(Document::findings))
    }

    /// The findings about catalogs, schemas and lists.
    pub fn set_findings(&self) -> impl Iterator<Item = &Finding> {
        self.about_set.listed().into_iter()
    }

    /// The messages, in the order in which they were given.
    pub fn documents(&self) -> &[Document] {
        &self.documents
    }

    /// The bindings of all the messages. See [`Document::bindings`].
    pub fn bindings(&self) -> impl Iterator<Item = &Binding> {
        self.documents.iter().flat_map(Document::bindings)
    }

    /// After [`Validator::check`](crate::Validator::check) with
    /// [`Builder::show_bindings`](crate::Builder::show_bindings), every schema-time binding.
    pub fn schema_bindings(&self) -> &[SchemaBinding] {
        self.shown_schema_bindings().unwrap_or_default()
    }

    /// Writes the whole report. `out` should be buffered.
    pub fn write(&self, format: ReportFormat, mut out: impl io::Write) -> io::Result<()> {
        match format {
            ReportFormat::Text => write!(out, "{self}"),
            ReportFormat::ColoredText => {
                write!(out, "{}", TextReport { report: self, palette: Palette::Ansi })
            }
            ReportFormat::Json => json::write(self, &mut out),
            ReportFormat::Sarif => sarif::write(self, &mut out),
            ReportFormat::Junit => junit::write(self, &mut out),
            ReportFormat::Github => github::write(self, &mut out),
            ReportFormat::GithubSummary => job_summary::write(self, &mut out),
            ReportFormat::Msbuild => msbuild::write(self, &mut out),
            ReportFormat::Html => html::write(self, &mut out),
        }
    }

    /// The sentence that tells how many findings were not listed; `None` if all were.
    fn omission_notice(&self) -> Option<String> {
        let omitted = self.counts().omitted;
        if omitted == 0 {
            return None;
        }
        let setting = self.hint_style.name(HintedSetting::AllFindings);
        Some(format!("{} not listed; {setting} lists all", count(omitted, "more finding")))
    }

    fn shown_schema_bindings(&self) -> Option<&[SchemaBinding]> {
        self.inventory.as_ref()?.schema_bindings.as_deref()
    }

    fn set_counts(&self) -> FindingCounts {
        self.about_set.counts()
    }

    fn counts(&self) -> FindingCounts {
        let mut counts = self.set_counts();
        self.documents.iter().for_each(|document| counts += document.listed.counts);
        counts
    }
}

/// A list's size, or why it has none.
fn describe_content(state: ListContent) -> String {
    match state {
        ListContent::Entries(0) => "empty".to_owned(),
        ListContent::Entries(entries) => entries.to_string(),
        ListContent::Enumeration(values) => format!("enumeration of {values}"),
        ListContent::Unresolved => "unresolved".to_owned(),
        ListContent::External => "external".to_owned(),
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        TextReport { report: self, palette: Palette::Plain }.fmt(f)
    }
}

fn only_error(finding: Finding) -> ListedFindings {
    let counts = FindingCounts { errors: 1, ..FindingCounts::default() };
    ListedFindings { findings: vec![finding], counts, ..ListedFindings::default() }
}

/// Turns the error into one document that is not valid, so that it can be collected with other
/// reports. A message that needs a broken schema is [unjudged](Document::is_unjudged).
impl From<Error> for Report {
    fn from(error: Error) -> Self {
        let finding = error.into_finding(Rule::UnreadableFile);
        let document = match &finding.unjudged_message {
            Some(message) => Document {
                file: message.to_string(),
                structure: Some(StructureValidity::NotJudged),
                needs_broken_schema: true,
                ..Document::default()
            },
            None => Document { file: finding.place.file.clone(), ..Document::default() },
        };
        let documents = vec![Document { listed: only_error(finding), ..document }];
        Self { documents, ..Self::default() }
    }
}

impl FromIterator<Report> for Report {
    fn from_iter<I: IntoIterator<Item = Self>>(reports: I) -> Self {
        let mut whole = Self::default();
        for report in reports {
            whole.about_set.merge(report.about_set);
            whole.documents.extend(report.documents);
            whole.tallies.merge(report.tallies);
            whole.unchecked.merge(report.unchecked);
            whole.lists_all_gaps |= report.lists_all_gaps;
            whole.inventory = whole.inventory.or(report.inventory);
            whole.failure = whole.failure.or(report.failure);
            // A report that was made from an error has only the default hint style.
            if report.hint_style == HintStyle::CommandLine {
                whole.hint_style = HintStyle::CommandLine;
            }
            if report.paths == PathVisibility::Hidden {
                whole.paths = PathVisibility::Hidden;
            }
        }
        whole
    }
}
