//! OpenCoLi 0.1, and its successor OpenCodeList 0.2 and 0.3.
//!
//! The versions differ mostly in the names of fields, so each field is looked for under all of its
//! names. Only what is required depends on the version.

mod columns;
mod rows;
mod write;

pub(super) use write::write;

use crate::formats::reading::{Contents, Context, not_a_list};
use crate::json::{Json, JsonKind, Object};
use crate::table::{About, Reference, Table};

use crate::finding::{Fault, Finding, Rule, Severity};
use crate::niem::why_not_absolute;
use crate::source::{Limit, Location, SourceText, decode_text};
use crate::text::quote;
use crate::value::{Builtin, ValueType};

const VERSION: &[&str] = &["$opencodelist", "opencodelist", "opencoli", "openCoLi"];
const IDENTIFICATION: &[&str] = &["identification", "info"];
const LOCATIONS: &[&str] = &["locationUrls", "locationUri", "locationUrl"];

struct Document<'a, 'b> {
    location: &'a Location,
    /// Whether it is OpenCodeList, which requires more than OpenCoLi.
    is_successor: bool,
    cx: &'a mut Context<'b>,
}

pub(super) fn read(location: &Location, cx: &mut Context<'_>) -> Result<Contents, Fault> {
    let file = location.to_string();
    let text = decode_text(location.read(cx.limits, Limit::ListSize)?, &file, cx.findings)?;
    let source = SourceText::new(file, text);
    let root = Json::parse(&source, cx.limits)?.object();
    let version = root.get(VERSION);
    let is_successor = version.is_some_and(|version| !version.text().starts_with("0.1"));
    let mut document = Document { location, is_successor, cx };
    let (list, set) = (root.get(&["codeList"]), root.get(&["codeListSet"]));
    if list.or(set).is_some() {
        document.require(&root, VERSION, JsonKind::String);
    }
    if let Some(version) = version.filter(|v| {
        !["0.1", "0.2", "0.3"]
            .iter()
            .any(|known| format!("{}.", v.text()).starts_with(&format!("{known}.")))
    }) {
        let message =
            format!("version {} is not known, and was read as 0.3", quote(&version.text()));
        document.cx.findings.push(
            Finding::new(Rule::ListStructure, version.place(), message)
                .with_severity(Severity::Warning),
        );
    }
    match (list, set) {
        (Some(list), set) => {
            set.into_iter().for_each(|set| {
                document.depart(set, "a file has a codeList or a codeListSet, not both".to_owned())
            });
            Ok(Contents::Lists(vec![document.list(&list.object())?]))
        }
        (None, Some(set)) => Ok(Contents::Set(document.set(&set.object()))),
        (None, None) => Err(not_a_list(
            location.place(),
            "this JSON is no code list",
            "an OpenCoLi or OpenCodeList file has a codeList or a codeListSet",
        )),
    }
}

/// A string, or of a localized text its English, or else its first language.
fn localized(value: Json<'_>) -> Option<String> {
    let translations: Vec<_> = value.items().into_iter().map(Json::object).collect();
    let is_english = |translation: &&Object<'_>| {
        translation.text(&["language"]).is_some_and(|tag| crate::formats::reading::is_english(&tag))
    };
    match translations.iter().find(is_english).or(translations.first()) {
        Some(translation) => translation.text(&["text", "value"]),
        None => (value.kind() == JsonKind::String).then(|| value.text()),
    }
}

/// One string, or an array of them.
fn strings(value: Option<Json<'_>>) -> Vec<String> {
    match value {
        Some(one) if one.kind() == JsonKind::String => vec![one.text()],
        _ => value.into_iter().flat_map(Json::items).map(Json::text).collect(),
    }
}

impl Document<'_, '_> {
    /// Reports a departure from the specification.
    fn depart(&mut self, at: Json<'_>, message: String) {
        self.cx.audit(|| Finding::new(Rule::ListStructure, at.place(), message));
    }

