//! From an identifier to a list. Each file is read on first use, once.

mod cause;
mod choice;
mod namesakes;
mod offers;
mod prepared;
mod resolve;
mod supply;
mod unused;
mod unused_lists;
mod zipped;

pub(crate) use cause::no_list;
pub(crate) use namesakes::{Lack, Names};
pub(crate) use prepared::Prepared;
pub(crate) use resolve::{Found, Registry, Resolution, SchemaTypes, Unresolved};
pub(crate) use supply::Supply;
pub(crate) use unused::NearMiss;
pub(crate) use zipped::{list_file, list_files};
