//! Detects a file's syntax from its first bytes. The content decides the kind, not the name.

use crate::finding::{Fault, Finding, Place, Rule};
use crate::source::{Limits, Location, decode_first_bytes};
use crate::xml::{ExpandedName, root_element};

/// The syntax of a file, as far as its first bytes show it.
pub(super) enum DetectedSyntax {
    Text,
    Json,
    /// XML with this root element.
    Xml(ExpandedName),
    /// An Office file: a ZIP of its parts, or Microsoft's older container.
    Office,
    /// Any other ZIP.
    Zip,
    Binary,
}

const ZIP_START: &[u8] = b"PK\x03\x04";
const EMPTY_ZIP_START: &[u8] = b"PK\x05\x06";

pub(crate) fn is_workbook_name(location: &Location) -> bool {
    location.has_ending(".xlsx") || location.has_ending(".xlsm")
}

/// Whether the file is a ZIP archive of separate files, as opposed to an office document.
pub(crate) fn is_zip(location: &Location, limits: &Limits) -> Result<bool, Fault> {
    if is_workbook_name(location) {
        return Ok(false);
    }
    let first_bytes = location.first_bytes()?;
    if !first_bytes.starts_with(ZIP_START) && !first_bytes.starts_with(EMPTY_ZIP_START) {
        return Ok(false);
    }
    let archive_root = location.open_zip(limits)?;
    let parts = ["[Content_Types].xml", "xl/workbook.xml", "mimetype"];
    Ok(!parts.iter().any(|part| archive_root.join_path(part).is_file()))
}

impl DetectedSyntax {
    pub fn of(location: &Location, limits: &Limits) -> Result<Self, Fault> {
        let first_bytes = location.first_bytes()?;
        if is_zip(location, limits)? {
            return Ok(Self::Zip);
        }
        if first_bytes.starts_with(ZIP_START) || first_bytes.starts_with(b"\xD0\xCF\x11\xE0") {
            return Ok(Self::Office);
        }
        let text = decode_first_bytes(&first_bytes);
        let is_json = |rest: &str| {
            rest.starts_with(['{', '[']) || (rest.is_empty() && location.has_ending(".json"))
        };
        if after_comments(&text).is_some_and(is_json) {
            let place = Place::on_line(location.to_string(), 1);
            let finding = Finding::new(
                Rule::NotWellFormed,
                place,
                "this is not JSON: it starts with a comment",
            );
            return Err(finding.advise("JSON has no comments; remove it").into());
        }
        Ok(match text.trim_start().chars().next() {
            Some('<') => Self::Xml(root_element(location, limits)?.name.clone()),
            // A header may start with a bracket, as in "[code],[name]".
            Some('[') if text.trim_start()[1..].starts_with(char::is_alphabetic) => Self::Text,
            Some('{' | '[') => Self::Json,
            _ if text.contains('\0') => Self::Binary,
            _ => Self::Text,
        })
    }
}

/// What follows the comments that `text` starts with; `None` if it starts with none.
fn after_comments(text: &str) -> Option<&str> {
    let after_one = |text: &'_ str| -> Option<usize> {
        let end = if text.starts_with("/*") {
            "*/"
        } else if text.starts_with("//") || text.starts_with("# ") {
            "\n"
        } else {
            return None;
        };
        Some(text.find(end).map_or(text.len(), |at| at + end.len()))
    };
    let mut rest = text.trim_start();
    after_one(rest)?;
    while let Some(length) = after_one(rest) {
        rest = rest[length..].trim_start();
    }
    Some(rest)
}
