//! The validation sets that are served. A reload replaces a set as a whole.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use chrono::{DateTime, Utc};
use niemcl::{Availability, Builder, Error, Finding, KnownList, Validator, Watch};

use crate::CommandError;
use crate::set_builder::DEFAULT_CONFIG;

const DEFAULT_NAME: &str = "default";

/// Loads one set for each settings file, with `command_line`'s options added to each. With no
/// settings file, those options alone make the only set.
pub fn load(
    command_line: Builder,
    configs: &[PathBuf],
) -> Result<Vec<Arc<ServedSet>>, CommandError> {
    if configs.is_empty() {
        return Ok(vec![Arc::new(ServedSet::load(DEFAULT_NAME.to_owned(), command_line, None)?)]);
    }
    let mut sets = Vec::<Arc<ServedSet>>::new();
    for config in configs {
        let name = set_name(config);
        if sets.iter().any(|set| set.name == name) {
            return Err(CommandError::Usage(format!(
                "two sets would be called {name}: rename {}",
                config.display()
            )));
        }
        sets.push(Arc::new(ServedSet::load(
            name,
            command_line.clone().config(config),
            Some(config.clone()),
        )?));
    }
    Ok(sets)
}

/// A set is named after its settings file's stem, or for a `niemcl.toml` after the folder.
fn set_name(config: &Path) -> String {
    let absolute = std::path::absolute(config).unwrap_or_default();
    let folder = absolute.parent().and_then(Path::file_name);
    let name = if config.ends_with(DEFAULT_CONFIG) { folder } else { config.file_stem() };
    name.map_or(DEFAULT_NAME.into(), |name| name.to_string_lossy().into_owned())
}

/// A set under its name in `/sets/NAME/`, with the builder that can load it again.
pub struct ServedSet {
    pub name: String,
    builder: Builder,
    settings_file: Option<PathBuf>,
    state: RwLock<SetState>,
}

/// The version of a set that is in use, and how its reloads went.
#[derive(Clone)]
pub struct SetState {
    pub loaded: Arc<LoadedSet>,
    pub reloads: u64,
    /// Why the last reload failed. The text reveals no path on the server.
    pub reload_error: Option<String>,
}

/// One version of a set. All its files have been read, so later changes to them do not affect it.
pub struct LoadedSet {
    pub validator: Validator,
    pub lists: Vec<KnownList>,
    enumerations: OnceLock<Vec<KnownList>>,
    pub schema_faults: Vec<Finding>,
    /// The bytes of its settings file, if it has one.
    pub settings: Option<Vec<u8>>,
    pub watch: Watch,
    pub loaded_at: DateTime<Utc>,
}

impl LoadedSet {
    fn new(builder: &Builder, settings_file: Option<&Path>, watch: &Watch) -> Result<Self, Error> {
        let validator = builder.clone().hide_paths(true).watch(watch).build()?;
        let (lists, schema_faults) = (validator.preload(), validator.schema_faults());
        // Files that messages refer to later must not grow the list of watched files.
        watch.close();
        Ok(Self {
            validator,
            lists,
            enumerations: OnceLock::new(),
            schema_faults,
            settings: settings_file.and_then(|file| std::fs::read(file).ok()),
            watch: watch.clone(),
            loaded_at: Utc::now(),
        })
    }

    /// They are collected on first use, from the schemas in memory.
    pub fn enumerations(&self) -> &[KnownList] {
        self.enumerations.get_or_init(|| self.validator.enumerations())
    }

    /// The list or the enumeration that has this identifier.
    pub fn code_list(&self, identifier: &str) -> Availability {
        let list = self.validator.code_list(identifier);
        if matches!(list, Availability::Loaded(_)) {
            return list;
        }
        let enumeration = self.enumerations().iter().find(|known| known.identifier == identifier);
        enumeration.map_or(list, |known| known.availability.clone())
    }
}

impl ServedSet {
    fn load(name: String, builder: Builder, settings_file: Option<PathBuf>) -> Result<Self, Error> {
        let loaded = LoadedSet::new(&builder, settings_file.as_deref(), &Watch::default())
            .map_err(|error| with_paths(&builder, error))?;
        let state = SetState { loaded: Arc::new(loaded), reloads: 0, reload_error: None };
        Ok(Self { name, builder, settings_file, state: RwLock::new(state) })
    }

    pub fn state(&self) -> SetState {
        self.state.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Loads the files as they are now, without replacing the version in use.
    pub fn load_again(&self, watch: &Watch) -> Result<LoadedSet, Error> {
        LoadedSet::new(&self.builder, self.settings_file.as_deref(), watch)
    }

    pub fn with_paths(&self, error: Error) -> Error {
        with_paths(&self.builder, error)
    }

    pub fn replace(&self, loaded: LoadedSet) {
        let mut state = self.state.write().unwrap_or_else(PoisonError::into_inner);
        let new =
            SetState { loaded: Arc::new(loaded), reloads: state.reloads + 1, reload_error: None };
        let old = std::mem::replace(&mut *state, new);
        // A large set takes time to free, which requests should not wait for.
        drop(state);
        drop(old);
    }

    /// Records a failed reload. The version in use stays.
    pub fn record_reload_error(&self, failure: String) {
        self.state.write().unwrap_or_else(PoisonError::into_inner).reload_error = Some(failure);
    }
}

/// Builds again without `hide_paths`, to get the error with the full paths that the operator needs.
fn with_paths(builder: &Builder, error: Error) -> Error {
    builder.clone().build().err().unwrap_or(error)
}
