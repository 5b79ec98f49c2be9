//! Step 2: the document from which a root's schema starts.

use super::AvailableSchemas;
use super::rank::SchemaCompleteness;
use crate::catalog::CatalogOrigin;
use crate::finding::Fault;
use crate::text::{printable_name, quote};

/// The documents from which the collection of a root's schema starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SchemaStart {
    /// The stated schema. The number is that of the document which declares the root; it is `None`
    /// if no document does, or if the stated schema judges every root.
    Stated(Option<usize>),
    /// A top-level document, by its number in the index.
    TopLevel(usize),
}

impl AvailableSchemas {
    /// The start whose schema declares this root, if there is one.
    pub fn start_declaring(&self, namespace: &str, local: &str) -> Option<SchemaStart> {
        let stated = self.stated_declarer(namespace, local);
        match stated.filter(|&number| !self.yields_to_candidates(number, namespace, local)) {
            Some(number) => Some(SchemaStart::Stated(self.has_choice().then_some(number))),
            None => self.best_candidate(namespace, local).map(SchemaStart::TopLevel),
        }
    }

    /// The start for an undeclared root: the one most likely to declare the root's descendants.
    /// Fails if a broken file might have declared the root.
    pub fn start_for_undeclared(&self, namespace: &str, local: &str) -> Result<SchemaStart, Fault> {
        let of_namespace = self.start_for_namespace(namespace)?;
        let meant = self.index.similar(namespace, local);
        Ok(meant
            .and_then(|meant| self.start_declaring(meant.namespace, meant.local))
            .unwrap_or(of_namespace))
    }

    /// Like [`Self::start_for_undeclared`], without the slow search for a similar name.
    pub fn start_for_namespace(&self, namespace: &str) -> Result<SchemaStart, Fault> {
        let mut broken = self.index.broken.iter();
        match broken.find(|broken| broken.namespace.as_deref() == Some(namespace)) {
            Some(broken) => Err(broken.finding.clone().into()),
            None => Ok(self
                .index
                .first_of_namespace(namespace)
                .map_or(SchemaStart::Stated(None), SchemaStart::TopLevel)),
        }
    }

    /// A "did you mean" hint for a root that the packages do not declare.
    pub fn suggest_root(&self, namespace: &str, local: &str) -> Option<String> {
        if let Some(meant) = self.index.similar(namespace, local) {
            return Some(format!(
                "did you mean {}, in the namespace {}?",
                printable_name(meant.local),
                quote(meant.namespace)
            ));
        }
        let meant = self.index.similar_namespace(namespace).filter(|&meant| meant != namespace)?;
        Some(format!("did you mean the namespace {}?", quote(meant)))
    }

    /// Whether the root's candidates are ranked, although this stated document declares it.
    fn yields_to_candidates(&self, stated: usize, namespace: &str, local: &str) -> bool {
        let document = &*self.stated.documents[stated];
        let candidates = || self.index.candidates(namespace, local);
        let named = &self.stated_files.named;
        if self.index.is_constraint(&document.location)
            && named.iter().all(|named| named.identity() != document.location.identity())
            && candidates().any(|other| !self.index.is_constraint(&other.document.location))
        {
            return true;
        }
        if !named.is_empty() || self.catalogs.has_origin(CatalogOrigin::User) {
            return false;
        }
        let Some(own) = candidates().find(|own| std::ptr::eq(own.document, document)) else {
            return false;
        };
        let is_replaced = *self.is_replaced[stated].get_or_init(|| {
            self.resolution(SchemaStart::Stated(Some(stated)), namespace)
                == SchemaCompleteness::MissingComponents
                && self.resolution_of_top_level(own.top_level) == SchemaCompleteness::Full
        });
        // Unless a manifest names a catalog or schema, found catalogs are equal, so their documents are ranked.
        let has_equal =
            || self.ranking(namespace, local).is_some_and(|ranking| ranking.has_several_listed());
        is_replaced
            || (!self.catalogs.has_origin(CatalogOrigin::Manifest)
                && self.stated_files.in_manifest.is_empty()
                && has_equal())
    }

    /// The number of the stated document that declares a global element.
    pub(super) fn stated_declarer(&self, namespace: &str, local: &str) -> Option<usize> {
        let of_namespace =
            self.stated.used_documents.iter().filter(|used| used.namespace == namespace);
        of_namespace
            .map(|used| used.document)
            .find(|&number| self.stated.documents[number].elements().contains(local))
    }
}
