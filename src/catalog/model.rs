//! Catalog files and their entries, as they are loaded.

use crate::finding::Place;
use crate::source::Location;

/// The catalog files of a set, and all that they lead to.
#[derive(Debug, Default)]
pub(crate) struct Catalogs {
    pub(super) files: Vec<CatalogFile>,
    /// The files that were named, in order.
    pub(super) roots: Vec<CatalogFileId>,
}

/// A position in `Catalogs::files`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct CatalogFileId(pub usize);

#[derive(Debug, Default)]
pub(super) struct CatalogFile {
    pub(super) entries: Vec<CatalogEntry>,
    /// For each `IdentifierKind`, the position in `entries` of the first exact entry for each name.
    pub(super) exact: [hashbrown::HashMap<String, usize>; 3],
    /// The positions of all other entries.
    pub(super) inexact: Vec<usize>,
}

/// The kinds of name that a catalog maps: URIs, system identifiers and public identifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IdentifierKind {
    Uri,
    System,
    Public,
}

/// How a catalog entry matches a name, and what it does then.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EntryKind {
    Exact(IdentifierKind),
    Rewrite(IdentifierKind),
    Suffix(IdentifierKind),
    Delegate(IdentifierKind),
    Next,
}

/// One entry of a catalog, such as a `uri` or `nextCatalog` element.
#[derive(Debug)]
pub(crate) struct CatalogEntry {
    /// The element's name, such as `rewriteURI`.
    pub element: &'static str,
    pub(super) kind: EntryKind,
    /// The name, prefix or suffix that the entry matches, as written.
    pub name: String,
    pub(super) normalized: String,
    pub(super) written_target: String,
    /// The base against which `written_target` is resolved.
    pub(super) base: Location,
    pub target: Location,
    /// For `nextCatalog` and delegate entries, the target catalog if it exists.
    pub(super) catalog: Option<CatalogFileId>,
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

    /// The existing folders that `rewriteURI` entries map into.
    pub fn rewrite_folders(&self) -> impl Iterator<Item = &Location> {
        let rewrites =
            self.entries().filter(|entry| entry.kind == EntryKind::Rewrite(IdentifierKind::Uri));
        rewrites.map(|entry| &entry.target).filter(|target| target.is_folder())
    }
}
