//! CSV lists (Rules 5-1 to 5-4).

mod layout;
mod read;
mod records;
mod write;

pub(super) use read::read;
pub(super) use write::write;
