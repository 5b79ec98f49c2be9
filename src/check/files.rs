//! Which files `check` reads as lists, and the checks of each file as a whole.

use hashbrown::{HashMap, HashSet};

use super::coverage::{CheckedSchema, SchemaCoverage};
use super::{cells, hierarchy, ranges};
use crate::finding::{Fault, Finding, FoldedFindings, Place, Rule, Severity};
use crate::formats::{
    FileContents, ReadMode, has_list_root, has_metadata_beside, is_list_root, is_workbook_name,
    resembles_list,
};
use crate::hint_style::HintedSetting;
use crate::matching::IndexedList;
use crate::niem::ConformanceTarget;
use crate::registry::{Registry, list_files, not_a_list_finding};
use crate::set::{ListFile, ValidationSet};
use crate::source::{FileIdentity, Location, decode_first_bytes};
use crate::table::{Cells, Table};
use crate::text::{quote, quote_all};
use crate::xml::root_element;

/// The endings of text files that catalogs map, and that are not CSV.
const OTHER_ENDINGS: [&str; 7] = [".xsd", ".wsdl", ".dtd", ".ent", ".mod", ".rnc", ".md"];

/// A file that may be a list.
struct ListCandidate {
    file: ListFile,
    /// Whether a binding names the file as its list.
    is_used: bool,
    /// The identifiers that lead to the file.
    names: Vec<GivenIdentifier>,
}

/// An identifier, and the catalog entry or binding that gives it.
struct GivenIdentifier {
    identifier: String,
    place: Place,
}

/// The files to check, each once.
#[derive(Default)]
struct FilesToCheck {
    all: Vec<ListCandidate>,
    numbers: HashMap<FileIdentity, usize>,
}

impl FilesToCheck {
    fn add(&mut self, file: ListFile, name: Option<GivenIdentifier>) -> &mut ListCandidate {
        let number = *self.numbers.entry(file.location.identity()).or_insert(self.all.len());
        if number == self.all.len() {
            self.all.push(ListCandidate { file: file.clone(), is_used: false, names: Vec::new() });
        }
        let known = &mut self.all[number];
        known.file.must_be_list |= file.must_be_list;
        if let Some(name) = name
            && known.names.iter().all(|other| other.identifier != name.identifier)
        {
            known.names.push(name);
        }
        known
    }

    fn of(set: &ValidationSet, coverage: &SchemaCoverage<'_>) -> Self {
        let (registry, mut candidates) = (&set.registry, Self::default());
        if set.for_check.has_own_catalogs {
            candidates.add_mapped(registry);
            candidates.add_offered(registry);
        }
        for binding in coverage.schemas.iter().flat_map(CheckedSchema::bindings) {
            candidates.add_identified(
                &binding.declaration.list,
                Some(&binding.declaration.place),
                registry,
            );
        }
        for identifier in registry.supplied_identifiers() {
            candidates.add_identified(identifier, None, registry);
        }
        let replaced: Vec<_> = registry
            .catalogs
            .uri_entries()
            .filter(|entry| registry.is_supplied(&entry.name))
            .map(|entry| entry.target.identity())
            .collect();
        for file in &set.for_check.lists {
            if !replaced.contains(&file.location.identity()) {
                candidates.add(file.clone(), None);
            }
        }
        candidates.add_from_supplied_folders(set);
        let others = checked_otherwise(set);
        // Only a catalog, a binding or the user can make CSV of a file that is named as XML or JSON.
        candidates.all.retain(|ListCandidate { file, names, .. }| {
            file.must_be_list
                || !names.is_empty()
                || !(others.contains(&file.location.to_string()) || is_plain_text(&file.location))
        });
        candidates
    }

