//! The `Registry`, which resolves identifiers and caches the files that it reads.

mod components;
mod extended;

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

use hashbrown::HashMap;

use super::cause::{UnresolvedCause, not_a_list_finding};
use super::inputs::{ListsNeeded, SuppliedInputs, scan_inputs};
use super::prepared::{MatcherCache, PreparedMatcher};
use super::selector::ListSelector;
use super::sheets::sheet_of;
use super::supplied::{
    ExplicitList, IdentifierSource, SuppliedLists, SuppliedOrigin, is_same_file,
};
use crate::catalog::{Catalogs, IdentifierKind};
use crate::finding::{Fault, Finding, FoldedFindings, Place, Rule, Severity};
use crate::formats::{ComponentUrn, FileContents, ListReadContext, ReadMode, ReadOptions, read};
use crate::matching::{ColumnQuery, IndexedList};
use crate::niem::NiemVersion;
use crate::source::{FileIdentity, Limits, Location};
use crate::table::{ListReference, Table};
use crate::text::quote;
use crate::value::Datatype;

/// Messages choose the identifiers, so the cache of resolutions limits their number and length.
const MAX_CACHED_RESOLUTIONS: usize = 1024;
const MAX_CACHED_IDENTIFIER_BYTES: usize = 1024;

/// Looks up the schema's types, since a column may use one as its datatype (Rule 6-5).
pub(crate) trait SchemaTypes: std::fmt::Debug + Send + Sync {
    /// The datatype of the type with this name, or else of the element with this name.
    fn datatype(&self, namespace: &str, local: &str, catalogs: &Catalogs) -> Option<Arc<Datatype>>;
}

/// All the lists that a validator can reach. Threads share one registry.
#[derive(Debug)]
pub(crate) struct Registry {
    pub catalogs: Catalogs,
    pub limits: Limits,
    /// The read options for lists that were not supplied with their own.
    pub options: ReadOptions,
    pub schema: Option<Arc<dyn SchemaTypes>>,
    /// The NIEM version that the set shows. Only conversion needs it.
    pub niem_version: Option<NiemVersion>,
    pub(in crate::registry) supplied: SuppliedLists,
    /// The lists that the user supplied explicitly.
    pub(in crate::registry) explicit_lists: Vec<ExplicitList>,
    /// The lists that are checked elsewhere: identifiers, or prefixes that end with `*`.
    external: Vec<String>,
    /// The cache of files. Only a file that exists is added.
    files: Mutex<HashMap<FileKey, Arc<OnceLock<LoadedFile>>>>,
    resolutions: RwLock<HashMap<ResolutionKey, Arc<ListResolution>>>,
    /// Whether a list that was read refers to another file.
    has_followed_reference: AtomicBool,
    structures: components::StructureCache,
}

/// An identifier, with its file if a schema's own catalogs give another than the set's.
#[derive(Debug, PartialEq, Eq, Hash)]
struct ResolutionKey {
    identifier: String,
    file: Option<FileIdentity>,
}

/// The key of the file cache. A file is read once for each set of read options.
#[derive(Debug, PartialEq, Eq, Hash)]
struct FileKey {
    file: FileIdentity,
    options: ReadOptions,
}

/// The result of resolving an identifier.
#[derive(Debug)]
pub(crate) enum ListResolution {
    Found(ResolvedList),
    /// The list is checked elsewhere.
    External,
    Unresolved(UnresolvedList),
}

/// A loaded list, with its warnings and its cached matchers.
#[derive(Debug)]
pub(crate) struct ResolvedList {
    pub list: Arc<IndexedList>,
    /// The identifiers that the user assigned to the list.
    pub supplied_as: Vec<String>,
    warnings: Vec<Finding>,
    matchers: MatcherCache,
    /// Whether the identifier stands for this list in SDMX, so the list need not declare it.
    is_indirect: bool,
}

impl ResolvedList {
    /// `file_warnings` say what was guessed or ignored in reading the file.
    pub fn new(list: Arc<IndexedList>, file_warnings: &[Finding]) -> Self {
        let warnings = file_warnings.iter().cloned().chain(list.table.warnings()).collect();
        Self {
            list,
            supplied_as: Vec::new(),
            warnings,
            matchers: MatcherCache::default(),
            is_indirect: false,
        }
    }

