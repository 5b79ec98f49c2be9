//! Resolving an SDMX URN that stands for another list: that of a component or a concept, or one
//! with a wildcard version.

use std::collections::VecDeque;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hashbrown::{HashMap, HashSet};

use super::{ListResolution, Registry, ResolvedList, UnresolvedList};
use crate::catalog::CatalogEntry;
use crate::finding::{Fault, Finding, Place, Rule, Severity};
use crate::formats::{
    Artefact, CodedComponent, ComponentUrn, ReadOptions, SearchFailure, StructureSearch,
    WildcardUrn, is_constraint_urn, is_sdmx_urn, read_structures, why_no_structure_message,
};
use crate::matching::IndexedList;
use crate::registry::cause::UnresolvedCause;
use crate::registry::selector::ListSelector;
use crate::registry::supplied::Supplier;
use crate::source::{FileIdentity, Location};
use crate::text::quote;

/// The structures of one file, or why it cannot be read.
type FileStructures = Result<Arc<[Artefact]>, Fault>;

/// The SDMX structures that have been read, and the lists that their constraints have narrowed.
#[derive(Debug, Default)]
pub(super) struct StructureCache {
    by_file: Mutex<HashMap<FileIdentity, FileStructures>>,
    /// The files that are searched for every component.
    known_files: OnceLock<StructureFiles>,
    narrowed: Mutex<HashMap<NarrowedKey, Arc<IndexedList>>>,
}

/// Many wildcards can mean one component, and must not each get a copy of its list.
#[derive(Debug, PartialEq, Eq, Hash)]
struct NarrowedKey {
    component: String,
    /// The whole list's place and URN. The user may give two files for one component.
    list: (Place, Option<String>),
    /// Which constraints are found depends on the files that were searched.
    constraints: Vec<Place>,
}

/// The structures of some files, in order of precedence.
#[derive(Debug, Default)]
struct StructureFiles {
    seen: HashSet<FileIdentity>,
    structures: Vec<Arc<[Artefact]>>,
    /// One for each file that cannot be read, since it might have held a constraint.
    warnings: Vec<Finding>,
}

impl StructureFiles {
    /// A file that is in both does no harm, since the first structure with a URN is used.
    fn append(&mut self, later: &Self) {
        self.seen.extend(later.seen.iter().cloned());
        self.structures.extend_from_slice(&later.structures);
        self.warnings.extend_from_slice(&later.warnings);
    }
}

impl Registry {
    /// `None` if the identifier is to be resolved like any other.
    pub(super) fn resolve_indirect(
        &self,
        identifier: &str,
        file: Option<&Location>,
    ) -> Option<ListResolution> {
        let select =
            self.is_assigned(identifier).then(|| self.options_of(identifier).select).flatten();
        let name = select.as_deref().unwrap_or(identifier);
        if !is_sdmx_urn(name) {
            return None;
        }
        let mapped = file.cloned().or_else(|| self.locate(identifier));
        let is_given = self.is_supplied(identifier) || mapped.is_some();
        let resolved = if let Some(urn) = ComponentUrn::of(name) {
            // The user may give any list for a component, in place of its structure.
            let mut own = StructureFiles::default();
            self.add_structures(&mut own, mapped.clone());
            if is_given && !StructureSearch::new(&own.structures).has(&urn.parent) {
                return None;
            }
            let candidates = self.supplied.candidates(identifier);
            let is_callers =
                candidates.first().is_some_and(|list| list.supplier == Supplier::Caller);
            // An option wins over the file that the settings or a catalog give for the component.
            let of_caller = (mapped.is_some() && !is_callers)
                .then(|| self.supplied.files_up_to(Supplier::Caller));
            self.resolve_component(&urn, of_caller.into_iter().flatten().chain(mapped))
        } else {
            WildcardUrn::of(identifier).filter(|_| !self.is_assigned(identifier))?;
            if is_given && !self.has_version_of(identifier, mapped.as_ref()?) {
                return None;
            }
            self.referenced_list(identifier, mapped.as_ref())
        };
        Some(match resolved {
            Ok(Some(found)) => ListResolution::Found(ResolvedList { is_indirect: true, ..found }),
            Ok(None) => ListResolution::External,
            Err(cause) => ListResolution::Unresolved(UnresolvedList::new(cause)),
        })
    }

    /// The list of a component whose structure is in `file`.
    pub(super) fn open_component(
        &self,
        file: &Location,
        urn: &ComponentUrn<'_>,
    ) -> Result<ResolvedList, UnresolvedCause> {
        self.has_followed_reference.store(true, Ordering::Relaxed);
        let reason = "the component's list is external".to_owned();
        self.resolve_component(urn, [file.clone()])?
            .ok_or(UnresolvedCause::Structure { reason, is_missing: true })
    }