    /// The lists that the catalogs' `uri` entries lead to.
    fn add_mapped(&mut self, registry: &Registry) {
        for entry in registry.catalogs.uri_entries().filter(|entry| entry.target.is_file()) {
            // A list that the user supplies takes the place of the catalogs' own.
            if registry.is_supplied(&entry.name) || registry.is_external(&entry.name) {
                continue;
            }
            let target = &entry.target;
            let Some(file) = by_name_or_root(target, registry).or_else(|| {
                let is_other = OTHER_ENDINGS.iter().any(|ending| target.has_ending(ending));
                (!is_other && first_character(target) != Some('<'))
                    .then(|| ListFile { location: target.clone(), must_be_list: false })
            }) else {
                continue;
            };
            let name =
                GivenIdentifier { identifier: entry.name.clone(), place: entry.place.clone() };
            self.add(file, Some(name));
        }
    }

    /// The lists in the folders that the catalogs' `rewriteURI` entries offer.
    fn add_offered(&mut self, registry: &Registry) {
        let folders = registry.catalogs.rewrite_folders();
        for location in folders.flat_map(|folder| folder.files().unwrap_or_default()) {
            if !has_metadata_beside(&location)
                && let Some(file) = ListFile::if_named_like_list(&location)
            {
                self.add(file, None);
            }
        }
    }

    /// The lists in the folders and ZIPs that the user supplied, even those that nothing leads to.
    fn add_from_supplied_folders(&mut self, set: &ValidationSet) {
        let (registry, loading) = (&set.registry, &set.for_check.findings);
        for folder in &set.for_check.supplied {
            let named_like_lists = list_files(folder, &registry.limits).unwrap_or_default();
            let all =
                if folder.is_folder() { folder.files().unwrap_or_default() } else { Vec::new() };
            for location in named_like_lists.iter().chain(&all) {
                // Loading has reported each file that it could not read.
                let name = location.to_string();
                if !has_metadata_beside(location)
                    && loading.iter().all(|finding| finding.place.file != name)
                    && let Some(file) = by_name_or_root(location, registry)
                {
                    self.add(file, None);
                }
            }
        }
    }

    /// The list that an identifier leads to. `binding` is the place of a binding that names it.
    fn add_identified(&mut self, identifier: &str, binding: Option<&Place>, registry: &Registry) {
        if registry.is_external(identifier) {
            return;
        }
        let Some(location) = registry.locate(identifier).filter(Location::is_file) else { return };
        let place = binding.cloned().unwrap_or_else(|| location.place());
        let name = GivenIdentifier { identifier: identifier.to_owned(), place };
        let candidate = self.add(ListFile { location, must_be_list: true }, Some(name));
        candidate.is_used |= binding.is_some();
    }
}

/// The samples and the broken catalogs, whose faults would else be reported twice.
fn checked_otherwise(set: &ValidationSet) -> HashSet<String> {
    let catalogs = set.for_check.audits.iter().filter(|audit| audit.rule == Rule::InvalidCatalog);
    let samples = set.for_check.samples.iter().map(Location::to_string);
    samples.chain(catalogs.map(|audit| audit.place.file.clone())).collect()
}

/// The file, if its ending or its root element shows that it may be a list.
fn by_name_or_root(location: &Location, registry: &Registry) -> Option<ListFile> {
    ListFile::if_named_like_list(location).or_else(|| {
        (is_workbook_name(location) || has_list_root(location, &registry.limits))
            .then(|| ListFile { location: location.clone(), must_be_list: true })
    })
}

fn first_character(location: &Location) -> Option<char> {
    decode_first_bytes(&location.first_bytes().ok()?).trim_start().chars().next()
}

/// Whether the file starts as neither XML nor JSON does. Some JSON starts with a comment.
fn is_plain_text(location: &Location) -> bool {
    match first_character(location) {
        Some('<' | '{') => false,
        Some('[' | '/') => !location.has_ending(".json"),
        _ => true,
    }
}

/// Returns the number of lists, or `None` if no file is in a format of lists. A sound column set
/// has been checked, though it holds no list.
pub(super) fn check_lists(
    set: &ValidationSet,
    coverage: &SchemaCoverage<'_>,
    findings: &mut FoldedFindings,
) -> Option<usize> {
    let files = FilesToCheck::of(set, coverage).all;
    let counts = files.iter().filter_map(|file| check_file(file, &set.registry, findings));
    counts.reduce(|sum, count| sum + count)
}