    pub fn prepare(&self, queries: &[ColumnQuery<'_>]) -> Arc<PreparedMatcher> {
        self.matchers.get(&self.list, queries)
    }

    /// The list's warnings, including one if it is not in force now.
    pub fn warnings(&self) -> impl Iterator<Item = Finding> {
        self.warnings.iter().cloned().chain(self.list.table.validity_warning())
    }
}

/// The outcome for an identifier that leads to no usable list.
#[derive(Debug)]
pub(crate) struct UnresolvedList {
    cause: UnresolvedCause,
    /// Built only when a finding is reported, since the search for a similar identifier is slow.
    explanation: OnceLock<Explanation>,
}

#[derive(Debug)]
struct Explanation {
    reason: String,
    help: Option<String>,
}

impl UnresolvedList {
    fn new(cause: UnresolvedCause) -> Self {
        Self { cause, explanation: OnceLock::new() }
    }

    pub fn reason(&self) -> String {
        self.cause.reason()
    }

    /// The fault in the list's own file, if that is the cause.
    pub fn fault(&self) -> Option<&Arc<Finding>> {
        if let UnresolvedCause::InvalidFile(fault) = &self.cause { Some(fault) } else { None }
    }

    /// Whether the cause is a file with several lists, of which none was selected.
    pub fn needs_selection(&self) -> bool {
        matches!(self.cause, UnresolvedCause::SeveralLists { .. })
    }

    pub fn finding(&self, identifier: &str, registry: &Registry, place: Place) -> Finding {
        let Explanation { reason, help } = self.explanation.get_or_init(|| Explanation {
            reason: self.reason(),
            help: self.cause.help(
                identifier,
                &registry.supplied,
                &registry.catalogs,
                registry.limits.hint_style,
            ),
        });
        let message = format!("the code list {} is unresolved: {reason}", quote(identifier));
        Finding::new(Rule::UnresolvedCodeList, place, message).with_help(help.clone())
    }
}

/// The lists of one file, or the reason why it could not be read.
#[derive(Debug)]
struct LoadedFile {
    members: Result<Vec<LoadedList>, UnresolvedCause>,
    warnings: Vec<Finding>,
}

/// One list of a file, before and after it takes entries from other lists.
#[derive(Debug)]
struct LoadedList {
    as_written: Arc<IndexedList>,
    completed: OnceLock<Result<Arc<IndexedList>, Arc<Finding>>>,
}

impl Registry {
    pub fn new(catalogs: Catalogs, external: Vec<String>, limits: Limits) -> Self {
        Self {
            catalogs,
            limits,
            options: ReadOptions::default(),
            schema: None,
            niem_version: None,
            supplied: SuppliedLists::default(),
            explicit_lists: Vec::new(),
            external,
            files: Mutex::default(),
            resolutions: RwLock::default(),
            has_followed_reference: AtomicBool::new(false),
            structures: components::StructureCache::default(),
        }
    }

    pub fn add_inputs(
        &mut self,
        inputs: SuppliedInputs,
        needed: ListsNeeded,
        findings: &mut FoldedFindings,
    ) -> Result<(), Fault> {
        self.explicit_lists = scan_inputs(
            inputs,
            needed,
            &mut self.supplied,
            &self.catalogs,
            &self.limits,
            findings,
        )?;
        Ok(())
    }

    /// Whether the user assigned this identifier to a list.
    pub fn is_assigned(&self, identifier: &str) -> bool {
        self.supplied
            .candidates(identifier)
            .first()
            .is_some_and(|candidate| candidate.identifier_source != IdentifierSource::Declared)
    }

    /// Whether the list declares only other identifiers than the one that led to it (Rule 4-18). An
    /// identifier that the user assigned is exempt.
    pub fn is_wrong_list(&self, identifier: &str, found: &ResolvedList) -> bool {
        !found.is_indirect && self.declares_other_list(identifier, &found.list.table)
    }

    /// Like `is_wrong_list`, for an identifier that stands for no other.
    fn declares_other_list(&self, identifier: &str, table: &Table) -> bool {
        table.declares_only_other_identifiers(identifier) && !self.is_assigned(identifier)
    }

