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

/// Who supplied a list. An earlier supplier wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Supplier {
    /// An option of the command, or a method of the builder.
    Caller,
    /// The settings file with this position among them.
    Settings(usize),
    /// A file that is loaded for another purpose.
    Incidental,
}

/// One supplied candidate for an identifier.
#[derive(Clone, Debug)]
pub(super) struct SuppliedList {
    pub origin: SuppliedOrigin,
    pub completeness: Completeness,
    pub identifier_source: IdentifierSource,
    pub options: ReadOptions,
    pub supplier: Supplier,
}

/// How a supplied list got its identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum IdentifierSource {
    /// The user assigned it, which overrides the identifiers that the list declares.
    Assigned,
    /// The list declares it, or a code list set that refers to the list does.
    Declared,
    /// The list has taken the place of one to which a settings file assigned the identifier.
    Inherited,
}

/// Where a supplied list is: in a file, or already built in memory.
#[derive(Clone, Debug)]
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
    /// The file, folder or ZIP that the user named.
    pub input: Place,
    /// `None` if the list has no identifier.
    pub list: Option<SuppliedList>,
}

impl SuppliedList {
    pub fn file(&self) -> Option<&Location> {
        match &self.origin {
            SuppliedOrigin::File(location) => Some(location),
            SuppliedOrigin::Built(_) => None,
        }
    }

    pub fn has_file_of(&self, other: &Self) -> bool {
        self.file().zip(other.file()).is_some_and(|(own, others)| is_same_file(own, others))
    }

    /// The lowest wins. A file with only a list's metadata never hides one with its rows.
    fn precedence(&self) -> impl Ord + use<> {
        (self.completeness == Completeness::MetadataOnly, self.supplier, self.completeness)
    }
}

impl ExplicitList {
    /// `name` is the short name that the list declares.
    pub fn new(identifiers: Vec<String>, place: Place, name: Option<&str>) -> Self {
        let mut names = ListNames::default();
        names.add(name.unwrap_or_default());
        names.add_last_segment(&place.file);
        identifiers.iter().for_each(|identifier| names.add_last_segment(identifier));
        Self { identifiers, input: place.clone(), place, names, list: None }
    }
}

impl SuppliedLists {
    /// An earlier supplier wins. Of one supplier's lists, the earlier wins unless it is less complete.
    pub fn add(&mut self, identifier: String, mut candidate: SuppliedList) {
        let candidates = self.by_identifier.entry(identifier).or_default();
        // A file that is supplied twice keeps the options that it first came with.
        if let Some(same) = candidates.iter().position(|known| known.has_file_of(&candidate)) {
            if candidates[same].supplier <= candidate.supplier {
                return;
            }
            let known = candidates.remove(same);
            let identifier_source = match known.identifier_source {
                IdentifierSource::Assigned => IdentifierSource::Inherited,
                other => other,
            };
            candidate = SuppliedList { supplier: candidate.supplier, identifier_source, ..known };
        }
        let position =
            candidates.partition_point(|known| known.precedence() <= candidate.precedence());
        candidates.insert(position, candidate);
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

    /// Whether a complete SDMX list from an earlier supplier overrides the copy in `file`, as an
    /// option overrides the settings.
    pub fn is_replaced(&self, urn: &str, file: &Location) -> bool {
        let Some(winner) = self.candidates(urn).first() else { return false };
        let mut candidates = self.candidates(urn).iter();
        let own = candidates.find(|list| list.file().is_some_and(|own| is_same_file(own, file)));
        winner.completeness == Completeness::Complete
            && own.map_or(winner.supplier == Supplier::Caller, |own| winner.supplier < own.supplier)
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

    /// The files of `last` and of the suppliers before it, in order of precedence, with repeats.
    pub fn files_up_to(&self, last: Supplier) -> impl Iterator<Item = Location> {
        let ranked = |identifier| self.candidates(identifier).iter().enumerate();
        let mut lists: Vec<_> = self.identifiers().into_iter().flat_map(ranked).collect();
        lists.retain(|(_, list)| list.supplier <= last);
        lists.sort_by_key(|&(rank, list)| (list.supplier, rank));
        lists.into_iter().filter_map(|(_, list)| list.file().cloned())
    }

    /// Where an identifier leads, whether or not a file is there.
    pub fn locate(&self, identifier: &str, catalogs: &Catalogs) -> Option<Location> {
        match self.candidates(identifier).first() {
            Some(winner) => winner.file().cloned(),
            None => {
                Some(catalogs.resolve(IdentifierKind::Uri, identifier)?.target?.without_fragment())
            }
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
        // Of several locations, one with the wanted list comes first.
        let mut locations = reference.locations.clone();
        locations.sort_by_cached_key(|location| !(location.is_file() && is_meant(location)));
        exact.chain(locations).chain(loose).chain(copies).find(Location::is_file)
    }
}

/// Also compares display names, since a file in a ZIP that is opened twice has two identities.
pub(super) fn is_same_file(one: &Location, other: &Location) -> bool {
    one.identity() == other.identity() || one.to_string() == other.to_string()
}
