//! The documents that make up one schema, and what went wrong in gathering them.

use std::sync::Arc;

use hashbrown::HashSet;

use super::document::SchemaDocument;
use super::model::{Globals, Model};
use super::syntax::{DirectiveKind, Global};
use crate::finding::Finding;
use crate::voice::Voice;

/// A document as a part of the schema. One without a target namespace can be several.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Part {
    pub document: usize,
    pub namespace: String,
}

#[derive(Debug)]
pub(crate) struct Documents<T> {
    pub documents: Vec<Arc<SchemaDocument<T>>>,
    /// For each document, where each of its directives led.
    pub targets: Vec<Vec<Option<usize>>>,
    pub parts: Vec<Part>,
    /// The documents that count in their own right, and not because another includes them.
    pub heads: Vec<usize>,
    pub concerns: Vec<Concern>,
    /// The imports of further namespaces' documents that another document than the named one serves.
    pub substitutes: Vec<Concern>,
    /// The namespaces whose only documents in the package cannot be read.
    pub unreadable: Vec<String>,
    /// What only `check` reports.
    pub audits: Vec<Finding>,
    pub voice: Voice,
}

/// A finding about a schema, which matters to the messages that need one of its namespaces.
#[derive(Clone, Debug)]
pub(crate) struct Concern {
    pub finding: Finding,
    /// `None` if that is not known.
    pub namespace: Option<String>,
    pub gravity: Gravity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gravity {
    Remark,
    /// A document was not found.
    Absent,
    /// A document cannot be used, so a message that needs it cannot be judged.
    Broken,
}

impl<T> Documents<T> {
    pub fn new(voice: Voice) -> Self {
        Self {
            documents: Vec::new(),
            targets: Vec::new(),
            parts: Vec::new(),
            heads: Vec::new(),
            concerns: Vec::new(),
            substitutes: Vec::new(),
            unreadable: Vec::new(),
            audits: Vec::new(),
            voice,
        }
    }

    /// The numbers of the documents that are parts, in order.
    pub fn used(&self) -> Vec<usize> {
        let mut used: Vec<_> = self.parts.iter().map(|part| part.document).collect();
        used.sort_unstable();
        used.dedup();
        used
    }

    /// The documents that are left out, since their namespace was taken.
    pub fn shadowed(&self) -> impl Iterator<Item = &SchemaDocument<T>> {
        let used: HashSet<_> = self.used().into_iter().collect();
        let numbered = self.documents.iter().enumerate();
        numbered.filter(move |(number, _)| !used.contains(number)).map(|(_, document)| &**document)
    }

    /// Each `schemaLocation` of a document as it is written, with the number of its target.
    #[cfg(feature = "xsd")]
    pub fn links(&self, number: usize) -> impl Iterator<Item = (&str, usize)> {
        let written = self.documents[number]
            .syntax
            .directives
            .iter()
            .map(|directive| directive.location.as_deref());
        written.zip(&self.targets[number]).filter_map(|(location, target)| location.zip(*target))
    }
}

impl<T> Clone for Documents<T> {
    fn clone(&self) -> Self {
        Self {
            documents: self.documents.clone(),
            targets: self.targets.clone(),
            parts: self.parts.clone(),
            heads: self.heads.clone(),
            concerns: self.concerns.clone(),
            substitutes: self.substitutes.clone(),
            unreadable: self.unreadable.clone(),
            audits: self.audits.clone(),
            voice: self.voice,
        }
    }
}

impl<T> SchemaDocument<T> {
    /// Whether it declares something that `schema` lacks, or includes documents that might.
    pub fn could_add_to(&self, schema: &Model) -> bool {
        let is_missing = |global: &Global| {
            let name = schema.names.find_expanded(self.namespace(), &global.name);
            name.is_none_or(|name| schema.globals(name) == Globals::default())
        };
        let mut directives = self.syntax.directives.iter();
        self.syntax.globals.iter().any(is_missing)
            || directives.any(|directive| directive.kind != DirectiveKind::Import)
    }
}
