//! The verdict on one message of a report.

use hashbrown::HashSet;

use super::{Binding, EnumeratedValue, UncheckedItem};
use crate::finding::{Finding, ListedFindings, Rule};

/// The verdict on one message.
#[derive(Clone, Debug, Default)]
pub struct Document {
    pub(crate) file: String,
    pub(crate) declared_root: Option<String>,
    pub(crate) listed: ListedFindings,
    /// The message's bindings; `None` unless `show_bindings` is set.
    pub(crate) kept_bindings: Option<Vec<Binding>>,
    /// These two are filled only if `kept_bindings` is.
    pub(crate) kept_enumerated: Vec<EnumeratedValue>,
    pub(crate) kept_unchecked: Vec<UncheckedItem>,
    pub(crate) is_complete: bool,
    /// Whether this is a sample that was not read to its end, as in the baseline.
    pub(crate) has_known_fault: bool,
    /// Whether its one error is about a schema that it needs, and that cannot be used.
    pub(crate) needs_broken_schema: bool,
    /// The unchecked items that keep it from being complete.
    pub(crate) blocking_items: usize,
    pub(crate) bindings: usize,
    pub(crate) invalid_bindings: usize,
    pub(crate) skipped_bindings: usize,
    pub(crate) enumerated: usize,
    pub(crate) invalid_enumerated: usize,
    /// `None` if the structure was not validated.
    pub(crate) structure: Option<StructureValidity>,
    /// How many findings of `schema-invalid` say that a fault of the schema kept a node from being
    /// judged.
    pub(crate) unjudged_nodes: usize,
    /// The texts of the findings about missing components, so that no later root repeats one.
    pub(crate) reported_causes: HashSet<String>,
    /// In a JSON message, the order and number of elements are never validated.
    pub(crate) is_json: bool,
}

/// Whether a message is valid against its XML Schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StructureValidity {
    /// Nothing that was checked breaks the schema.
    Valid,
    /// The message breaks the schema, or could not be read to its end.
    Invalid,
    /// Nothing is known to break the schema, but a part of the schema that the message needs is
    /// broken. The message has an error that says so.
    NotJudged,
}

impl Document {
    /// The path or name that the message was given by.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The local name of the message's root, if a schema of the set declares it. In a SOAP
    /// envelope, the root is the first child of the Body.
    pub fn declared_root(&self) -> Option<&str> {
        self.declared_root.as_deref()
    }

    /// Whether the message has no error.
    pub fn is_valid(&self) -> bool {
        self.listed.counts.errors == 0
    }

    /// Whether the message has errors, and each only says that a broken schema kept its structure
    /// from being judged. Such a message is not [valid](Self::is_valid).
    pub fn is_unjudged(&self) -> bool {
        let of_structure = self.findings().iter().filter(|one| one.rule == Rule::SchemaInvalid);
        self.structure == Some(StructureValidity::NotJudged)
            && !self.is_valid()
            && (self.needs_broken_schema || of_structure.count() == self.listed.counts.errors)
    }

    /// The verdict on the structure; `None` if that was not asked for, or if there is no root.
    pub fn structure(&self) -> Option<StructureValidity> {
        self.structure
    }

    pub(super) fn has_judged_structure(&self) -> bool {
        self.structure.is_some_and(|verdict| verdict != StructureValidity::NotJudged)
    }

    /// How many of the message's findings are [known](super::Summary::known).
    pub fn known(&self) -> usize {
        self.listed.counts.known
    }

    /// How many of the baseline's findings in this message are [gone](super::Summary::gone).
    pub fn gone(&self) -> usize {
        self.listed.counts.gone
    }

    /// The findings in the message, in its order.
    pub fn findings(&self) -> &[Finding] {
        &self.listed.findings
    }

    /// Every binding in the message, in its order. Empty unless
    /// [`Builder::show_bindings`](crate::Builder::show_bindings) is set.
    pub fn bindings(&self) -> &[Binding] {
        self.kept_bindings.as_deref().unwrap_or_default()
    }

    /// Every enumerated value in the message, in its order. Empty unless
    /// [`Builder::show_bindings`](crate::Builder::show_bindings) is set.
    pub fn enumerated_values(&self) -> &[EnumeratedValue] {
        &self.kept_enumerated
    }

    /// Every item of unchecked content in the message, in its order. Empty unless
    /// [`Builder::show_bindings`](crate::Builder::show_bindings) is set.
    pub fn unchecked_items(&self) -> &[UncheckedItem] {
        &self.kept_unchecked
    }

    /// Whether the message was read to its end, and nothing in it went unchecked, apart from
    /// external lists and the gaps that the user has accepted.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }
}
