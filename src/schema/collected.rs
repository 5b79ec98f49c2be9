//! The documents that make up one schema, and the diagnostics from collecting them.

use std::sync::Arc;

use hashbrown::HashSet;

use super::document::SchemaDocument;
use super::model::{GlobalsOfName, Model};
use super::syntax::{DirectiveKind, GlobalDefinition};
use crate::finding::Finding;
use crate::hint_style::HintStyle;

/// A document that the schema uses, with its effective namespace. A chameleon document, which has
/// no target namespace, is used once for each namespace that includes it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct UsedDocument {
    pub document: usize,
    pub namespace: String,
}

/// The input to linking. A document's *number* is its index in `documents`.
#[derive(Debug)]
pub(crate) struct CollectedDocuments<T> {
    /// Every document that was reached, whether it is used or not.
    pub documents: Vec<Arc<SchemaDocument<T>>>,
    /// For each document, the number of the document that each of its imports and includes resolved
    /// to.
    pub targets: Vec<Vec<Option<usize>>>,
    pub used_documents: Vec<UsedDocument>,
    /// The used documents that were not reached through an include.
    pub top_level: Vec<usize>,
    pub diagnostics: Vec<SchemaDiagnostic>,
    /// Warnings for imports whose `schemaLocation` was passed over, because the namespace already
    /// had a different document.
    pub redirected_imports: Vec<SchemaDiagnostic>,
    /// The namespaces whose only documents in the package cannot be read.
    pub unreadable: Vec<String>,
    /// Findings that only `check` reports.
    pub audits: Vec<Finding>,
    pub hint_style: HintStyle,
}

/// A finding about a schema. It is reported for the messages that need its namespace.
#[derive(Clone, Debug)]
pub(crate) struct SchemaDiagnostic {
    pub finding: Finding,
    /// `None` if the namespace is not known.
    pub namespace: Option<String>,
    pub status: LoadStatus,
}

/// What became of the document that a diagnostic is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LoadStatus {
    /// The document was read, and the finding is a warning about it.
    Loaded,
    /// The document was not found.
    Missing,
    /// The document cannot be used, so a message that needs it cannot be judged.
    Broken,
}

impl<T> CollectedDocuments<T> {
    pub fn new(hint_style: HintStyle) -> Self {
        Self {
            documents: Vec::new(),
            targets: Vec::new(),
            used_documents: Vec::new(),
            top_level: Vec::new(),
            diagnostics: Vec::new(),
            redirected_imports: Vec::new(),
            unreadable: Vec::new(),
            audits: Vec::new(),
            hint_style,
        }
    }

    /// The numbers of the used documents, each once, in the order of `used_documents`.
    pub fn used_numbers(&self) -> Vec<usize> {
        let mut seen = HashSet::new();
        let numbers = self.used_documents.iter().map(|part| part.document);
        numbers.filter(|&number| seen.insert(number)).collect()
    }

    /// The documents that are not used, because an earlier document has their namespace.
    pub fn shadowed(&self) -> impl Iterator<Item = &SchemaDocument<T>> {
        let used: HashSet<_> = self.used_numbers().into_iter().collect();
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

impl<T> Clone for CollectedDocuments<T> {
    fn clone(&self) -> Self {
        Self {
            documents: self.documents.clone(),
            targets: self.targets.clone(),
            used_documents: self.used_documents.clone(),
            top_level: self.top_level.clone(),
            diagnostics: self.diagnostics.clone(),
            redirected_imports: self.redirected_imports.clone(),
            unreadable: self.unreadable.clone(),
            audits: self.audits.clone(),
            hint_style: self.hint_style,
        }
    }
}

impl<T> SchemaDocument<T> {
    /// Whether this document declares a component that `schema` lacks, or includes one that might.
    pub fn could_add_to(&self, schema: &Model) -> bool {
        let is_missing = |global: &GlobalDefinition| {
            let name = schema.names.find_expanded(self.namespace(), &global.name);
            name.is_none_or(|name| schema.globals(name) == GlobalsOfName::default())
        };
        let mut directives = self.syntax.directives.iter();
        self.syntax.globals.iter().any(is_missing)
            || directives.any(|directive| directive.kind != DirectiveKind::Import)
    }
}
