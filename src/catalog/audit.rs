//! The findings that `check` reports about catalog entries.

use super::dangling::dangling_findings;
use super::model::{CatalogEntry, Catalogs, EntryKind};
use super::resolve::ShadowedBy;
use crate::finding::{Finding, FoldedFindings, Place, Rule};
use crate::source::Location;
use crate::text::quote;

/// The warning for a path that works here, but would not with other tools or on other systems.
pub(crate) fn path_spelling_warning(
    written: &str,
    target: &Location,
    place: impl FnOnce() -> Place,
) -> Option<Finding> {
    let (message, help) = if written.contains('\\') {
        (
            format!("the path {} has backslashes", quote(written)),
            "a URI has forward slashes, on Windows too".to_owned(),
        )
    } else {
        // Only a case-insensitive file system finds a file under the wrong case, so skip the
        // others.
        if !cfg!(any(windows, target_os = "macos")) || !target.is_file() {
            return None;
        }
        let real = target.in_other_case()?;
        (
            format!("the path {} differs from its file in letter case", quote(written)),
            format!("spell it as {real}"),
        )
    };
    Some(Finding::new(Rule::PathSpelling, place(), message).with_help(help))
}

/// Whether the order of the catalogs is meaningful.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CatalogOrder {
    /// The user or a manifest gave the order.
    Stated,
    /// The catalogs were discovered in a package, and may each serve a different schema.
    Discovered,
}

impl Catalogs {
    pub fn audit(&self, order: CatalogOrder, findings: &mut FoldedFindings) {
        for file in self.files.iter() {
            let order = if file.is_found { CatalogOrder::Discovered } else { order };
            let mut absent = Vec::new();
            for entry in &file.entries {
                findings.extend(path_spelling_warning(
                    &entry.written_target,
                    &entry.target,
                    || entry.place.clone(),
                ));
                findings.extend(self.shadowed(entry, order));
                absent.extend(is_absent(entry).then_some(entry));
            }
            findings.extend(dangling_findings(&absent));
        }
    }

    /// The entries that lead to no file.
    pub fn absent_entries(&self) -> impl Iterator<Item = &CatalogEntry> {
        self.entries().filter(|entry| is_absent(entry))
    }

    /// The finding for an entry that never applies, because resolution ends elsewhere.
    fn shadowed(&self, entry: &CatalogEntry, order: CatalogOrder) -> Option<Finding> {
        let help = match self.shadow_of(entry)? {
            ShadowedBy::Entry(winner)
                if order == CatalogOrder::Discovered
                    && winner.entry.place.file != entry.place.file =>
            {
                return None;
            }
            // A repeat that leads to the same file misleads no one.
            ShadowedBy::Entry(winner)
                if winner
                    .target
                    .as_ref()
                    .is_some_and(|t| t.identity() == entry.target.identity()) =>
            {
                return None;
            }
            ShadowedBy::Entry(winner) => format!(
                "the {} entry at {} comes first",
                winner.entry.element,
                winner.entry.place.brief()
            ),
            ShadowedBy::Delegation => "delegation keeps this name from this catalog".to_owned(),
        };
        let message = format!("this entry for {} never applies", quote(&entry.name));
        Some(Finding::new(Rule::ShadowedEntry, entry.place.clone(), message).with_help(help))
    }
}

fn is_absent(entry: &CatalogEntry) -> bool {
    match entry.kind {
        // A missing catalog was already reported during loading.
        EntryKind::Next | EntryKind::Delegate(_) => false,
        EntryKind::Rewrite(_) => !entry.target.join(".").is_folder(),
        EntryKind::Exact(_) | EntryKind::Suffix(_) => !entry.target.is_file(),
    }
}
