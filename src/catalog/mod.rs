//! Resolves an identifier to a location, by OASIS XML Catalogs 1.1.
//!
//! `Catalogs` holds the catalog files that were named or found, and all that those lead to.
//! Each file is a series of `CatalogEntry`s. `Catalogs::resolve` finds the entry for a name, and
//! `Catalogs::audit` reports the entries that are shadowed or lead to no file.

mod audit;
mod builtin;
mod dangling;
mod load;
mod model;
mod nearest;
mod resolve;

pub(crate) use audit::{CatalogOrder, path_spelling_warning};
pub(crate) use builtin::{builtin_catalogs, is_builtin};
pub(crate) use load::{is_catalog, report_unusable};
pub(crate) use model::{CatalogEntry, CatalogOrigin, CatalogSource, Catalogs, IdentifierKind};
use model::{CatalogFile, CatalogFileId, EntryKind};
pub(crate) use nearest::NearbyCatalogs;
