//! Reads the code lists, value lists and hierarchies of SDMX-ML 2.1, 3.0 and 3.1, and writes 3.1.
//!
//! Each code is read as an `Item`, which becomes a row. A list may inherit codes from other lists:
//! `extension` reads those references, and `resolve_inheritance` follows them once the other lists
//! can be found. A `WildcardUrn` refers to the latest of several versions.

mod conformance;
mod extension;
mod inheritance;
mod items;
mod read;
mod urn;
mod write;

pub(crate) use inheritance::resolve_inheritance;
pub(super) use read::{is_root, read};
pub(crate) use urn::WildcardUrn;
pub(super) use write::write;
