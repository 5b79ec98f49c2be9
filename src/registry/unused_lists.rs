//! Which of the supplied lists go unused, and what each was probably meant for.

use super::namesakes::{Lack, Names, namesake};
use super::offers::Request;
use super::resolve::{Registry, Resolution};
use super::supply::anonymous;
use super::unused::{NearMiss, near_misses};
use crate::finding::Finding;
use crate::formats::{Identity, identify};

impl Registry {
    /// `bound` are the identifiers that the schema's bindings name.
    pub fn near_misses(&self, bound: &[&str]) -> Vec<NearMiss> {
        let mapped = self.catalogs.uri_entries().filter(|entry| !entry.target.has_ending(".xsd"));
        let mut known: Vec<_> =
            bound.iter().copied().chain(mapped.map(|entry| entry.name.as_str())).collect();
        known.sort_unstable();
        known.dedup();
        // A catalog may map a list under several identifiers, of which the bound one is of use.
        let (first, second): (Vec<_>, Vec<_>) =
            known.iter().partition(|known| bound.contains(known));
        let mut misses = self.namesakes(&first, bound);
        let voice = self.limits.voice;
        let unnamed = self
            .anonymous_lists()
            .into_iter()
            .map(|finding| NearMiss { identifiers: Vec::new(), finding });
        let weaker = [
            self.namesakes(&second, bound),
            near_misses(&self.requests, bound, &self.offers, &self.catalogs, voice),
            unnamed.collect(),
        ];
        for mut more in weaker {
            more.retain(|miss| {
                misses.iter().all(|other| other.finding.place != miss.finding.place)
            });
            misses.append(&mut more);
        }
        misses
    }

    /// The warnings for the lists in supplied folders and ZIPs that no identifier leads to.
    pub fn anonymous_lists(&self) -> Vec<Finding> {
        let requests = self.requests.iter().filter(|request| request.identifiers.is_empty());
        requests.map(|request| anonymous(&request.place, self.limits.voice)).collect()
    }

    /// The supplied lists that are not `used`, and are named like one of `wanted` that cannot serve.
    fn namesakes(&self, wanted: &[&str], used: &[&str]) -> Vec<NearMiss> {
        let is_used =
            |request: &&Request| request.identifiers.iter().any(|own| used.contains(&own.as_str()));
        let unused: Vec<_> = self.requests.iter().filter(|request| !is_used(request)).collect();
        let mut misses = Vec::new();
        if unused.is_empty() {
            return misses;
        }
        for &identifier in wanted {
            let names = self.names_of(identifier);
            for request in unused.iter().filter(|request| request.names.meets(&names)) {
                if !request.identifiers.iter().any(|own| own == identifier)
                    && let Some(lack) = self.lack(identifier)
                {
                    misses.push(namesake(request, identifier, lack, self.limits.voice));
                }
            }
        }
        misses
    }

    /// What the list with this identifier is called.
    pub fn names_of(&self, identifier: &str) -> Names {
        let mut names = Names::default();
        names.add_last_step(identifier);
        if let Some(file) = self.locate(identifier) {
            names.add_last_step(&file.file_name());
            if let Ok(Identity::Lists(lists)) = identify(&file, &self.limits) {
                let own = lists.iter().filter(|list| list.about.owns(identifier));
                own.filter_map(|list| list.about.name.as_deref()).for_each(|name| names.add(name));
            }
        }
        names
    }

    pub fn lack(&self, identifier: &str) -> Option<Lack> {
        match &*self.resolve(identifier) {
            Resolution::Found(found) if found.list.table.cells.is_empty() => Some(Lack::Empty),
            Resolution::Unresolved(_) => Some(Lack::Unresolved),
            Resolution::Found(_) | Resolution::External => None,
        }
    }
}
