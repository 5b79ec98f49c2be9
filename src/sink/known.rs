//! Comparing one message's findings with those that the baseline has for it.

use super::FindingSink;
use crate::finding::{
    FileNames, Finding, KnownFindings, KnownGroup, Matches, Rule, Severity, UncheckedReason,
};
use crate::registry::ListResolution;

/// How many more findings are held than the baseline has. Any further ones count as new.
const SPARE_CANDIDATES: usize = 1000;

/// The findings that may be known. They are held until the message ends, so that they use up none
/// of `max_findings`, and so that the closest of several with one key is matched.
pub(super) struct BaselineComparison<'a> {
    known: &'a KnownFindings,
    file: String,
    candidates: Vec<Finding>,
    max_candidates: usize,
    is_read_to_end: bool,
    /// Whether so many findings were new that all further ones count as new, unseen.
    has_given_up: bool,
}

impl FindingSink<'_> {
    /// From now on, the findings that the baseline has for `file` are known.
    pub fn compare_with_baseline(&mut self, file: &str) {
        let known =
            self.set.policy.baseline.as_ref().and_then(|baseline| baseline.of_message(file));
        self.comparison = known.map(|known| BaselineComparison {
            known,
            file: file.to_owned(),
            candidates: Vec::new(),
            max_candidates: known.count() + SPARE_CANDIDATES,
            is_read_to_end: true,
            has_given_up: false,
        });
    }

    /// Reports what kept the message from being read to its end. That is never known, since the
    /// rest of the message would pass unread.
    pub fn add_fault(&mut self, fault: Finding) {
        if let Some(comparison) = &mut self.comparison {
            comparison.is_read_to_end = false;
        }
        self.findings.add(fault);
    }

    /// Whether a finding of `rule` must be built to tell if it is known.
    #[inline]
    pub(super) fn may_be_known(&self, rule: Rule) -> bool {
        self.comparison.as_ref().is_some_and(|comparison| {
            comparison.known.has_rule(rule)
                && comparison.candidates.len() < comparison.max_candidates
                && !comparison.has_given_up
                && !rule.ends_reading()
                && !self.policy.allowed.contains(&rule)
        })
    }

    /// Holds a finding whose key the baseline has, and returns any other.
    pub(super) fn hold_if_known(&mut self, finding: Finding) -> Option<Finding> {
        let Some(comparison) = &mut self.comparison else { return Some(finding) };
        let file = FileNames::within_message(&comparison.file, &finding.place.file);
        if !comparison.known.has_key_of(&finding, file) {
            self.paths.charge(finding.path.as_deref().unwrap_or_default());
            comparison.has_given_up = self.paths.is_used_up();
            return Some(finding);
        }
        comparison.candidates.push(finding);
        None
    }

    /// Reports the held findings that are new, and counts the known and the gone.
    pub(super) fn finish_comparison(&mut self) {
        let Some(BaselineComparison {
            known, file, candidates, is_read_to_end, has_given_up, ..
        }) = self.comparison.take()
        else {
            return;
        };
        let mut matches = Matches::default();
        let file_key = |name: &str| FileNames::within_message(&file, name);
        self.findings.extend(known.remove_known(candidates, file_key, &mut matches));
        self.document.listed.counts.known = matches.count();
        if is_read_to_end && !has_given_up && !self.has_newly_unread_content() {
            self.document.listed.counts.gone =
                known.count_gone(&matches, |group| self.could_find(group));
        }
    }

    /// Whether this run passed over elements that the baseline's run may have judged.
    fn has_newly_unread_content(&self) -> bool {
        self.gaps.record.entries().iter().any(|gap| {
            matches!(gap.reason, UncheckedReason::Payload | UncheckedReason::Undeclared)
                && self.is_new_gap(gap)
        })
    }

    /// Whether this run's settings let it make such findings.
    fn could_find(&self, group: &KnownGroup) -> bool {
        let is_applied = match group.rule {
            Rule::SchemaInvalid => self.set.judges_structure && self.document.unjudged_nodes == 0,
            Rule::NotInEnumeration => !self.set.judges_structure,
            Rule::UncheckedContent if group.severity == Severity::Error => {
                self.policy.deny_unchecked
            }
            _ => true,
        };
        let is_matched_against = |list: &str| match &*self.set.registry.resolve(list) {
            ListResolution::Found(found) => {
                !(self.set.skips_empty_lists && found.list.table.cells.is_empty())
            }
            ListResolution::Unresolved(_) => group.rule == Rule::UnresolvedCodeList,
            ListResolution::External => false,
        };
        is_applied
            && !self.policy.allowed.contains(&group.rule)
            && group.code_list.as_deref().is_none_or(is_matched_against)
    }
}
