//! What a list says of itself, and how it refers to others.

use super::fields::{FieldReader, localized};
use crate::finding::{Finding, Rule};
use crate::json::{Json, JsonKind, Object};
use crate::niem::why_not_absolute;
use crate::table::{About, Reference};
use crate::text::quote;
use crate::value::{Builtin, ValueType};

const LOCATIONS: &[&str] = &["locationUrls", "locationUri", "locationUrl"];

pub(super) fn about(fields: &mut FieldReader<'_, '_>, info: &Object<'_>) -> About {
    let name = fields.require_in_successor(info, &["shortName"], JsonKind::String);
    let canonical_uri = fields.require(info, &["canonicalUri"], JsonKind::String);
    let version_uri = fields.require_in_successor(info, &["canonicalVersionUri"], JsonKind::String);
    moment(fields, info, "publishedAt");
    fields.optional(info, &["language"], JsonKind::String);
    fields.optional(info, &["locationUrls"], JsonKind::Array);
    for party in ["publisher", "publishedFrom", "agency"] {
        if let Some(party) =
            fields.optional(info, &[party], JsonKind::Object).filter(|_| fields.is_successor)
        {
            fields.require(&party.object(), &["shortName"], JsonKind::String);
        }
    }
    About {
        name: name.map(Json::text),
        long_name: info.get(&["longName"]).and_then(localized),
        version: fields.optional(info, &["version"], JsonKind::String).map(Json::text),
        canonical_uri: uri(fields, canonical_uri),
        version_uri: uri(fields, version_uri),
        location_uris: strings(info.get(LOCATIONS)),
        valid_from: moment(fields, info, "validFrom"),
        valid_to: moment(fields, info, "validTo"),
        is_partial: false,
    }
}

pub(super) fn reference(fields: &mut FieldReader<'_, '_>, reference: &Object<'_>) -> Reference {
    let canonical_uri = fields.require(reference, &["canonicalUri"], JsonKind::String);
    let uris = [uri(fields, reference.get(&["canonicalVersionUri"])), uri(fields, canonical_uri)];
    let locations = strings(reference.get(LOCATIONS));
    Reference {
        locations: locations.iter().map(|uri| fields.location.join(uri)).collect(),
        identifiers: uris.into_iter().flatten().chain(locations).collect(),
        is_set: reference.text(&["type"]).is_some_and(|kind| kind == "codeListSetRef"),
        citation: None,
        place: reference.json.place(),
    }
}

fn uri(fields: &mut FieldReader<'_, '_>, value: Option<Json<'_>>) -> Option<String> {
    let (value, text) = (value?, value?.text());
    if let Some(why) = why_not_absolute(text.split('#').next().unwrap_or_default()) {
        let message = format!("{} is not an absolute URI: {why}", quote(&text));
        fields.cx.audit(|| {
            Finding::new(Rule::RelativeIdentifier, value.place(), message)
                .advise("start it with a scheme, such as urn: or https:")
        });
    }
    (!text.is_empty()).then_some(text)
}

fn moment(fields: &mut FieldReader<'_, '_>, object: &Object<'_>, name: &str) -> Option<String> {
    let value = fields.optional(object, &[name], JsonKind::String)?;
    if !ValueType::from(Builtin::DateTime).reads(&value.text()) {
        fields.depart(
            value,
            format!("{} must be a date and time, such as 2024-12-31T00:00:00Z", quote(name)),
        );
    }
    Some(value.text())
}

/// One string, or an array of them.
fn strings(value: Option<Json<'_>>) -> Vec<String> {
    match value {
        Some(one) if one.kind() == JsonKind::String => vec![one.text()],
        _ => value.into_iter().flat_map(Json::items).map(Json::text).collect(),
    }
}
