//! The entries that a new settings file should have.

use std::path::PathBuf;

use super::court_policy::PolicyAssignment;
use super::elements::PackageElements;
use super::files::{self, NamedListFile};
use super::samples::SampleSurvey;
use crate::finding::{Fault, UncheckedReason};
use crate::niem::why_not_absolute;
use crate::registry::{ListNames, WhyUnusable};
use crate::report::Unchecked;
use crate::set::{Bind, ValidationSet};

/// The entries of the draft, before they are written as text.
pub(crate) struct DraftEntries {
    pub(super) has_policy: bool,
    pub(super) policy_bindings: Vec<PolicyBinding>,
    pub(super) lists: Vec<ListEntry>,
    pub suggestions: Vec<SuggestedBinding>,
    /// The site's files that match no list and no element.
    pub(super) unmatched_files: Vec<String>,
    pub samples: SampleSurvey,
}

/// The `[[bind]]` entry for one assignment in the court's policy.
pub(super) struct PolicyBinding {
    pub line: u64,
    /// The element's name as the entry must spell it, or as the policy does if it was not found.
    pub name: String,
    pub list: String,
    pub outcome: DraftOutcome,
}

/// What the draft does with an assignment in the court's policy.
pub(super) enum DraftOutcome {
    /// The entry is written. `also` has the other lists that the package binds the element to.
    Bound { also: Vec<String> },
    /// No entry is needed: the schema, or an earlier entry, makes the same binding.
    Redundant,
    /// The entry is commented out, with this reason.
    Unclear(String),
}

/// A `[[list]]` entry, for a bound list that is empty or unresolved, or that the site replaces.
pub(super) struct ListEntry {
    pub identifier: String,
    /// Why the package's list cannot be used; `None` if it can.
    pub lack: Option<WhyUnusable>,
    pub file: Option<String>,
}

/// A commented `[[bind]]` entry, for a list that is named like an element without a binding.
pub(crate) struct SuggestedBinding {
    pub(super) element: String,
    pub(super) list: DraftList,
}

/// How a `[[bind]]` entry refers to its list.
pub(super) enum DraftList {
    Identifier(String),
    File(String),
}

impl DraftEntries {
    pub fn of(
        set: &ValidationSet,
        policy: Option<&[PolicyAssignment]>,
        site: &[PathBuf],
    ) -> Result<Self, Fault> {
        let (elements, shipped) = (PackageElements::of(set), files::of_package(set));
        let mut site = files::of_site(site, &set.registry.limits)?;
        let mut assigned = Vec::new();
        for assignment in policy.unwrap_or_default() {
            assigned.push(assign(assignment, &elements, &assigned));
        }
        let active =
            || assigned.iter().filter(|entry| matches!(entry.outcome, DraftOutcome::Bound { .. }));
        let mut identifiers = elements.bound_lists();
        identifiers.extend(active().map(|entry| entry.list.as_str()));
        identifiers.sort_unstable();
        identifiers.dedup();
        let lists: Vec<_> = identifiers
            .into_iter()
            .filter_map(|identifier| list_entry(set, identifier, &site, &shipped))
            .collect();
        site.retain(|file| lists.iter().all(|entry| entry.file.as_ref() != Some(&file.path)));
        let mut suggestions: Vec<_> =
            site.iter().chain(&shipped).flat_map(|file| suggest(set, file, &elements)).collect();
        suggestions.retain(|suggestion| active().all(|entry| entry.name != suggestion.element));
        site.retain(|file| suggest(set, file, &elements).is_empty());
        let unplaced = site.into_iter().map(|file| file.path).collect();
        Ok(Self {
            has_policy: policy.is_some(),
            policy_bindings: assigned,
            lists,
            suggestions,
            unmatched_files: unplaced,
            samples: SampleSurvey::default(),
        })
    }

    /// The bindings from the policy that the draft puts in force.
    pub fn bindings(&self) -> impl Iterator<Item = Bind> {
        let entries = self.policy_bindings.iter();
        entries
            .filter(|entry| matches!(entry.outcome, DraftOutcome::Bound { .. }))
            .map(|entry| Bind::new(&entry.name, &entry.list))
    }

