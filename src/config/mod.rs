//! Reads `niemcl.toml`, which holds the sources and options of a validation set.
//! `schemas/niemcl.schema.json` describes the file.
//!
//! A `SettingsFile` is one file's content. `PartialOptions` holds the options that a file or a
//! caller has set, and merges the two.

mod baseline_file;
mod partial_options;
mod read;
mod toml_table;

pub(crate) use baseline_file::BaselineFile;
pub(crate) use partial_options::PartialOptions;
pub(crate) use read::{SettingsFile, VERSION};