/// Returns the number of lists in the file, or `None` if it is in no format of lists.
fn check_file(
    candidate: &ListCandidate,
    registry: &Registry,
    findings: &mut FoldedFindings,
) -> Option<usize> {
    let ListFile { location, must_be_list } = &candidate.file;
    match registry.read(location, ReadMode::Check, findings) {
        Ok(FileContents::Lists(tables)) => {
            for name in &candidate.names {
                let finding = wrong_identifier(name, &tables)
                    .filter(|_| !registry.leads_to_structure(&name.identifier, location));
                if !registry.is_assigned(&name.identifier) {
                    findings.extend(finding);
                } else if tables
                    .iter()
                    .any(|table| registry.doubts_assignment(&name.identifier, table))
                {
                    findings.extend(
                        finding.map(|note| note.citing(None).with_severity(Severity::Note)),
                    );
                }
            }
            let count = tables.len();
            for table in tables {
                // One list past a limit ends the file, whose other lists may each take as long to refuse.
                if let Err(refusal) = check_table(table, location, registry, findings) {
                    findings.push(*refusal);
                    return Some(count);
                }
            }
            findings.extend(registry.dangling_enumerations(location));
            Some(count)
        }
        Ok(other) => {
            check_non_list(candidate, &other, registry, findings);
            Some(0)
        }
        Err(fault) => {
            findings.extend(false_claims(location, registry));
            let is_list_like =
                || !candidate.names.is_empty() || has_list_root(location, &registry.limits);
            if fault.rule == Rule::NotACodeList {
                if *must_be_list {
                    findings.push(*fault);
                } else if resembles_list(location, &registry.limits) {
                    findings.push(fault.with_severity(Severity::Note));
                }
                None
            } else if *must_be_list || fault.rule != Rule::NotWellFormed || is_list_like() {
                findings.push(*fault);
                Some(1)
            } else {
                // The file is too broken to show whether it was meant as a list.
                findings.push(fault.with_severity(Severity::Warning));
                None
            }
        }
    }
}

/// Checks a code list set or a column set: a valid file, but no list that can be bound.
fn check_non_list(
    candidate: &ListCandidate,
    contents: &FileContents,
    registry: &Registry,
    findings: &mut FoldedFindings,
) {
    let location = &candidate.file.location;
    if let FileContents::Set(members) = contents {
        let unmet =
            members.iter().filter(|member| registry.follow(member, Some(location)).is_none());
        findings.extend(unmet.map(|member| {
            member.dangling_finding(registry.limits.hint_style).with_severity(Severity::Warning)
        }));
    }
    if candidate.is_used {
        findings.push(
            not_a_list_finding(contents, location, registry.limits.hint_style)
                .with_severity(Severity::Error),
        );
    } else if candidate.names.is_empty() {
        findings.push(
            not_a_list_finding(contents, location, registry.limits.hint_style)
                .with_severity(Severity::Note),
        );
    }
}

/// Rules 3-2 and 6-2, for XML that is neither a schema nor a list.
fn false_claims(location: &Location, registry: &Registry) -> Option<Finding> {
    let root = root_element(location, &registry.limits)
        .ok()
        .filter(|root| !is_list_root(&root.name) && root.name.namespace != crate::xml::XSD)?;
    let claims = root
        .attributes
        .iter()
        .find(|attribute| attribute.name.local == ConformanceTarget::ATTRIBUTE)?;
    let target = [ConformanceTarget::Schema, ConformanceTarget::Genericode]
        .into_iter()
        .find(|target| target.is_claimed_in(&claims.value))?;
    Some(target.false_claim(root.place(&location.to_string())))
}

