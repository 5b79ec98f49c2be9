//! Reads the structure messages of SDMX-ML 2.1, 3.0 and 3.1, and writes a list as 3.0 or 3.1.
//!
//! Each code is read as an `Item`, which becomes a row. A list may inherit codes from other lists:
//! `extension` reads those references, and `resolve_inheritance` follows them once the other lists
//! can be found. A `WildcardUrn` refers to the latest of several versions. `structures` finds
//! the list that a dimension or another component takes its codes from, and applies constraints.
//! For `check`, `grammar` makes a pass of its own, and `conformance` adds what no schema can say.

mod annotations;
mod conformance;
mod element;
mod extension;
mod grammar;
mod hierarchy;
mod inheritance;
mod items;
mod list;
mod read;
mod schemes;
mod structures;
mod unsupported;
mod urn;
mod version;
mod write;

pub(super) use element::is_root;
pub(crate) use inheritance::resolve_inheritance;
pub(super) use list::ReadExtent;
pub(super) use read::read;
pub(crate) use structures::{
    Artefact, CodedComponent, ComponentUrn, SearchFailure, StructureSearch, read_structures,
    why_no_structure_message,
};
pub(super) use unsupported::is_sdmx_json;
pub(crate) use unsupported::unsupported_xml;
pub(crate) use urn::{WildcardUrn, is_constraint_urn, is_sdmx_urn, is_structure_urn};
pub(super) use version::SdmxVersion;
pub(super) use write::write;