    pub(super) fn options_of(&self, identifier: &str) -> ReadOptions {
        match self.supplied.candidates(identifier).first() {
            Some(candidate) => candidate.options.or(&self.options),
            None => {
                let target = self.catalogs.resolve(IdentifierKind::Uri, identifier);
                let select = target.and_then(|found| sheet_of(&found.target?));
                ReadOptions { select, ..ReadOptions::default() }.or(&self.options)
            }
        }
    }

    /// The distinct read options with which a file is supplied, or its sheets are mapped.
    fn option_sets(&self, file: &Location) -> Vec<ReadOptions> {
        let mut all: Vec<_> = self.supplied.options_for(file).into_iter().cloned().collect();
        let mapped = self
            .catalogs
            .entries_with_fragment()
            .filter(|entry| is_same_file(&entry.target, file) && !self.is_supplied(&entry.name));
        for sheet in mapped.filter_map(|entry| sheet_of(&entry.target)) {
            let options = ReadOptions { select: Some(sheet), ..self.options.clone() };
            if !all.contains(&options) {
                all.push(options);
            }
        }
        all
    }

    /// Whether a list that was read so far needs the catalogs or the other lists.
    pub fn has_followed_reference(&self) -> bool {
        self.has_followed_reference.load(Ordering::Relaxed)
    }

    pub fn is_external(&self, identifier: &str) -> bool {
        self.external.iter().any(|given| {
            given
                .strip_suffix('*')
                .map_or(given == identifier, |prefix| identifier.starts_with(prefix))
        })
    }

    pub fn is_supplied(&self, identifier: &str) -> bool {
        self.supplied.contains(identifier)
    }

    /// Where an identifier leads, whether or not a file is there.
    pub fn locate(&self, identifier: &str) -> Option<Location> {
        self.supplied.locate(identifier, &self.catalogs)
    }

    /// The file that a reference to a list leads to. The last resort is a copy in the folder of the
    /// file `beside`.
    pub fn follow(&self, reference: &ListReference, beside: Option<&Location>) -> Option<Location> {
        self.supplied.follow(reference, beside, &self.catalogs, &self.limits)
    }

    /// The identifiers that have a supplied list, sorted.
    pub fn supplied_identifiers(&self) -> Vec<&str> {
        self.supplied.identifiers()
    }

    /// The identifiers that have lately been resolved to a list, sorted.
    pub fn resolved_identifiers(&self) -> BTreeSet<String> {
        let resolutions = self.resolutions.read().unwrap_or_else(PoisonError::into_inner);
        let found =
            resolutions.iter().filter(|(_, known)| matches!(***known, ListResolution::Found(_)));
        found.map(|(key, _)| key.identifier.clone()).collect()
    }

    pub fn resolve(&self, identifier: &str) -> Arc<ListResolution> {
        self.resolve_by(identifier, None)
    }

    /// Resolves an identifier for a schema whose `catalogs` replace the set's.
    pub fn resolve_by(&self, identifier: &str, catalogs: Option<&Catalogs>) -> Arc<ListResolution> {
        let file = catalogs.and_then(|own| self.supplied.locate(identifier, own)).filter(|file| {
            self.locate(identifier)
                .is_none_or(|usual| usual.lexical_identity() != file.lexical_identity())
        });
        let key = ResolutionKey {
            identifier: identifier.to_owned(),
            file: file.as_ref().map(Location::lexical_identity),
        };
        if let Some(known) =
            self.resolutions.read().unwrap_or_else(PoisonError::into_inner).get(&key)
        {
            return Arc::clone(known);
        }
        let resolution = Arc::new(self.resolve_uncached(identifier, file));
        if identifier.len() <= MAX_CACHED_IDENTIFIER_BYTES {
            let mut resolutions = self.resolutions.write().unwrap_or_else(PoisonError::into_inner);
            if resolutions.len() >= MAX_CACHED_RESOLUTIONS {
                resolutions.clear();
            }
            resolutions.insert(key, Arc::clone(&resolution));
        }
        resolution
    }

