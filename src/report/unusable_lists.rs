//! Every value fails against an empty or unresolved list, so the text report shows one finding for
//! each such list.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};

use super::{ListContent, Report};
use crate::finding::{Finding, Rule, Severity};

/// Groups the findings that come from empty or unresolved lists.
pub(super) struct UnusableLists<'r> {
    report: &'r Report,
    /// How many findings of each group the report lists.
    listed: HashMap<GroupKey<'r>, usize>,
    /// The groups whose first finding has been shown.
    shown: HashSet<GroupKey<'r>>,
}

/// What the findings of one group have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct GroupKey<'r> {
    identifier: &'r str,
    severity: Severity,
}

impl<'r> UnusableLists<'r> {
    pub fn of(report: &'r Report) -> Self {
        let mut lists = Self { report, listed: HashMap::new(), shown: HashSet::new() };
        for finding in report.documents.iter().flat_map(|document| document.findings()) {
            if let Some(key) = lists.group_of(finding) {
                *lists.listed.entry(key).or_default() += 1;
            }
        }
        lists
    }

    fn group_of(&self, finding: &'r Finding) -> Option<GroupKey<'r>> {
        let identifier =
            finding.code_list.as_deref().filter(|_| !self.report.about_set.lists_all())?;
        let is_unusable = match finding.rule {
            Rule::UnresolvedCodeList => true,
            Rule::CodeNotInList => {
                self.report.tallies.get(identifier)?.state == ListContent::Entries(0)
            }
            _ => false,
        };
        is_unusable.then_some(GroupKey { identifier, severity: finding.severity })
    }

    /// The finding to show: a group's first finding with the group's count, and `None` for the rest
    /// of the group. A finding outside any group is unchanged.
    pub fn fold(&mut self, finding: &'r Finding) -> Option<Cow<'r, Finding>> {
        let Some(key) = self.group_of(finding) else { return Some(Cow::Borrowed(finding)) };
        if !self.shown.insert(key) {
            return None;
        }
        // The tally also counts the values whose findings `max_findings` left out.
        let tally =
            self.report.tallies.get(key.identifier).filter(|_| key.severity == Severity::Error);
        let count = self.listed[&key].max(tally.map_or(0, |tally| tally.invalid));
        let message = if count > 1 {
            format!("{} ({count} values in all)", finding.message)
        } else {
            finding.message.clone()
        };
        Some(Cow::Owned(Finding { message, repeats: count - 1, ..finding.clone() }))
    }
}