fn wrong_identifier(name: &GivenIdentifier, tables: &[Table]) -> Option<Finding> {
    let first = tables.first().filter(|_| {
        tables.iter().all(|table| table.declares_only_other_identifiers(&name.identifier))
    })?;
    let identifiers = tables.iter().flat_map(|table| table.metadata.identifiers());
    Some(
        first
            .wrong_identifier_finding(&name.identifier, name.place.clone())
            .with_help(format!("its identifiers are {}", quote_all(identifiers))),
    )
}

fn check_table(
    table: Table,
    location: &Location,
    registry: &Registry,
    findings: &mut FoldedFindings,
) -> Result<(), Fault> {
    if let Some(why) = &table.why_no_rows {
        let urn = table.metadata.canonical_uri.as_deref();
        if table.structure_url.is_some() && registry.open_file(location, urn).is_ok() {
            return Ok(());
        }
        let finding =
            Finding::new(Rule::EmptyList, table.place.clone(), format!("{} {why}", table.name()));
        findings
            .push(finding.with_severity(Severity::Note).advise("a binding to it is unresolved"));
        return Ok(());
    }
    let table = if table.needs_other_lists() {
        match registry.apply_extensions(&table, location) {
            Ok(whole) => whole,
            Err(fault) if fault.rule == Rule::LimitExceeded => return Err(fault),
            Err(fault) => {
                // Assembly stops at its first fault, and an author wants to hear of each.
                let others = extension_faults(&table, location, registry);
                findings.extend(others.filter(|other| *other != *fault));
                findings.push(*fault);
                return Ok(());
            }
        }
    } else {
        table
    };
    findings.extend(table.warnings().chain(table.validity_warning()));
    if table.cells.is_empty() {
        let finding = Finding::new(
            Rule::EmptyList,
            table.place.clone(),
            format!("{} has no entries", table.name()),
        );
        let [list, skip] = [HintedSetting::List, HintedSetting::SkipEmptyLists]
            .map(|setting| registry.limits.hint_style.name(setting));
        findings.push(finding.with_help(format!(
            "no value can match it: fill it, supply yours with {list}, or skip its values with {skip}"
        )));
    }
    cells::check_cells(&table, findings);
    hierarchy::check_hierarchy(&table, findings);
    check_references(&table, location, registry, findings);
    ranges::check_ranges(&IndexedList::new(table), findings);
    Ok(())
}

/// The fault of each extension that has one, when it is assembled alone.
fn extension_faults(
    table: &Table,
    location: &Location,
    registry: &Registry,
) -> impl Iterator<Item = Finding> {
    table.extensions.iter().filter_map(|extension| {
        let alone = Table {
            extensions: vec![extension.clone()],
            cells: Cells::new(table.columns.len()),
            ..table.clone()
        };
        registry.apply_extensions(&alone, location).err().map(|fault| *fault)
    })
}

/// OpenCoLi's references: the key exists, and so do the entries that the cells name.
fn check_references(
    table: &Table,
    location: &Location,
    registry: &Registry,
    findings: &mut FoldedFindings,
) {
    for reference in &table.foreign_keys {
        let open = |list| registry.open_file(&registry.follow(list, Some(location))?, None).ok();
        let other = reference.list.as_ref().map(open);
        let target = match (&other, &reference.list) {
            (Some(Some(found)), _) => &found.list.table,
            (_, Some(list)) => {
                findings.push(
                    list.dangling_finding(registry.limits.hint_style)
                        .with_severity(Severity::Warning),
                );
                continue;
            }
            _ => table,
        };
        match target.keys.iter().find(|key| key.id == reference.key) {
            Some(key) if [0, key.columns.len()].contains(&reference.columns.len()) => {
                cells::check_foreign_key(table, reference, target, &key.columns, findings)
            }
            found => {
                let problem =
                    if found.is_some() { "another number of columns in its" } else { "no" };
                let message =
                    format!("{} has {problem} key {}", target.name(), quote(&reference.key));
                findings.push(Finding::new(
                    Rule::DanglingReference,
                    reference.place.clone(),
                    message,
                ));
            }
        }
    }
}
