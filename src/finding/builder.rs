//! A finding whose place is not known yet.

use super::{Citation, Finding, Place, Rule, Severity};

/// What a finding says. The code that knows the node adds the place, with [`FindingBuilder::at`].
pub(crate) struct FindingBuilder {
    pub rule: Rule,
    pub severity: Severity,
    pub spec: Option<Citation>,
    pub message: String,
    pub help: Option<String>,
    pub expected: Vec<String>,
}

impl FindingBuilder {
    /// Starts with the rule's usual severity, and no citation.
    pub fn new(rule: Rule, message: String, help: impl Into<String>) -> Self {
        Self::without_help(rule, message).with_help(help.into())
    }

    pub fn without_help(rule: Rule, message: String) -> Self {
        let severity = rule.severity();
        Self { rule, severity, spec: None, message, help: None, expected: Vec::new() }
    }

    pub fn with_help(self, help: impl Into<Option<String>>) -> Self {
        Self { help: help.into(), ..self }
    }

    pub fn citing(self, spec: Citation) -> Self {
        Self { spec: Some(spec), ..self }
    }

    pub fn expecting(self, expected: Vec<String>) -> Self {
        Self { expected, ..self }
    }

    /// `path` is the node's path in its message.
    pub fn at(self, place: Place, path: impl Into<Option<String>>) -> Finding {
        let Self { rule, severity, spec, message, help, expected } = self;
        let finding = Finding::new(rule, place, message).citing(spec);
        Finding { severity, help, expected, path: path.into(), ..finding }
    }
}
