//! Warnings about documents that were not chosen, and that might have given another verdict.

use std::sync::PoisonError;

use hashbrown::HashSet;

use super::AvailableSchemas;
use super::collect::{DocumentCollector, ExcludedFiles};
use crate::binding::Annotations;
use crate::catalog::Catalogs;
use crate::finding::{Finding, Rule};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::schema::{CollectedDocuments, Schema, SchemaDocument};
use crate::text::printable_name;

impl AvailableSchemas {
    /// The warning that other candidates declare this root too, and differ from the chosen
    /// document.
    pub fn ambiguity_warning(
        &self,
        namespace: &str,
        local: &str,
        catalogs: &Catalogs,
    ) -> Option<Finding> {
        let mut candidates = self.index.candidates(namespace, local);
        let chosen = candidates.next()?;
        let mut others = Vec::new();
        let is_constraint =
            |document: &SchemaDocument<_>| self.index.is_constraint(&document.location);
        let is_chosen_constraint = is_constraint(chosen.document);
        for other in
            candidates.filter(|other| is_constraint(other.document) == is_chosen_constraint)
        {
            if other.document.trimmed_text() != chosen.document.trimmed_text() {
                others.push(other.document.location.to_string());
            } else if self.differ_in_imports(chosen.top_level, other.top_level, catalogs) {
                others.push(format!("{} (in what it imports)", other.document.location));
            }
        }
        let reason = if others.is_empty() {
            let broken = self.index.broken_preferred_to(namespace, chosen.document)?;
            format!("{} cannot be read, and may declare it too", broken.finding.place.brief())
        } else {
            format!("others that differ declare it too: {}", others.join(", "))
        };
        let message = format!("this schema judges {}, but {reason}", printable_name(local));
        let help = format!(
            "name the right one with {}",
            self.stated.hint_style.name(HintedSetting::Schema)
        );
        let place = chosen.document.location.place();
        Some(Finding::new(Rule::AmbiguousSchema, place, message).with_help(help))
    }

    /// The warning for an element that the message's schema lacks, but an unused document declares.
    pub fn unused_declaration_warning(&self, namespace: &str, local: &str) -> Option<Finding> {
        let declarer = self.index.candidates(namespace, local).next()?;
        let message = "this schema declares an element that a message has, but is not used, \
                       since another has its namespace";
        Some(unused(declarer.document, message, self.stated.hint_style))
    }

    /// [`Self::compare_imports`], cached, since it is needed for every message with this root.
    fn differ_in_imports(&self, one: usize, other: usize, catalogs: &Catalogs) -> bool {
        let mut known = self.import_differences.lock().unwrap_or_else(PoisonError::into_inner);
        *known.entry([one, other]).or_insert_with(|| self.compare_imports(one, other, catalogs))
    }

    /// Whether two top-level documents lead to different texts for a namespace that both reach.
    fn compare_imports(&self, one: usize, other: usize, catalogs: &Catalogs) -> bool {
        let [one, other] = [one, other].map(|top_level| self.documents_of(top_level, catalogs));
        let namespaces: HashSet<_> =
            one.used_documents.iter().map(|used| &used.namespace).collect();
        other.used_documents.iter().filter(|used| namespaces.contains(&used.namespace)).any(
            |used| {
                let text = other.documents[used.document].trimmed_text();
                let mut same_namespace =
                    one.used_documents.iter().filter(|own| own.namespace == used.namespace);
                !same_namespace.any(|own| one.documents[own.document].trimmed_text() == text)
            },
        )
    }

    fn documents_of(
        &self,
        top_level: usize,
        catalogs: &Catalogs,
    ) -> CollectedDocuments<Annotations> {
        let excluded = ExcludedFiles::new();
        let mut collector = DocumentCollector::new(&self.cache, catalogs, &excluded);
        collector.start_from(&self.index.top_level[top_level].document);
        collector.documents()
    }
}

/// Warnings for the documents that are unused because an earlier one has their namespace, and that
/// would have added a binding or a component to `schema`.
pub(crate) fn shadowed_warnings(
    documents: &CollectedDocuments<Annotations>,
    schema: &Schema,
) -> Vec<Finding> {
    let missed = documents
        .shadowed()
        .filter(|document| document.extract.has_bindings() || document.could_add_to(schema));
    let message = "this schema is not used, since an earlier one has its namespace";
    missed.map(|document| unused(document, message, documents.hint_style)).collect()
}

fn unused(document: &SchemaDocument<Annotations>, message: &str, hint_style: HintStyle) -> Finding {
    let help = format!(
        "its types and bindings go unchecked; join the two with xs:include, or name it with {}",
        hint_style.name(HintedSetting::Schema)
    );
    Finding::new(Rule::ShadowedSchema, document.location.place(), message).with_help(help)
}
