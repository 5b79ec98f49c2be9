//! The lists that were supplied for each identifier. They go ahead of all catalogs.

use std::sync::Arc;

use hashbrown::HashMap;

use super::namesakes::Names;
use crate::catalog::{Catalogs, Family};
use crate::finding::Place;
use crate::formats::{Identity, ReadOptions, identify};
use crate::matching::List;
use crate::source::{Limits, Location};
use crate::table::{Extent, Reference};

#[derive(Debug, Default)]
pub(super) struct Offers {
    by_identifier: HashMap<String, Vec<Offer>>,
}

#[derive(Debug)]
pub(super) struct Offer {
    pub origin: Offered,
    pub extent: Extent,
    pub claim: Claim,
    pub options: ReadOptions,
}

/// Who says that a list has an identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    /// The user, whose word stands whatever the list declares.
    Named,
    /// The list itself, or a set that refers to it.
    Declared,
}

#[derive(Debug)]
pub(super) enum Offered {
    File(Location),
    Built(Arc<List>),
}

/// A list that the user supplied on purpose.
#[derive(Debug)]
pub(super) struct Request {
    pub identifiers: Vec<String>,
    pub place: Place,
    pub names: Names,
}

impl Request {
    /// `name` is the one that the list gives itself.
    pub fn new(identifiers: Vec<String>, place: Place, name: Option<&str>) -> Self {
        let mut names = Names::default();
        names.add(name.unwrap_or_default());
        names.add_last_step(&place.file);
        identifiers.iter().for_each(|identifier| names.add_last_step(identifier));
        Self { identifiers, place, names }
    }
}

impl Offers {
    /// The earlier offer wins, unless it has less of the list: a stub hides no file with rows.
    pub fn add(&mut self, identifier: String, offer: Offer) {
        let offers = self.by_identifier.entry(identifier).or_default();
        let is_same = |known: &Offer| match (&known.origin, &offer.origin) {
            (Offered::File(a), Offered::File(b)) => is_same_file(a, b),
            _ => false,
        };
        if !offers.iter().any(is_same) {
            let position = offers.partition_point(|known| known.extent <= offer.extent);
            offers.insert(position, offer);
        }
    }

    /// The ways in which a file is to be read, each once; none if it was not supplied.
    pub fn options_for(&self, file: &Location) -> Vec<&ReadOptions> {
        let mut all = Vec::new();
        for offer in self.identifiers().into_iter().filter_map(|known| self.of(known).first()) {
            if matches!(&offer.origin, Offered::File(own) if own.as_uri() == file.as_uri() && is_same_file(own, file))
                && !all.contains(&&offer.options)
            {
                all.push(&offer.options);
            }
        }
        all
    }

    /// The first wins.
    pub fn of(&self, identifier: &str) -> &[Offer] {
        self.by_identifier.get(identifier).map_or(&[], Vec::as_slice)
    }

    pub fn contains(&self, identifier: &str) -> bool {
        self.by_identifier.contains_key(identifier)
    }

    /// In order.
    pub fn identifiers(&self) -> Vec<&str> {
        let mut identifiers: Vec<_> = self.by_identifier.keys().map(String::as_str).collect();
        identifiers.sort_unstable();
        identifiers
    }

    /// Where an identifier leads, whether or not a file is there.
    pub fn locate(&self, identifier: &str, catalogs: &Catalogs) -> Option<Location> {
        match self.of(identifier).first().map(|offer| &offer.origin) {
            Some(Offered::File(location)) => Some(location.clone()),
            Some(Offered::Built(_)) => None,
            None => catalogs.resolve(Family::Uri, identifier)?.target,
        }
    }

    /// Whether some identifier leads to this file.
    pub fn leads_to(&self, file: &Location, catalogs: &Catalogs) -> bool {
        let supplied =
            self.by_identifier.keys().filter_map(|identifier| self.locate(identifier, catalogs));
        let mapped = catalogs.uri_entries().map(|entry| entry.target.clone());
        supplied.chain(mapped).any(|target| is_same_file(&target, file))
    }

    /// The file that a reference leads to: by its identifiers, by its locations, or else as the
    /// file `beside` that has the name of a remote location and one of the identifiers.
    pub fn follow(
        &self,
        reference: &Reference,
        beside: Option<&Location>,
        catalogs: &Catalogs,
        limits: &Limits,
    ) -> Option<Location> {
        // Genericode's rule 3: the version's URI goes before the locations, and those before a
        // URI that fits any version.
        let mapped =
            reference.identifiers.iter().map(|identifier| self.locate(identifier, catalogs));
        let (exact, loose) = (mapped.clone().take(1).flatten(), mapped.skip(1).flatten());
        let is_meant = |location: &Location| match identify(location, limits) {
            Ok(Identity::Lists(lists)) => {
                lists.iter().any(|list| reference.identifiers.iter().any(|id| list.about.owns(id)))
            }
            Ok(Identity::Set(_)) => reference.is_set,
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

/// A ZIP that is opened twice gives its files two identities, but one name.
fn is_same_file(one: &Location, other: &Location) -> bool {
    one.identity() == other.identity() || one.to_string() == other.to_string()
}
