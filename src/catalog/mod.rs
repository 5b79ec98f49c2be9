//! From an identifier to a location, by OASIS XML Catalogs 1.1.

mod audit;
mod builtin;
mod dangling;
mod load;
mod model;
mod resolve;

pub(crate) use audit::{Order, path_spelling};
pub(crate) use builtin::{builtin_catalogs, is_builtin};
pub(crate) use load::is_catalog;
use model::{Action, CatalogFile, FileId};
pub(crate) use model::{CatalogEntry, Catalogs, Family};