    /// The samples' unchecked codes for which the policy gives no entry, commonest first.
    pub fn sample_codes(&self) -> Vec<&Unchecked> {
        let mut codes = self.samples.gaps(UncheckedReason::NoList);
        codes.retain(|code| self.policy_bindings.iter().all(|entry| entry.name != code.name));
        codes
    }

    pub fn unclear(&self) -> usize {
        self.policy_bindings
            .iter()
            .filter(|entry| matches!(entry.outcome, DraftOutcome::Unclear(_)))
            .count()
    }

    pub fn lists_filled(&self) -> usize {
        self.lists.len() - self.lists_to_fill()
    }

    pub fn lists_to_fill(&self) -> usize {
        self.lists.iter().filter(|entry| entry.file.is_none()).count()
    }
}

fn assign(
    assignment: &PolicyAssignment,
    elements: &PackageElements<'_>,
    earlier: &[PolicyBinding],
) -> PolicyBinding {
    let (line, list) = (assignment.line, assignment.list.clone());
    let target = match elements.resolve_path(&assignment.steps) {
        Ok(target) => target,
        Err(why) => {
            return PolicyBinding {
                line,
                name: assignment.written.clone(),
                list,
                outcome: DraftOutcome::Unclear(why),
            };
        }
    };
    let is_settled = |entry: &&PolicyBinding| {
        entry.name == target.name && !matches!(entry.outcome, DraftOutcome::Unclear(_))
    };
    let fate = match earlier.iter().find(is_settled) {
        _ if list.is_empty() => DraftOutcome::Unclear("it names no list".to_owned()),
        _ if why_not_absolute(&list).is_some() && !target.lists.contains(&list) => {
            DraftOutcome::Unclear("its list has no absolute URI; name the list's file".to_owned())
        }
        Some(first) if first.list != list => {
            DraftOutcome::Unclear(format!("line {} gives this element another list", first.line))
        }
        Some(_) => DraftOutcome::Redundant,
        None if target.lists.contains(&list) => DraftOutcome::Redundant,
        None => DraftOutcome::Bound { also: target.lists },
    };
    PolicyBinding { line, name: target.name, list, outcome: fate }
}

/// `None` if the package's list can be used and the site has no file for it.
fn list_entry(
    set: &ValidationSet,
    identifier: &str,
    site: &[NamedListFile],
    shipped: &[NamedListFile],
) -> Option<ListEntry> {
    let (lack, names) = (set.registry.why_unusable(identifier), set.registry.names_of(identifier));
    let declares = |file: &&NamedListFile| file.identifiers.iter().any(|own| own == identifier);
    let same_named: Vec<_> = site.iter().filter(|file| file.names.intersects(&names)).collect();
    let only_same_named = same_named.first().copied().filter(|_| same_named.len() == 1);
    let unmapped =
        || shipped.iter().find(declares).filter(|_| lack == Some(WhyUnusable::Unresolved));
    let file = site.iter().find(declares).or(only_same_named).or_else(unmapped);
    if lack.is_none() && file.is_none() {
        return None;
    }
    Some(ListEntry {
        identifier: identifier.to_owned(),
        lack,
        file: file.map(|file| file.path.clone()),
    })
}

fn suggest(
    set: &ValidationSet,
    file: &NamedListFile,
    elements: &PackageElements<'_>,
) -> Vec<SuggestedBinding> {
    let is_alike = |local: &str| {
        let mut names = ListNames::default();
        names.add(local);
        file.names.intersects(&names)
    };
    let leads_here = |identifier: &&String| {
        set.registry.locate(identifier).is_some_and(|found| found.to_string() == file.path)
    };
    let list = || match file.identifiers.iter().find(leads_here) {
        Some(identifier) => DraftList::Identifier(identifier.clone()),
        None => DraftList::File(file.path.clone()),
    };
    elements
        .unbound(is_alike)
        .into_iter()
        .map(|element| SuggestedBinding { element, list: list() })
        .collect()
}
