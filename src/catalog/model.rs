//! Catalog files and their entries, as they are loaded.

use crate::finding::Place;
use crate::source::Location;

/// The catalog files of a set, and all that they lead to.
#[derive(Debug, Default)]
pub(crate) struct Catalogs {
    pub(super) files: Vec<CatalogFile>,
    /// The files that were named, in order.
    pub(super) roots: Vec<FileId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct FileId(pub usize);

#[derive(Debug, Default)]
pub(super) struct CatalogFile {
    pub(super) entries: Vec<CatalogEntry>,
    /// The first exact entry for each name, by its number, for each [`Family`].
    pub(super) exact: [hashbrown::HashMap<String, usize>; 3],
    /// The numbers of all other entries.
    pub(super) inexact: Vec<usize>,
}

/// The kinds of name that a catalog maps, each with entries of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Uri,
    System,
    Public,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Exact(Family),
    Rewrite(Family),
    Suffix(Family),
    Delegate(Family),
    Next,
}

#[derive(Debug)]
pub(crate) struct CatalogEntry {
    /// The element's name, such as `rewriteURI`.
    pub element: &'static str,
    pub(super) action: Action,
    /// The name, prefix or suffix that it matches, as written.
    pub name: String,
    pub(super) normalized: String,
    pub(super) written_target: String,
    /// What the written target starts from.
    pub(super) base: Location,
    pub target: Location,
    /// For `nextCatalog` and delegates, the catalog that is there.
    pub(super) catalog: Option<FileId>,
    pub place: Place,
}

impl Catalogs {
    pub fn is_empty(&self) -> bool {
        self.roots.is_empty()
    }

    pub fn file_count(&self) -> usize {
        self.files.len()
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = &CatalogEntry> {
        self.files.iter().flat_map(|file| &file.entries)
    }

    /// Where the entries lead.
    pub fn targets(&self) -> impl Iterator<Item = &Location> {
        self.entries().map(|entry| &entry.target)
    }

    /// The folders whose files `rewriteURI` entries offer.
    pub fn rewrite_folders(&self) -> impl Iterator<Item = &Location> {
        let rewrites = self.entries().filter(|entry| entry.action == Action::Rewrite(Family::Uri));
        rewrites.map(|entry| &entry.target).filter(|target| target.is_folder())
    }
}
