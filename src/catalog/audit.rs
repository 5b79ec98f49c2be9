//! What `check` says about catalog entries.

use super::model::{Action, CatalogEntry, Catalogs};
use super::resolve::Shadow;
use crate::finding::{Finding, FoldedFindings, Place, Rule};
use crate::source::Location;
use crate::text::quote;

/// The warning for a path that works here, but would not with other tools or on other systems.
pub(crate) fn path_spelling(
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
        // Only a system that ignores case finds such a file, so others need not look.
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

impl Catalogs {
    pub fn audit(&self, findings: &mut FoldedFindings) {
        for entry in self.entries() {
            findings.extend(path_spelling(&entry.written_target, &entry.target, || {
                entry.place.clone()
            }));
            findings.extend(absent_target(entry));
            findings.extend(self.shadowed(entry));
        }
    }

    fn shadowed(&self, entry: &CatalogEntry) -> Option<Finding> {
        let help = match self.shadow_of(entry)? {
            // A repeat that leads to the same file misleads no one.
            Shadow::Entry(winner)
                if winner
                    .target
                    .as_ref()
                    .is_some_and(|t| t.identity() == entry.target.identity()) =>
            {
                return None;
            }
            Shadow::Entry(winner) => format!(
                "the {} entry at {} comes first",
                winner.entry.element,
                winner.entry.place.brief()
            ),
            Shadow::Delegation => "delegation keeps this name from this catalog".to_owned(),
        };
        let message = format!("this entry for {} never applies", quote(&entry.name));
        Some(Finding::new(Rule::ShadowedEntry, entry.place.clone(), message).with_help(help))
    }
}

fn absent_target(entry: &CatalogEntry) -> Option<Finding> {
    let target = &entry.target;
    let exists = match entry.action {
        // Loading has reported these.
        Action::Next | Action::Delegate(_) => true,
        Action::Rewrite(_) => target.join(".").is_folder(),
        Action::Exact(_) | Action::Suffix(_) => target.is_file(),
    };
    if exists {
        return None;
    }
    let rule = if target.is_local() { Rule::DanglingReference } else { Rule::RemoteTarget };
    let message =
        format!("{} is mapped to {target}, which {}", quote(&entry.name), target.why_absent());
    let finding = Finding::new(rule, entry.place.clone(), message);
    Some(finding.advise("point the entry to a file that is in the package"))
}
