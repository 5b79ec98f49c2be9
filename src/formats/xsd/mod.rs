//! The enumerations of a schema's simple types, as lists.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;

pub(crate) use read::documentation;
