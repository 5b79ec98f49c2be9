//! What the user names, before any of it is opened.

use std::path::PathBuf;
use std::sync::Arc;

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
    pub fallback_catalogs: Vec<Input>,
    pub schemas: Vec<Input>,
    pub packages: Vec<Input>,
    pub lists: Vec<ListInput>,
    /// Files, folders and ZIPs whose content says what they are.
    pub unsorted: Vec<Input>,
    pub external: Vec<String>,
    pub memory: MemoryFiles,
    pub custody: Custody,
}

/// Where inputs are found.
pub(super) struct Stores {
    /// The folder of the files in memory.
    pub memory: Location,
    pub disk: Custody,
}

impl Input {
    pub(super) fn locate(&self, stores: &Stores) -> Result<Location, Fault> {
        match self {
            Self::Disk(path) => Ok(Location::on_disk(path)?.in_custody(&stores.disk)),
            Self::Memory(name) => Ok(stores.memory.join_path(name)),
        }
    }
}
