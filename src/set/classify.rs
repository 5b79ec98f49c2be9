//! Classifying the user's files as catalogs, schemas, lists and samples.

use std::collections::BTreeMap;

use super::sources::InputStores;
use super::{Bind, Input, ListInput, SetSources};
use crate::catalog::{CatalogSource, is_catalog};
use crate::choice::PackagedFiles;
use crate::finding::{Fault, Finding, FoldedFindings, Rule};
use crate::formats::{ListCertainty, ReadOptions, certainty_by_ending, has_metadata_beside};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::package::{
    Package, describes_package, has_schemas, in_constraint_folders, is_manifest_namespace,
};
use crate::registry::{SuppliedInput, SuppliedInputs, Supplier};
use crate::schema::{WSDL, WSDL_2};
use crate::source::{Limits, Location};
use crate::xml::{XSD, root_element};

/// A file that `check` reads as a list.
#[derive(Clone, Debug)]
pub(crate) struct ListFile {
    pub location: Location,
    /// Whether it is a fault if the file turns out to be no list.
    pub must_be_list: bool,
}

impl ListFile {
    /// A file that the user did not name, if its ending could be a list's.
    pub fn if_named_like_list(location: &Location) -> Option<Self> {
        let must_be_list = certainty_by_ending(location)? == ListCertainty::IsList;
        Some(Self { location: location.clone(), must_be_list })
    }
}

/// The files of a set, located and classified, with the packages opened.
#[derive(Default)]
pub(super) struct ClassifiedSources {
    pub catalogs: Vec<CatalogSource>,
    pub has_own_catalogs: bool,
    pub schemas: Vec<Location>,
    pub manifest_schemas: Vec<Location>,
    pub packaged: PackagedFiles,
    pub has_stated_schema: bool,
    pub supplies: SuppliedInputs,
    pub external: Vec<String>,
    pub binds: Vec<Bind>,
    pub contexts: Vec<Location>,
    pub lists: Vec<ListFile>,
    pub supplied: Vec<Location>,
    pub without_catalog: Vec<Location>,
    pub samples: Vec<Location>,
    pub archives: Vec<Location>,
}

impl SetSources {
    /// Findings that only `check` reports go to `audits`.
    pub(super) fn classify(
        mut self,
        limits: &Limits,
        findings: &mut FoldedFindings,
        audits: &mut FoldedFindings,
    ) -> Result<ClassifiedSources, Fault> {
        if !self.names_set() {
            self.catalogs.append(&mut self.default_catalogs);
        }
        self.supply_bound_files()?;
        let stores =
            InputStores { memory: Location::in_memory(self.memory), disk: self.file_access };
        let locate = |inputs: &[Input]| {
            inputs.iter().map(|input| input.locate(&stores)).collect::<Result<Vec<_>, _>>()
        };
        let catalogs = |inputs| {
            locate(inputs).map(|files| files.into_iter().map(CatalogSource::of_user).collect())
        };
        let mut classified = ClassifiedSources {
            catalogs: catalogs(&self.catalogs)?,
            has_stated_schema: !self.catalogs.is_empty(),
            external: self.external,
            binds: self.binds,
            contexts: locate(&self.contexts)?,
            ..ClassifiedSources::default()
        };
        for location in locate(&self.schemas)? {
            classified.add_schemas(location, limits, findings)?;
        }
        let of_settings = (0..).map(Supplier::Settings).zip(self.settings_lists);
        for (supplier, lists) in [(Supplier::Caller, self.lists)].into_iter().chain(of_settings) {
            for list in lists {
                classified.add_supplied(supplier, supply(list, &stores)?);
            }
        }
        for location in locate(&self.packages)? {
            let package = Package::open(&location, limits, findings, audits)?;
            if !package.is_package() {
                return Err(no_package(&location, limits.hint_style));
            }
            classified.add_package(package, location);
        }
        for location in locate(&self.unclassified)? {
            classified.add_by_content(location, limits, findings, audits)?;
        }
        classified.has_stated_schema |= !classified.schemas.is_empty();
        classified.has_own_catalogs = !classified.catalogs.is_empty();
        if !classified.has_own_catalogs {
            classified.catalogs = catalogs(&self.fallback_catalogs)?;
        }
        Ok(classified)
    }

    /// A list that a binding names by its file gets that file's path for an identifier.
    fn supply_bound_files(&mut self) -> Result<(), Fault> {
        let mut identifiers = BTreeMap::<String, String>::new();
        let (mut of_caller, mut of_settings) = (Vec::new(), Vec::new());
        for mut bind in std::mem::take(&mut self.binds) {
            if let Some(file) = bind.file().filter(|_| !self.names_list(&bind.list)) {
                let location = Location::on_disk(&file)?;
                let path = location.to_string();
                if !self.names_list(&path) && !identifiers.contains_key(&path) {
                    let mut identifier = location.with_file_access(&self.file_access).to_string();
                    // Where paths are hidden, another list may have that name.
                    while self.names_list(&identifier)
                        || identifiers.values().any(|taken| *taken == identifier)
                    {
                        identifier.push('+');
                    }
                    identifiers.insert(path.clone(), identifier.clone());
                    let (file, options) = (Input::Disk(file), ReadOptions::default());
                    let lists =
                        if bind.is_from_settings() { &mut of_settings } else { &mut of_caller };
                    lists.push(ListInput::Named { identifier, file, options });
                }
                bind.list = identifiers.get(&path).cloned().unwrap_or(path);
            }
            self.binds.push(bind);
        }
        self.lists.extend(of_caller);
        if let Some(lists) = self.settings_lists.last_mut() {
            lists.extend(of_settings);
        }
        Ok(())
    }
}

