//! How one list refers to another.

use crate::finding::{Citation, Finding, Place, Rule};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::source::Location;
use crate::text::quote_all;

/// A reference to a list, or to a set of lists, in another file.
#[derive(Clone, Debug)]
pub(crate) struct ListReference {
    /// The most specific first.
    pub identifiers: Vec<String>,
    pub locations: Vec<Location>,
    pub is_set: bool,
    /// The rule that requires the reference to resolve.
    pub citation: Option<Citation>,
    pub place: Place,
}

impl ListReference {
    /// The finding for a reference that leads to no file.
    pub fn dangling_finding(&self, hint_style: HintStyle) -> Finding {
        let setting = hint_style.name(HintedSetting::List);
        let message = format!("no local file is known for {}", quote_all(&self.identifiers));
        Finding::new(Rule::DanglingReference, self.place.clone(), message)
            .citing(self.citation)
            .with_help(format!("supply it with {setting}, or map it in a catalog"))
    }
}

/// An SDMX `CodelistExtension`.
#[derive(Clone, Debug)]
pub(crate) struct CodelistExtension {
    /// The URN of the list that is extended.
    pub list: String,
    pub prefix: String,
    pub selection: CodeSelection,
    pub place: Place,
    /// An error that makes the extension ambiguous, and so leaves the extending list unresolved.
    pub fault: Option<Finding>,
}

/// Which codes an extension takes: an SDMX `InclusiveCodeSelection` or `ExclusiveCodeSelection`.
#[derive(Clone, Debug)]
pub(crate) enum CodeSelection {
    Only(Vec<SelectedCodes>),
    AllBut(Vec<SelectedCodes>),
}

/// An SDMX `MemberValue`: the codes that match a pattern.
#[derive(Clone, Debug)]
pub(crate) struct SelectedCodes {
    /// A code, in which `%` stands for any characters.
    pub pattern: String,
    pub cascade: Cascade,
}

/// SDMX's `cascadeValues`: whether a selected code brings its descendants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cascade {
    None,
    WithDescendants,
    DescendantsOnly,
}

/// An SDMX constraint that does not allow some code of a list.
#[derive(Debug)]
pub(crate) struct ExcludingConstraint {
    /// `AGENCY:ID(VERSION)`.
    pub name: String,
    pub place: Place,
}
