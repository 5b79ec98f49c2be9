//! Reads, identifies or writes a file of any kind, by calling the functions in its `FileKind`.

use super::column_change::with_changed_columns;
use super::context::{
    DeclaredContents, FileContents, ListReadContext, ListSummary, ReadMode, not_a_list,
    unsupported_sdmx_fault,
};
use super::conversion::{Conversion, ConvertOptions, ListFormat, ListWriter};
use super::detect::DetectedSyntax;
use super::kinds::{FILE_KINDS, FileKind, FileRole, ReadFn};
use super::options::ReadOptions;
use super::{genericode, sdmx};
use crate::Error;
use crate::finding::{Fault, Finding, FoldedFindings, ReportPolicy, Rule};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::source::{Limit, Limits, Location, decode_first_bytes};
use crate::table::Table;
use crate::text::printable_name;
use crate::xml::{ExpandedName, root_element};

/// How surely a file's ending marks the file as a code list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ListCertainty {
    IsList,
    MayBeList,
}

/// `None` if no kind of list has the ending of `file`.
pub(crate) fn certainty_by_ending(file: &Location) -> Option<ListCertainty> {
    let has_any = |endings: &[&str]| endings.iter().any(|ending| file.has_ending(ending));
    if FILE_KINDS.iter().any(|kind| has_any(kind.own_endings)) {
        return Some(ListCertainty::IsList);
    }
    FILE_KINDS.iter().any(|kind| has_any(kind.shared_endings)).then_some(ListCertainty::MayBeList)
}

fn kind_of(syntax: &DetectedSyntax) -> Option<&'static FileKind> {
    FILE_KINDS.iter().find(|kind| (kind.recognizes)(syntax))
}

/// Whether a file is XML with the root of some kind of list, whatever its ending.
pub(crate) fn has_list_root(location: &Location, limits: &Limits) -> bool {
    root_element(location, limits).is_ok_and(|root| is_list_root(&root.name))
}

/// Whether a file that is no list may have been meant as one: it is SDMX of a kind that is not
/// read, or genericode in another namespace.
pub(crate) fn resembles_list(location: &Location, limits: &Limits) -> bool {
    unsupported_sdmx_format(location, limits).is_some()
        || root_element(location, limits).is_ok_and(|root| root.name.local == "CodeList")
}

/// Whether this is the root element of some kind of list file.
pub(crate) fn is_list_root(root: &ExpandedName) -> bool {
    kind_of(&DetectedSyntax::Xml(root.clone())).is_some_and(|kind| kind.role == FileRole::List)
}

/// Calls `read`, and gives each table the kind's conventions and the user's code column.
fn read_as_kind(
    kind: &FileKind,
    read: ReadFn,
    location: &Location,
    cx: &mut ListReadContext<'_>,
) -> Result<FileContents, Fault> {
    let mut contents = read(location, cx)?;
    if let FileContents::Lists(tables) = &mut contents {
        cx.options.require_code_column(tables)?;
        for table in tables {
            table.conventions = kind.conventions;
            cx.options.mark_code_column(table);
        }
    }
    Ok(contents)
}

/// Reads a file of one of the kinds that a binding may refer to.
pub(crate) fn read(
    location: &Location,
    cx: &mut ListReadContext<'_>,
) -> Result<FileContents, Fault> {
    let syntax = DetectedSyntax::of(location, cx.limits)?;
    let contents = match kind_of(&syntax) {
        Some(kind @ FileKind { role: FileRole::List, read: Some(read), .. }) => {
            read_as_kind(kind, *read, location, cx)
        }
        kind => Err(unsupported_file_fault(location, &syntax, kind, cx.limits.hint_style)),
    };
    match contents {
        Err(fault) if fault.rule == Rule::NotACodeList => {
            match unsupported_sdmx_format(location, cx.limits) {
                Some(name) => Err(unsupported_sdmx_fault(location, name)),
                None => Err(fault),
            }
        }
        contents => contents,
    }
}

