//! Catalog files and their entries, as they are loaded.

use std::sync::Arc;

use crate::finding::Place;
use crate::source::Location;

/// The catalog files of a set, and all that they lead to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Catalogs {
    pub(super) files: Arc<[CatalogFile]>,
    /// The files at which resolution starts, in order.
    pub(super) roots: Vec<RootCatalog>,
}

/// A catalog file that was named, or was found in a package.
#[derive(Clone, Debug)]
pub(crate) struct CatalogSource {
    pub location: Location,
    pub origin: CatalogOrigin,
    /// Whether it belongs to a package's constraint schemas.
    pub is_constraint: bool,
}

/// How a catalog came to be in a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CatalogOrigin {
    User,
    Manifest,
    /// One of the outermost in a package whose manifest names none.
    Outermost,
    /// Any other that was found in a package. It comes last, except for the schemas in its folder.
    Inner,
}

impl CatalogSource {
    pub fn new(location: Location, origin: CatalogOrigin) -> Self {
        Self { location, origin, is_constraint: false }
    }

    pub fn of_user(location: Location) -> Self {
        Self::new(location, CatalogOrigin::User)
    }
}

impl CatalogOrigin {
    pub(super) fn is_found(self) -> bool {
        matches!(self, Self::Outermost | Self::Inner)
    }
}

#[derive(Clone, Debug)]
pub(super) struct RootCatalog {
    pub id: CatalogFileId,
    pub source: CatalogSource,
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
    /// Whether only catalogs that were found, and not named, lead to it.
    pub(super) is_found: bool,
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

    /// The entries whose targets name a part of a file.
    pub fn entries_with_fragment(&self) -> impl Iterator<Item = &CatalogEntry> {
        self.entries().filter(|entry| entry.target.fragment().is_some())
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
