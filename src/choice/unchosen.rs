//! The package's documents that were not chosen, and might have given another verdict.

use std::sync::PoisonError;

use hashbrown::HashSet;

use super::Schemas;
use super::collect::{Banned, Composer};
use crate::binding::Annotations;
use crate::catalog::Catalogs;
use crate::finding::{Finding, Rule};
use crate::schema::{Documents, Schema, SchemaDocument};
use crate::text::bare;
use crate::voice::{Setting, Voice};

impl Schemas {
    /// The warning that other documents than the chosen one declare a root, and differ from it.
    pub fn ambiguity(&self, namespace: &str, local: &str, catalogs: &Catalogs) -> Option<Finding> {
        let mut declarers = self.shelf.declarers(namespace, local);
        let chosen = declarers.next()?;
        let mut others = Vec::new();
        for other in declarers {
            if other.document.wording() != chosen.document.wording() {
                others.push(other.document.location.to_string());
            } else if self.differ_in_imports(chosen.head, other.head, catalogs) {
                others.push(format!("{} (in what it imports)", other.document.location));
            }
        }
        let rivals = if others.is_empty() {
            let broken = self.shelf.broken_above(namespace, chosen.document)?;
            format!("{} cannot be read, and may declare it too", broken.finding.place.brief())
        } else {
            format!("others that differ declare it too: {}", others.join(", "))
        };
        let message = format!("this schema judges {}, but {rivals}", bare(local));
        let help = format!("name the right one with {}", self.stated.voice.name(Setting::Schema));
        let place = chosen.document.location.place();
        Some(Finding::new(Rule::AmbiguousSchema, place, message).with_help(help))
    }

    /// The warning for an element that its message's schema lacks, if the package does declare it.
    pub fn passed_over(&self, namespace: &str, local: &str) -> Option<Finding> {
        let declarer = self.shelf.declarers(namespace, local).next()?;
        let message = "this schema declares an element that a message has, but is not used, \
                       since another has its namespace";
        Some(unused(declarer.document, message, self.stated.voice))
    }

    /// Each message asks, so the answer is kept.
    fn differ_in_imports(&self, one: usize, other: usize, catalogs: &Catalogs) -> bool {
        let mut known = self.import_differences.lock().unwrap_or_else(PoisonError::into_inner);
        *known.entry([one, other]).or_insert_with(|| self.compare_imports(one, other, catalogs))
    }

    /// Whether two heads lead to different texts for a namespace that both have.
    fn compare_imports(&self, one: usize, other: usize, catalogs: &Catalogs) -> bool {
        let [one, other] = [one, other].map(|head| self.documents_of(head, catalogs));
        let namespaces: HashSet<_> = one.parts.iter().map(|part| &part.namespace).collect();
        other.parts.iter().filter(|part| namespaces.contains(&part.namespace)).any(|part| {
            let wording = other.documents[part.document].wording();
            let mut same_namespace = one.parts.iter().filter(|own| own.namespace == part.namespace);
            !same_namespace.any(|own| one.documents[own.document].wording() == wording)
        })
    }

    fn documents_of(&self, head: usize, catalogs: &Catalogs) -> Documents<Annotations> {
        let banned = Banned::new();
        let mut composer = Composer::new(&self.library, catalogs, &banned);
        composer.start_from(&self.shelf.heads[head].document);
        composer.documents()
    }
}

/// Warnings for the documents that lost their namespace to an earlier one, and that would have added
/// a binding or a component to `schema`.
pub(crate) fn shadowed_warnings(
    documents: &Documents<Annotations>,
    schema: &Schema,
) -> Vec<Finding> {
    let missed = documents
        .shadowed()
        .filter(|document| document.extract.has_bindings() || document.could_add_to(schema));
    let message = "this schema is not used, since an earlier one has its namespace";
    missed.map(|document| unused(document, message, documents.voice)).collect()
}

fn unused(document: &SchemaDocument<Annotations>, message: &str, voice: Voice) -> Finding {
    let help = format!(
        "its types and bindings go unchecked; join the two with xs:include, or name it with {}",
        voice.name(Setting::Schema)
    );
    Finding::new(Rule::ShadowedSchema, document.location.place(), message).with_help(help)
}
