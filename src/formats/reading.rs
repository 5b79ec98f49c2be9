//! What every reader is given, and what it gives back.

use std::sync::Arc;

use super::options::ReadOptions;
use crate::finding::{Fault, Finding, FoldedFindings, Place, Rule, Severity};
use crate::source::{Limits, Location};
use crate::table::{About, Extent, Reference, Table};
use crate::text::quote;
use crate::value::Datatype;

/// What a file holds.
#[derive(Debug)]
pub(crate) enum Contents {
    /// At least one.
    Lists(Vec<Table>),
    /// References to lists in other files.
    Set(Vec<Reference>),
    /// A genericode `ColumnSet`.
    Columns,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Use the list if its meaning is clear.
    Use,
    /// Also report each departure from its specification.
    Check,
}

/// What a reader needs of the set, and where it leaves its findings.
pub(crate) struct Context<'a> {
    pub limits: &'a Limits,
    /// The file that an identifier leads to.
    pub locate: &'a dyn Fn(&str) -> Option<Location>,
    /// The loaded schema's type, or its element's, by namespace and name.
    pub schema_type: &'a dyn Fn(&str, &str) -> Option<Arc<Datatype>>,
    pub mode: Mode,
    pub options: &'a ReadOptions,
    pub findings: &'a mut FoldedFindings,
}

impl Context<'_> {
    /// A departure that does not change what the list means.
    pub(super) fn audit(&mut self, finding: impl FnOnce() -> Finding) {
        if self.mode == Mode::Check {
            self.findings.push(finding());
        }
    }

    /// A departure that could change a verdict: at least a warning, in any mode.
    pub(super) fn lapse(&mut self, finding: Finding) {
        self.findings.push(match self.mode {
            Mode::Use => finding.with_severity(Severity::Warning),
            Mode::Check => finding,
        });
    }
}

/// What a file says it is.
pub(crate) enum Identity {
    Lists(Vec<Described>),
    Set(Vec<Reference>),
}

pub(crate) struct Described {
    pub about: About,
    pub extent: Extent,
}

pub(super) fn not_a_list(place: Place, message: impl Into<String>, help: &str) -> Fault {
    Finding::new(Rule::NotACodeList, place, message).citing(None).advise(help).into()
}

/// Whether a language tag is that of some English.
pub(super) fn is_english(tag: &str) -> bool {
    tag.split('-').next().is_some_and(|language| language.eq_ignore_ascii_case("en"))
}

/// The warning for a reference that leads to a file which does not declare what it asks for.
pub(crate) fn other_version(wanted: &str, found: &Location, place: Place) -> Finding {
    let message = format!(
        "this asks for {}, but leads to {found}, which does not declare that",
        quote(wanted)
    );
    let finding = Finding::new(Rule::WrongIdentifier, place, message)
        .citing(None)
        .with_severity(Severity::Warning);
    finding.advise("that file is used, though it may be another version")
}