/// The fault for a file that cannot be read as a list, with advice for what was detected.
fn unsupported_file_fault(
    location: &Location,
    syntax: &DetectedSyntax,
    kind: Option<&FileKind>,
    hint_style: HintStyle,
) -> Fault {
    match (kind.map(|kind| kind.role), syntax) {
        (Some(FileRole::ConvertOnly(noun)), _) => not_a_list(
            location.place(),
            format!("this is {noun}, not a code list"),
            match hint_style {
                HintStyle::CommandLine => "make a list of it with `niemcl convert`",
                HintStyle::Library => "make a list of it with CodeList::convert",
            },
        ),
        (_, DetectedSyntax::Zip) => not_a_list(
            location.place(),
            "this is a ZIP, not a code list",
            &format!("unpack it, or give it to {}", hint_style.name(HintedSetting::List)),
        ),
        (_, DetectedSyntax::Office) => not_a_list(
            location.place(),
            "this is a workbook, which this build does not read",
            "save it as CSV, or build with the feature `workbook`",
        ),
        (_, DetectedSyntax::Xml(root)) => {
            let message = format!(
                "this XML is no code list: its root is {}",
                printable_name(&root.to_string())
            );
            let help = format!(
                "a genericode list's root is CodeList, in the namespace {}",
                genericode::NAMESPACE
            );
            Finding::new(Rule::NotACodeList, location.place(), message).with_help(help).into()
        }
        _ => not_a_list(
            location.place(),
            "this is not text in UTF-8, UTF-16 or Windows-1252",
            "a list is CSV, a workbook, genericode, OpenCoLi, OpenCodeList or SDMX-ML",
        ),
    }
}

/// The name of the file's format, if that is a version or syntax of SDMX that is not supported.
fn unsupported_sdmx_format(location: &Location, limits: &Limits) -> Option<&'static str> {
    match DetectedSyntax::of(location, limits).ok()? {
        DetectedSyntax::Xml(root) => sdmx::unsupported_xml(&root),
        DetectedSyntax::Json => {
            let bytes = location.read(limits, Limit::ListSize).ok()?;
            let text = decode_first_bytes(&bytes);
            sdmx::is_sdmx_json(&text).then_some("SDMX-JSON")
        }
        _ => None,
    }
}

/// Derives lists from a file that is not itself a list: one for each enumerated type of a schema.
/// `None` for any other file.
pub(crate) fn derive_lists(
    location: &Location,
    cx: &mut ListReadContext<'_>,
) -> Result<Option<Vec<Table>>, Fault> {
    let kind = kind_of(&DetectedSyntax::of(location, cx.limits)?);
    let Some(kind @ FileKind { role: FileRole::ConvertOnly(_), read: Some(read), .. }) = kind
    else {
        return Ok(None);
    };
    Ok(match read_as_kind(kind, *read, location, cx)? {
        FileContents::Lists(tables) => Some(tables),
        FileContents::Set(_) | FileContents::Columns => None,
    })
}

/// Finds the identifiers that a file declares, reading as little of it as its format allows.
pub(crate) fn identify(location: &Location, limits: &Limits) -> Result<DeclaredContents, Fault> {
    if let Some(identify) =
        kind_of(&DetectedSyntax::of(location, limits)?).and_then(|kind| kind.identify)
    {
        return identify(location, limits);
    }
    identify_by_reading(read, location, limits)
}

/// Finds the identifiers that a file declares in what `read` returns.
pub(super) fn identify_by_reading(
    read: ReadFn,
    location: &Location,
    limits: &Limits,
) -> Result<DeclaredContents, Fault> {
    let findings = &mut FoldedFindings::default();
    let describe =
        |table: Table| ListSummary { completeness: table.completeness(), metadata: table.metadata };
    let options = &ReadOptions::default();
    let mut cx = ListReadContext {
        limits,
        locate: &|_| None,
        schema_type: &|_, _| None,
        mode: ReadMode::Use,
        options,
        findings,
    };
    Ok(match read(location, &mut cx)? {
        FileContents::Lists(tables) => {
            DeclaredContents::Lists(tables.into_iter().map(describe).collect())
        }
        FileContents::Set(references) => DeclaredContents::Set(references),
        FileContents::Columns => DeclaredContents::Lists(Vec::new()),
    })
}

pub(crate) fn convert(
    table: &Table,
    format: ListFormat,
    options: &ConvertOptions,
    policy: &ReportPolicy,
) -> Result<Conversion, Error> {
    let mut outputs = FILE_KINDS.iter().flat_map(|kind| kind.outputs);
    let Some(output) = outputs.find(|output| output.format == format) else {
        return Err(Error::Request(format!("{format:?} cannot be written")));
    };
    let changed = match options.columns.as_slice() {
        [] => None,
        changes => Some(with_changed_columns(table, changes)?),
    };
    let mut writer = ListWriter::new(changed.as_ref().unwrap_or(table), options, policy)?;
    let text = (output.write)(&mut writer)?;
    Ok(Conversion { text, findings: writer.finish() })
}