    fn resolve_uncached(&self, identifier: &str, file: Option<Location>) -> ListResolution {
        if self.is_external(identifier) {
            return ListResolution::External;
        }
        if let Some(resolution) = self.resolve_indirect(identifier, file.as_ref()) {
            return resolution;
        }
        match self.find(identifier, file).map_err(|cause| cause.for_sdmx_structure(identifier)) {
            Ok(found) => ListResolution::Found(found),
            Err(cause) => ListResolution::Unresolved(UnresolvedList::new(cause)),
        }
    }

    fn find(
        &self,
        identifier: &str,
        file: Option<Location>,
    ) -> Result<ResolvedList, UnresolvedCause> {
        let candidates = self.supplied.candidates(identifier);
        let mut found = match candidates.first().map(|candidate| &candidate.origin) {
            Some(SuppliedOrigin::Built(list)) => ResolvedList::new(Arc::clone(list), &[]),
            _ => {
                let options = self.options_of(identifier);
                self.open(
                    &self.existing_file(identifier, file)?,
                    &options,
                    ListSelector::of(identifier, &options),
                )?
            }
        };
        let table = &found.list.table;
        if self.is_assigned(identifier) {
            found.supplied_as.push(identifier.to_owned());
        }
        if self.doubts_assignment(identifier, table) {
            let note = table.wrong_identifier_finding(identifier, table.place.clone());
            found.warnings.push(note.citing(None).with_severity(Severity::Note));
        }
        found.warnings.extend(self.replaced_list_findings(identifier, table));
        Ok(found)
    }

    fn existing_file(
        &self,
        identifier: &str,
        file: Option<Location>,
    ) -> Result<Location, UnresolvedCause> {
        match file.or_else(|| self.locate(identifier)) {
            Some(location) if location.is_file() => Ok(location),
            Some(location) => Err(UnresolvedCause::MissingFile(Box::new(location))),
            None if self.catalogs.resolve(IdentifierKind::Uri, identifier).is_some() => {
                Err(UnresolvedCause::OutsideRewritePrefix)
            }
            None => Err(UnresolvedCause::Unmapped),
        }
    }

    /// The list of a file that has the name `select`, or else its only one.
    pub fn open_file(
        &self,
        location: &Location,
        select: Option<&str>,
    ) -> Result<ResolvedList, UnresolvedList> {
        if let Some(component) = select.and_then(ComponentUrn::of) {
            return self.open_component(location, &component).map_err(UnresolvedList::new);
        }
        let options = ReadOptions { select: select.map(str::to_owned), ..self.options.clone() };
        self.open(location, &options, ListSelector::Name(select)).map_err(UnresolvedList::new)
    }

    /// The position of the list that has the name `select`, or else of the only list.
    pub fn select(tables: &[Table], select: Option<&str>) -> Result<usize, UnresolvedList> {
        ListSelector::Name(select).select(tables.iter()).map_err(UnresolvedList::new)
    }

    fn open(
        &self,
        location: &Location,
        options: &ReadOptions,
        selector: ListSelector<'_>,
    ) -> Result<ResolvedList, UnresolvedCause> {
        let (location, urn) = &self.file_with_rows(location, options, selector);
        let selector = urn.as_deref().map_or(selector, ListSelector::Identifier);
        self.with_selected_list(location, options, selector, |loaded, file| {
            let table = &loaded.as_written.table;
            if !table.needs_other_lists() {
                return Ok(ResolvedList::new(Arc::clone(&loaded.as_written), &file.warnings));
            }
            self.has_followed_reference.store(true, Ordering::Relaxed);
            let complete =
                || self.apply_extensions(table, location).map(IndexedList::new).map_err(Arc::from);
            let list = loaded
                .completed
                .get_or_init(complete)
                .clone()
                .map_err(UnresolvedCause::InvalidFile)?;
            Ok(ResolvedList::new(list, &file.warnings))
        })
    }

