//! Applies `--allow`, `--deny-warnings`, `--baseline` and `--max-findings` to findings.

use std::ops::AddAssign;
use std::sync::Arc;

use super::{
    Baseline, Finding, FoldedFindings, Matches, PathVisibility, RepeatHandling, Rule, Severity,
};
use crate::hint_style::HintStyle;

/// The user's settings for which findings are reported, and how.
#[derive(Clone, Debug)]
pub(crate) struct ReportPolicy {
    pub allowed: Vec<Rule>,
    pub deny_warnings: bool,
    /// Whether a message that is not complete gets an error.
    pub deny_unchecked: bool,
    /// 0 lists all.
    pub max_findings: usize,
    pub hint_style: HintStyle,
    pub paths: PathVisibility,
    pub baseline: Option<Arc<Baseline>>,
}

impl Default for ReportPolicy {
    fn default() -> Self {
        Self {
            allowed: Vec::new(),
            deny_warnings: false,
            deny_unchecked: false,
            max_findings: 1000,
            hint_style: HintStyle::default(),
            paths: PathVisibility::default(),
            baseline: None,
        }
    }
}

impl ReportPolicy {
    /// The severity that a finding is reported with; `None` if it is allowed.
    pub fn severity(&self, rule: Rule, usual: Severity) -> Option<Severity> {
        let denied = self.deny_warnings && usual == Severity::Warning;
        (!self.allowed.contains(&rule)).then_some(if denied { Severity::Error } else { usual })
    }

    pub fn denying_warnings(&self) -> Arc<Self> {
        Arc::new(Self { deny_warnings: true, ..self.clone() })
    }

    /// How many findings are listed for one message, or for the set.
    pub fn most_listed(&self) -> usize {
        if self.max_findings == 0 { usize::MAX } else { self.max_findings }
    }

    pub fn repeats(&self) -> RepeatHandling {
        if self.max_findings == 0 { RepeatHandling::Keep } else { RepeatHandling::Fold }
    }

    /// How findings are collected for [`ListedFindings::of_set`]. With a baseline, only the new ones
    /// are folded, so that none is hidden among known ones.
    pub fn repeats_while_collecting(&self) -> RepeatHandling {
        if self.baseline.is_some() { RepeatHandling::Keep } else { self.repeats() }
    }

    /// Drops the source line if paths are hidden, since a line of a catalog or schema can hold one.
    pub fn hide_paths(&self, mut finding: Finding) -> Finding {
        if self.paths == PathVisibility::Hidden {
            finding.place.excerpt = None;
        }
        finding
    }

    /// The findings that are not allowed, with the severity that they are reported with.
    pub fn apply(&self, findings: impl IntoIterator<Item = Finding>) -> Vec<Finding> {
        let adjust = |finding: Finding| {
            Some(Finding { severity: self.severity(finding.rule, finding.severity)?, ..finding })
        };
        findings.into_iter().filter_map(adjust).collect()
    }
}

/// The number of findings of each severity, listed or not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct FindingCounts {
    pub errors: usize,
    pub warnings: usize,
    pub notes: usize,
    pub allowed: usize,
    /// Counted above, but not listed.
    pub omitted: usize,
    /// In the baseline, and counted nowhere else.
    pub known: usize,
    /// In the baseline, and not found again.
    pub gone: usize,
}

impl FindingCounts {
    pub fn add(&mut self, severity: Option<Severity>, findings: usize) {
        *match severity {
            Some(Severity::Error) => &mut self.errors,
            Some(Severity::Warning) => &mut self.warnings,
            Some(Severity::Note) => &mut self.notes,
            None => &mut self.allowed,
        } += findings;
    }
}

impl AddAssign for FindingCounts {
    fn add_assign(&mut self, other: Self) {
        self.errors += other.errors;
        self.warnings += other.warnings;
        self.notes += other.notes;
        self.allowed += other.allowed;
        self.omitted += other.omitted;
        self.known += other.known;
        self.gone += other.gone;
    }
}

/// The findings that a report lists, and the counts of all.
#[derive(Clone, Debug, Default)]
pub(crate) struct ListedFindings {
    pub findings: Vec<Finding>,
    pub counts: FindingCounts,
    /// For findings about the set, what they have matched in the baseline.
    pub matches: Matches,
}

impl ListedFindings {
    /// Removes the known findings about the set, and folds and caps the others.
    pub fn of_set(mut findings: Vec<Finding>, policy: &Arc<ReportPolicy>) -> Self {
        let mut matches = Matches::default();
        let mut folded = FoldedFindings::new(policy.repeats());
        if let Some(baseline) = &policy.baseline {
            folded.extend(baseline.notes.iter().cloned());
            folded
                .extend(findings.extract_if(.., |finding| policy.allowed.contains(&finding.rule)));
            findings = baseline.new_in_set(findings, &mut matches);
        }
        folded.extend(findings);
        let mut capped = CappedFindings::new(policy);
        capped.extend(folded.into_vec());
        Self { matches, ..capped.finish() }
    }
}

/// Collects the findings of one document, in memory that the policy limits.
#[derive(Debug)]
pub(crate) struct CappedFindings {
    policy: Arc<ReportPolicy>,
    listed: ListedFindings,
    /// How many are listed of each severity, so that notes cannot crowd errors out.
    by_severity: [usize; 3],
}

impl CappedFindings {
    pub fn new(policy: &Arc<ReportPolicy>) -> Self {
        Self { policy: Arc::clone(policy), listed: ListedFindings::default(), by_severity: [0; 3] }
    }

    /// Counts a finding, and makes it only if it will be listed.
    #[inline]
    pub fn add_with(&mut self, rule: Rule, usual: Severity, make: impl FnOnce() -> Finding) {
        self.record(rule, usual, 1, make);
    }

    pub fn add(&mut self, finding: Finding) {
        self.record(finding.rule, finding.severity, 1 + finding.repeats, || finding);
    }

    fn record(
        &mut self,
        rule: Rule,
        usual: Severity,
        occurrences: usize,
        make: impl FnOnce() -> Finding,
    ) {
        let severity = self.policy.severity(rule, usual);
        self.listed.counts.add(severity, occurrences);
        let Some(severity) = severity else { return };
        let listed = &mut self.by_severity[severity as usize];
        if *listed < self.policy.max_findings
            || self.policy.max_findings == 0
            || rule.ends_reading()
        {
            *listed += 1;
            self.listed.findings.push(Finding { severity, ..make() });
        } else {
            self.listed.counts.omitted += occurrences;
        }
    }

    /// Sorts the findings by severity and cuts the list. A finding that ended the reading of the
    /// file comes first, so it is never cut.
    pub fn finish(self) -> ListedFindings {
        let ListedFindings { mut findings, mut counts, matches } = self.listed;
        findings.sort_by_key(|finding| (finding.severity, !finding.rule.ends_reading()));
        if (1..findings.len()).contains(&self.policy.max_findings) {
            counts.omitted += findings
                .drain(self.policy.max_findings..)
                .map(|finding| 1 + finding.repeats)
                .sum::<usize>();
        }
        ListedFindings { findings, counts, matches }
    }
}

impl Extend<Finding> for CappedFindings {
    fn extend<I: IntoIterator<Item = Finding>>(&mut self, findings: I) {
        findings.into_iter().for_each(|finding| self.add(finding));
    }
}
