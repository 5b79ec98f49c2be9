//! The input and the results that the readers of all formats share.

use std::sync::Arc;

use super::options::ReadOptions;
use crate::finding::{Fault, Finding, FoldedFindings, Place, Rule, Severity};
use crate::niem::why_not_absolute;
use crate::source::{Limits, Location};
use crate::table::{Completeness, ListMetadata, ListReference, Table};
use crate::text::quote;
use crate::value::Datatype;

/// What was read from a list file.
#[derive(Debug)]
pub(crate) enum FileContents {
    /// At least one list. In `ReadMode::Check`, an SDMX file with only other structures has none.
    Lists(Vec<Table>),
    /// References to lists in other files.
    Set(Vec<ListReference>),
    /// A genericode `ColumnSet`, which defines columns and has no rows.
    Columns,
}

/// Why a list is being read, which decides how much is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ReadMode {
    /// To match values against it. Violations that leave the list's meaning clear are not reported.
    Use,
    /// For `check`. Every violation of the format's specification is reported.
    Check,
}

/// What a reader needs from the validation set, and where the reader puts its findings.
pub(crate) struct ListReadContext<'a> {
    pub limits: &'a Limits,
    /// Finds the file that the catalogs map an identifier to.
    pub locate: &'a dyn Fn(&str) -> Option<Location>,
    /// Finds a type in the loaded schema by namespace and name. An element's name gives the
    /// element's type.
    pub schema_type: &'a dyn Fn(&str, &str) -> Option<Arc<Datatype>>,
    pub mode: ReadMode,
    pub options: &'a ReadOptions,
    pub findings: &'a mut FoldedFindings,
}

impl ListReadContext<'_> {
    /// Reports, in `ReadMode::Check` only, a violation that does not change the list's meaning.
    pub(super) fn report_in_check(&mut self, finding: impl FnOnce() -> Finding) {
        if self.mode == ReadMode::Check {
            self.findings.push(finding());
        }
    }

    /// Reports a violation that could change a verdict. In `ReadMode::Use` it is a warning.
    pub(super) fn report_always(&mut self, finding: Finding) {
        self.findings.push(match self.mode {
            ReadMode::Use => finding.with_severity(Severity::Warning),
            ReadMode::Check => finding,
        });
    }
}

/// The lists that a file declares, or the lists that it refers to, without any rows.
pub(crate) enum DeclaredContents {
    Lists(Vec<ListSummary>),
    Set(Vec<ListReference>),
}

/// A list's metadata, and how much of the list its file holds.
pub(crate) struct ListSummary {
    pub metadata: ListMetadata,
    pub completeness: Completeness,
}

pub(super) fn not_a_list(place: Place, message: impl Into<String>, help: &str) -> Fault {
    Finding::new(Rule::NotACodeList, place, message).citing(None).advise(help).into()
}

/// `name` says which kind of SDMX file is at `location`.
pub(super) fn unsupported_sdmx_fault(location: &Location, name: &str) -> Fault {
    not_a_list(
        location.place(),
        format!("this is {name}, which is not read"),
        "obtain the list as a structure message in SDMX-ML 2.1, 3.0 or 3.1",
    )
}

/// Why `uri` is not absolute. A fragment is allowed, since the list formats mean by "absolute"
/// only "not relative".
pub(super) fn why_relative(uri: &str) -> Option<&'static str> {
    why_not_absolute(uri.split('#').next().unwrap_or(uri))
}

/// The warning for a reference whose target file does not declare the identifier `wanted`.
pub(crate) fn version_mismatch_warning(wanted: &str, found: &Location, place: Place) -> Finding {
    let message = format!(
        "this asks for {}, but leads to {found}, which does not declare that",
        quote(wanted)
    );
    let finding = Finding::new(Rule::WrongIdentifier, place, message)
        .citing(None)
        .with_severity(Severity::Warning);
    finding.advise("that file is used, though it may be another version")
}
