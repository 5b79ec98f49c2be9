//! The library's public entry points.
//!
//! A [`Builder`] names the catalogs, schemas and lists of a validation set. It builds a
//! [`Validator`], which validates messages and checks the set, or [`CodeLists`], for lookup,
//! conversion and comparison. [`Init`] drafts a settings file.

mod builder;
mod code_lists;
mod enumerations;
mod init;
mod list_source;
mod message_zip;
mod preload;
mod validator;

pub use builder::Builder;
pub use code_lists::{
    CellChange, Change, CodeList, CodeLists, ColumnDescription, Diff, KeyDescription,
    ListDescription, Lookup, Resolution,
};
pub use init::{Draft, Init};
pub use list_source::ListSource;
pub use message_zip::MessageZip;
pub use preload::{Availability, KnownList};
pub use validator::Validator;