    /// A member, which must be of `kind` if it is there.
    fn optional<'j>(
        &mut self,
        object: &Object<'j>,
        names: &[&str],
        kind: JsonKind,
    ) -> Option<Json<'j>> {
        let value = object.get(names)?;
        if value.kind() != kind {
            self.depart(
                value,
                format!("{} must be {kind}, not {}", self.field(names), value.kind()),
            );
        }
        Some(value)
    }

    fn require<'j>(
        &mut self,
        object: &Object<'j>,
        names: &[&str],
        kind: JsonKind,
    ) -> Option<Json<'j>> {
        if object.get(names).is_none() {
            self.depart(
                object.json,
                format!("the required field {} is missing", self.field(names)),
            );
        }
        self.optional(object, names, kind)
    }

    /// A member that OpenCodeList requires and OpenCoLi does not.
    fn require_in_successor<'j>(
        &mut self,
        object: &Object<'j>,
        names: &[&str],
        kind: JsonKind,
    ) -> Option<Json<'j>> {
        if self.is_successor {
            self.require(object, names, kind)
        } else {
            self.optional(object, names, kind)
        }
    }

    /// A field's name in this version: OpenCodeList's comes first in `names`.
    fn field(&self, names: &[&str]) -> String {
        let older = if names == VERSION { names.get(2) } else { names.get(1) };
        quote(older.filter(|_| !self.is_successor).unwrap_or(&names[0]))
    }

    fn uri(&mut self, value: Option<Json<'_>>) -> Option<String> {
        let (value, text) = (value?, value?.text());
        if let Some(why) = why_not_absolute(text.split('#').next().unwrap_or_default()) {
            let message = format!("{} is not an absolute URI: {why}", quote(&text));
            self.cx.audit(|| {
                Finding::new(Rule::RelativeIdentifier, value.place(), message)
                    .advise("start it with a scheme, such as urn: or https:")
            });
        }
        (!text.is_empty()).then_some(text)
    }

    fn moment(&mut self, object: &Object<'_>, name: &str) -> Option<String> {
        let value = self.optional(object, &[name], JsonKind::String)?;
        if !ValueType::from(Builtin::DateTime).reads(&value.text()) {
            self.depart(
                value,
                format!("{} must be a date and time, such as 2024-12-31T00:00:00Z", quote(name)),
            );
        }
        Some(value.text())
    }

    fn about(&mut self, info: &Object<'_>) -> About {
        let name = self.require_in_successor(info, &["shortName"], JsonKind::String);
        let canonical_uri = self.require(info, &["canonicalUri"], JsonKind::String);
        let version_uri =
            self.require_in_successor(info, &["canonicalVersionUri"], JsonKind::String);
        self.moment(info, "publishedAt");
        self.optional(info, &["language"], JsonKind::String);
        self.optional(info, &["locationUrls"], JsonKind::Array);
        for party in ["publisher", "publishedFrom", "agency"] {
            if let Some(party) =
                self.optional(info, &[party], JsonKind::Object).filter(|_| self.is_successor)
            {
                self.require(&party.object(), &["shortName"], JsonKind::String);
            }
        }
        About {
            name: name.map(Json::text),
            long_name: info.get(&["longName"]).and_then(localized),
            version: self.optional(info, &["version"], JsonKind::String).map(Json::text),
            canonical_uri: self.uri(canonical_uri),
            version_uri: self.uri(version_uri),
            location_uris: strings(info.get(LOCATIONS)),
            valid_from: self.moment(info, "validFrom"),
            valid_to: self.moment(info, "validTo"),
            is_partial: false,
        }
    }

    fn reference(&mut self, reference: &Object<'_>) -> Reference {
        let canonical_uri = self.require(reference, &["canonicalUri"], JsonKind::String);
        let uris = [self.uri(reference.get(&["canonicalVersionUri"])), self.uri(canonical_uri)];
        let locations = strings(reference.get(LOCATIONS));
        Reference {
            locations: locations.iter().map(|uri| self.location.join(uri)).collect(),
            identifiers: uris.into_iter().flatten().chain(locations).collect(),
            is_set: reference.text(&["type"]).is_some_and(|kind| kind == "codeListSetRef"),
            citation: None,
            place: reference.json.place(),
        }
    }

    fn set(&mut self, set: &Object<'_>) -> Vec<Reference> {
        if let Some(info) =
            self.require(set, IDENTIFICATION, JsonKind::Object).filter(|_| self.is_successor)
        {
            self.about(&info.object());
        }
        let members = self.require(set, &["referenceSet", "codeLists"], JsonKind::Array);
        members
            .into_iter()
            .flat_map(Json::items)
            .map(|member| self.reference(&member.object()))
            .collect()
    }

    fn list(&mut self, list: &Object<'_>) -> Result<Table, Fault> {
        let info = self.require(list, IDENTIFICATION, JsonKind::Object).map(Json::object);
        let about = info.as_ref().map(|info| self.about(info)).unwrap_or_default();
        let column_set = list.get(&["columnSet"]).map(Json::object);
        let Some(column_set) = column_set.filter(|set| !set.items(&["columns"]).is_empty()) else {
            let finding =
                Finding::new(Rule::ListStructure, list.json.place(), "the list has no columns");
            return Err(finding
                .advise("give it a \"columnSet\" with an array of \"columns\"")
                .into());
        };
        let defined = self.columns(&column_set);
        let mut table =
            Table::new(self.location.place(), defined.iter().map(|d| d.column.clone()).collect());
        table.about = about;
        let extras =
            ["publisher", "publishedFrom", "agency", "description", "changeLog", "tags", "notes"];
        if list.get(&["annotation"]).is_some()
            || info.is_some_and(|info| info.get(&extras).is_some())
        {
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
        self.keys(&column_set, &mut table);
        match self.optional(list, &["dataSet"], JsonKind::Object) {
            Some(data) => self.rows(&data.object(), &defined, &mut table)?,
            None => self.rows_beside(&defined, &mut table)?,
        }
        Ok(table)
    }
}
/// Whether this is a CSV file that holds the rows of a `.meta.ocl` file beside it.
pub(crate) fn has_metadata_beside(location: &Location) -> bool {
    let name = location.file_name();
    name.strip_suffix(".csv")
        .or(name.strip_suffix(".tsv"))
        .is_some_and(|stem| location.join_path(&format!("{stem}.meta.ocl")).is_file())
}
