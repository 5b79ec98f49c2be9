//! The findings about catalogs, schemas and lists. A report lists each once, however many messages
//! lead to it.

use std::sync::{Arc, OnceLock};

use hashbrown::HashSet;

use super::ListTallies;
use crate::choice::SetFinding;
use crate::finding::{
    Baseline, Finding, FindingCounts, KnownGroup, ListedFindings, Matches, Place, ReportPolicy,
    Rule, Severity,
};
use crate::registry::UnusedListWarning;

/// Findings without duplicates, in the order in which they were added.
#[derive(Clone, Debug, Default)]
pub(crate) struct DistinctFindings {
    findings: Vec<SetFinding>,
    seen: HashSet<DuplicateKey>,
}

/// What makes two findings duplicates.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum DuplicateKey {
    AbsentNamespace(String),
    Fields { rule: Rule, severity: Severity, message: String, place: Option<Place> },
}

impl DuplicateKey {
    fn of(SetFinding { finding, absent_namespace }: &SetFinding) -> Self {
        if let Some(namespace) = absent_namespace {
            return Self::AbsentNamespace(namespace.clone());
        }
        // The finding about a namespace without a schema points at the namespace's first use,
        // which differs from message to message.
        let place = (finding.rule != Rule::UndeclaredName).then(|| finding.place.clone());
        let Finding { rule, severity, .. } = *finding;
        Self::Fields { rule, severity, message: finding.message.clone(), place }
    }
}

impl<F: Into<SetFinding>> Extend<F> for DistinctFindings {
    fn extend<I: IntoIterator<Item = F>>(&mut self, findings: I) {
        let findings = findings.into_iter().map(Into::into);
        self.findings.extend(findings.filter(|met| self.seen.insert(DuplicateKey::of(met))));
    }
}

/// What validating one message revealed about the lists and namespaces that it used.
#[derive(Debug, Default)]
pub(crate) struct ListUsage {
    /// Findings about those lists and namespaces, not about the message.
    pub findings: DistinctFindings,
    pub tallies: ListTallies,
    /// Warnings that a supplied list is unused. Each is dropped if the message uses that list.
    pub near_misses: Arc<Vec<UnusedListWarning>>,
}

/// A report's findings about the validation set.
#[derive(Clone, Debug, Default)]
pub(super) struct SetFindings {
    /// The findings from loading; one for each validator that took part.
    from_loading: Vec<Arc<ListedFindings>>,
    /// Findings about the lists and namespaces that the messages used.
    from_messages: DistinctFindings,
    /// Findings of allowed rules, which are counted but not listed.
    allowed: DistinctFindings,
    /// The warnings that a supplied list is unused, for lists that some message did use.
    withdrawn: HashSet<Finding>,
    /// The most findings that are listed.
    max_listed: usize,
    /// The policy of the first validator that has a baseline.
    baseline_policy: Option<Arc<ReportPolicy>>,
    /// Worked out on first use, since a known finding matches once over all the messages.
    compared: OnceLock<Compared>,
}

/// The result of comparing the findings with the baseline.
#[derive(Clone, Debug, Default)]
struct Compared {
    new_from_messages: Vec<Finding>,
    /// These include the matches from loading.
    matches: Matches,
}

impl SetFindings {
    pub fn of_message(
        loaded: &Arc<ListedFindings>,
        met: DistinctFindings,
        near_misses: &[UnusedListWarning],
        tallies: &ListTallies,
        policy: &Arc<ReportPolicy>,
    ) -> Self {
        let mut set_findings = Self {
            from_loading: vec![Arc::clone(loaded)],
            max_listed: policy.most_listed(),
            baseline_policy: policy.baseline.is_some().then(|| Arc::clone(policy)),
            ..Self::default()
        };
        let reported = |finding: Finding| {
            let severity =
                policy.severity(finding.rule, finding.severity).unwrap_or(finding.severity);
            policy.hide_paths(finding).with_severity(severity)
        };
        let mut findings = Vec::new();
        for miss in near_misses {
            let mut tallied = tallies.identifiers();
            if miss.identifiers.iter().any(|identifier| tallies.get(identifier).is_some())
                || tallied.any(|identifier| miss.may_be_needed_by(identifier))
            {
                set_findings.withdrawn.insert(reported(miss.finding.clone()));
            } else {
                findings.push(miss.finding.clone().into());
            }
        }
        for SetFinding { finding, absent_namespace } in findings.into_iter().chain(met.findings) {
            let is_allowed = policy.allowed.contains(&finding.rule);
            let kept = if is_allowed {
                &mut set_findings.allowed
            } else {
                &mut set_findings.from_messages
            };
            kept.extend([SetFinding { finding: reported(finding), absent_namespace }]);
        }
        set_findings
    }

