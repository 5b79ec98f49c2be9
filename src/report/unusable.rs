//! Every value fails an empty or unresolved list, so the text report says it once for each list.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};

use super::{ListState, Report};
use crate::finding::{Finding, Rule, Severity};

pub(super) struct UnusableLists<'r> {
    report: &'r Report,
    /// How many findings of each are listed.
    listed: HashMap<Kind<'r>, usize>,
    said: HashSet<Kind<'r>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Kind<'r> {
    identifier: &'r str,
    severity: Severity,
}

impl<'r> UnusableLists<'r> {
    pub fn of(report: &'r Report) -> Self {
        let mut lists = Self { report, listed: HashMap::new(), said: HashSet::new() };
        for finding in report.documents.iter().flat_map(|document| document.findings()) {
            if let Some(kind) = lists.kind_of(finding) {
                *lists.listed.entry(kind).or_default() += 1;
            }
        }
        lists
    }

    fn kind_of(&self, finding: &'r Finding) -> Option<Kind<'r>> {
        let identifier =
            finding.code_list.as_deref().filter(|_| !self.report.about_set.lists_all())?;
        let is_unusable = match finding.rule {
            Rule::UnresolvedCodeList => true,
            Rule::CodeNotInList => {
                self.report.tallies.get(identifier)?.state == ListState::Entries(0)
            }
            _ => false,
        };
        is_unusable.then_some(Kind { identifier, severity: finding.severity })
    }

    /// The finding as it is shown; `None` if an earlier one has stood for it.
    pub fn fold(&mut self, finding: &'r Finding) -> Option<Cow<'r, Finding>> {
        let Some(kind) = self.kind_of(finding) else { return Some(Cow::Borrowed(finding)) };
        if !self.said.insert(kind) {
            return None;
        }
        // The tally also counts those that are past the most that are listed.
        let tally =
            self.report.tallies.get(kind.identifier).filter(|_| kind.severity == Severity::Error);
        let count = self.listed[&kind].max(tally.map_or(0, |tally| tally.invalid));
        let message = if count > 1 {
            format!("{} ({count} values in all)", finding.message)
        } else {
            finding.message.clone()
        };
        Some(Cow::Owned(Finding { message, repeats: count - 1, ..finding.clone() }))
    }
}
