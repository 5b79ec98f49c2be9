//! The comparisons with the baseline that need a whole report: the findings that are gone from the
//! set, and the known faults of a package's samples.

use super::{Document, Report};
use crate::finding::{Baseline, FileNames, Matches};

impl Report {
    /// Whether the baseline keeps findings about the messages, or of `check`, from being listed.
    /// Such a report is not headed "valid".
    pub(super) fn has_known_findings(&self) -> bool {
        match self.inventory {
            Some(_) => self.counts().known > 0,
            None => self.documents.iter().any(|document| document.known() > 0),
        }
    }

    /// Counts the baseline's findings about the set that this run could have found, and did not.
    /// Messages lead to such findings, so `validate` can tell only if it has read all the same ones.
    pub(super) fn count_gone_from_set(&self) -> usize {
        let Some(baseline) = self.about_set.baseline() else { return 0 };
        let has_all_messages = || {
            let read = self.documents.iter().filter(|document| !document.has_fault());
            baseline.is_covered_by(read.map(Document::file))
        };
        match &self.inventory {
            Some(inventory) if baseline.is_of_check || has_all_messages() => {
                self.about_set.count_gone(|group| inventory.baseline_files.contains(&group.file))
            }
            None if !baseline.is_of_check && has_all_messages() => {
                self.about_set.count_gone(|_| true)
            }
            _ => 0,
        }
    }
}

impl Document {
    fn has_fault(&self) -> bool {
        self.needs_broken_schema
            || self.findings().iter().any(|finding| finding.rule.ends_reading())
    }

    /// For a package's sample, a fault that ends its reading is a fault of the package, and can be
    /// known. The summary says how many samples were not read.
    pub(super) fn remove_known_fault(&mut self, baseline: &Baseline) {
        let Some(known) = baseline.of_message(&self.file) else { return };
        let listed = &mut self.listed;
        let faults = listed.findings.extract_if(.., |one| one.rule.ends_reading()).collect();
        let mut matches = Matches::default();
        let file_key = |file: &str| FileNames::within_message(&self.file, file);
        listed.findings.extend(known.remove_known(faults, file_key, &mut matches));
        listed.counts.errors = listed.counts.errors.saturating_sub(matches.count());
        listed.counts.known += matches.count();
        self.has_known_fault = matches.count() > 0;
    }
}
