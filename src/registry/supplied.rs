//! The lists that the user or a package supplied. They take precedence over all catalogs.

use std::sync::Arc;

use hashbrown::HashMap;

use super::list_names::ListNames;
use crate::catalog::{Catalogs, IdentifierKind};
use crate::finding::Place;
use crate::formats::{DeclaredContents, ReadOptions, identify};
use crate::matching::IndexedList;
use crate::source::{Limits, Location};
use crate::table::{Completeness, ListReference};

/// The supplied lists for each identifier, in order of precedence.
#[derive(Debug, Default)]
pub(super) struct SuppliedLists {
    by_identifier: HashMap<String, Vec<SuppliedList>>,
}

/// One supplied candidate for an identifier.
#[derive(Debug)]
pub(super) struct SuppliedList {
    pub origin: SuppliedOrigin,
    pub completeness: Completeness,
    pub identifier_source: IdentifierSource,
    pub options: ReadOptions,
}

/// How a supplied list got its identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum IdentifierSource {
    /// The user assigned it, which overrides the identifiers that the list declares.
    Assigned,
    /// The list declares it, or a code list set that refers to the list does.
    Declared,
}

/// Where a supplied list is: in a file, or already built in memory.
#[derive(Debug)]
pub(super) enum SuppliedOrigin {
    File(Location),
    Built(Arc<IndexedList>),
}

/// A list that the user supplied as a list, not one from a `SuppliedInput::Incidental` file. It
/// draws a warning if it seems to go unused.
#[derive(Debug)]
pub(super) struct ExplicitList {
    pub identifiers: Vec<String>,
    pub place: Place,
    pub names: ListNames,
}

impl ExplicitList {
    /// `name` is the short name that the list declares.
    pub fn new(identifiers: Vec<String>, place: Place, name: Option<&str>) -> Self {
        let mut names = ListNames::default();
        names.add(name.unwrap_or_default());
        names.add_last_segment(&place.file);
        identifiers.iter().for_each(|identifier| names.add_last_segment(identifier));
        Self { identifiers, place, names }
    }
}

impl SuppliedLists {
    /// An earlier candidate wins unless it is less complete, so a file with only a list's metadata
    /// never hides one with its rows.
    pub fn add(&mut self, identifier: String, candidate: SuppliedList) {
        let candidates = self.by_identifier.entry(identifier).or_default();
        let is_same = |known: &SuppliedList| match (&known.origin, &candidate.origin) {
            (SuppliedOrigin::File(a), SuppliedOrigin::File(b)) => is_same_file(a, b),
            _ => false,
        };
        if !candidates.iter().any(is_same) {
            let position =
                candidates.partition_point(|known| known.completeness <= candidate.completeness);
            candidates.insert(position, candidate);
        }
    }

    /// The distinct read options with which a file was supplied. Empty if it was not supplied.
    pub fn options_for(&self, file: &Location) -> Vec<&ReadOptions> {
        let mut all = Vec::new();
        for candidate in
            self.identifiers().into_iter().filter_map(|known| self.candidates(known).first())
        {
            if matches!(&candidate.origin, SuppliedOrigin::File(own) if own.as_uri() == file.as_uri() && is_same_file(own, file))
                && !all.contains(&&candidate.options)
            {
                all.push(&candidate.options);
            }
        }
        all
    }

    /// The candidates for an identifier. The first one is used.
    pub fn candidates(&self, identifier: &str) -> &[SuppliedList] {
        self.by_identifier.get(identifier).map_or(&[], Vec::as_slice)
    }

    pub fn contains(&self, identifier: &str) -> bool {
        self.by_identifier.contains_key(identifier)
    }

    /// The identifiers that have a supplied list, sorted.
    pub fn identifiers(&self) -> Vec<&str> {
        let mut identifiers: Vec<_> = self.by_identifier.keys().map(String::as_str).collect();
        identifiers.sort_unstable();
        identifiers
    }

    /// Where an identifier leads, whether or not a file is there.
    pub fn locate(&self, identifier: &str, catalogs: &Catalogs) -> Option<Location> {
        match self.candidates(identifier).first().map(|candidate| &candidate.origin) {
            Some(SuppliedOrigin::File(location)) => Some(location.clone()),
            Some(SuppliedOrigin::Built(_)) => None,
            None => catalogs.resolve(IdentifierKind::Uri, identifier)?.target,
        }
    }

    /// Whether some identifier leads to this file.
    pub fn leads_to(&self, file: &Location, catalogs: &Catalogs) -> bool {
        let supplied =
            self.by_identifier.keys().filter_map(|identifier| self.locate(identifier, catalogs));
        let mapped = catalogs.uri_entries().map(|entry| entry.target.clone());
        supplied.chain(mapped).any(|target| is_same_file(&target, file))
    }

    /// The file that a reference leads to, by its identifiers or its locations. The last resort is
    /// a local copy: a file next to `beside` that has the file name of a location and declares one
    /// of the identifiers.
    pub fn follow(
        &self,
        reference: &ListReference,
        beside: Option<&Location>,
        catalogs: &Catalogs,
        limits: &Limits,
    ) -> Option<Location> {
        // Genericode's rule 3: try the version URI, then the locations, then a URI that fits any
        // version.
        let mapped =
            reference.identifiers.iter().map(|identifier| self.locate(identifier, catalogs));
        let (exact, loose) = (mapped.clone().take(1).flatten(), mapped.skip(1).flatten());
        let is_meant = |location: &Location| match identify(location, limits) {
            Ok(DeclaredContents::Lists(lists)) => lists.iter().any(|list| {
                reference.identifiers.iter().any(|id| list.metadata.declares_identifier(id))
            }),
            Ok(DeclaredContents::Set(_)) => reference.is_set,
            Err(_) => false,
        };
        let copies = reference
            .locations
            .iter()
            .filter_map(|remote| Some(beside?.join_path(&remote.file_name())))
            .filter(is_meant);
        exact
            .chain(reference.locations.iter().cloned())
            .chain(loose)
            .chain(copies)
            .find(Location::is_file)
    }
}

/// Also compares display names, since a file in a ZIP that is opened twice has two identities.
fn is_same_file(one: &Location, other: &Location) -> bool {
    one.identity() == other.identity() || one.to_string() == other.to_string()
}
