//! The result of validating messages or of checking a validation set, and its output formats.
//!
//! A [`Report`] holds a [`Document`] for each message, the findings about the set (`SetFindings`),
//! and the counts for each list (`ListTallies`). [`Summary`] has the totals. [`Report::write`]
//! calls the module of the chosen [`ReportFormat`].

mod binding;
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
mod unbound_codes;
mod unchecked;
mod unusable_lists;

use std::sync::Arc;
use std::{fmt, io};

use hashbrown::HashSet;

pub use binding::{Binding, EnumeratedValue, Origin, SchemaBinding, Status};
pub(crate) use set_findings::ListUsage;
use set_findings::SetFindings;
pub(crate) use tally::{ListContent, ListTallies, ListTally};
pub(crate) use text_table::TextTable;
pub use unbound_codes::UnboundCode;
pub(crate) use unchecked::{MAX_UNCHECKED_NAMES, OTHER_NAMES, UncheckedRecord};
pub use unchecked::{Unchecked, UncheckedItem};

use crate::Error;
use crate::finding::{
    Finding, FindingCounts, ListedFindings, PathVisibility, ReportPolicy, Rule, Severity,
};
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

/// The verdict on one message.
#[derive(Clone, Debug, Default)]
pub struct Document {
    pub(crate) file: String,
    pub(crate) declared_root: Option<String>,
    pub(crate) listed: ListedFindings,
    /// The message's bindings; `None` unless `show_bindings` is set.
    pub(crate) kept_bindings: Option<Vec<Binding>>,
    /// These two are filled only if `kept_bindings` is.
    pub(crate) kept_enumerated: Vec<EnumeratedValue>,
    pub(crate) kept_unchecked: Vec<UncheckedItem>,
    pub(crate) is_complete: bool,
    /// Whether this is a sample that was not read to its end, as in the baseline.
    pub(crate) has_known_fault: bool,
    /// Whether its one error is about a schema that it needs, and that cannot be used.
    pub(crate) needs_broken_schema: bool,
    /// The unchecked items that keep it from being complete.
    pub(crate) blocking_items: usize,
    pub(crate) bindings: usize,
    pub(crate) invalid_bindings: usize,
    pub(crate) skipped_bindings: usize,
    pub(crate) enumerated: usize,
    pub(crate) invalid_enumerated: usize,
    /// `None` if the structure was not validated.
    pub(crate) structure: Option<StructureValidity>,
    /// How many findings of `schema-invalid` say that a fault of the schema kept a node from being
    /// judged.
    pub(crate) unjudged_nodes: usize,
    /// The texts of the findings about missing components, so that no later root repeats one.
    pub(crate) reported_causes: HashSet<String>,
    /// In a JSON message, the order and number of elements are never validated.
    pub(crate) is_json: bool,
}

/// Whether a message is valid against its XML Schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StructureValidity {
    /// Nothing that was checked breaks the schema.
    Valid,
    /// The message breaks the schema, or could not be read to its end.
    Invalid,
    /// Nothing is known to break the schema, but a part of the schema that the message needs is
    /// broken. The message has an error that says so.
    NotJudged,
}

/// The totals of a report, with the findings that are not listed. It displays as the report's last
/// line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Messages judged.
    pub documents: usize,
    /// Messages with an error.
    pub invalid_documents: usize,
    /// How many of `invalid_documents` are only [unjudged](Document::is_unjudged).
    pub unjudged_documents: usize,
    /// Bindings in the messages.
    pub bindings: usize,
    /// Bindings that are invalid.
    pub invalid_bindings: usize,
    /// Bindings that were not matched, since their list is external or skipped, or they have no value.
    pub skipped_bindings: usize,
    /// Values whose type has an enumeration. They are no bindings.
    pub enumerated: usize,
    /// Values that are outside their enumeration.
    pub invalid_enumerated: usize,
    /// Messages whose structure was judged against the schema.
    pub structures: usize,
    /// Messages whose structure is not valid.
    pub invalid_structures: usize,
    /// Messages whose structure is [not judged](StructureValidity::NotJudged). They are not among
    /// `structures`.
    pub unjudged_structures: usize,
    /// How many of `structures` are JSON messages, of which only the values were validated.
    pub json_structures: usize,
    /// Items of content that were not checked, allowed ones included.
    pub unchecked: usize,
    /// Messages that are not [complete](Document::is_complete).
    pub incomplete_documents: usize,
    /// Findings that are errors.
    pub errors: usize,
    /// Findings that are warnings.
    pub warnings: usize,
    /// Findings that are notes.
    pub notes: usize,
    /// Findings of allowed rules, which are not among the three counts above.
    pub allowed: usize,
    /// Findings that are counted but not listed, because `max_findings` was reached.
    pub omitted: usize,
    /// Findings that are in the [baseline](crate::Builder::baseline). They are not listed, and are
    /// not among the errors, warnings and notes.
    pub known: usize,
    /// Findings of the baseline that this run could have found again, and did not.
    pub gone: usize,
    has_baseline: bool,
    /// Samples whose reading a known finding ended.
    unread_samples: usize,
    documents_with_invalid_bindings: usize,
    /// How many of `unchecked` keep a message from being complete, and in how many messages.
    blocking_items: usize,
    documents_with_blocking_items: usize,
    /// What `check` looked at, such as `1 catalog, 3 lists`; `None` for a report on messages.
    checked: Option<String>,
}

