//! Lists that the user supplies, ahead of all catalogs.

use std::sync::Arc;

use hashbrown::HashSet;

use super::{Origin, Registry, Request};
use crate::finding::{Fault, Finding, FoldedFindings, Rule, Severity};
use crate::formats::{
    Identity, by_ending, has_metadata_beside, identify, other_version, unread_kind,
};
use crate::matching::List;
use crate::source::{FileIdentity, Limit, Location, with_stack};
use crate::table::{Extent, Reference};

pub(crate) enum Supply {
    /// This file is that list.
    Named {
        identifier: String,
        location: Location,
    },
    Built {
        identifier: String,
        list: Arc<List>,
    },
    /// A file or folder of lists that declare their own identifiers.
    Declared(Location),
    /// The same for a file that is not there for that purpose, and need not declare any.
    Incidental(Location),
}

struct Supplier<'a> {
    registry: &'a mut Registry,
    findings: &'a mut FoldedFindings,
    seen: HashSet<FileIdentity>,
    /// References from sets, which may lead to files that are supplied later.
    unmet: Vec<Reference>,
    requests: Vec<Request>,
}

impl Registry {
    pub fn supply(
        &mut self,
        supplies: Vec<Supply>,
        findings: &mut FoldedFindings,
    ) -> Result<(), Fault> {
        let mut supplier = Supplier {
            registry: self,
            findings,
            seen: HashSet::new(),
            unmet: Vec::new(),
            requests: Vec::new(),
        };
        // A list that is named outright wins over one that only declares the identifier.
        let (named, declared): (Vec<_>, Vec<_>) = supplies
            .into_iter()
            .partition(|s| matches!(s, Supply::Named { .. } | Supply::Built { .. }));
        for supply in named.into_iter().chain(declared) {
            match supply {
                Supply::Named { identifier, location } => {
                    location.head()?;
                    supplier.offer(vec![identifier], &location, Extent::Whole);
                }
                Supply::Built { identifier, list } => {
                    let place = list.table.place.clone();
                    supplier
                        .requests
                        .push(Request { identifiers: vec![identifier.clone()], place });
                    supplier.registry.offer(identifier, Origin::Built(list), Extent::Whole)
                }
                Supply::Declared(location) if location.is_folder() => supplier.folder(&location)?,
                Supply::Declared(location) if !supplier.file(&location, 1)? => {
                    return Err(anonymous(&location).into());
                }
                Supply::Declared(_) => {}
                // Whoever reads the file for its own sake reports its faults.
                Supply::Incidental(location) => drop(
                    Supplier {
                        findings: &mut FoldedFindings::default(),
                        unmet: Vec::new(),
                        requests: Vec::new(),
                        seen: HashSet::new(),
                        registry: supplier.registry,
                    }
                    .file(&location, 1),
                ),
            }
        }
        let Supplier { unmet, requests, .. } = supplier;
        self.requests = requests;
        findings.extend(
            unmet
                .iter()
                .filter(|reference| self.follow(reference, None).is_none())
                .map(|r| r.dangling().with_severity(Severity::Warning)),
        );
        Ok(())
    }

    /// The file that a reference leads to: by its identifiers, by its locations, or else as the
    /// file `beside` that has the name of a remote location and one of the identifiers.
    pub fn follow(&self, reference: &Reference, beside: Option<&Location>) -> Option<Location> {
        // Genericode's rule 3: the version's URI goes before the locations, and those before a
        // URI that fits any version.
        let mapped = reference.identifiers.iter().map(|identifier| self.locate(identifier));
        let (exact, loose) = (mapped.clone().take(1).flatten(), mapped.skip(1).flatten());
        let is_meant = |location: &Location| match identify(location, &self.limits) {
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

fn anonymous(location: &Location) -> Finding {
    let finding = Finding::new(
        Rule::UnusedList,
        location.place(),
        "this list declares no identifier, so no binding can lead to it",
    );
    finding.with_help(format!("say which list it is with --list URI={location}"))
}

impl Supplier<'_> {
    fn offer(&mut self, identifiers: Vec<String>, file: &Location, extent: Extent) {
        for identifier in &identifiers {
            self.registry.offer(identifier.clone(), Origin::File(file.clone()), extent);
        }
        self.requests.push(Request { identifiers, place: file.place() });
    }
    fn folder(&mut self, folder: &Location) -> Result<(), Fault> {
        let mut has_lists = false;
        let mut unused = Vec::new();
        for file in folder.files()?.iter().filter(|file| by_ending(file).is_some()) {
            match self.file(file, 1) {
                Ok(true) => has_lists = true,
                Ok(false) if has_metadata_beside(file) => {}
                Ok(false) => unused.push(file.clone()),
                Err(fault) if fault.rule == Rule::NotACodeList && !file.has_ending(".gc") => {
                    if unread_kind(file, &self.registry.limits).is_some() {
                        self.findings.push(fault.with_severity(Severity::Warning));
                    }
                }
                // The catalogs' version of the list would take its place.
                Err(fault) => self.findings.push(*fault),
            }
        }
        let is_mapped = |file: &Location| {
            self.registry.mapped_files().any(|mapped| mapped.identity() == file.identity())
        };
        self.findings.extend(unused.iter().filter(|file| !is_mapped(file)).map(anonymous));
        if !has_lists {
            let finding = Finding::new(
                Rule::UnusedList,
                folder.place(),
                "no list in this folder declares an identifier",
            );
            self.findings
                .push(finding.advise("name a folder of genericode, OpenCodeList or SDMX files"));
        }
        Ok(())
    }

    /// Offers what a file declares. False if it declares nothing.
    fn file(&mut self, location: &Location, links: usize) -> Result<bool, Fault> {
        let limits = self.registry.limits;
        match identify(location, &limits)? {
            Identity::Lists(lists) => {
                let declares_any =
                    lists.iter().any(|list| list.about.identifiers().next().is_some());
                for list in lists {
                    self.offer(
                        list.about.identifiers().map(str::to_owned).collect(),
                        location,
                        list.extent,
                    );
                }
                return Ok(declares_any);
            }
            Identity::Set(_) if !self.seen.insert(location.identity()) => {}
            Identity::Set(_) if !limits.allows(Limit::Chain, links) => {
                return Err(limits.exceeded(
                    Limit::Chain,
                    "the chain of sets that leads here",
                    location.place(),
                ));
            }
            Identity::Set(references) => {
                for reference in references {
                    let Some(member) = self.registry.follow(&reference, Some(location)) else {
                        self.unmet.push(reference);
                        continue;
                    };
                    match with_stack(|| self.file(&member, links + 1)) {
                        Ok(true) => {
                            let wanted = reference.identifiers.first().filter(|wanted| {
                                !reference.is_set && !self.registry.is_supplied(wanted)
                            });
                            self.findings.extend(wanted.map(|wanted| {
                                other_version(wanted, &member, reference.place.clone())
                            }));
                        }
                        // A member without identifiers of its own has those that the set gives it.
                        Ok(false) => self.offer(reference.identifiers, &member, Extent::Whole),
                        Err(fault) => self.findings.push(*fault),
                    }
                }
            }
        }
        Ok(true)
    }
}
