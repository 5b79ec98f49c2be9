//! Scanning the user's files, folders and ZIPs for lists and their identifiers.

use std::sync::Arc;

use hashbrown::HashSet;

use super::replacement::replace_assigned_lists;
use super::sheets::split_sheet;
use super::supplied::{
    ExplicitList, IdentifierSource, SuppliedList, SuppliedLists, SuppliedOrigin, Supplier,
};
use super::zipped::{list_file, may_be_list, resolve_zip_path};
use crate::catalog::Catalogs;
use crate::finding::{Fault, Finding, FoldedFindings, Place, Rule, Severity};
use crate::formats::{
    DeclaredContents, ReadOptions, has_list_root, has_metadata_beside, identify, is_zip,
    resembles_list, version_mismatch_warning,
};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::matching::IndexedList;
use crate::source::{FileIdentity, Limit, Limits, Location, with_stack};
use crate::table::{Completeness, ListReference};
use crate::text::quote;

/// How many levels of nested ZIPs are searched for lists. A ZIP of downloaded ZIPs has two.
const MAX_ZIP_DEPTH: usize = 2;

/// One source of lists, other than a catalog.
pub(crate) enum SuppliedInput {
    /// A file to which the user assigned an identifier.
    Assigned { identifier: String, location: Location, options: ReadOptions },
    /// A list that is already in memory.
    Built { identifier: String, list: Arc<IndexedList> },
    /// A file, folder or ZIP of lists that declare their own identifiers.
    Declared { location: Location, options: ReadOptions },
    /// A file that is loaded for another purpose. Any list that it declares is supplied, with no
    /// warnings.
    Incidental(Location),
}

/// The sources of lists, each with its supplier.
pub(crate) type SuppliedInputs = Vec<(Supplier, SuppliedInput)>;

/// Which of the supplied lists must be usable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ListsNeeded {
    All,
    /// Only some will be opened, so a fault in a list of the settings is no error until then.
    Some,
}

/// Whether a file gives identifiers for the lists that it holds or refers to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Declares {
    Identifiers,
    Nothing,
}

/// Adds the lists of each `SuppliedInput` to the `SuppliedLists`.
struct InputScanner<'a> {
    supplied: &'a mut SuppliedLists,
    catalogs: &'a Catalogs,
    limits: &'a Limits,
    findings: &'a mut FoldedFindings,
    /// The code list sets that were already followed, since sets can form a cycle.
    seen_sets: HashSet<FileIdentity>,
    /// References from code list sets that did not resolve yet. A later input may supply their
    /// files.
    pending_references: Vec<ListReference>,
    explicit_lists: Vec<ExplicitList>,
    /// The read options of the current input.
    options: ReadOptions,
    supplier: Supplier,
}

/// Adds the lists of all inputs to `supplied`, and returns those that the user supplied explicitly.
pub(super) fn scan_inputs(
    mut inputs: SuppliedInputs,
    needed: ListsNeeded,
    supplied: &mut SuppliedLists,
    catalogs: &Catalogs,
    limits: &Limits,
    findings: &mut FoldedFindings,
) -> Result<Vec<ExplicitList>, Fault> {
    // Among one supplier's lists, an assigned identifier wins over a declared one.
    inputs.sort_by_key(|(_, input)| {
        matches!(input, SuppliedInput::Declared { .. } | SuppliedInput::Incidental(_))
    });
    let mut scanner = InputScanner::new(supplied, catalogs, limits, findings);
    for (supplier, input) in inputs {
        scanner.supplier = supplier;
        match needed {
            ListsNeeded::Some if supplier != Supplier::Caller => scanner.add_if_usable(input),
            _ => scanner.add(input)?,
        }
    }
    let InputScanner { pending_references, mut explicit_lists, .. } = scanner;
    replace_assigned_lists(supplied, &mut explicit_lists, limits);
    for reference in pending_references {
        if supplied.follow(&reference, None, catalogs, limits).is_none() {
            findings.push(
                reference.dangling_finding(limits.hint_style).with_severity(Severity::Warning),
            );
        }
    }
    Ok(explicit_lists)
}

/// The finding for a supplied list that declares no identifier.
pub(super) fn no_identifier_finding(place: &Place, hint_style: HintStyle) -> Finding {
    let message = "this list declares no identifier, so no binding can lead to it";
    let setting = hint_style.name(HintedSetting::ListAs { identifier: "URI", file: &place.file });
    Finding::new(Rule::UnusedList, place.clone(), message)
        .with_help(format!("say which list it is with {setting}"))
}

