//! The code lists, value lists and hierarchies of SDMX-ML 2.1, 3.0 and 3.1.

mod audit;
mod extend;
mod extension;
mod items;
mod read;
mod urn;
mod write;

pub(crate) use extend::complete;
pub(super) use read::{is_root, read};
pub(crate) use urn::Wildcard;
pub(super) use write::write;
