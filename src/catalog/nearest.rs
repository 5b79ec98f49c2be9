//! Which of a package's catalogs serve one schema.
//!
//! A package may have a catalog for each version or each kind of message, and these map the same
//! names to different files. `NearbyCatalogs` orders them for the schema in one folder.

use std::cmp::Reverse;
use std::sync::Arc;

use super::model::{CatalogOrigin, CatalogSource, Catalogs, RootCatalog};
use crate::source::Location;

/// The catalogs of a set, as they serve one schema.
#[derive(Debug)]
pub(crate) struct NearbyCatalogs {
    /// The catalogs that were named, and those that were found nearest to the schema.
    pub own: Catalogs,
    /// The catalogs of the package's other folders, nearest first.
    pub others: Catalogs,
}

impl CatalogSource {
    /// Whether `file` is in this catalog's folder, at any depth.
    pub(super) fn is_above(&self, file: &Location) -> bool {
        self.location.folders_shared_with(file) == self.location.depth()
    }
}

impl Catalogs {
    /// The catalogs for the schema that starts at `start`, or for the stated schema as a whole.
    pub fn near(&self, start: Option<&Location>) -> NearbyCatalogs {
        let is_above = |source: &CatalogSource| start.is_some_and(|start| source.is_above(start));
        let shared =
            |source: &CatalogSource| start.map(|start| source.location.folders_shared_with(start));
        let mut roots = self.roots.clone();
        roots.sort_by_cached_key(|RootCatalog { source, .. }| {
            let is_aside = !is_above(source);
            (start.is_some() && source.origin != CatalogOrigin::User).then(|| {
                let is_found = source.origin.is_found();
                (is_aside, is_aside && source.is_constraint, is_found, Reverse(shared(source)))
            })
        });
        let may_be_own =
            |source: &CatalogSource| source.origin == CatalogOrigin::Outermost || is_above(source);
        let sources = roots.iter().map(|root| &root.source);
        let found = sources.filter(|source| source.origin.is_found() && may_be_own(source));
        let most_shared = found.map(shared).max();
        let has_any_above = roots.iter().any(|root| is_above(&root.source));
        // In the schema's own branch, a deep catalog comes before the outermost of another branch.
        let is_nearer = |source: &CatalogSource| {
            !has_any_above
                && !source.is_constraint
                && most_shared.is_some_and(|most| shared(source) > most)
        };
        let (own, others) = roots.into_iter().partition(|RootCatalog { source, .. }| {
            !source.origin.is_found()
                || is_above(source)
                || is_nearer(source)
                || (may_be_own(source) && Some(shared(source)) == most_shared)
        });
        NearbyCatalogs { own: self.with_roots(own), others: self.with_roots(others) }
    }

    fn with_roots(&self, roots: Vec<RootCatalog>) -> Self {
        Self { files: Arc::clone(&self.files), roots }
    }

    pub fn has_origin(&self, origin: CatalogOrigin) -> bool {
        self.roots.iter().any(|root| root.source.origin == origin)
    }
}

impl NearbyCatalogs {
    /// All the catalogs, nearest first; or `None` if that is the order of `catalogs` too.
    pub fn unless_ordered_as(&self, catalogs: &Catalogs) -> Option<Catalogs> {
        let roots = [&self.own.roots[..], &self.others.roots].concat();
        let is_same = roots.iter().zip(&catalogs.roots).all(|(own, other)| own.id == other.id);
        (!is_same).then(|| self.own.with_roots(roots))
    }
}