    /// Reads the structures that any component could need.
    pub fn preload_structures(&self) {
        self.known_structures();
    }

    /// Whether `identifier` rightly leads to `file`, though no list there declares it: it is the
    /// URN of a structure or a component, has a wildcard, or is the target of a `structureURL`.
    pub fn leads_to_structure(&self, identifier: &str, file: &Location) -> bool {
        let mut own = StructureFiles::default();
        self.add_structures(&mut own, [file.clone()]);
        let parent = ComponentUrn::of(identifier).map(|urn| urn.parent);
        let mut known = self.known_structures().structures.iter().flat_map(|file| file.iter());
        StructureSearch::new(&own.structures).has(parent.as_deref().unwrap_or(identifier))
            || (WildcardUrn::of(identifier).is_some() && self.has_version_of(identifier, file))
            || known.any(|artefact| artefact.structure_url.as_deref() == Some(identifier))
    }

    /// A warning for each list that an `Enumeration` in `file` names, and that is not at hand.
    pub fn dangling_enumerations(&self, file: &Location) -> Vec<Finding> {
        let artefacts = read_structures(file, &self.limits).unwrap_or_default();
        let mut enumerations: Vec<_> = artefacts.iter().flat_map(Artefact::enumerations).collect();
        enumerations.sort_by_key(|&(list, place)| (place.line, place.column, list));
        let mut seen = HashSet::new();
        enumerations.retain(|&(list, _)| seen.insert(list));
        let dangling = |(list, place): (&str, &Place)| {
            let cause = self.referenced_list(list, Some(file)).err()?;
            let message = format!("this Enumeration leads to no list: {}", cause.reason());
            let help = cause.help(list, &self.supplied, &self.catalogs, self.limits.hint_style);
            let finding = Finding::new(Rule::DanglingReference, place.clone(), message);
            Some(finding.citing(None).with_severity(Severity::Warning).with_help(help))
        };
        enumerations.into_iter().filter_map(dangling).collect()
    }

    /// `None` if the component's list is external. The `preferred` files come before all others.
    fn resolve_component(
        &self,
        urn: &ComponentUrn<'_>,
        preferred: impl IntoIterator<Item = Location>,
    ) -> Result<Option<ResolvedList>, UnresolvedCause> {
        let mut files = StructureFiles::default();
        self.add_structures(&mut files, preferred);
        files.append(self.known_structures());
        // A `rewriteURI` entry may lead to a structure that is still missing.
        while let Err(failure) = StructureSearch::new(&files.structures).find(urn) {
            let count = files.seen.len();
            let mapped = failure.missing.as_ref().and_then(|missing| self.locate(missing));
            self.add_structures(&mut files, mapped);
            if files.seen.len() == count {
                return Err(unresolved(failure));
            }
        }
        let component = StructureSearch::new(&files.structures).find(urn).map_err(unresolved)?;
        let Some(mut found) = self.referenced_list(component.list, Some(component.file))? else {
            return Ok(None);
        };
        if component.has_constraints() {
            let list = self.narrowed_list(&component, &found.list)?;
            // The narrowed list repeats the warnings of the table that it was made from.
            let repeated: Vec<_> = found.list.table.warnings().collect();
            found.warnings.retain(|warning| !repeated.contains(warning));
            found = ResolvedList::new(list, &found.warnings);
        }
        found.warnings.extend(component.warnings.iter().chain(&files.warnings).cloned());
        Ok(Some(found))
    }

    fn narrowed_list(
        &self,
        component: &CodedComponent<'_>,
        whole: &IndexedList,
    ) -> Result<Arc<IndexedList>, UnresolvedCause> {
        let key = NarrowedKey {
            component: component.urn.clone(),
            list: (whole.table.place.clone(), whole.table.metadata.canonical_uri.clone()),
            constraints: component.constraint_places().cloned().collect(),
        };
        let mut narrowed = self.structures.narrowed.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(list) = narrowed.get(&key) {
            return Ok(Arc::clone(list));
        }
        let table = component
            .narrow(&whole.table, &self.limits)
            .map_err(|fault| UnresolvedCause::InvalidFile(fault.into()))?;
        Ok(Arc::clone(narrowed.entry(key).or_insert(IndexedList::new(table))))
    }

