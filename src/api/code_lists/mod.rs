//! Working with code lists without a message.
//!
//! [`CodeLists`] finds a [`CodeList`] by identifier or name, or opens one from a file. [`ListResolution`],
//! [`Lookup`] and [`Diff`] are the results of resolving an identifier, looking up values, and
//! comparing two lists.

mod about;
mod code_list;
mod conversion;
mod diff;
mod find;
mod lookup;
mod resolve;

use std::path::Path;
use std::sync::Arc;

pub use about::{ColumnDescription, KeyDescription, ListDescription};
pub use code_list::CodeList;
pub use diff::{CellChange, Change, Diff};
pub use lookup::Lookup;
pub use resolve::Resolution;

use crate::finding::{
    Finding, FoldedFindings, Place, RepeatHandling, ReportPolicy, Rule, Severity,
};
use crate::formats::{ListReadContext, ReadMode};
use crate::hint_style::HintedSetting;
use crate::matching::IndexedList;
use crate::registry::{Registry, ResolvedList, UnresolvedList};
use crate::set::LoadedLists;
use crate::source::Location;
use crate::text::quote;
use crate::{Error, formats, registry};

/// The lists of a set. [`Builder::build_lists`](crate::Builder::build_lists) makes one.
#[derive(Debug)]
pub struct CodeLists {
    registry: Registry,
    /// The schema documents that the set names or its packages hold. None has been read.
    schemas: Vec<Location>,
    /// The findings from loading the catalogs.
    findings: Vec<Finding>,
    policy: Arc<ReportPolicy>,
}

impl CodeLists {
    pub(crate) fn new(lists: LoadedLists, findings: Vec<Finding>, policy: ReportPolicy) -> Self {
        let LoadedLists { registry, schemas } = lists;
        Self { registry, schemas, findings, policy: Arc::new(policy) }
    }

    /// The list that an identifier leads to.
    ///
    /// # Errors
    /// If it leads to none.
    pub fn get(&self, identifier: &str) -> Result<CodeList, Error> {
        match &*self.registry.resolve(identifier) {
            registry::ListResolution::Found(found) => {
                let table = &found.list.table;
                let wrong_identifier = self
                    .registry
                    .is_wrong_list(identifier, found)
                    .then(|| table.wrong_identifier_finding(identifier, table.place.clone()));
                Ok(self.to_code_list(
                    found,
                    wrong_identifier.map(|finding| finding.with_severity(Severity::Warning)),
                ))
            }
            registry::ListResolution::External => Err(Error::Request(format!(
                "{} is external, so there is no list to read",
                quote(identifier)
            ))),
            registry::ListResolution::Unresolved(unresolved) => {
                let mut finding =
                    unresolved.finding(identifier, &self.registry, Place::in_file(identifier));
                if let Some(fault) = unresolved.fault() {
                    finding.cause = fault.cause.clone();
                }
                Err(Error::Input(finding.into()))
            }
        }
    }

    /// The list in a file. That may also be a ZIP of one list, or a schema with enumerations.
    ///
    /// Where the file holds several, `select` picks one: by its identifier, or by the name of
    /// the SDMX list, the sheet or the type. A sheet can also be named as `codes.xlsx#Districts`.
    ///
    /// # Errors
    /// If the file cannot be read or is no list, or if it holds several and none is picked.
    pub fn open(&self, file: impl AsRef<Path>, select: Option<&str>) -> Result<CodeList, Error> {
        let location = Location::on_disk(file.as_ref())?;
        match registry::split_sheet(&location) {
            Some((workbook, sheet)) => self.open_location(&workbook, Some(&sheet)),
            None => self.open_location(&location, select),
        }
    }

    fn open_location(&self, file: &Location, select: Option<&str>) -> Result<CodeList, Error> {
        let location = registry::list_file(file, select, &self.registry.limits)?;
        let failed = |unresolved: UnresolvedList| -> Error {
            let setting = self.policy.hint_style.name(HintedSetting::Select);
            let help = unresolved.needs_selection().then(|| format!("pick one with {setting}"));
            let finding =
                Finding::new(Rule::UnresolvedCodeList, location.place(), unresolved.reason())
                    .with_help(help);
            Box::new(unresolved.fault().map_or(finding, |fault| Finding::clone(fault))).into()
        };
        let mut findings = FoldedFindings::new(RepeatHandling::Keep);
        let mut cx = ListReadContext {
            limits: &self.registry.limits,
            locate: &|_| None,
            schema_type: &|_, _| None,
            mode: ReadMode::Use,
            options: &self.registry.options,
            findings: &mut findings,
        };
        let mut list = match formats::derive_lists(&location, &mut cx)? {
            None => self
                .to_code_list(&self.registry.open_file(&location, select).map_err(failed)?, None),
            Some(mut tables) => {
                let table = tables.swap_remove(Registry::select(&tables, select).map_err(failed)?);
                self.to_code_list(
                    &ResolvedList::new(IndexedList::new(table), &findings.into_vec()),
                    None,
                )
            }
        };
        list.niem_version = list
            .niem_version
            .or_else(|| formats::niem_version_of([&location], &self.registry.limits));
        Ok(list)
    }

    /// Where an identifier leads, and by which entry.
    pub fn resolve(&self, identifier: &str) -> Resolution {
        Resolution::of(identifier, &self.registry)
    }

    /// The findings from loading the catalogs and the supplied lists.
    pub fn findings(&self) -> Vec<Finding> {
        self.policy.apply(self.findings.iter().cloned())
    }

    fn to_code_list(
        &self,
        found: &ResolvedList,
        more: impl IntoIterator<Item = Finding>,
    ) -> CodeList {
        let warnings = found.warnings().chain(more);
        CodeList {
            list: Arc::clone(&found.list),
            findings: self.policy.apply(warnings),
            policy: Arc::clone(&self.policy),
            niem_version: self.registry.niem_version,
            supplied_as: found.supplied_as.clone(),
        }
    }
}
