//! Preloading and listing a validator's lists and schemas, for a long-running program.

use std::collections::{BTreeMap, BTreeSet};

use crate::formats::{ListCertainty, certainty_by_ending, is_structure_urn};
use crate::registry::ListResolution;
use crate::set::SchemaStart;
use crate::source::Location;
use crate::{CodeList, Finding, Validator};

/// A list that a set binds, supplies or maps in a catalog; or one of its
/// [enumerations](Validator::enumerations).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct KnownList {
    /// Its identifier.
    pub identifier: String,
    /// Whether the set binds it. A message can bind any list.
    pub is_bound: bool,
    /// What the identifier leads to.
    pub availability: Availability,
}

/// What a list's identifier leads to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Availability {
    /// This list, which may be empty.
    Loaded(CodeList),
    /// The list is checked elsewhere.
    External,
    /// No list, for this reason.
    Missing(String),
    /// A file that cannot be read as a list, for this reason.
    Broken(String),
}

impl Availability {
    /// Why the list is unresolved, if it is.
    pub fn reason(&self) -> Option<&str> {
        match self {
            Self::Missing(reason) | Self::Broken(reason) => Some(reason),
            Self::Loaded(_) | Self::External => None,
        }
    }
}

impl Validator {
    /// Reads every list, schema and context that a message could need, so that a later change to
    /// the files changes no verdict. Returns the lists, in the order of their identifiers.
    pub fn preload(&self) -> Vec<KnownList> {
        let registry = &self.set.registry;
        self.set.schemas.preload(&registry.catalogs);
        self.preload_run_time_files();
        registry.preload_structures();

        let bound = self.bound_identifiers();
        let mut lists = BTreeMap::new();
        let supplied = registry.supplied_identifiers().into_iter();
        for identifier in bound.iter().copied().chain(supplied.filter(|id| !is_structure_urn(id))) {
            lists.insert(identifier, self.code_list(identifier));
        }
        // A `uri` entry may map a namespace to a schema, and is then no list.
        for entry in registry.catalogs.uri_entries().filter(|entry| !is_schema(&entry.target)) {
            let availability = self.code_list(&entry.name);
            if matches!(availability, Availability::Loaded(_))
                || certainty_by_ending(&entry.target) == Some(ListCertainty::IsList)
            {
                lists.insert(&entry.name, availability);
            }
        }
        let known = |(identifier, availability): (&str, _)| KnownList {
            identifier: identifier.to_owned(),
            is_bound: bound.contains(identifier),
            availability,
        };
        lists.into_iter().map(known).collect()
    }

    /// The identifiers that have led to a list so far, in order. Unlike [`preload`](Self::preload),
    /// this has those that only a message names, such as the URN of an SDMX dimension. At most
    /// 1,024 are remembered.
    pub fn used_identifiers(&self) -> Vec<String> {
        self.set.registry.resolved_identifiers().into_iter().collect()
    }

    /// The list that values bound to this identifier are matched against. The identifier is never
    /// taken for a path.
    pub fn code_list(&self, identifier: &str) -> Availability {
        match &*self.set.registry.resolve(identifier) {
            ListResolution::Found(found) => {
                Availability::Loaded(CodeList::of(found, &self.set.policy))
            }
            ListResolution::External => Availability::External,
            ListResolution::Unresolved(unresolved) => match unresolved.fault() {
                Some(_) => Availability::Broken(unresolved.reason()),
                None => Availability::Missing(unresolved.reason()),
            },
        }
    }

    /// The namespaces that the set has schemas for, in order.
    pub fn namespaces(&self) -> Vec<&str> {
        let namespaces: BTreeSet<_> =
            self.set.schemas.all_documents().map(|(uri, _)| uri).collect();
        namespaces.into_iter().collect()
    }

    /// The schema documents that are broken or missing. A package builds in spite of them, since
    /// they stop only the messages that need them.
    pub fn schema_faults(&self) -> Vec<Finding> {
        let faults = self.set.schemas.preload(&self.set.registry.catalogs);
        faults.iter().map(|fault| self.set.policy.hide_paths(fault.clone())).collect()
    }

    /// The findings from loading the set, which every report includes. Those about a list are
    /// in [`CodeList::findings`].
    pub fn load_findings(&self) -> &[Finding] {
        &self.set.load_findings(&self.set.policy).findings
    }

    /// Reads the lists and JSON-LD contexts that only a message, and no schema, may name.
    fn preload_run_time_files(&self) {
        let registry = &self.set.registry;
        // Through a rewrite entry, a message can name any file in these folders.
        let folders = registry.catalogs.rewrite_folders();
        let offered: Vec<_> =
            folders.into_iter().flat_map(|folder| folder.files().unwrap_or_default()).collect();
        for file in offered.iter().filter(|file| may_be_list(file)) {
            let _ = registry.open_file(file, None);
        }
        for file in registry.catalogs.targets().chain(&offered).filter(|file| may_be_context(file))
        {
            if registry.open_file(file, None).is_err() {
                self.set.contexts.preload(file, registry);
            }
        }
    }

    /// The identifiers of the lists that the schemas or the site's bindings name.
    fn bound_identifiers(&self) -> BTreeSet<&str> {
        let documents = self.set.schemas.all_documents().map(|(_, document)| document);
        let mut bound: BTreeSet<_> =
            documents.flat_map(|document| document.extract.lists()).collect();
        bound.extend(
            self.set.schemas.site_bindings.iter().map(|binding| binding.declaration.list.as_str()),
        );
        if let Ok(compiled) = self.set.compiled_schema(SchemaStart::Stated(None)) {
            let schema = compiled.bound();
            bound.extend(schema.bindings.iter().map(|binding| binding.declaration.list.as_str()));
            bound.extend(schema.default_lists.iter().map(|list| list.identifier.as_str()));
        }
        bound
    }
}

fn may_be_list(file: &Location) -> bool {
    certainty_by_ending(file).is_some() || !file.file_name().contains('.')
}

fn may_be_context(file: &Location) -> bool {
    file.has_ending(".jsonld") || file.has_ending(".json")
}

fn is_schema(file: &Location) -> bool {
    file.has_ending(".xsd") || file.has_ending(".wsdl")
}
