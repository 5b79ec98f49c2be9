//! Reads a list's identification, and its references to other lists.

use super::file_reader::{FileReader, localized, translations};
use super::rfc3339;
use crate::finding::{Finding, Rule};
use crate::formats::context::why_relative;
use crate::formats::translations::preferred;
use crate::json::{Json, JsonKind, JsonObject};
use crate::table::{ListMetadata, ListReference, ValidityPeriod};
use crate::text::quote;
use crate::value::Builtin;

const LOCATIONS: &[&str] = &["locationUrls", "locationUri", "locationUrl"];

pub(super) fn read_identification(
    reader: &mut FileReader<'_, '_>,
    info: &JsonObject<'_>,
) -> ListMetadata {
    let date_time = |name| info.text(&[name]).map(|text| rfc3339::as_xsd(&text, Builtin::DateTime));
    ListMetadata {
        name: info.get(&["shortName"]).and_then(localized),
        long_name: info.get(&["longName"]).and_then(localized),
        language: info.text(&["language"]).or_else(|| {
            let names = translations(info.get(&["longName"]).or(info.get(&["shortName"]))?);
            Some(preferred(&names)?.language.clone())
        }),
        version: info.text(&["version"]),
        agency: agency(info),
        canonical_uri: uri(reader, info.get(&["canonicalUri"])),
        version_uri: uri(reader, info.get(&["canonicalVersionUri"])),
        location_uris: strings(info.get(LOCATIONS)),
        validity: ValidityPeriod { from: date_time("validFrom"), to: date_time("validTo") },
        is_partial: false,
    }
}

fn agency(info: &JsonObject<'_>) -> Option<String> {
    let party = info.get(&["publisher", "agency"])?.object();
    ["longName", "shortName"].into_iter().find_map(|name| party.get(&[name]).and_then(localized))
}

pub(super) fn read_reference(
    reader: &mut FileReader<'_, '_>,
    reference: &JsonObject<'_>,
) -> ListReference {
    let canonical_uri = reference.get(&["canonicalUri"]);
    let uris = [uri(reader, reference.get(&["canonicalVersionUri"])), uri(reader, canonical_uri)];
    let locations = strings(reference.get(LOCATIONS));
    ListReference {
        locations: locations.iter().map(|uri| reader.location.join(uri)).collect(),
        identifiers: uris.into_iter().flatten().chain(locations).collect(),
        is_set: reference.text(&["type"]).is_some_and(|kind| kind == "codeListSetRef"),
        citation: None,
        place: reference.json.place(),
    }
}

fn uri(reader: &mut FileReader<'_, '_>, value: Option<Json<'_>>) -> Option<String> {
    let (value, text) = (value?, value?.text());
    if let Some(why) = why_relative(&text) {
        let message = format!("{} is not an absolute URI: {why}", quote(&text));
        reader.cx.report_in_check(|| {
            Finding::new(Rule::RelativeIdentifier, value.place(), message)
                .advise("start it with a scheme, such as urn: or https:")
        });
    }
    (!text.is_empty()).then_some(text)
}

/// One string, or an array of them.
fn strings(value: Option<Json<'_>>) -> Vec<String> {
    match value {
        Some(one) if one.kind() == JsonKind::String => vec![one.text()],
        _ => value.into_iter().flat_map(Json::items).map(Json::text).collect(),
    }
}
