//! `niemcl.toml`: a set and how to judge, kept in one file. `schemas/niemcl.schema.json` describes it.

mod choices;
mod read;
mod table;

pub(crate) use choices::Choices;
pub(crate) use read::{Config, VERSION};
