//! What a list says of itself, and how it refers to others.

use super::fields::{FieldReader, localized};
use super::moment;
use crate::finding::{Finding, Rule};
use crate::json::{Json, JsonKind, Object};
use crate::niem::why_not_absolute;
use crate::table::{About, Period, Reference};
use crate::text::quote;
use crate::value::Builtin;

const LOCATIONS: &[&str] = &["locationUrls", "locationUri", "locationUrl"];

pub(super) fn about(fields: &mut FieldReader<'_, '_>, info: &Object<'_>) -> About {
    let moment = |name| info.text(&[name]).map(|text| moment::as_xsd(&text, Builtin::DateTime));
    About {
        name: info.get(&["shortName"]).and_then(localized),
        long_name: info.get(&["longName"]).and_then(localized),
        version: info.text(&["version"]),
        canonical_uri: uri(fields, info.get(&["canonicalUri"])),
        version_uri: uri(fields, info.get(&["canonicalVersionUri"])),
        location_uris: strings(info.get(LOCATIONS)),
        validity: Period { from: moment("validFrom"), to: moment("validTo") },
        is_partial: false,
    }
}

pub(super) fn reference(fields: &mut FieldReader<'_, '_>, reference: &Object<'_>) -> Reference {
    let canonical_uri = reference.get(&["canonicalUri"]);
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

/// One string, or an array of them.
fn strings(value: Option<Json<'_>>) -> Vec<String> {
    match value {
        Some(one) if one.kind() == JsonKind::String => vec![one.text()],
        _ => value.into_iter().flat_map(Json::items).map(Json::text).collect(),
    }
}
