//! All that the judge knows of a message's syntax.

use crate::finding::{Citation, Finding, Place, Rule, Severity};

/// An element or attribute of a message. Nothing is asked of it unless a report needs it.
pub(crate) trait Node {
    /// What to underline: its value, or else its start.
    fn place(&self) -> Place;
    /// Where the element starts.
    fn start(&self) -> Place;
    fn path(&self) -> String;
    /// The element's name, as it is written.
    fn name(&self) -> &str;
}

/// A finding before its node is known.
pub(crate) struct Remark {
    pub rule: Rule,
    pub severity: Severity,
    pub spec: Option<Citation>,
    pub message: String,
    pub help: Option<String>,
}

impl Remark {
    pub fn new(rule: Rule, message: String, help: impl Into<String>) -> Self {
        Self { rule, severity: rule.severity(), spec: None, message, help: Some(help.into()) }
    }

    pub fn citing(self, spec: Citation) -> Self {
        Self { spec: Some(spec), ..self }
    }

    pub fn about(self, node: &dyn Node) -> Finding {
        let finding = Finding::new(self.rule, node.place(), self.message);
        let finding = finding.citing(self.spec).with_severity(self.severity).with_help(self.help);
        Finding { path: Some(node.path()), ..finding }
    }
}
