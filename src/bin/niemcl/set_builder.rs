//! Turning the options that describe a validation set into a `Builder`.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use niemcl::{Builder, Validator};

use crate::args::SetArgs;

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
        let names_set = [&self.config, &self.catalog, &self.schema, &self.iepd]
            .iter()
            .any(|files| !files.is_empty());
        // A dangling symbolic link must be an error, not a run without settings.
        if !names_set && Path::new(DEFAULT_CONFIG).symlink_metadata().is_ok() {
            self.config.push(DEFAULT_CONFIG.into());
        }
        self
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
