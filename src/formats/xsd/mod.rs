//! Converts between lists and the enumerations of a schema's simple types.
//!
//! Bindings cannot refer to a schema as a list, so only conversion reads one this way.

mod read;
mod version;
mod write;

pub(super) use read::read;
pub(super) use write::write;

pub(crate) use read::documentation;
pub(crate) use version::niem_version_of;
