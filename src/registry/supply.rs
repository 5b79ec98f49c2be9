//! Reading what the user supplies, for the identifiers that it offers lists for.

use std::sync::Arc;

use hashbrown::HashSet;

use super::offers::{Offered, Offers, Request};
use crate::catalog::Catalogs;
use crate::finding::{Fault, Finding, FoldedFindings, Rule, Severity};
use crate::formats::{
    Identity, by_ending, has_metadata_beside, identify, other_version, unread_kind,
};
use crate::matching::List;
use crate::source::{FileIdentity, Limit, Limits, Location, with_stack};
use crate::table::{Extent, Reference};
use crate::voice::{Setting, Voice};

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

/// What a file says of the lists that it holds or refers to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Declares {
    Identifiers,
    Nothing,
}

struct Supplier<'a> {
    offers: &'a mut Offers,
    catalogs: &'a Catalogs,
    limits: &'a Limits,
    findings: &'a mut FoldedFindings,
    seen: HashSet<FileIdentity>,
    /// References from sets, which may lead to files that are supplied later.
    unmet: Vec<Reference>,
    requests: Vec<Request>,
}

/// Adds the supplies to `offers`, and returns those that were made on purpose.
pub(super) fn supply(
    mut supplies: Vec<Supply>,
    offers: &mut Offers,
    catalogs: &Catalogs,
    limits: &Limits,
    findings: &mut FoldedFindings,
) -> Result<Vec<Request>, Fault> {
    // A list that is named outright wins over one that only declares the identifier.
    supplies.sort_by_key(|supply| matches!(supply, Supply::Declared(_) | Supply::Incidental(_)));
    let mut supplier = Supplier::new(offers, catalogs, limits, findings);
    for supply in supplies {
        supplier.add(supply)?;
    }
    let Supplier { unmet, requests, .. } = supplier;
    for reference in unmet {
        if offers.follow(&reference, None, catalogs, limits).is_none() {
            findings.push(reference.dangling(limits.voice).with_severity(Severity::Warning));
        }
    }
    Ok(requests)
}

fn anonymous(location: &Location, voice: Voice) -> Finding {
    let message = "this list declares no identifier, so no binding can lead to it";
    let setting = voice.name(Setting::ListAs { identifier: "URI", file: &location.to_string() });
    Finding::new(Rule::UnusedList, location.place(), message)
        .with_help(format!("say which list it is with {setting}"))
}

impl<'a> Supplier<'a> {
    fn new(
        offers: &'a mut Offers,
        catalogs: &'a Catalogs,
        limits: &'a Limits,
        findings: &'a mut FoldedFindings,
    ) -> Self {
        Self {
            offers,
            catalogs,
            limits,
            findings,
            seen: HashSet::new(),
            unmet: Vec::new(),
            requests: Vec::new(),
        }
    }

    fn add(&mut self, supply: Supply) -> Result<(), Fault> {
        match supply {
            Supply::Named { identifier, location } => {
                location.head()?;
                self.offer(vec![identifier], &location, Extent::Whole);
            }
            Supply::Built { identifier, list } => {
                let place = list.table.place.clone();
                self.requests.push(Request { identifiers: vec![identifier.clone()], place });
                self.offers.add(identifier, Offered::Built(list), Extent::Whole);
            }
            Supply::Declared(location) if location.is_folder() => self.folder(&location)?,
            Supply::Declared(location) => {
                if self.file(&location, 1)? == Declares::Nothing {
                    return Err(anonymous(&location, self.limits.voice).into());
                }
            }
            Supply::Incidental(location) => {
                // Whoever reads the file for its own sake reports its faults.
                let unheard = &mut FoldedFindings::default();
                let mut aside = Supplier::new(self.offers, self.catalogs, self.limits, unheard);
                let _ = aside.file(&location, 1);
            }
        }
        Ok(())
    }

    fn offer(&mut self, identifiers: Vec<String>, file: &Location, extent: Extent) {
        for identifier in &identifiers {
            self.offers.add(identifier.clone(), Offered::File(file.clone()), extent);
        }
        self.requests.push(Request { identifiers, place: file.place() });
    }

    fn folder(&mut self, folder: &Location) -> Result<(), Fault> {
        let mut has_lists = false;
        let mut unused = Vec::new();
        for file in folder.files()?.iter().filter(|file| by_ending(file).is_some()) {
            match self.file(file, 1) {
                Ok(Declares::Identifiers) => has_lists = true,
                Ok(Declares::Nothing) if has_metadata_beside(file) => {}
                Ok(Declares::Nothing) => unused.push(file.clone()),
                Err(fault) if fault.rule == Rule::NotACodeList && !file.has_ending(".gc") => {
                    if unread_kind(file, self.limits).is_some() {
                        self.findings.push(fault.with_severity(Severity::Warning));
                    }
                }
                // The catalogs' version of the list would take its place.
                Err(fault) => self.findings.push(*fault),
            }
        }
        for file in unused {
            if !self.offers.leads_to(&file, self.catalogs) {
                self.findings.push(anonymous(&file, self.limits.voice));
            }
        }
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

    /// Offers what a file declares.
    fn file(&mut self, location: &Location, links: usize) -> Result<Declares, Fault> {
        let lists = match identify(location, self.limits)? {
            Identity::Lists(lists) => lists,
            Identity::Set(references) => {
                self.set(references, location, links)?;
                return Ok(Declares::Identifiers);
            }
        };
        let mut declares = Declares::Nothing;
        for list in lists {
            let identifiers: Vec<_> = list.about.identifiers().map(str::to_owned).collect();
            if !identifiers.is_empty() {
                declares = Declares::Identifiers;
            }
            self.offer(identifiers, location, list.extent);
        }
        Ok(declares)
    }

    fn set(
        &mut self,
        references: Vec<Reference>,
        location: &Location,
        links: usize,
    ) -> Result<(), Fault> {
        if !self.seen.insert(location.identity()) {
            return Ok(());
        }
        if !self.limits.allows(Limit::Chain, links) {
            let what = "the chain of sets that leads here";
            return Err(self.limits.exceeded(Limit::Chain, what, location.place()));
        }
        for reference in references {
            let member = self.offers.follow(&reference, Some(location), self.catalogs, self.limits);
            let Some(member) = member else {
                self.unmet.push(reference);
                continue;
            };
            match with_stack(|| self.file(&member, links + 1)) {
                Ok(Declares::Identifiers) => {
                    if let Some(wanted) = reference.identifiers.first()
                        && !reference.is_set
                        && !self.offers.contains(wanted)
                    {
                        self.findings.push(other_version(wanted, &member, reference.place));
                    }
                }
                // A member without identifiers of its own has those that the set gives it.
                Ok(Declares::Nothing) => self.offer(reference.identifiers, &member, Extent::Whole),
                Err(fault) => self.findings.push(*fault),
            }
        }
        Ok(())
    }
}