    /// The list that `reference` means, or `None` if that is external. The list in `file` serves
    /// if no whole one is supplied or mapped.
    fn referenced_list(
        &self,
        reference: &str,
        file: Option<&Location>,
    ) -> Result<Option<ResolvedList>, UnresolvedCause> {
        let failed = |urn: &str, problem: String| UnresolvedCause::Structure {
            reason: format!("it stands for {}, {problem}", quote(urn)),
            is_missing: true,
        };
        let mapped = self.existing_file(reference, None).ok();
        let files: Vec<_> = file.cloned().into_iter().chain(mapped).collect();
        let urn = &self
            .exact_urn(reference, &files)
            .map_err(|problem| failed(reference, format!("which {problem}")))?;
        if self.is_external(urn) {
            return Ok(None);
        }
        let beside = || {
            let selector = ListSelector::Name(Some(urn));
            files.iter().find_map(|file| self.open(file, &ReadOptions::default(), selector).ok())
        };
        let problem = match self.find(urn, None) {
            Ok(found) if self.declares_other_list(urn, &found.list.table) => {
                format!("which is not the list in {}", found.list.table.place.file)
            }
            Ok(found) if found.list.table.metadata.is_partial && !self.is_assigned(urn) => {
                return Ok(beside().or(Some(found)));
            }
            Ok(found) => return Ok(Some(found)),
            Err(UnresolvedCause::Unmapped) => "which no supplied or mapped file has".to_owned(),
            Err(cause) => format!("and that is unresolved: {}", cause.reason()),
        };
        // A list that the user assigned is never replaced, not even if it is broken.
        let beside = if self.is_assigned(urn) { None } else { beside() };
        beside.map(Some).ok_or_else(|| failed(urn, problem))
    }

    /// The structures of all files that are supplied, or that a catalog maps or offers.
    fn known_structures(&self) -> &StructureFiles {
        self.structures.known_files.get_or_init(|| {
            let supplied = self.supplied.files_up_to(Supplier::Incidental);
            let mapped = self.catalogs.uri_entries().map(|entry| entry.target.clone());
            let folders = self.catalogs.rewrite_folders();
            let offered = folders.flat_map(|folder| folder.files().unwrap_or_default());
            let offered = offered.filter(|file| file.has_ending(".xml"));
            let mut files = StructureFiles::default();
            let all = supplied.chain(mapped).chain(offered);
            self.add_structures(&mut files, all.filter(|file| !file.has_ending(".xsd")));
            let entries = self
                .catalogs
                .uri_entries()
                .filter(|entry| is_constraint_urn(&entry.name) && !self.is_supplied(&entry.name));
            files
                .warnings
                .extend(entries.filter_map(|entry| self.unread_constraint_warning(entry)));
            files
        })
    }

    /// Adds the structures of `locations`, and of the files that their external references lead to.
    fn add_structures(
        &self,
        files: &mut StructureFiles,
        locations: impl IntoIterator<Item = Location>,
    ) {
        let mut pending = VecDeque::from_iter(locations);
        let mut by_file = self.structures.by_file.lock().unwrap_or_else(PoisonError::into_inner);
        while let Some(file) = pending.pop_front() {
            if !file.is_file() || !files.seen.insert(file.identity()) {
                continue;
            }
            let read = || read_structures(&file, &self.limits).map(Arc::from);
            match by_file.entry(file.identity()).or_insert_with(read) {
                Ok(artefacts) => {
                    let stubs = artefacts.iter().filter(|artefact| !artefact.is_list_reference());
                    let urls = stubs.filter_map(|stub| stub.structure_url.as_deref());
                    pending.extend(urls.filter_map(|url| self.follow_structure_url(url, &file)));
                    files.structures.push(Arc::clone(artefacts));
                }
                Err(fault) => {
                    let message =
                        format!("no constraint in this file is applied: {}", fault.message);
                    let finding =
                        Finding::new(Rule::UnappliedConstraint, fault.place.clone(), message);
                    files.warnings.push(finding.advise("correct the file"));
                }
            }
        }
    }

    /// The warning for a catalog's entry for a constraint, if its file is not SDMX-ML that is read.
    fn unread_constraint_warning(&self, entry: &CatalogEntry) -> Option<Finding> {
        let CatalogEntry { target, place, .. } = entry;
        let problem = if target.is_file() {
            why_no_structure_message(target, &self.limits)?
        } else {
            target.why_absent().to_owned()
        };
        let message = format!("this constraint is not applied, since {target} {problem}");
        let finding = Finding::new(Rule::UnappliedConstraint, place.clone(), message);
        Some(finding.advise("restore the file, or remove this entry"))
    }
}

fn unresolved(failure: SearchFailure) -> UnresolvedCause {
    UnresolvedCause::Structure { reason: failure.reason, is_missing: failure.missing.is_some() }
}
