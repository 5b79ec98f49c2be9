//! The findings about the set, which stand once however many messages lead to them.

use std::sync::Arc;

use hashbrown::HashSet;

use super::Tallies;
use crate::finding::{Counts, Finding, Listed, Place, Policy, Rule, Severity};
use crate::registry::NearMiss;

/// Findings, each once and in the order in which they came.
#[derive(Clone, Debug, Default)]
pub(crate) struct Distinct {
    findings: Vec<Finding>,
    seen: HashSet<Sameness>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Sameness {
    rule: Rule,
    severity: Severity,
    message: String,
    place: Option<Place>,
}

impl Extend<Finding> for Distinct {
    fn extend<I: IntoIterator<Item = Finding>>(&mut self, findings: I) {
        for finding in findings {
            // A namespace without a schema has the place of its first use, in whichever message.
            let place = (finding.rule != Rule::UndeclaredName).then(|| finding.place.clone());
            let Finding { rule, severity, .. } = finding;
            if self.seen.insert(Sameness {
                rule,
                severity,
                message: finding.message.clone(),
                place,
            }) {
                self.findings.push(finding);
            }
        }
    }
}

/// What one message made of the set.
#[derive(Debug, Default)]
pub(crate) struct ListUse {
    /// About the lists and namespaces that it led to.
    pub findings: Distinct,
    pub tallies: Tallies,
    pub near_misses: Arc<Vec<NearMiss>>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct AboutSet {
    /// The findings from loading; one for each validator that took part.
    loaded: Vec<Arc<Listed>>,
    /// About the lists and namespaces that the messages led to.
    met: Distinct,
    allowed: Distinct,
    /// The warnings that a supplied list is unused, for lists that some message did use.
    withdrawn: HashSet<Finding>,
    /// The most findings that are listed.
    most: usize,
}

impl AboutSet {
    pub fn of_message(
        loaded: &Arc<Listed>,
        met: Distinct,
        near_misses: &[NearMiss],
        tallies: &Tallies,
        policy: &Policy,
    ) -> Self {
        let mut about = Self {
            loaded: vec![Arc::clone(loaded)],
            most: policy.most_listed(),
            ..Self::default()
        };
        let reported = |finding: Finding| {
            let severity =
                policy.severity(finding.rule, finding.severity).unwrap_or(finding.severity);
            policy.screen(finding).with_severity(severity)
        };
        let mut findings = Vec::new();
        for miss in near_misses {
            if miss.identifiers.iter().any(|identifier| tallies.has(identifier)) {
                about.withdrawn.insert(reported(miss.finding.clone()));
            } else {
                findings.push(miss.finding.clone());
            }
        }
        for finding in findings.into_iter().chain(met.findings) {
            let is_allowed = policy.allowed.contains(&finding.rule);
            let kept = if is_allowed { &mut about.allowed } else { &mut about.met };
            kept.extend([reported(finding)]);
        }
        about
    }

    /// `samples` were judged against the set, whose findings are all in `checked`.
    pub fn of_check(checked: Listed, samples: Self, policy: &Policy) -> Self {
        let said: HashSet<_> =
            checked.findings.iter().map(|known| (known.rule, &known.place.file)).collect();
        let mut met = Distinct::default();
        let is_news = |finding: &Finding| !said.contains(&(finding.rule, &finding.place.file));
        met.extend(samples.met.findings.into_iter().filter(is_news));
        drop(said);
        Self { loaded: vec![Arc::new(checked)], met, most: policy.most_listed(), ..Self::default() }
    }

    /// Whether the user has asked for every finding, ungrouped.
    pub fn lists_all(&self) -> bool {
        self.most == usize::MAX
    }

    pub fn merge(&mut self, other: Self) {
        for loaded in other.loaded {
            if !self.loaded.iter().any(|known| Arc::ptr_eq(known, &loaded)) {
                self.loaded.push(loaded);
            }
        }
        self.met.extend(other.met.findings);
        self.allowed.extend(other.allowed.findings);
        self.withdrawn.extend(other.withdrawn);
        self.most = self.most.max(other.most);
    }

    fn standing<'a>(&'a self, findings: &'a Distinct) -> impl Iterator<Item = &'a Finding> {
        findings.findings.iter().filter(|finding| !self.withdrawn.contains(*finding))
    }

    fn all(&self) -> impl Iterator<Item = &Finding> {
        self.loaded.iter().flat_map(|loaded| &loaded.findings).chain(self.standing(&self.met))
    }

    /// The findings in their order. If they are too many, the gravest are kept.
    pub fn listed(&self) -> Vec<&Finding> {
        let mut findings: Vec<_> = self.all().enumerate().collect();
        if findings.len() > self.most {
            findings.sort_by_key(|(_, finding)| finding.severity);
            findings.truncate(self.most);
            findings.sort_by_key(|(position, _)| *position);
        }
        findings.into_iter().map(|(_, finding)| finding).collect()
    }

    pub fn counts(&self) -> Counts {
        let stands_for = |finding: &Finding| 1 + finding.repeats;
        let mut counts = Counts::default();
        self.loaded.iter().for_each(|loaded| counts += loaded.counts);
        self.standing(&self.met)
            .for_each(|finding| counts.add(Some(finding.severity), stands_for(finding)));
        self.standing(&self.allowed).for_each(|finding| counts.add(None, stands_for(finding)));
        counts.omitted += self.all().map(stands_for).sum::<usize>()
            - self.listed().into_iter().map(stands_for).sum::<usize>();
        counts
    }
}