impl<'a> InputScanner<'a> {
    fn new(
        supplied: &'a mut SuppliedLists,
        catalogs: &'a Catalogs,
        limits: &'a Limits,
        findings: &'a mut FoldedFindings,
    ) -> Self {
        Self {
            supplied,
            catalogs,
            limits,
            findings,
            seen_sets: HashSet::new(),
            pending_references: Vec::new(),
            explicit_lists: Vec::new(),
            options: ReadOptions::default(),
            supplier: Supplier::Incidental,
        }
    }

    /// Like `add`, but a fault is a warning, since the list may not be one that will be opened.
    fn add_if_usable(&mut self, input: SuppliedInput) {
        let assigned = match &input {
            SuppliedInput::Assigned { identifier, location, options } => {
                Some((identifier.clone(), location.clone(), options.clone()))
            }
            _ => None,
        };
        let mut earlier = std::mem::take(self.findings);
        let fault = self.add(input).err();
        std::mem::swap(self.findings, &mut earlier);
        let mut found = earlier.into_vec();
        match (fault, assigned) {
            // The fault comes again if this list is opened.
            (Some(_), Some((identifier, file, options))) => {
                self.add_assigned(identifier, file.place(), SuppliedOrigin::File(file), options)
            }
            (fault, _) => found.extend(fault.map(|fault| *fault)),
        }
        self.findings
            .extend(found.into_iter().map(|finding| finding.with_severity(Severity::Warning)));
    }

    fn add(&mut self, input: SuppliedInput) -> Result<(), Fault> {
        match input {
            SuppliedInput::Assigned { identifier, mut location, mut options } => {
                if let Some((workbook, sheet)) = split_sheet(&location) {
                    (location, options.select) = (workbook, Some(sheet));
                }
                let wanted = options.select.as_deref().unwrap_or(&identifier);
                // A file whose place is taken need not exist.
                let file = match self.supplied.candidates(&identifier).first() {
                    Some(winner) if winner.supplier < self.supplier => location,
                    _ => list_file(&location, Some(wanted), self.limits)?,
                };
                self.add_assigned(identifier, file.place(), SuppliedOrigin::File(file), options);
            }
            SuppliedInput::Built { identifier, list } => {
                let place = list.table.place.clone();
                self.add_assigned(
                    identifier,
                    place,
                    SuppliedOrigin::Built(list),
                    ReadOptions::default(),
                );
            }
            SuppliedInput::Declared { location, options } => {
                self.options = options;
                let known = self.explicit_lists.len();
                self.scan_path(&resolve_zip_path(&location, self.limits)?)?;
                for explicit in &mut self.explicit_lists[known..] {
                    explicit.input = location.place();
                }
            }
            SuppliedInput::Incidental(location) => {
                // Discard the findings: the code that loads this file for its main purpose reports
                // them.
                let discarded = &mut FoldedFindings::default();
                let mut silent_scanner =
                    InputScanner::new(self.supplied, self.catalogs, self.limits, discarded);
                let _ = silent_scanner.scan_file(&location, 1);
            }
        }
        Ok(())
    }

    /// Adds a list under the identifier that the user assigned to it.
    fn add_assigned(
        &mut self,
        identifier: String,
        place: Place,
        origin: SuppliedOrigin,
        options: ReadOptions,
    ) {
        let list = SuppliedList {
            origin,
            completeness: Completeness::Complete,
            identifier_source: IdentifierSource::Assigned,
            options,
            supplier: self.supplier,
        };
        self.add_explicit(ExplicitList::new(vec![identifier], place, None), list);
    }

    fn add_explicit(&mut self, explicit: ExplicitList, list: SuppliedList) {
        for identifier in &explicit.identifiers {
            self.supplied.add(identifier.clone(), list.clone());
        }
        if !explicit.identifiers.is_empty() {
            self.explicit_lists.push(ExplicitList { list: Some(list), ..explicit });
        }
    }

    fn scan_path(&mut self, location: &Location) -> Result<(), Fault> {
        if location.is_folder() || is_zip(location, self.limits)? {
            return self.scan_folder(location);
        }
        match (self.scan_file(location, 1)?, &self.options.select) {
            (Declares::Identifiers, _) => Ok(()),
            (Declares::Nothing, None) => {
                Err(no_identifier_finding(&location.place(), self.limits.hint_style).into())
            }
            (Declares::Nothing, Some(name)) => {
                let message =
                    format!("no list here is named {} and declares an identifier", quote(name));
                Err(Finding {
                    message,
                    ..no_identifier_finding(&location.place(), self.limits.hint_style)
                }
                .into())
            }
        }
    }

    fn add_declared(
        &mut self,
        explicit: ExplicitList,
        file: &Location,
        completeness: Completeness,
    ) {
        let list = SuppliedList {
            origin: SuppliedOrigin::File(file.clone()),
            completeness,
            identifier_source: IdentifierSource::Declared,
            options: self.options.clone(),
            supplier: self.supplier,
        };
        self.add_explicit(explicit, list);
    }

