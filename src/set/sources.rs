//! What the user names, before any of it is opened.

use std::path::PathBuf;
use std::sync::Arc;

use super::bind::Bind;
use crate::finding::Fault;
use crate::formats::ReadOptions;
use crate::matching::List;
use crate::source::{Custody, Location, MemoryFiles};

#[derive(Clone, Debug)]
pub(crate) enum Input {
    Disk(PathBuf),
    /// A name in [`Sources::memory`].
    Memory(String),
}

#[derive(Clone, Debug)]
pub(crate) enum ListInput {
    Named { identifier: String, file: Input, options: ReadOptions },
    Built { identifier: String, list: Arc<List> },
    Declared { file: Input, options: ReadOptions },
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    pub catalogs: Vec<Input>,
    pub default_catalogs: Vec<Input>,
    pub fallback_catalogs: Vec<Input>,
    pub schemas: Vec<Input>,
    pub packages: Vec<Input>,
    pub lists: Vec<ListInput>,
    /// Files, folders and ZIPs whose content says what they are.
    pub unsorted: Vec<Input>,
    pub external: Vec<String>,
    pub binds: Vec<Bind>,
    pub contexts: Vec<Input>,
    pub memory: MemoryFiles,
    pub custody: Custody,
}

/// Where inputs are found.
pub(super) struct Stores {
    /// The folder of the files in memory.
    pub memory: Location,
    pub disk: Custody,
}

impl ListInput {
    pub fn identifier(&self) -> Option<&str> {
        match self {
            Self::Named { identifier, .. } | Self::Built { identifier, .. } => Some(identifier),
            Self::Declared { .. } => None,
        }
    }
}

impl Sources {
    /// Adds those of a settings file, over which the ones that are here win.
    pub fn append(&mut self, mut later: Self) {
        later
            .lists
            .retain(|list| list.identifier().is_none_or(|identifier| !self.names_list(identifier)));
        self.catalogs.extend(later.catalogs);
        self.schemas.extend(later.schemas);
        self.packages.extend(later.packages);
        self.lists.extend(later.lists);
        self.external.extend(later.external);
        self.binds.extend(later.binds);
        self.contexts.extend(later.contexts);
    }

    pub(super) fn names_list(&self, identifier: &str) -> bool {
        self.lists.iter().any(|list| list.identifier() == Some(identifier))
    }

    pub(super) fn names_set(&self) -> bool {
        let files = [&self.catalogs, &self.schemas, &self.packages, &self.unsorted];
        files.iter().any(|inputs| !inputs.is_empty())
            || !self.lists.is_empty()
            || !self.external.is_empty()
    }
}

impl Input {
    pub(super) fn locate(&self, stores: &Stores) -> Result<Location, Fault> {
        match self {
            Self::Disk(path) => Ok(Location::on_disk(path)?.in_custody(&stores.disk)),
            Self::Memory(name) => Ok(stores.memory.join_path(name)),
        }
    }
}
