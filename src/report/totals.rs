//! The totals of a report. `summary` puts them into words.

use super::{Document, Report, StructureValidity, summary};
use crate::finding::FindingCounts;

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
    pub(super) has_baseline: bool,
    /// Samples whose reading a known finding ended.
    pub(super) unread_samples: usize,
    pub(super) documents_with_invalid_bindings: usize,
    /// How many of `unchecked` keep a message from being complete, and in how many messages.
    pub(super) blocking_items: usize,
    pub(super) documents_with_blocking_items: usize,
    /// What `check` looked at, such as `1 catalog, 3 lists`; `None` for a report on messages.
    pub(super) checked: Option<String>,
}

impl Report {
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
}