    /// The files of a folder or ZIP that may be lists, with those of the ZIPs in it.
    fn candidate_files(
        &mut self,
        container: &Location,
        zip_depth: usize,
    ) -> Result<Vec<Location>, Fault> {
        let (files, zip_depth) = if container.is_folder() {
            (container.files_with_warnings(self.findings)?, zip_depth)
        } else {
            (container.open_zip(self.limits)?.files()?, zip_depth + 1)
        };
        let mut members = Vec::new();
        for file in files {
            if may_be_list(&file) {
                members.push(file);
            } else if file.has_ending(".zip") && zip_depth < MAX_ZIP_DEPTH {
                match self.candidate_files(&file, zip_depth) {
                    Ok(inner) => members.extend(inner),
                    Err(fault) => self.findings.push(*fault),
                }
            } else if file.has_ending(".zip") {
                let message = "this ZIP lies too deep in others, and is not opened";
                self.findings.push(
                    Finding::new(Rule::UnusedList, file.place(), message).advise("unpack it"),
                );
            } else if has_list_root(&file, self.limits) {
                members.push(file);
            }
        }
        Ok(members)
    }

    fn scan_folder(&mut self, folder: &Location) -> Result<(), Fault> {
        let mut has_lists = false;
        let mut unused = Vec::new();
        for file in &self.candidate_files(folder, 0)? {
            match self.scan_file(file, 1) {
                Ok(Declares::Identifiers) => has_lists = true,
                Ok(Declares::Nothing)
                    if has_metadata_beside(file) || self.options.select.is_some() => {}
                Ok(Declares::Nothing) => unused.push(file.clone()),
                Err(fault) if fault.rule == Rule::NotACodeList && !file.has_ending(".gc") => {
                    if resembles_list(file, self.limits) {
                        self.findings.push(fault.with_severity(Severity::Warning));
                    }
                }
                // Report the error. Otherwise a catalog's version of the list would be used, and
                // the user would not know.
                Err(fault) => self.findings.push(*fault),
            }
        }
        for file in unused {
            if !self.supplied.leads_to(&file, self.catalogs) {
                self.explicit_lists.push(ExplicitList::new(Vec::new(), file.place(), None));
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

    /// Adds the lists that a file holds or refers to. `chain_length` counts the files that led
    /// here.
    fn scan_file(&mut self, location: &Location, chain_length: usize) -> Result<Declares, Fault> {
        let lists = match identify(location, self.limits)? {
            DeclaredContents::Lists(lists) => lists,
            DeclaredContents::Set(references) => {
                self.scan_code_list_set(references, location, chain_length)?;
                return Ok(Declares::Identifiers);
            }
        };
        let mut declares = Declares::Nothing;
        for list in lists {
            if !self.options.selects(&list.metadata) {
                continue;
            }
            let identifiers: Vec<_> = list.metadata.identifiers().map(str::to_owned).collect();
            if !identifiers.is_empty() {
                declares = Declares::Identifiers;
            }
            let explicit =
                ExplicitList::new(identifiers, location.place(), list.metadata.name.as_deref());
            self.add_declared(explicit, location, list.completeness);
        }
        Ok(declares)
    }

    fn scan_code_list_set(
        &mut self,
        references: Vec<ListReference>,
        location: &Location,
        chain_length: usize,
    ) -> Result<(), Fault> {
        if !self.seen_sets.insert(location.identity()) {
            return Ok(());
        }
        if !self.limits.allows(Limit::Chain, chain_length) {
            let what = "the chain of sets that leads here";
            return Err(self.limits.exceeded(Limit::Chain, what, location.place()));
        }
        for reference in references {
            let member =
                self.supplied.follow(&reference, Some(location), self.catalogs, self.limits);
            let Some(member) = member else {
                self.pending_references.push(reference);
                continue;
            };
            match with_stack(|| self.scan_file(&member, chain_length + 1)) {
                Ok(Declares::Identifiers) => {
                    if let Some(wanted) = reference.identifiers.first()
                        && !reference.is_set
                        && !self.supplied.contains(wanted)
                    {
                        self.findings.push(version_mismatch_warning(
                            wanted,
                            &member,
                            reference.place,
                        ));
                    }
                }
                // A list that declares no identifier takes the identifiers in the reference to it.
                Ok(Declares::Nothing) if self.options.select.is_some() => {}
                Ok(Declares::Nothing) => {
                    let explicit = ExplicitList::new(reference.identifiers, member.place(), None);
                    self.add_declared(explicit, &member, Completeness::Complete);
                }
                Err(fault) => self.findings.push(*fault),
            }
        }
        Ok(())
    }
}
