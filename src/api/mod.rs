//! The public face: describing a set, and the jobs that can be done with it.

mod builder;
mod code_lists;
mod init;
mod inventory;
mod list_source;
mod validator;

pub use builder::Builder;
pub use code_lists::{CellChange, Change, CodeList, CodeLists, Diff, Lookup, Resolution};
pub use init::{Draft, Init};
pub use inventory::{Availability, KnownList};
pub use list_source::ListSource;
pub use validator::Validator;
