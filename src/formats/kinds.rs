//! The table of all kinds of file that hold lists.

use super::context::{DeclaredContents, FileContents, ListReadContext};
use super::conversion::{ListFormat, ListWriter};
use super::detect::DetectedSyntax;
use super::dispatch::identify_by_reading;
use super::sdmx::ReadExtent;
use super::{csv, genericode, opencoli, sdmx, xsd};
use crate::Error;
use crate::finding::{Citation, Fault};
use crate::source::{Limits, Location};
use crate::table::FormatConventions;
use crate::xml::XSD;

pub(super) type ReadFn = fn(&Location, &mut ListReadContext<'_>) -> Result<FileContents, Fault>;
pub(super) type IdentifyFn = fn(&Location, &Limits) -> Result<DeclaredContents, Fault>;

/// A file format: how to recognize, read and write it.
pub(super) struct FileKind {
    /// The file endings that only lists have.
    pub own_endings: &'static [&'static str],
    /// The file endings that other files have too.
    pub shared_endings: &'static [&'static str],
    pub recognizes: fn(&DetectedSyntax) -> bool,
    pub role: FileRole,
    /// `None` if the crate was built without the feature that reads this kind.
    pub read: Option<ReadFn>,
    /// A quicker way than `read` to find the identifiers that a file declares.
    pub identify: Option<IdentifyFn>,
    /// The versions of this kind that lists can be converted to.
    pub outputs: &'static [WritableFormat],
    pub conventions: FormatConventions,
}

/// What a kind of file can be used for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FileRole {
    /// Bindings may refer to such a file.
    List,
    /// Such a file can only be converted to a list. The text is its name in findings: "a schema".
    ConvertOnly(&'static str),
}

/// The public name of a format, and the function that writes it.
pub(super) struct WritableFormat {
    pub format: ListFormat,
    pub write: fn(&mut ListWriter<'_>) -> Result<String, Error>,
}

/// The conventions of formats that declare their columns, and so have no header row.
const DECLARED_COLUMNS: FormatConventions =
    FormatConventions { has_header_row: false, ..FormatConventions::PLAIN };

pub(super) const FILE_KINDS: &[FileKind] = &[
    FileKind {
        own_endings: &[".csv", ".tsv"],
        shared_endings: &[],
        recognizes: |syntax| matches!(syntax, DetectedSyntax::Text),
        role: FileRole::List,
        read: Some(|location, cx| Ok(FileContents::Lists(vec![csv::read(location, cx)?]))),
        identify: Some(|_, _| Ok(DeclaredContents::Lists(Vec::new()))),
        outputs: &[WritableFormat { format: ListFormat::Csv, write: csv::write }],
        conventions: FormatConventions::PLAIN,
    },
    FileKind {
        own_endings: &[".gc"],
        shared_endings: &[".xml"],
        recognizes: |syntax| matches!(syntax, DetectedSyntax::Xml(root) if genericode::is_root(root)),
        role: FileRole::List,
        read: Some(genericode::read),
        identify: Some(genericode::identify),
        outputs: &[WritableFormat { format: ListFormat::Genericode, write: genericode::write }],
        conventions: FormatConventions {
            knows_columns_by_uri: true,
            missing_cell_rule: Some(Citation::Genericode(37)),
            invalid_cell_rule: Some(Citation::Genericode(41)),
            ..DECLARED_COLUMNS
        },
    },
    FileKind {
        own_endings: &[".ocl"],
        shared_endings: &[".json"],
        recognizes: |syntax| matches!(syntax, DetectedSyntax::Json),
        role: FileRole::List,
        read: Some(opencoli::read),
        identify: None,
        outputs: &[WritableFormat { format: ListFormat::OpenCodeList, write: opencoli::write }],
        conventions: FormatConventions { may_lack_keys: true, ..DECLARED_COLUMNS },
    },
    FileKind {
        own_endings: &[],
        shared_endings: &[".xml"],
        recognizes: |syntax| matches!(syntax, DetectedSyntax::Xml(root) if sdmx::is_root(root)),
        role: FileRole::List,
        read: Some(|location, cx| {
            sdmx::read(location, ReadExtent::Whole, cx).map(FileContents::Lists)
        }),
        identify: Some(|location, limits| {
            let read: ReadFn =
                |file, cx| sdmx::read(file, ReadExtent::FirstItem, cx).map(FileContents::Lists);
            identify_by_reading(read, location, limits)
        }),
        outputs: &[
            WritableFormat {
                format: ListFormat::Sdmx,
                write: |writer| sdmx::write(writer, sdmx::SdmxVersion::V3_1),
            },
            WritableFormat {
                format: ListFormat::Sdmx30,
                write: |writer| sdmx::write(writer, sdmx::SdmxVersion::V3_0),
            },
        ],
        conventions: FormatConventions { may_repeat_codes: true, ..DECLARED_COLUMNS },
    },
    FileKind {
        own_endings: &[],
        shared_endings: &[],
        recognizes: |syntax| matches!(syntax, DetectedSyntax::Xml(root) if root.namespace == XSD),
        role: FileRole::ConvertOnly("a schema"),
        read: Some(|location, cx| xsd::read(location, cx).map(FileContents::Lists)),
        identify: None,
        outputs: &[WritableFormat { format: ListFormat::Xsd, write: xsd::write }],
        conventions: DECLARED_COLUMNS,
    },
    FileKind {
        own_endings: &[],
        shared_endings: &[],
        recognizes: |syntax| matches!(syntax, DetectedSyntax::Office),
        role: FileRole::List,
        #[cfg(feature = "workbook")]
        read: Some(|location, cx| super::workbook::read(location, cx).map(FileContents::Lists)),
        #[cfg(not(feature = "workbook"))]
        read: None,
        identify: Some(|_, _| Ok(DeclaredContents::Lists(Vec::new()))),
        outputs: &[],
        conventions: FormatConventions::PLAIN,
    },
];
