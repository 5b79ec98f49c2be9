//! XML Catalogs 1.1, sections 7.1.2 and 7.2.2: the steps of resolution, in order.

use std::cmp::Reverse;

use hashbrown::HashSet;
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

use super::model::{CatalogEntry, CatalogFileId, Catalogs, EntryKind, IdentifierKind};
use crate::source::Location;
use crate::value::WhiteSpace;

/// Section 6.3. All of non-ASCII is encoded too.
const ENCODED: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// Sections 6.2 and 6.3: the form in which names are compared.
pub(super) fn normalize(identifier_kind: IdentifierKind, name: &str) -> String {
    match identifier_kind {
        IdentifierKind::Public => WhiteSpace::Collapse.apply(name).into_owned(),
        IdentifierKind::Uri | IdentifierKind::System => {
            utf8_percent_encode(name, ENCODED).to_string()
        }
    }
}

/// Section 6.4: the public identifier inside a `urn:publicid:` URN.
fn unwrap_public_id(name: &str) -> Option<String> {
    let wrapped =
        name.strip_prefix("urn:publicid:")?.replace('+', " ").replace(':', "//").replace(';', "::");
    Some(percent_decode_str(&wrapped).decode_utf8_lossy().into_owned())
}

/// The entry that matches an identifier, and the location that it gives.
pub(crate) struct CatalogMatch<'a> {
    pub entry: &'a CatalogEntry,
    /// `None` if a rewrite would leave its prefix.
    pub target: Option<Location>,
}

/// What keeps an entry from ever applying.
pub(super) enum ShadowedBy<'a> {
    /// Another entry matches first.
    Entry(CatalogMatch<'a>),
    /// The name is delegated elsewhere, or is not among those delegated to the entry's catalog.
    Delegation,
}

impl Catalogs {
    pub fn resolve(&self, identifier_kind: IdentifierKind, name: &str) -> Option<CatalogMatch<'_>> {
        let public_id = unwrap_public_id(name);
        let identifier_kind =
            if public_id.is_some() { IdentifierKind::Public } else { identifier_kind };
        let name = normalize(identifier_kind, public_id.as_deref().unwrap_or(name));
        // The catalogs still to be tried, with the next one last.
        let mut waiting: Vec<CatalogFileId> = self.roots.iter().rev().map(|root| root.id).collect();
        let mut tried = HashSet::new();
        while let Some(id) = waiting.pop() {
            if !tried.insert(id) {
                continue;
            }
            let file = &self.files[id.0];
            let entries = |action: EntryKind| {
                file.inexact
                    .iter()
                    .map(|&number| &file.entries[number])
                    .filter(move |e| e.kind == action)
            };
            let starts = |entry: &&CatalogEntry| name.starts_with(&entry.normalized);
            let longest_first = |entry: &&CatalogEntry| Reverse(entry.normalized.len());
            if let Some(&number) = file.exact[identifier_kind as usize].get(&name) {
                let entry = &file.entries[number];
                return Some(CatalogMatch { entry, target: Some(entry.target.clone()) });
            }
            if let Some(entry) = entries(EntryKind::Rewrite(identifier_kind))
                .filter(starts)
                .min_by_key(longest_first)
            {
                return Some(CatalogMatch {
                    entry,
                    target: entry.target.with_suffix(&name[entry.normalized.len()..]),
                });
            }
            if let Some(entry) = entries(EntryKind::Suffix(identifier_kind))
                .filter(|e| name.ends_with(&e.normalized))
                .min_by_key(longest_first)
            {
                return Some(CatalogMatch { entry, target: Some(entry.target.clone()) });
            }
            let mut onward: Vec<_> =
                entries(EntryKind::Delegate(identifier_kind)).filter(starts).collect();
            if onward.is_empty() {
                onward.extend(entries(EntryKind::Next));
            } else {
                // After delegation, no other catalog is consulted.
                onward.sort_by_key(longest_first);
                waiting.clear();
            }
            waiting.extend(onward.iter().rev().filter_map(|entry| entry.catalog));
        }
        None
    }

    /// The `delegateURI` entry that may have kept `identifier` from other entries.
    pub fn delegate_for(&self, identifier: &str) -> Option<&CatalogEntry> {
        let name = normalize(IdentifierKind::Uri, identifier);
        self.entries().find(|entry| {
            entry.kind == EntryKind::Delegate(IdentifierKind::Uri)
                && name.starts_with(&entry.normalized)
        })
    }

    /// Every name that a `uri` entry maps.
    pub fn uri_names(&self) -> impl Iterator<Item = &str> {
        self.entries()
            .filter(|entry| entry.kind == EntryKind::Exact(IdentifierKind::Uri))
            .map(|entry| entry.name.as_str())
    }

    /// The `uri` entries that are in force: resolving their name ends at them.
    pub fn uri_entries(&self) -> impl Iterator<Item = &CatalogEntry> {
        self.entries().filter(|entry| {
            entry.kind == EntryKind::Exact(IdentifierKind::Uri) && self.shadow_of(entry).is_none()
        })
    }

    /// What shadows an exact entry, if resolving its name does not end at that entry.
    pub(super) fn shadow_of(&self, entry: &CatalogEntry) -> Option<ShadowedBy<'_>> {
        let EntryKind::Exact(identifier_kind) = entry.kind else { return None };
        match self.resolve(identifier_kind, &entry.name) {
            Some(winner) if std::ptr::eq(winner.entry, entry) => None,
            Some(winner) => Some(ShadowedBy::Entry(winner)),
            None => Some(ShadowedBy::Delegation),
        }
    }
}
