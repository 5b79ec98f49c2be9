//! The reasons for which content of a message can go unchecked.

use std::fmt;

/// Why some content of a message was not checked. It displays as its [name](Self::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum UncheckedReason {
    /// A value whose name ends in `Code`, and which no binding and no enumeration checked.
    NoList,
    /// A value that [`Builder::skip_empty_lists`](crate::Builder::skip_empty_lists) skipped.
    EmptyList,
    /// A value that [`Builder::external`](crate::Builder::external) skipped.
    ExternalList,
    /// An element, header or key without a declaration, with all that it holds.
    Undeclared,
    /// A message inside the message, which [`Builder::payloads`](crate::Builder::payloads) judges.
    Payload,
    /// A place where something was not applied, such as a missing type or a feature of XSD 1.1.
    Construct,
    /// Rules of the package that are not run, such as a Schematron file.
    OtherRules,
}

impl UncheckedReason {
    /// Every reason.
    pub fn all() -> impl Iterator<Item = Self> {
        use UncheckedReason::*;
        [NoList, EmptyList, ExternalList, Undeclared, Payload, Construct, OtherRules].into_iter()
    }

    /// The name in reports and settings, such as `no-list`.
    pub fn name(self) -> &'static str {
        match self {
            Self::NoList => "no-list",
            Self::EmptyList => "empty-list",
            Self::ExternalList => "external-list",
            Self::Undeclared => "undeclared",
            Self::Payload => "payload",
            Self::Construct => "construct",
            Self::OtherRules => "other-rules",
        }
    }
}

impl fmt::Display for UncheckedReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
