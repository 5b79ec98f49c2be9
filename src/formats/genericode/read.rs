//! Reads a genericode file: a `CodeList`, a `CodeListSet` or a `ColumnSet`.

use super::header::Header;
use super::{columns, conformance, rows, set_references};
use crate::finding::{Citation, Fault, Finding, Rule};
use crate::formats::context::{
    DeclaredContents, FileContents, ListReadContext, ListSummary, ReadMode,
};
use crate::niem::column_name;
use crate::source::{Limit, Limits, Location};
use crate::table::{Completeness, Table};
use crate::xml::{Event, OwnedElement, Reader, TextMode};

pub(in crate::formats) fn identify(
    location: &Location,
    limits: &Limits,
) -> Result<DeclaredContents, Fault> {
    let file = location.to_string();
    let opened = location.open_within(limits, Limit::ListSize)?;
    let mut reader = Reader::new(opened.reader, &file, limits);
    let header = Header::read(location, &mut reader)?;
    if header.root.name.local == "CodeListSet" {
        return Ok(DeclaredContents::Set(header.set_members()));
    }
    let completeness = if !header.has_rows {
        Completeness::MetadataOnly
    } else if ends_without_rows(&mut reader) {
        Completeness::Empty
    } else {
        Completeness::Complete
    };
    Ok(DeclaredContents::Lists(vec![ListSummary { metadata: header.metadata(), completeness }]))
}

/// Reads up to the first row. A syntax error is ignored here, and reported when the list is read.
fn ends_without_rows(reader: &mut Reader<'_>) -> bool {
    loop {
        match reader.next(TextMode::Skip) {
            Ok(Event::Finish) => return true,
            Ok(Event::Start) if reader.name().local == "Row" => return false,
            Ok(_) => {}
            Err(_) => return false,
        }
    }
}

pub(in crate::formats) fn read(
    location: &Location,
    cx: &mut ListReadContext<'_>,
) -> Result<FileContents, Fault> {
    let file = location.to_string();
    let limits = cx.limits;
    let open = || {
        location
            .open_within(limits, Limit::ListSize)
            .map(|opened| Reader::new(opened.reader, &file, limits))
    };
    if cx.mode == ReadMode::Check {
        conformance::check_document(&mut open()?, cx.findings, limits.hint_style)?;
    }
    let mut reader = open()?;
    let header = Header::read(location, &mut reader)?;
    let contents = match header.root.name.local.as_str() {
        "CodeListSet" => {
            if cx.mode == ReadMode::Check {
                set_references::check(&header, cx);
            }
            FileContents::Set(header.set_members())
        }
        "ColumnSet" => columns::resolve(header, cx).map(|_| FileContents::Columns)?,
        _ => FileContents::Lists(vec![read_list(header, &mut reader, cx)?]),
    };
    reader.finish()?;
    cx.findings.extend(reader.encoding_warning());
    Ok(contents)
}

fn read_list(
    header: Header,
    reader: &mut Reader<'_>,
    cx: &mut ListReadContext<'_>,
) -> Result<Table, Fault> {
    let (metadata, has_rows, place) = (header.metadata(), header.has_rows, header.location.place());
    let root_place = header.root.place(&header.file);
    let dropped = dropped_parts(&header.root);
    let holds = |local: &str| header.root.descendants().any(|element| element.name.local == local);
    let has_key = holds("Key") || holds("KeyRef");
    let set = columns::resolve(header, cx)?;
    let mut table =
        Table::new(place, set.columns.iter().map(|definition| definition.column.clone()).collect());
    for what in dropped {
        table.note_dropped_content(what);
    }
    table.metadata = metadata;
    table.keys = set.keys;
    if !has_rows {
        table.why_no_rows = Some("has metadata only, and no SimpleCodeList".to_owned());
        return Ok(table);
    }
    if table.columns.is_empty() {
        let finding = Finding::new(
            Rule::GenericodeStructure,
            root_place,
            "no columns are defined before the rows",
        );
        return Err(finding.advise("put a ColumnSet with a Column before SimpleCodeList").into());
    }
    if table.keys.is_empty() && !has_key {
        cx.report_in_check(|| {
            let finding = Finding::new(Rule::MissingKey, root_place, "the list has no Key");
            finding
                .citing(Citation::Genericode(1))
                .advise("add a Key, with a ColumnRef to the codes' column, to the ColumnSet")
        });
    }
    rows::read(reader, &set.columns, &mut table, cx)?;
    Ok(table)
}

/// Names the metadata that a `Table` cannot hold, so that a conversion can report its loss.
fn dropped_parts(root: &OwnedElement) -> Vec<&'static str> {
    let is_own_uri = |uri: &str| column_name(uri).is_none();
    let dropped = |element: &OwnedElement| match element.name.local.as_str() {
        "Annotation" => Some("annotations"),
        "Agency" => Some("the agency"),
        "AlternateFormatLocationUri" => Some("the links to other formats"),
        "Identification" if element.children_named("LongName").count() > 1 => {
            Some("the list's other names")
        }
        "Column" | "Key"
            if element.child("LongName").is_some()
                || element.child_text("CanonicalUri").is_some_and(is_own_uri) =>
        {
            Some("the long names and URIs of columns and keys")
        }
        _ => None,
    };
    root.descendants().filter_map(dropped).collect()
}
