//! Resolves a code list identifier to a loaded list. A file is loaded on first use, once for each
//! set of read options.
//!
//! Unless the user has marked the identifier as *external* (checked elsewhere), the `Registry`
//! looks first among the `SuppliedLists`, which it collects from the user's `SuppliedInput`s, and
//! then in the catalogs. Its answer is a `ListResolution`: a `ResolvedList`, an `UnresolvedList`
//! with the cause, or `External`. A resolved list caches its `PreparedMatcher`s. The registry also
//! warns of supplied lists that nothing uses, and finds lists by the names that reports print.

mod by_name;
mod cause;
mod inputs;
mod list_names;
mod misspelled;
mod prepared;
mod replacement;
mod resolve;
mod selector;
mod sheets;
mod supplied;
mod unused_lists;
mod zipped;

pub(crate) use by_name::{ListAddress, NamedList};
pub(crate) use cause::not_a_list_finding;
pub(crate) use inputs::{ListsNeeded, SuppliedInput, SuppliedInputs};
pub(crate) use list_names::{ListNames, WhyUnusable};
pub(crate) use misspelled::UnusedListWarning;
pub(crate) use prepared::PreparedMatcher;
pub(crate) use resolve::{ListResolution, Registry, ResolvedList, SchemaTypes, UnresolvedList};
pub(crate) use sheets::split_sheet;
pub(crate) use supplied::Supplier;
pub(crate) use zipped::{list_file, list_files};
