//! Reading what the user supplies, for the identifiers that it offers lists for.

use std::sync::Arc;

use hashbrown::HashSet;

use super::offers::{Claim, Offer, Offered, Offers, Request};
use super::zipped::{list_file, may_be_list, through_zips};
use crate::catalog::Catalogs;
use crate::finding::{Fault, Finding, FoldedFindings, Place, Rule, Severity};
use crate::formats::{
    Identity, ReadOptions, has_metadata_beside, identify, is_zip, other_version, unread_kind,
};
use crate::matching::List;
use crate::source::{FileIdentity, Limit, Limits, Location, with_stack};
use crate::table::{Extent, Reference};
use crate::text::quote;
use crate::voice::{Setting, Voice};

/// How many ZIPs deep lists are looked for: a bundle of downloads has two levels.
const ZIP_DEPTH: usize = 2;

pub(crate) enum Supply {
    /// This file is that list.
    Named {
        identifier: String,
        location: Location,
        options: ReadOptions,
    },
    Built {
        identifier: String,
        list: Arc<List>,
    },
    /// A file, folder or ZIP of lists that declare their own identifiers.
    Declared {
        location: Location,
        options: ReadOptions,
    },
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
    /// Those of the supply that is being added.
    options: ReadOptions,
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
    supplies
        .sort_by_key(|supply| matches!(supply, Supply::Declared { .. } | Supply::Incidental(_)));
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

pub(super) fn anonymous(place: &Place, voice: Voice) -> Finding {
    let message = "this list declares no identifier, so no binding can lead to it";
    let setting = voice.name(Setting::ListAs { identifier: "URI", file: &place.file });
    Finding::new(Rule::UnusedList, place.clone(), message)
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
            options: ReadOptions::default(),
        }
    }

    fn add(&mut self, supply: Supply) -> Result<(), Fault> {
        match supply {
            Supply::Named { identifier, location, options } => {
                let wanted = options.select.as_deref().unwrap_or(&identifier);
                let file = list_file(&location, Some(wanted), self.limits)?;
                self.requests.push(Request::new(vec![identifier.clone()], file.place(), None));
                let origin = Offered::File(file);
                self.offers.add(
                    identifier,
                    Offer { origin, extent: Extent::Whole, claim: Claim::Named, options },
                );
            }
            Supply::Built { identifier, list } => {
                let place = list.table.place.clone();
                self.requests.push(Request::new(vec![identifier.clone()], place, None));
                let (origin, options) = (Offered::Built(list), ReadOptions::default());
                self.offers.add(
                    identifier,
                    Offer { origin, extent: Extent::Whole, claim: Claim::Named, options },
                );
            }
            Supply::Declared { location, options } => {
                self.options = options;
                self.declared(&through_zips(&location, self.limits)?)?;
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

    fn declared(&mut self, location: &Location) -> Result<(), Fault> {
        if location.is_folder() || is_zip(location, self.limits)? {
            return self.folder(location);
        }
        match (self.file(location, 1)?, &self.options.select) {
            (Declares::Identifiers, _) => Ok(()),
            (Declares::Nothing, None) => {
                Err(anonymous(&location.place(), self.limits.voice).into())
            }
            (Declares::Nothing, Some(name)) => {
                let message =
                    format!("no list here is named {} and declares an identifier", quote(name));
                Err(Finding { message, ..anonymous(&location.place(), self.limits.voice) }.into())
            }
        }
    }

    fn offer(&mut self, request: Request, file: &Location, extent: Extent) {
        for identifier in &request.identifiers {
            let (origin, options) = (Offered::File(file.clone()), self.options.clone());
            self.offers
                .add(identifier.clone(), Offer { origin, extent, claim: Claim::Declared, options });
        }
        if !request.identifiers.is_empty() {
            self.requests.push(request);
        }
    }

    /// The files of a folder or ZIP that may be lists, with those of the ZIPs in it.
    fn members(&mut self, container: &Location, zips: usize) -> Result<Vec<Location>, Fault> {
        let (files, zips) = if container.is_folder() {
            (container.files()?, zips)
        } else {
            (container.unpack(self.limits)?.files()?, zips + 1)
        };
        let mut members = Vec::new();
        for file in files {
            if may_be_list(&file) {
                members.push(file);
            } else if file.has_ending(".zip") && zips < ZIP_DEPTH {
                match self.members(&file, zips) {
                    Ok(inner) => members.extend(inner),
                    Err(fault) => self.findings.push(*fault),
                }
            } else if file.has_ending(".zip") {
                let message = "this ZIP lies too deep in others, and is not opened";
                self.findings.push(
                    Finding::new(Rule::UnusedList, file.place(), message).advise("unpack it"),
                );
            }
        }
        Ok(members)
    }

    fn folder(&mut self, folder: &Location) -> Result<(), Fault> {
        let mut has_lists = false;
        let mut unused = Vec::new();
        for file in &self.members(folder, 0)? {
            match self.file(file, 1) {
                Ok(Declares::Identifiers) => has_lists = true,
                Ok(Declares::Nothing)
                    if has_metadata_beside(file) || self.options.select.is_some() => {}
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
                self.requests.push(Request::new(Vec::new(), file.place(), None));
            }
        }
        if !has_lists {
            let finding = Finding::new(
                Rule::UnusedList,
                folder.place(),
                format!(
                    "no list in this {} declares an identifier",
                    if folder.is_folder() { "folder" } else { "ZIP" }
                ),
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
            if !self.options.admits(&list.about) {
                continue;
            }
            let identifiers: Vec<_> = list.about.identifiers().map(str::to_owned).collect();
            if !identifiers.is_empty() {
                declares = Declares::Identifiers;
            }
            let request = Request::new(identifiers, location.place(), list.about.name.as_deref());
            self.offer(request, location, list.extent);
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
                Ok(Declares::Nothing) if self.options.select.is_some() => {}
                Ok(Declares::Nothing) => {
                    let request = Request::new(reference.identifiers, member.place(), None);
                    self.offer(request, &member, Extent::Whole);
                }
                Err(fault) => self.findings.push(*fault),
            }
        }
        Ok(())
    }
}
