//! The files and lists that the user names, before any is opened.

use std::path::PathBuf;
use std::sync::Arc;

use super::bind::Bind;
use crate::finding::Fault;
use crate::formats::ReadOptions;
use crate::matching::IndexedList;
use crate::source::{FileAccess, Location, MemoryFiles};

/// A file on disk or in memory.
#[derive(Clone, Debug)]
pub(crate) enum Input {
    Disk(PathBuf),
    /// A name in [`SetSources::memory`].
    Memory(String),
}

/// A list that the user supplies.
#[derive(Clone, Debug)]
pub(crate) enum ListInput {
    /// A file, under the identifier that the user gives it.
    Named { identifier: String, file: Input, options: ReadOptions },
    /// A list that is already in memory.
    Built { identifier: String, list: Arc<IndexedList> },
    /// A file, under the identifiers that it declares itself.
    Declared { file: Input, options: ReadOptions },
}

/// Everything that a set is loaded from.
#[derive(Clone, Debug, Default)]
pub(crate) struct SetSources {
    pub catalogs: Vec<Input>,
    /// Used as `catalogs` if nothing else of the set is named.
    pub default_catalogs: Vec<Input>,
    /// Used to resolve identifiers if the set has no catalog of its own.
    pub fallback_catalogs: Vec<Input>,
    pub schemas: Vec<Input>,
    pub packages: Vec<Input>,
    pub lists: Vec<ListInput>,
    /// The lists of each settings file, in order. They come after `lists`.
    pub settings_lists: Vec<Vec<ListInput>>,
    /// Files, folders and ZIPs whose content says what they are.
    pub unclassified: Vec<Input>,
    /// The lists that are checked elsewhere: identifiers, or prefixes that end in `*`.
    pub external: Vec<String>,
    pub binds: Vec<Bind>,
    pub contexts: Vec<Input>,
    pub memory: MemoryFiles,
    pub file_access: FileAccess,
}

/// Where inputs are found.
pub(super) struct InputStores {
    /// The folder of the files in memory.
    pub memory: Location,
    pub disk: FileAccess,
}

impl ListInput {
    pub fn identifier(&self) -> Option<&str> {
        match self {
            Self::Named { identifier, .. } | Self::Built { identifier, .. } => Some(identifier),
            Self::Declared { .. } => None,
        }
    }
}

impl SetSources {
    /// Adds the sources of a settings file. The sources that are already here take precedence.
    pub fn append(&mut self, later: Self) {
        self.catalogs.extend(later.catalogs);
        self.schemas.extend(later.schemas);
        self.packages.extend(later.packages);
        self.settings_lists.push(later.lists);
        self.external.extend(later.external);
        self.binds.extend(later.binds);
        self.contexts.extend(later.contexts);
    }

    fn all_lists(&self) -> impl Iterator<Item = &ListInput> {
        self.lists.iter().chain(self.settings_lists.iter().flatten())
    }

    pub(super) fn names_list(&self, identifier: &str) -> bool {
        self.all_lists().any(|list| list.identifier() == Some(identifier))
    }

    pub(super) fn names_set(&self) -> bool {
        let files = [&self.catalogs, &self.schemas, &self.packages, &self.unclassified];
        files.iter().any(|inputs| !inputs.is_empty())
            || self.all_lists().next().is_some()
            || !self.external.is_empty()
    }
}

impl Input {
    pub(super) fn locate(&self, stores: &InputStores) -> Result<Location, Fault> {
        match self {
            Self::Disk(path) => Ok(Location::on_disk(path)?.with_file_access(&stores.disk)),
            Self::Memory(name) => Ok(stores.memory.join_path(name)),
        }
    }
}
