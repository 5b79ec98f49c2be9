//! Where an identifier leads, and why.

use std::{fmt, io};

use serde::Serialize;

use crate::catalog::IdentifierKind;
use crate::finding::Place;
use crate::registry::Registry;
use crate::report::json::{JsonPlace, place, write_pretty};
use crate::text::{count, printable};
use crate::xml::{XSD, root_element};

/// The result of [`CodeLists::resolve`](crate::CodeLists::resolve). It displays as a few lines.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Resolution {
    /// What was resolved.
    pub identifier: String,
    /// Whether it leads to a list that can be used or to a schema, or is external.
    pub resolved: bool,
    /// Where it leads, whether or not a file is there.
    pub file: Option<String>,
    /// What decided: a catalog entry's element, such as `rewriteURI`, or `--list` or `--external`.
    pub by: Option<&'static str>,
    /// The place of that catalog entry.
    pub entry: Option<Place>,
    /// What is there, or why it is unresolved.
    pub message: String,
    /// The remedy, if it is unresolved.
    pub help: Option<String>,
}

#[derive(Serialize)]
struct JsonResolution<'a> {
    identifier: &'a str,
    resolved: bool,
    file: Option<&'a str>,
    by: Option<&'a str>,
    entry: Option<JsonPlace<'a>>,
    message: &'a str,
    help: Option<&'a str>,
}

/// The option that takes an identifier ahead of all catalogs.
fn deciding_option(identifier: &str, registry: &Registry) -> Option<&'static str> {
    if registry.is_external(identifier) {
        Some("--external")
    } else if registry.is_supplied(identifier) {
        Some("--list")
    } else {
        None
    }
}

impl Resolution {
    pub(super) fn of(identifier: &str, registry: &Registry) -> Self {
        let option = deciding_option(identifier, registry);
        let entry = registry
            .catalogs
            .resolve(IdentifierKind::Uri, identifier)
            .filter(|_| option.is_none())
            .map(|resolved| resolved.entry);
        let location = registry.locate(identifier).filter(|_| !registry.is_external(identifier));
        let is_schema = location.as_ref().is_some_and(|file| {
            root_element(file, &registry.limits).is_ok_and(|root| root.name.namespace == XSD)
        });
        let mut resolution = Self {
            identifier: identifier.to_owned(),
            resolved: true,
            file: location.map(|location| location.to_string()),
            by: option.or(entry.map(|entry| entry.element)),
            entry: entry.map(|entry| entry.place.clone()),
            message: "a schema".to_owned(),
            help: None,
        };
        let fault = match &*registry.resolve(identifier) {
            _ if is_schema => None,
            crate::registry::ListResolution::External => {
                resolution.message = "a list that is checked elsewhere".to_owned();
                None
            }
            crate::registry::ListResolution::Found(found) => {
                let table = &found.list.table;
                resolution.message = format!(
                    "a code list with {} and the columns {}",
                    count(table.cells.len(), "entry"),
                    table.column_names()
                );
                registry
                    .is_wrong_list(identifier, found)
                    .then(|| table.wrong_identifier_finding(identifier, table.place.clone()))
            }
            crate::registry::ListResolution::Unresolved(unresolved) => {
                Some(unresolved.finding(identifier, registry, Place::in_file("")))
            }
        };
        match fault {
            Some(fault) => {
                Self { resolved: false, message: fault.message, help: fault.help, ..resolution }
            }
            None => resolution,
        }
    }

    /// Writes the fields as a JSON object.
    pub fn write_json(&self, mut out: impl io::Write) -> io::Result<()> {
        let Self { identifier, resolved, file, by, entry, message, help } = self;
        let json = JsonResolution {
            identifier,
            resolved: *resolved,
            file: file.as_deref(),
            by: *by,
            entry: entry.as_ref().map(place),
            message,
            help: help.as_deref(),
        };
        write_pretty(&json, &mut out)
    }
}

impl fmt::Display for Resolution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let by = self.by.map(|by| {
            self.entry
                .as_ref()
                .map_or(by.to_owned(), |entry| format!("the {by} entry at {}", entry.brief()))
        });
        writeln!(f, "{}", printable(&self.identifier))?;
        let lines = [
            ("file", &self.file),
            ("by", &by),
            (if self.resolved { "is" } else { "error" }, &Some(self.message.clone())),
            ("help", &self.help),
        ];
        lines.into_iter().try_for_each(|(label, text)| {
            text.iter().try_for_each(|text| writeln!(f, "{label:>7}: {}", printable(text)))
        })
    }
}
