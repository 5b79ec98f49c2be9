//! From an identifier to a location, by OASIS XML Catalogs 1.1.

mod audit;
mod builtin;
mod load;
mod resolve;

pub(crate) use audit::path_spelling;
pub(crate) use builtin::{builtin_catalogs, is_builtin};
pub(crate) use load::is_catalog;

use crate::finding::Place;
use crate::source::Location;

/// The catalog files of a set, and all that they lead to.
#[derive(Debug, Default)]
pub(crate) struct Catalogs {
    files: Vec<CatalogFile>,
    /// The files that were named, in order.
    roots: Vec<FileId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct FileId(usize);

#[derive(Debug, Default)]
struct CatalogFile {
    entries: Vec<CatalogEntry>,
    /// The first exact entry for each name, by its number, for each [`Family`].
    exact: [hashbrown::HashMap<String, usize>; 3],
    /// The numbers of all other entries.
    inexact: Vec<usize>,
}

/// The kinds of name that a catalog maps, each with entries of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Uri,
    System,
    Public,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Action {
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
    action: Action,
    /// The name, prefix or suffix that it matches, as written.
    pub name: String,
    normalized: String,
    written_target: String,
    pub target: Location,
    /// For `nextCatalog` and delegates, the catalog that is there.
    catalog: Option<FileId>,
    pub place: Place,
}

/// Where an identifier leads.
pub(crate) struct Resolved<'a> {
    pub entry: &'a CatalogEntry,
    /// `None` if a rewrite would leave its prefix.
    pub target: Option<Location>,
}

impl Catalogs {
    pub fn is_empty(&self) -> bool {
        self.roots.is_empty()
    }

    pub fn file_count(&self) -> usize {
        self.files.len()
    }

    fn entries(&self) -> impl Iterator<Item = &CatalogEntry> {
        self.files.iter().flat_map(|file| &file.entries)
    }

    /// The `uri` entries that are in force: resolving their name ends at them.
    pub fn uri_entries(&self) -> impl Iterator<Item = &CatalogEntry> {
        self.entries().filter(|entry| {
            entry.action == Action::Exact(Family::Uri) && self.shadow_of(entry).is_none()
        })
    }

    /// The folders whose files `rewriteURI` entries offer.
    pub fn rewrite_folders(&self) -> impl Iterator<Item = &Location> {
        let rewrites = self.entries().filter(|entry| entry.action == Action::Rewrite(Family::Uri));
        rewrites.map(|entry| &entry.target).filter(|target| target.is_folder())
    }

    /// What resolving an exact entry's name gives, if that is not the entry itself.
    fn shadow_of(&self, entry: &CatalogEntry) -> Option<Shadow<'_>> {
        let Action::Exact(family) = entry.action else { return None };
        match self.resolve(family, &entry.name) {
            Some(winner) if std::ptr::eq(winner.entry, entry) => None,
            Some(winner) => Some(Shadow::Entry(winner)),
            None => Some(Shadow::Delegation),
        }
    }
}

enum Shadow<'a> {
    Entry(Resolved<'a>),
    /// The name is delegated elsewhere, or is not among those delegated to the entry's catalog.
    Delegation,
}