    /// Loads a file, selects one of its lists, and calls `visit` with that list if it has rows.
    fn with_selected_list<T>(
        &self,
        location: &Location,
        options: &ReadOptions,
        selector: ListSelector<'_>,
        visit: impl FnOnce(&LoadedList, &LoadedFile) -> Result<T, UnresolvedCause>,
    ) -> Result<T, UnresolvedCause> {
        let cache_entry = self.cache_entry(location, options);
        // Reading a file never needs another file's cache entry, so threads cannot deadlock.
        let file = cache_entry.get_or_init(|| self.load(location, options));
        let members = file.members.as_ref().map_err(UnresolvedCause::clone)?;
        let loaded =
            &members[selector.select(members.iter().map(|loaded| &*loaded.as_written.table))?];
        match &loaded.as_written.table.why_no_rows {
            Some(why) => Err(UnresolvedCause::NoRows {
                place: loaded.as_written.table.place.brief(),
                why: why.clone(),
            }),
            None => visit(loaded, file),
        }
    }

    fn cache_entry(&self, location: &Location, options: &ReadOptions) -> Arc<OnceLock<LoadedFile>> {
        let key = FileKey { file: location.identity(), options: options.clone() };
        Arc::clone(
            self.files.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_default(),
        )
    }

    fn load(&self, location: &Location, options: &ReadOptions) -> LoadedFile {
        let mut findings = FoldedFindings::default();
        let members = match self.read_with(location, options, ReadMode::Use, &mut findings) {
            Ok(FileContents::Lists(tables)) => Ok(tables
                .into_iter()
                .map(|t| LoadedList { as_written: IndexedList::new(t), completed: OnceLock::new() })
                .collect()),
            Ok(other) => Err(UnresolvedCause::InvalidFile(Arc::new(not_a_list_finding(
                &other,
                location,
                self.limits.hint_style,
            )))),
            Err(fault) => Err(UnresolvedCause::InvalidFile(fault.into())),
        };
        LoadedFile { members, warnings: findings.into_vec() }
    }

    /// Reads the lists of a file, without the cache. A file with header rows, such as CSV, is read
    /// once for each set of options with which it was supplied, and for each sheet that is mapped.
    pub fn read(
        &self,
        location: &Location,
        mode: ReadMode,
        findings: &mut FoldedFindings,
    ) -> Result<FileContents, Fault> {
        let location = &location.clone().without_fragment();
        let (mut tables, mut faults) = (Vec::new(), Vec::new());
        let mut option_sets = self.option_sets(location);
        if option_sets.is_empty() {
            option_sets.push(self.options.clone());
        }
        for options in &option_sets {
            match self.read_with(location, options, mode, findings) {
                Ok(FileContents::Lists(more))
                    if more.iter().all(|t| t.conventions.has_header_row) =>
                {
                    tables.extend(more)
                }
                Ok(other) => return Ok(other),
                Err(fault) if faults.contains(&fault) => {}
                Err(fault) => faults.push(fault),
            }
        }
        let last = faults.pop_if(|_| tables.is_empty());
        findings.extend(faults.into_iter().map(|fault| *fault));
        last.map_or(Ok(FileContents::Lists(tables)), Err)
    }

    fn read_with(
        &self,
        location: &Location,
        options: &ReadOptions,
        mode: ReadMode,
        findings: &mut FoldedFindings,
    ) -> Result<FileContents, Fault> {
        let locate = &|identifier: &str| {
            self.has_followed_reference.store(true, Ordering::Relaxed);
            self.locate(identifier)
        };
        let schema_type = &|namespace: &str, local: &str| {
            self.schema.as_ref()?.datatype(namespace, local, &self.catalogs)
        };
        read(
            location,
            &mut ListReadContext {
                limits: &self.limits,
                locate,
                schema_type,
                mode,
                options,
                findings,
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unknown_identifiers_do_not_grow_a_registry() {
        let registry = Registry::new(Catalogs::default(), Vec::new(), Limits::default());
        for number in 0..3 * MAX_CACHED_RESOLUTIONS {
            registry.resolve(&format!("urn:unknown:{number}"));
        }
        registry.resolve(&"x".repeat(2 * MAX_CACHED_IDENTIFIER_BYTES));
        let kept = registry.resolutions.read().unwrap();
        assert!(
            kept.len() <= MAX_CACHED_RESOLUTIONS
                && kept.keys().all(|key| key.identifier.len() <= MAX_CACHED_IDENTIFIER_BYTES)
        );
        assert!(registry.files.lock().unwrap().is_empty());
    }
}