impl Document {
    /// The path or name that the message was given by.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The local name of the message's root, if a schema of the set declares it. In a SOAP
    /// envelope, the root is the first child of the Body.
    pub fn declared_root(&self) -> Option<&str> {
        self.declared_root.as_deref()
    }

    /// Whether the message has no error.
    pub fn is_valid(&self) -> bool {
        self.listed.counts.errors == 0
    }

    /// Whether the message has errors, and each only says that a broken schema kept its structure
    /// from being judged. Such a message is not [valid](Self::is_valid).
    pub fn is_unjudged(&self) -> bool {
        let of_structure = self.findings().iter().filter(|one| one.rule == Rule::SchemaInvalid);
        self.structure == Some(StructureValidity::NotJudged)
            && !self.is_valid()
            && (self.needs_broken_schema || of_structure.count() == self.listed.counts.errors)
    }

    /// The verdict on the structure; `None` if that was not asked for, or if there is no root.
    pub fn structure(&self) -> Option<StructureValidity> {
        self.structure
    }

    fn has_judged_structure(&self) -> bool {
        self.structure.is_some_and(|verdict| verdict != StructureValidity::NotJudged)
    }

    /// How many of the message's findings are [known](Summary::known).
    pub fn known(&self) -> usize {
        self.listed.counts.known
    }

    /// How many of the baseline's findings in this message are [gone](Summary::gone).
    pub fn gone(&self) -> usize {
        self.listed.counts.gone
    }

    /// The findings in the message, in its order.
    pub fn findings(&self) -> &[Finding] {
        &self.listed.findings
    }

    /// Every binding in the message, in its order. Empty unless
    /// [`Builder::show_bindings`](crate::Builder::show_bindings) is set.
    pub fn bindings(&self) -> &[Binding] {
        self.kept_bindings.as_deref().unwrap_or_default()
    }

    /// Every enumerated value in the message, in its order. Empty unless
    /// [`Builder::show_bindings`](crate::Builder::show_bindings) is set.
    pub fn enumerated_values(&self) -> &[EnumeratedValue] {
        &self.kept_enumerated
    }

    /// Every item of unchecked content in the message, in its order. Empty unless
    /// [`Builder::show_bindings`](crate::Builder::show_bindings) is set.
    pub fn unchecked_items(&self) -> &[UncheckedItem] {
        &self.kept_unchecked
    }

    /// Whether the message was read to its end, and nothing in it went unchecked, apart from
    /// external lists and the gaps that the user has accepted.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }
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

    /// The counts.
    pub fn summary(&self) -> Summary {
        let FindingCounts { errors, warnings, notes, allowed, omitted, known, gone } =
            self.counts();
        let sum = |of: fn(&Document) -> usize| self.documents.iter().map(of).sum();
        Summary {
            documents: self.documents.len(),
            invalid_documents: sum(|document| (!document.is_valid()).into()),
            unjudged_documents: sum(|document| document.is_unjudged().into()),
            bindings: sum(|document| document.bindings),
            invalid_bindings: sum(|document| document.invalid_bindings),
            skipped_bindings: sum(|document| document.skipped_bindings),
            enumerated: sum(|document| document.enumerated),
            invalid_enumerated: sum(|document| document.invalid_enumerated),
            structures: sum(|document| document.has_judged_structure().into()),
            unjudged_structures: sum(|document| {
                (document.structure == Some(StructureValidity::NotJudged)).into()
            }),
            invalid_structures: sum(|document| {
                (document.structure == Some(StructureValidity::Invalid)).into()
            }),
            json_structures: sum(|document| {
                (document.is_json && document.has_judged_structure()).into()
            }),
            unchecked: self.unchecked().iter().map(|entry| entry.count).sum(),
            incomplete_documents: sum(|document| (!document.is_complete).into()),
            errors,
            warnings,
            notes,
            allowed,
            omitted,
            known,
            gone: gone + self.count_gone_from_set(),
            has_baseline: self.about_set.baseline().is_some(),
            unread_samples: sum(|document| document.has_known_fault.into()),
            documents_with_invalid_bindings: sum(|document| (document.invalid_bindings > 0).into()),
            blocking_items: sum(|document| document.blocking_items),
            documents_with_blocking_items: sum(|document| (document.blocking_items > 0).into()),
            checked: self.inventory.as_ref().map(summary::describe_inventory),
        }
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

    /// For tests: panics, with the text report, unless there is no error.
    ///
    /// A message in which nothing is bound fails too, since it proves nothing. Allow
    /// [`Rule::NoBindings`] if that is expected.
    #[track_caller]
    pub fn assert_valid(&self) {
        assert!(self.is_valid(), "expected no error, but the report is:\n\n{self}");
        let is_vacuous = self.findings().any(|finding| {
            finding.rule == Rule::NoBindings && finding.severity == Severity::Warning
        });
        assert!(!is_vacuous, "expected values to be checked, but the report is:\n\n{self}");
    }

    /// For tests: panics, with the text report, unless every message is
    /// [complete](Document::is_complete). A complete message may be invalid, so call
    /// [`assert_valid`](Self::assert_valid) too.
    #[track_caller]
    pub fn assert_complete(&self) {
        assert!(
            self.is_complete(),
            "expected all content to be checked, but the report is:\n\n{self}"
        );
    }

    /// For tests: panics, with the text report, unless there is an error of `rule`.
    #[track_caller]
    pub fn assert_invalid(&self, rule: Rule) {
        let has_error = self
            .findings()
            .any(|finding| finding.rule == rule && finding.severity == Severity::Error);
        assert!(has_error, "expected the error {rule}, but the report is:\n\n{self}");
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
