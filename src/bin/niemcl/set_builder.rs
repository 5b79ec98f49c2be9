//! Turning the options that describe a validation set into a `Builder`.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use niemcl::{Builder, Validator};

use crate::args::{Command, SetArgs};

const DEFAULT_CATALOG: &str = "xml-catalog.xml";
pub const DEFAULT_CONFIG: &str = "niemcl.toml";

/// How the default catalogs (`XML_CATALOG_FILES`, or else `./xml-catalog.xml`) are used.
#[derive(Clone, Copy)]
pub enum DefaultCatalogUse {
    /// The schemas and lists that they map belong to the validation set.
    DefineSet,
    /// They only resolve references, since the user named the files to check.
    ResolveOnly,
}

impl SetArgs {
    /// Falls back on the working directory's settings file, unless an option names a set.
    pub fn or_default_config(mut self) -> Self {
        if self.option_naming_set().is_none() && has_default_config() {
            self.config.push(DEFAULT_CONFIG.into());
        }
        self
    }

    fn option_naming_set(&self) -> Option<&'static str> {
        let options = [
            ("--config", &self.config),
            ("--catalog", &self.catalog),
            ("--schema", &self.schema),
            ("--iepd", &self.iepd),
        ];
        options.into_iter().find(|(_, files)| !files.is_empty()).map(|(option, _)| option)
    }

    pub fn builder(self, catalog_use: DefaultCatalogUse) -> Builder {
        let mut builder = Validator::builder().command_line_wording(true);
        let has_sources = self.catalog.len()
            + self.schema.len()
            + self.iepd.len()
            + self.list.len()
            + self.external.len()
            > 0;
        if !has_sources {
            builder = default_catalogs().into_iter().fold(
                builder,
                match catalog_use {
                    DefaultCatalogUse::DefineSet => Builder::default_catalog,
                    DefaultCatalogUse::ResolveOnly => Builder::fallback_catalog,
                },
            );
        }
        // A flag that is not given leaves the choice to the settings file.
        if self.deny_warnings {
            builder = builder.deny_warnings(true);
        }
        if self.skip_empty_lists {
            builder = builder.skip_empty_lists(true);
        }
        builder = self.max_findings.into_iter().fold(builder, Builder::max_findings);
        builder = self.config.into_iter().fold(builder, Builder::config);
        builder = self.bind.into_iter().fold(builder, Builder::bind);
        builder = self.context.into_iter().fold(builder, Builder::context);
        builder = self.table.header_row.into_iter().fold(builder, Builder::header_row);
        builder = self.table.code_column.into_iter().fold(builder, Builder::code_column);
        builder = self.catalog.into_iter().fold(builder, Builder::catalog);
        builder = self.schema.into_iter().fold(builder, Builder::schema);
        builder = self.iepd.into_iter().fold(builder, Builder::iepd);
        builder = self.list.iter().fold(builder, |builder, list| add_list(builder, list));
        builder = self.external.into_iter().fold(builder, Builder::external);
        builder = self.allow.into_iter().fold(builder, Builder::allow);
        self.limit
            .into_iter()
            .fold(builder, |builder, setting| builder.limit(setting.limit, setting.value))
    }
}

/// A dangling symbolic link counts: it must be an error, not a run without settings.
fn has_default_config() -> bool {
    Path::new(DEFAULT_CONFIG).symlink_metadata().is_ok()
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}

/// The note to print if the working directory has a settings file that `command` does not read.
pub fn unread_config_note(command: &Command) -> Option<String> {
    let set = command.set()?;
    let has_paths = matches!(command, Command::Check(check) if !check.paths.is_empty());
    let cause = set.option_naming_set().or(has_paths.then_some("a path to check"))?;
    let is_named = set.config.iter().any(|file| is_same_file(file, Path::new(DEFAULT_CONFIG)));
    (has_default_config() && !is_named).then(|| {
        format!(
            "./{DEFAULT_CONFIG} is not read, since {cause} is given; \
             add --config {DEFAULT_CONFIG} to use it too"
        )
    })
}

impl Command {
    fn set(&self) -> Option<&SetArgs> {
        Some(match self {
            Self::Validate(args) => &args.validator.set,
            Self::Check(args) => &args.validator.set,
            #[cfg(feature = "serve")]
            Self::Serve(args) => &args.set,
            Self::Resolve(args) => &args.set,
            Self::Lookup(args) => &args.lists.set,
            Self::Convert(args) => &args.lists.set,
            Self::Diff(args) => &args.lists.set,
            Self::Init(_) | Self::Explain { .. } | Self::Completions { .. } | Self::Man { .. } => {
                return None;
            }
        })
    }
}

/// Adds a `--list [URI=]PATH`. An SDMX identifier contains `=`, so the split is at the last one.
fn add_list(builder: Builder, argument: &OsStr) -> Builder {
    match argument.to_str().and_then(|text| text.rsplit_once('=')) {
        Some((identifier, file)) if !Path::new(argument).exists() => builder.list(identifier, file),
        _ => builder.lists(argument),
    }
}

/// `XML_CATALOG_FILES` holds paths or `file:` URLs. libxml2 separates them with spaces, and Java's
/// resolvers with semicolons.
fn default_catalogs() -> Vec<PathBuf> {
    let Some(listed) = std::env::var_os("XML_CATALOG_FILES").filter(|listed| !listed.is_empty())
    else {
        return Vec::from_iter(Some(PathBuf::from(DEFAULT_CATALOG)).filter(|path| path.exists()));
    };
    let path = |item: &str| {
        url::Url::parse(item)
            .ok()
            .filter(|url| url.scheme() == "file")
            .and_then(|url| url.to_file_path().ok())
            .unwrap_or_else(|| item.into())
    };
    let split = |part: &str| {
        if path(part).exists() {
            vec![path(part)]
        } else {
            part.split_whitespace().map(path).collect()
        }
    };
    listed.to_string_lossy().split(';').flat_map(|part| split(part.trim())).collect()
}
