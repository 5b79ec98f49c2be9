//! Which files `check` reads as lists, and what it says about each as a whole.

use hashbrown::HashMap;

use super::{cells, hierarchy, ranges};
use crate::finding::{Fault, Finding, FoldedFindings, Place, Rule, Severity};
use crate::formats::{Contents, Mode, has_metadata_beside, is_list_root};
use crate::matching::List;
use crate::niem::ConformanceTarget;
use crate::registry::{Registry, no_list};
use crate::set::{ListFile, Set};
use crate::source::{FileIdentity, Location};
use crate::table::{Cells, Table};
use crate::text::{quote, quote_all};
use crate::xml::root_element;

struct Candidate {
    file: ListFile,
    /// Whether a binding or the user says that it is a list that values are matched against.
    is_used: bool,
    /// The identifiers that lead to it, and where each is given.
    names: Vec<Name>,
}

struct Name {
    identifier: String,
    place: Place,
}

#[derive(Default)]
struct Candidates {
    all: Vec<Candidate>,
    numbers: HashMap<FileIdentity, usize>,
}

impl Candidates {
    fn add(&mut self, file: ListFile, name: Option<Name>) -> &mut Candidate {
        let number = *self.numbers.entry(file.location.identity()).or_insert(self.all.len());
        if number == self.all.len() {
            self.all.push(Candidate { file: file.clone(), is_used: false, names: Vec::new() });
        }
        let known = &mut self.all[number];
        known.file.must_be_list |= file.must_be_list;
        known.names.extend(
            name.filter(|name| known.names.iter().all(|other| other.identifier != name.identifier)),
        );
        known
    }

    fn of(set: &Set) -> Self {
        let (registry, mut candidates) = (&set.registry, Self::default());
        let mapped = registry
            .catalogs
            .uri_entries()
            .filter(|entry| set.for_check.has_own_catalogs && entry.target.is_file());
        // A list that the user supplies takes the place of the catalogs' own.
        for entry in mapped.filter(|entry| {
            !registry.is_supplied(&entry.name) && !registry.is_external(&entry.name)
        }) {
            let is_xml_list = || {
                root_element(&entry.target, &registry.limits)
                    .is_ok_and(|root| is_list_root(&root.name))
            };
            let by_content = || {
                (!entry.target.has_ending(".xsd") && is_xml_list())
                    .then(|| ListFile { location: entry.target.clone(), must_be_list: true })
            };
            if let Some(file) = ListFile::come_across(&entry.target).or_else(by_content) {
                candidates.add(
                    file,
                    Some(Name { identifier: entry.name.clone(), place: entry.place.clone() }),
                );
            }
        }
        let offered = registry
            .catalogs
            .rewrite_folders()
            .filter(|_| set.for_check.has_own_catalogs)
            .flat_map(|folder| folder.files().unwrap_or_default());
        offered
            .filter(|file| !has_metadata_beside(file))
            .filter_map(|file| ListFile::come_across(&file))
            .for_each(|file| _ = candidates.add(file, None));
        let supplied =
            registry.supplied_identifiers().into_iter().map(|identifier| (identifier, None));
        let bound = set
            .bound
            .bindings
            .iter()
            .map(|binding| (binding.declared.list.as_str(), Some(&binding.declared.place)));
        for (identifier, place) in
            bound.chain(supplied).filter(|(identifier, _)| !registry.is_external(identifier))
        {
            let Some(location) = registry.locate(identifier).filter(Location::is_file) else {
                continue;
            };
            let name = Name {
                identifier: identifier.to_owned(),
                place: place.cloned().unwrap_or_else(|| location.place()),
            };
            candidates.add(ListFile { location, must_be_list: true }, Some(name)).is_used |=
                place.is_some();
        }
        let replaced: Vec<_> = registry
            .catalogs
            .uri_entries()
            .filter(|entry| registry.is_supplied(&entry.name))
            .map(|entry| entry.target.identity())
            .collect();
        for file in
            set.for_check.lists.iter().filter(|file| !replaced.contains(&file.location.identity()))
        {
            candidates.add(file.clone(), None);
        }
        candidates
    }
}

/// Returns the number of lists.
pub(super) fn check_lists(set: &Set, findings: &mut FoldedFindings) -> usize {
    Candidates::of(set)
        .all
        .iter()
        .map(|candidate| check_file(candidate, &set.registry, findings))
        .sum()
}

