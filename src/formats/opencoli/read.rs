//! A whole file: one list, or a set of references to lists.

use super::about::{about, reference};
use super::fields::{FieldReader, VERSION};
use super::{beside, columns, keys, rows};
use crate::finding::{Fault, Finding, Rule, Severity};
use crate::formats::reading::{Contents, Context, not_a_list};
use crate::json::{Json, JsonKind, Object};
use crate::source::{Limit, Location, SourceText, decode_text};
use crate::table::{About, Reference, Table};
use crate::text::quote;

const IDENTIFICATION: &[&str] = &["identification", "info"];

pub(in crate::formats) fn read(
    location: &Location,
    cx: &mut Context<'_>,
) -> Result<Contents, Fault> {
    let file = location.to_string();
    let text = decode_text(location.read(cx.limits, Limit::ListSize)?, &file, cx.findings)?;
    let source = SourceText::new(file, text);
    let root = Json::parse(&source, cx.limits)?.object();
    let version = root.get(VERSION);
    let is_successor = version.is_some_and(|version| !version.text().starts_with("0.1"));
    let fields = &mut FieldReader { location, is_successor, cx };
    let (list, set) = (root.get(&["codeList"]), root.get(&["codeListSet"]));
    if list.or(set).is_some() {
        fields.require(&root, VERSION, JsonKind::String);
    }
    if let Some(version) = version
        && !is_known_version(&version.text())
    {
        let message =
            format!("version {} is not known, and was read as 0.3", quote(&version.text()));
        let finding = Finding::new(Rule::ListStructure, version.place(), message);
        fields.cx.findings.push(finding.with_severity(Severity::Warning));
    }
    match (list, set) {
        (Some(list), set) => {
            if let Some(set) = set {
                fields.depart(set, "a file has a codeList or a codeListSet, not both".to_owned());
            }
            Ok(Contents::Lists(vec![read_list(fields, &list.object())?]))
        }
        (None, Some(set)) => Ok(Contents::Set(read_set(fields, &set.object()))),
        (None, None) => Err(not_a_list(
            location.place(),
            "this JSON is no code list",
            "an OpenCoLi or OpenCodeList file has a codeList or a codeListSet",
        )),
    }
}

fn is_known_version(version: &str) -> bool {
    let dotted = format!("{version}.");
    ["0.1.", "0.2.", "0.3."].iter().any(|known| dotted.starts_with(known))
}

fn read_set(fields: &mut FieldReader<'_, '_>, set: &Object<'_>) -> Vec<Reference> {
    if let Some(info) = fields.require(set, IDENTIFICATION, JsonKind::Object)
        && fields.is_successor
    {
        about(fields, &info.object());
    }
    let members = fields.require(set, &["referenceSet", "codeLists"], JsonKind::Array);
    let mut references = Vec::new();
    for member in members.into_iter().flat_map(Json::items) {
        references.push(reference(fields, &member.object()));
    }
    references
}

fn read_list(fields: &mut FieldReader<'_, '_>, list: &Object<'_>) -> Result<Table, Fault> {
    let info = fields.require(list, IDENTIFICATION, JsonKind::Object).map(Json::object);
    let about = match &info {
        Some(info) => about(fields, info),
        None => About::default(),
    };
    let column_set = list.get(&["columnSet"]).map(Json::object);
    let Some(column_set) = column_set.filter(|set| !set.items(&["columns"]).is_empty()) else {
        let finding =
            Finding::new(Rule::ListStructure, list.json.place(), "the list has no columns");
        return Err(finding.advise("give it a \"columnSet\" with an array of \"columns\"").into());
    };
    let defined = columns::read(fields, &column_set);
    let mut table =
        Table::new(fields.location.place(), defined.iter().map(|d| d.column.clone()).collect());
    table.about = about;
    let extras =
        ["publisher", "publishedFrom", "agency", "description", "changeLog", "tags", "notes"];
    if list.get(&["annotation"]).is_some() || info.is_some_and(|info| info.get(&extras).is_some()) {
        table.note_unmodelled("the publisher and descriptions");
    }
    let has_field = |names: &[&str]| {
        column_set
            .items(&["columns"])
            .into_iter()
            .any(|column| column.object().get(names).is_some())
    };
    if has_field(&["description", "language", "nullable", "optional", "members"]) {
        table.note_unmodelled("the descriptions, languages and nullability of columns");
    }
    keys::read(fields, &column_set, &mut table);
    match fields.optional(list, &["dataSet"], JsonKind::Object) {
        Some(data) => rows::read(fields, &data.object(), &defined, &mut table)?,
        None => beside::read(fields, &defined, &mut table)?,
    }
    Ok(table)
}
