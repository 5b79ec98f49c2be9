//! Assertions on a report, for the integration tests of the library's users.

use super::Report;
use crate::finding::{Rule, Severity};

impl Report {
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
    /// [complete](super::Document::is_complete). A complete message may be invalid, so call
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
}