fn check_file(candidate: &Candidate, registry: &Registry, findings: &mut FoldedFindings) -> usize {
    let ListFile { location, must_be_list } = &candidate.file;
    match registry.read(location, Mode::Check, findings) {
        Ok(Contents::Lists(tables)) => {
            findings
                .extend(candidate.names.iter().filter_map(|name| wrong_identifier(name, &tables)));
            let count = tables.len();
            // One list past a limit ends the file, whose other lists may each take as long to refuse.
            let refusal = tables
                .into_iter()
                .find_map(|table| check_table(table, location, registry, findings).err());
            findings.extend(refusal.map(|fault| *fault));
            return count;
        }
        Ok(other) => {
            if let Contents::Set(members) = &other {
                let unmet = members
                    .iter()
                    .filter(|member| registry.follow(member, Some(location)).is_none());
                findings.extend(unmet.map(|member| {
                    member.dangling(registry.limits.voice).with_severity(Severity::Warning)
                }));
            }
            // A set or a column set is a sound file; it is only no list to bind to.
            let severity = if candidate.is_used {
                Some(Severity::Error)
            } else {
                candidate.names.is_empty().then_some(Severity::Note)
            };
            findings.extend(severity.map(|severity| {
                no_list(&other, location, registry.limits.voice).with_severity(severity)
            }));
        }
        Err(fault) => {
            findings.extend(false_claims(location, registry));
            let is_other_kind = fault.rule == Rule::NotACodeList;
            let is_list_like = || {
                !candidate.names.is_empty()
                    || root_element(location, &registry.limits)
                        .is_ok_and(|root| is_list_root(&root.name))
            };
            if *must_be_list
                || (!is_other_kind && (fault.rule != Rule::NotWellFormed || is_list_like()))
            {
                findings.push(*fault);
                return usize::from(!is_other_kind);
            }
            // It is broken before it can say what it is.
            findings.extend((!is_other_kind).then(|| fault.with_severity(Severity::Warning)));
        }
    }
    0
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
        .find(|target| target.is_among(&claims.value))?;
    Some(target.false_claim(root.place(&location.to_string())))
}

fn wrong_identifier(name: &Name, tables: &[Table]) -> Option<Finding> {
    let first = tables
        .first()
        .filter(|_| tables.iter().all(|table| table.is_stranger_to(&name.identifier)))?;
    let identifiers = tables.iter().flat_map(|table| table.about.identifiers());
    Some(
        first
            .wrong_identifier(&name.identifier, name.place.clone())
            .with_help(format!("its identifiers are {}", quote_all(identifiers))),
    )
}

fn check_table(
    table: Table,
    location: &Location,
    registry: &Registry,
    findings: &mut FoldedFindings,
) -> Result<(), Fault> {
    if let Some(why) = &table.absent_rows {
        let finding =
            Finding::new(Rule::EmptyList, table.place.clone(), format!("{} {why}", table.name()));
        findings
            .push(finding.with_severity(Severity::Note).advise("a binding to it is unresolved"));
        return Ok(());
    }
    let table = match table.needs_other_lists() {
        false => table,
        true => match registry.complete(&table, location) {
            Ok(whole) => whole,
            Err(fault) if fault.rule == Rule::LimitExceeded => return Err(fault),
            Err(fault) => {
                // Assembly stops at its first fault, and an author wants to hear of each.
                let alone = |extension| Table {
                    extensions: vec![extension],
                    cells: Cells::new(table.columns.len()),
                    ..table.clone()
                };
                let faults =
                    table.extensions.iter().cloned().filter_map(|extension| {
                        registry.complete(&alone(extension), location).err()
                    });
                findings.extend(
                    faults
                        .filter(|other| *other != fault)
                        .chain([fault.clone()])
                        .map(|fault| *fault),
                );
                return Ok(());
            }
        },
    };
    findings.extend(table.cautions().chain(table.validity_warning()));
    if table.cells.is_empty() {
        let finding = Finding::new(
            Rule::EmptyList,
            table.place.clone(),
            format!("{} has no entries", table.name()),
        );
        findings.push(finding.advise(
            "every value bound to it is invalid until you fill it, or supply yours with --list",
        ));
    }
    cells::check_cells(&table, findings);
    hierarchy::check_hierarchy(&table, findings);
    check_references(&table, location, registry, findings);
    ranges::check_ranges(&List::new(table), findings);
    Ok(())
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
                findings
                    .push(list.dangling(registry.limits.voice).with_severity(Severity::Warning));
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
