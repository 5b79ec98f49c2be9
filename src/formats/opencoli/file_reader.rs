//! The state for reading one file, the versions of the format, and localized text.

use crate::finding::{Finding, Rule};
use crate::formats::context::ListReadContext;
use crate::formats::translations::{Translation, preferred_text};
use crate::json::{Json, JsonKind};
use crate::source::Location;

/// The names that the root's version field has had.
pub(super) const VERSION_FIELDS: &[&str] =
    &["$opencodelist", "opencodelist", "opencoli", "openCoLi"];

/// The version of the format: OpenCoLi 0.1, or OpenCodeList 0.2, 0.3 or 0.4.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum OpenColiVersion {
    OpenCoLi,
    V0_2,
    V0_3,
    V0_4,
}

impl OpenColiVersion {
    pub fn of_version(version: &str) -> Option<Self> {
        match version.strip_prefix("0.")?.split('.').next()? {
            "1" => Some(Self::OpenCoLi),
            "2" => Some(Self::V0_2),
            "3" => Some(Self::V0_3),
            "4" => Some(Self::V0_4),
            _ => None,
        }
    }

    pub fn is_opencodelist(self) -> bool {
        self != Self::OpenCoLi
    }
}

/// The `ListReadContext`, with the location and version of the file that is being read.
pub(super) struct FileReader<'a, 'b> {
    pub location: &'a Location,
    pub version: OpenColiVersion,
    pub cx: &'a mut ListReadContext<'b>,
}

impl FileReader<'_, '_> {
    /// Reports a violation of the specification, in `ReadMode::Check` only.
    pub fn report_violation(&mut self, at: Json<'_>, message: String) {
        self.cx.report_in_check(|| Finding::new(Rule::ListStructure, at.place(), message));
    }
}

/// The texts of a localized value: an array in OpenCoLi, or an object keyed by language in
/// OpenCodeList 0.4. Empty for any other value.
pub(super) fn translations(value: Json<'_>) -> Vec<Translation> {
    let string = |json: Json<'_>| (json.kind() == JsonKind::String).then(|| json.text());
    let of_item = |item: Json<'_>| {
        let item = item.object();
        let text = string(item.get(&["text", "value"])?)?;
        Some(Translation { language: item.text(&["language"]).unwrap_or_default(), text })
    };
    let texts: Option<Vec<_>> = match value.kind() {
        JsonKind::Array => value.items().into_iter().map(of_item).collect(),
        JsonKind::Object => (value.object().members.into_iter())
            .map(|member| Some(Translation { text: string(member.value)?, language: member.name }))
            .collect(),
        _ => None,
    };
    texts.unwrap_or_default()
}

/// The value if it is a string. For a localized value, the English text or else the first.
pub(super) fn localized(value: Json<'_>) -> Option<String> {
    match value.kind() {
        JsonKind::String => Some(value.text()),
        _ => preferred_text(&translations(value)).map(str::to_owned),
    }
}
