//! Recognizes the SDMX files that are not read, so that their user can be told why.

use super::element::is_root;
use crate::xml::ExpandedName;

/// What an XML file is, if it is SDMX-ML that is not read.
pub(crate) fn unsupported_xml(root: &ExpandedName) -> Option<&'static str> {
    if let Some(rest) = root.namespace.strip_prefix("http://www.SDMX.org/resources/SDMXML/schemas/")
    {
        return Some(if rest.starts_with("v1_") { "SDMX-ML 1.0" } else { "SDMX 2.0" });
    }
    match root.local.as_str() {
        _ if !is_root(root) => None,
        name if name.ends_with("Data") => Some("an SDMX data message"),
        name if name.ends_with("Metadata") => Some("an SDMX reference metadata message"),
        _ => None,
    }
}

/// Whether JSON that is no list has the marks of an SDMX-JSON structure or data message.
pub(in crate::formats) fn is_sdmx_json(text: &str) -> bool {
    let keys = ["codelists", "conceptSchemes", "categorySchemes", "dataStructures", "dataflows"];
    let has_key = |key: &str| text.contains(&format!("\"{key}\""));
    text.contains("sdmx-json")
        || keys.into_iter().any(has_key)
        || (has_key("dataSets") && (has_key("structure") || has_key("structures")))
}
