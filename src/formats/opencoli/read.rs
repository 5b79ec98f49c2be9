//! Reads an OpenCoLi or OpenCodeList file: one list, or a set of references to lists.

use std::collections::BTreeSet;

use super::file_reader::{FileReader, OpenColiVersion, VERSION_FIELDS};
use super::identification::{read_identification, read_reference};
use super::{columns, conformance, csv_rows, keys, rows};
use crate::finding::{Fault, Finding, Rule, Severity};
use crate::formats::context::{FileContents, ListReadContext, ReadMode, not_a_list};
use crate::json::{Json, JsonKind, JsonObject};
use crate::source::{Limit, Location, SourceText, decode_text};
use crate::table::{ListMetadata, ListReference, Table};
use crate::text::{quote, quote_all};

const IDENTIFICATION: &[&str] = &["identification", "info"];

/// The fields of a list's identification that a `Table` holds.
const KEPT_LIST_FIELDS: &[&str] = &[
    "shortName",
    "longName",
    "language",
    "version",
    "canonicalUri",
    "canonicalVersionUri",
    "locationUrls",
    "locationUri",
    "validFrom",
    "validTo",
];
/// The fields of a column that a `Table` holds.
const KEPT_COLUMN_FIELDS: &[&str] = &[
    "id",
    "name",
    "type",
    "language",
    "members",
    "delimiterChar",
    "quoteChar",
    "minLength",
    "maxLength",
    "pattern",
    "minValue",
    "maxValue",
    "exclusiveMinValue",
    "exclusiveMaxValue",
];

pub(in crate::formats) fn read(
    location: &Location,
    cx: &mut ListReadContext<'_>,
) -> Result<FileContents, Fault> {
    let file = location.to_string();
    let text = decode_text(location.read(cx.limits, Limit::ListSize)?, &file, cx.findings)?;
    let source = SourceText::new(file, text);
    let root = Json::parse(&source, cx.limits)?.object();
    let (list, set) = (root.get(&["codeList"]), root.get(&["codeListSet"]));
    let reader = &mut FileReader { location, version: detect_version(&root, list.or(set), cx), cx };
    if list.or(set).is_some() && reader.cx.mode == ReadMode::Check {
        conformance::check_document(reader, &root);
    }
    match (list, set) {
        (Some(list), set) => {
            if let Some(set) = set {
                reader.report_violation(
                    set,
                    "a file has a codeList or a codeListSet, not both".to_owned(),
                );
            }
            let mut table = read_list(reader, &list.object())?;
            if root.get(&["$comments"]).is_some() {
                table.note_dropped_content("comments");
            }
            Ok(FileContents::Lists(vec![table]))
        }
        (None, Some(set)) => Ok(FileContents::Set(read_set(reader, &set.object()))),
        (None, None) => Err(not_a_list(
            location.place(),
            "this JSON is no code list",
            "an OpenCoLi or OpenCodeList file has a codeList or a codeListSet",
        )),
    }
}

/// The version that the file declares. Without one, the fields of `content` (the list or the set)
/// decide.
fn detect_version(
    root: &JsonObject<'_>,
    content: Option<Json<'_>>,
    cx: &mut ListReadContext<'_>,
) -> OpenColiVersion {
    let Some(version) = root.get(VERSION_FIELDS) else {
        let is_opencodelist =
            content.is_some_and(|c| c.object().get(&["identification"]).is_some());
        return if is_opencodelist { OpenColiVersion::V0_4 } else { OpenColiVersion::OpenCoLi };
    };
    OpenColiVersion::of_version(&version.text()).unwrap_or_else(|| {
        let message =
            format!("version {} is not known, and was read as 0.4", quote(&version.text()));
        let finding = Finding::new(Rule::ListStructure, version.place(), message);
        cx.findings.push(finding.with_severity(Severity::Warning));
        OpenColiVersion::V0_4
    })
}

fn read_set(reader: &mut FileReader<'_, '_>, set: &JsonObject<'_>) -> Vec<ListReference> {
    if let Some(info) = set.get(IDENTIFICATION) {
        read_identification(reader, &info.object());
    }
    let members = set.items(&["referenceSet", "codeLists"]);
    members.into_iter().map(|member| read_reference(reader, &member.object())).collect()
}

fn read_list(reader: &mut FileReader<'_, '_>, list: &JsonObject<'_>) -> Result<Table, Fault> {
    let info = list.get(IDENTIFICATION).map(Json::object);
    let metadata = match &info {
        Some(info) => read_identification(reader, info),
        None => ListMetadata::default(),
    };
    let column_set = list.get(&["columnSet"]).map(Json::object);
    let Some(column_set) = column_set.filter(|set| !set.items(&["columns"]).is_empty()) else {
        let finding =
            Finding::new(Rule::ListStructure, list.json.place(), "the list has no columns");
        return Err(finding.advise("give it a \"columnSet\" with an array of \"columns\"").into());
    };
    let definitions = columns::read(reader, &column_set);
    let mut table =
        Table::new(reader.location.place(), definitions.iter().map(|d| d.column.clone()).collect());
    table.metadata = metadata;
    if list.get(&["annotation"]).is_some() {
        table.note_dropped_content("annotations");
    }
    note_dropped_fields(&mut table, info.as_slice(), KEPT_LIST_FIELDS, "the list");
    let objects =
        |name| column_set.items(&[name]).into_iter().map(Json::object).collect::<Vec<_>>();
    note_dropped_fields(&mut table, &objects("columns"), KEPT_COLUMN_FIELDS, "columns");
    note_dropped_fields(&mut table, &objects("keys"), &["id", "columnIds", "columnRefs"], "keys");
    keys::read(reader, &column_set, &mut table);
    match list.get(&["dataSet"]) {
        Some(data) => rows::read(reader, &data.object(), &definitions, &mut table)?,
        None => csv_rows::read(reader, &definitions, &mut table)?,
    }
    Ok(table)
}

/// Notes the fields of `objects` that the table does not hold, or holds in one language only.
fn note_dropped_fields(table: &mut Table, objects: &[JsonObject<'_>], read: &[&str], owner: &str) {
    let mut dropped = BTreeSet::new();
    for member in objects.iter().flat_map(|object| &object.members) {
        let name = member.name.as_str();
        let is_described = |item: &Json<'_>| item.object().get(&["description"]).is_some();
        if !read.contains(&name) {
            dropped.insert(name);
        } else if name == "members" && member.value.items().iter().any(is_described) {
            table.note_dropped_content("the descriptions of members");
        } else if ["name", "shortName", "longName"].contains(&name)
            && member.value.kind() != JsonKind::String
        {
            table.note_dropped_content(&format!("the translated names of {owner}"));
        }
    }
    if !dropped.is_empty() {
        table.note_dropped_content(&format!("the {} of {owner}", quote_all(dropped)));
    }
}
