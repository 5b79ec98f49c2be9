//! Reads code list files into `Table`s, and converts a `Table` to another format.
//!
//! Each kind of file has a folder here, and a `FileKind` row in `kinds`. `detect` tells the kinds
//! apart by a file's content, and `dispatch` calls the reader or writer of the kind. A reader gets
//! a `ListReadContext` and returns `FileContents`; a writer gets a `ListWriter`, which collects
//! warnings about what the new format cannot hold.

mod column_change;
mod context;
mod conversion;
mod csv;
mod detect;
mod dispatch;
mod genericode;
mod grammar;
mod kinds;
mod losses;
mod opencoli;
mod options;
mod sdmx;
mod sheet;
mod translations;
#[cfg(feature = "workbook")]
mod workbook;
mod xsd;

pub use column_change::ColumnChange;
pub(crate) use context::{
    DeclaredContents, FileContents, ListReadContext, ReadMode, version_mismatch_warning,
};
pub use conversion::{Conversion, ConvertOptions, ListFormat};
pub(crate) use detect::{is_workbook_name, is_zip};
pub(crate) use dispatch::{
    ListCertainty, certainty_by_ending, convert, derive_lists, has_list_root, identify,
    is_list_root, read, resembles_list,
};
pub(crate) use opencoli::has_metadata_beside;
pub(crate) use options::ReadOptions;
pub(crate) use sdmx::{
    Artefact, CodedComponent, ComponentUrn, SearchFailure, StructureSearch, WildcardUrn,
    is_constraint_urn, is_sdmx_urn, is_structure_urn, read_structures, resolve_inheritance,
    unsupported_xml as unsupported_sdmx_root, why_no_structure_message,
};
pub(crate) use sheet::code_column_problem;
pub(crate) use xsd::{documentation, niem_version_of};