    /// Joins the findings of `check` with those that its sample messages led to. A sample's finding
    /// is dropped if `checked` has one of the same rule in the same file.
    pub fn of_check(checked: ListedFindings, samples: Self, policy: &Arc<ReportPolicy>) -> Self {
        let listed = checked.findings.iter().map(|finding| (finding.rule, &finding.place.file));
        let reported: HashSet<_> = listed.chain(checked.matches.sources()).collect();
        let mut met = DistinctFindings::default();
        let is_new = |SetFinding { finding, .. }: &SetFinding| {
            !reported.contains(&(finding.rule, &finding.place.file))
        };
        met.extend(samples.from_messages.findings.into_iter().filter(is_new));
        drop(reported);
        Self {
            from_loading: vec![Arc::new(checked)],
            from_messages: met,
            max_listed: policy.most_listed(),
            baseline_policy: policy.baseline.is_some().then(|| Arc::clone(policy)),
            ..Self::default()
        }
    }

    /// Whether the user has asked for every finding, ungrouped.
    pub fn lists_all(&self) -> bool {
        self.max_listed == usize::MAX
    }

    pub fn merge(&mut self, other: Self) {
        for loaded in other.from_loading {
            if !self.from_loading.iter().any(|known| Arc::ptr_eq(known, &loaded)) {
                self.from_loading.push(loaded);
            }
        }
        self.from_messages.extend(other.from_messages.findings);
        self.allowed.extend(other.allowed.findings);
        self.withdrawn.extend(other.withdrawn);
        self.max_listed = self.max_listed.max(other.max_listed);
        self.baseline_policy = self.baseline_policy.take().or(other.baseline_policy);
        self.compared.take();
    }

    pub fn baseline(&self) -> Option<&Baseline> {
        self.baseline_policy.as_ref()?.baseline.as_deref()
    }

    /// Counts the baseline's findings that nothing matched, of those that `could_find` picks.
    pub fn count_gone(&self, could_find: impl Fn(&KnownGroup) -> bool) -> usize {
        let (Some(policy), Some(baseline)) = (&self.baseline_policy, self.baseline()) else {
            return 0;
        };
        baseline.of_set().count_gone(&self.compared().matches, |group| {
            !policy.allowed.contains(&group.rule) && could_find(group)
        })
    }

    fn compared(&self) -> &Compared {
        self.compared.get_or_init(|| {
            let mut new_from_messages = self.not_withdrawn(&self.from_messages).cloned().collect();
            let mut from_loading = self.from_loading.iter().map(|loaded| &loaded.matches);
            let mut matches =
                from_loading.find(|matches| matches.count() > 0).cloned().unwrap_or_default();
            if let Some(baseline) = self.baseline() {
                new_from_messages = baseline.new_in_set(new_from_messages, &mut matches);
            }
            Compared { new_from_messages, matches }
        })
    }

    fn not_withdrawn<'a>(
        &'a self,
        findings: &'a DistinctFindings,
    ) -> impl Iterator<Item = &'a Finding> {
        let findings = findings.findings.iter().map(|met| &met.finding);
        findings.filter(|finding| !self.withdrawn.contains(*finding))
    }

    fn all(&self) -> impl Iterator<Item = &Finding> {
        self.from_loading
            .iter()
            .flat_map(|loaded| &loaded.findings)
            .chain(&self.compared().new_from_messages)
    }

    /// The findings in their order. If there are too many, the most severe are kept.
    pub fn listed(&self) -> Vec<&Finding> {
        let mut findings: Vec<_> = self.all().enumerate().collect();
        if findings.len() > self.max_listed {
            findings.sort_by_key(|(_, finding)| finding.severity);
            findings.truncate(self.max_listed);
            findings.sort_by_key(|(position, _)| *position);
        }
        findings.into_iter().map(|(_, finding)| finding).collect()
    }

    pub fn counts(&self) -> FindingCounts {
        let occurrences = |finding: &Finding| 1 + finding.repeats;
        let mut counts = FindingCounts::default();
        self.from_loading.iter().for_each(|loaded| counts += loaded.counts);
        counts.known = self.compared().matches.count();
        self.compared()
            .new_from_messages
            .iter()
            .for_each(|finding| counts.add(Some(finding.severity), occurrences(finding)));
        self.not_withdrawn(&self.allowed)
            .for_each(|finding| counts.add(None, occurrences(finding)));
        counts.omitted += self.all().map(occurrences).sum::<usize>()
            - self.listed().into_iter().map(occurrences).sum::<usize>();
        counts
    }
}