fn supply(list: ListInput, stores: &InputStores) -> Result<SuppliedInput, Fault> {
    Ok(match list {
        ListInput::Named { identifier, file, options } => {
            SuppliedInput::Assigned { identifier, location: file.locate(stores)?, options }
        }
        ListInput::Built { identifier, list } => SuppliedInput::Built { identifier, list },
        ListInput::Declared { file, options } => {
            SuppliedInput::Declared { location: file.locate(stores)?, options }
        }
    })
}

fn no_package(location: &Location, hint_style: HintStyle) -> Fault {
    let message = "this is no package: it has no schema, no manifest and no xml-catalog.xml";
    let [catalog, schema, list] =
        [HintedSetting::Catalog, HintedSetting::Schema, HintedSetting::List]
            .map(|setting| hint_style.name(setting));
    let help = format!("name its files with {catalog}, {schema} and {list}");
    Finding::new(Rule::InvalidCatalog, location.place(), message).with_help(help).into()
}

impl ClassifiedSources {
    /// Adds a schema or a WSDL; or a folder or ZIP, from whose schemas each root chooses.
    fn add_schemas(
        &mut self,
        location: Location,
        limits: &Limits,
        findings: &mut FoldedFindings,
    ) -> Result<(), Fault> {
        if !location.is_folder() && !location.has_ending(".zip") {
            self.schemas.push(location);
            return Ok(());
        }
        let top = if location.is_folder() {
            location.clone()
        } else {
            location.open_zip_on_disk(limits)?
        };
        let files = top.files_with_warnings(findings)?;
        if !files.iter().any(has_schemas) {
            let finding = Finding::new(
                Rule::InvalidSchema,
                location.place(),
                "there is no .xsd or .wsdl file in here",
            );
            return Err(finding.advise("name a schema, or a folder that holds one").into());
        }
        self.packaged.constraints.extend(in_constraint_folders(&top, &files));
        self.add_packaged(files);
        Ok(())
    }

    fn add_packaged(&mut self, files: Vec<Location>) {
        for file in files {
            if has_schemas(&file) {
                self.packaged.schemas.push(file);
            } else if file.has_ending(".xml") {
                self.packaged.xml_files.push(file);
            }
        }
    }

    fn add_supplied(&mut self, supplier: Supplier, input: SuppliedInput) {
        if let SuppliedInput::Declared { location, .. } = &input {
            self.supplied.push(location.clone());
        }
        self.supplies.push((supplier, input));
    }

    fn add_package(&mut self, package: Package, given: Location) {
        self.without_catalog.extend(package.catalogs.is_empty().then_some(given));
        // A CSV file that no catalog maps is more likely a mapping spreadsheet than a list.
        let is_described = package.is_package();
        let lists = package.files.iter().filter(|file| {
            !((file.has_ending(".csv") || file.has_ending(".tsv"))
                && (is_described || has_metadata_beside(file)))
        });
        let lists = lists.filter(|file| !describes_package(file));
        let lists: Vec<_> = lists.filter_map(ListFile::if_named_like_list).collect();
        if package.catalogs.is_empty() && package.schemas.is_empty() {
            self.supplies.extend(lists.iter().map(|list| {
                (Supplier::Incidental, SuppliedInput::Incidental(list.location.clone()))
            }));
        }
        self.lists.extend(lists);
        self.archives.extend(package.files.iter().filter(|file| file.has_ending(".zip")).cloned());
        self.packaged.constraints.extend(package.constraints);
        self.packaged.rules.extend(package.rules);
        self.add_packaged(package.files);
        self.has_stated_schema |= package.has_manifest;
        self.catalogs.extend(package.catalogs);
        self.manifest_schemas.extend(package.schemas);
        self.samples.extend(package.samples);
    }

    fn add_by_content(
        &mut self,
        location: Location,
        limits: &Limits,
        findings: &mut FoldedFindings,
        audits: &mut FoldedFindings,
    ) -> Result<(), Fault> {
        let is_container = location.is_folder()
            || (location.first_bytes()?.starts_with(b"PK\x03\x04")
                && !location.has_ending(".xlsx"));
        let root = if is_container { None } else { root_element(&location, limits).ok() };
        match root.as_ref().map(|root| &root.name) {
            Some(root) if is_catalog(root) => {
                self.has_stated_schema = true;
                self.catalogs.push(CatalogSource::of_user(location));
            }
            root if root.map_or(location.has_ending(".xsd"), |root| {
                [XSD, WSDL, WSDL_2].contains(&root.namespace.as_str())
            }) =>
            {
                self.schemas.push(location)
            }
            root if is_container
                || location.has_ending(".zip")
                || root.is_some_and(|root| is_manifest_namespace(&root.namespace)) =>
            {
                self.add_package(Package::open(&location, limits, findings, audits)?, location);
            }
            _ => {
                self.supplies
                    .push((Supplier::Incidental, SuppliedInput::Incidental(location.clone())));
                self.lists.push(ListFile { location, must_be_list: true });
            }
        }
        Ok(())
    }
}
