//! What a reload has changed, as lines for the service's log.

use std::collections::{BTreeMap, BTreeSet};

use niemcl::{Availability, CodeList, Finding, KnownList, Severity};

use super::sets::LoadedSet;

/// The most lines of one kind. A package's next version can replace hundreds of enumerations.
const MAX_LINES: usize = 50;

/// One list, as the old set and the new one have it.
pub struct ListVersions {
    /// Its identifier; or its name if only messages gave the identifier, since they are never logged.
    pub label: String,
    pub before: CodeList,
    pub now: CodeList,
    is_named_by_set: bool,
}

/// Each list that the old set or one of its messages has used, and that the new set has too.
pub fn list_versions(old: &LoadedSet, new: &LoadedSet) -> impl Iterator<Item = ListVersions> {
    let of_set: BTreeSet<_> = old.lists.iter().map(|known| known.identifier.clone()).collect();
    let mut all = of_set.clone();
    all.extend(old.validator.used_identifiers());
    all.into_iter().filter_map(move |identifier| {
        let [Availability::Loaded(before), Availability::Loaded(now)] =
            [old, new].map(|set| set.validator.code_list(&identifier))
        else {
            return None;
        };
        let is_named_by_set = of_set.contains(&identifier);
        let label = if is_named_by_set { identifier } else { before.name() };
        Some(ListVersions { label, before, now, is_named_by_set })
    })
}

/// The changed namespaces, lists and enumerations, whether the settings have changed, and the new
/// warnings.
pub fn describe(old: &LoadedSet, new: &LoadedSet) -> Vec<String> {
    let mut lists = changed_lists(&old.lists, &new.lists);
    lists.extend(list_versions(old, new).filter(|list| !list.is_named_by_set).filter_map(|list| {
        Some(format!("{}: {}", list.label, changed_entries(&list.before, &list.now)?))
    }));
    let changes = [
        changed_namespaces(old, new),
        lists,
        changed_lists(old.enumerations(), new.enumerations()),
    ];
    let mut lines: Vec<_> = changes.into_iter().flat_map(shortened).collect();
    if lines.is_empty() {
        lines.push("no list or enumeration has changed".to_owned());
    }
    if old.settings != new.settings {
        lines.push("the settings file has changed".to_owned());
    }
    lines.extend(shortened(new_warnings(old, new)));
    lines
}

pub fn entries(list: &CodeList) -> String {
    format!("{} {}", list.len(), if list.len() == 1 { "entry" } else { "entries" })
}

/// The lines are a set, since one list can have several identifiers.
fn shortened(lines: BTreeSet<String>) -> impl Iterator<Item = String> {
    let more = (lines.len() > MAX_LINES).then(|| format!("and {} more", lines.len() - MAX_LINES));
    lines.into_iter().take(MAX_LINES).chain(more)
}

fn changed_namespaces(old: &LoadedSet, new: &LoadedSet) -> BTreeSet<String> {
    let [before, now] = [old, new].map(|set| BTreeSet::from_iter(set.validator.namespaces()));
    let added = now.difference(&before).map(|uri| format!("the schema of {uri:?} is new"));
    let removed = before.difference(&now).map(|uri| format!("the schema of {uri:?} is gone"));
    added.chain(removed).collect()
}

fn changed_lists(old: &[KnownList], new: &[KnownList]) -> BTreeSet<String> {
    let mut remaining: BTreeMap<_, _> = old.iter().map(|list| (&list.identifier, list)).collect();
    let mut lines = BTreeSet::new();
    for now in new {
        let change = match remaining.remove(&now.identifier) {
            Some(before) => change(&before.availability, &now.availability),
            None => Some(format!("new, {}", state(&now.availability))),
        };
        lines.extend(change.map(|change| format!("{}: {change}", name(now))));
    }
    let removed =
        |list: &KnownList| format!("{}: {}, now gone", name(list), state(&list.availability));
    lines.extend(remaining.into_values().map(removed));
    lines
}

fn name(known: &KnownList) -> String {
    match &known.availability {
        Availability::Loaded(list) => list.name(),
        _ => known.identifier.escape_debug().to_string(),
    }
}

fn state(availability: &Availability) -> String {
    match availability {
        Availability::Loaded(list) => entries(list),
        Availability::External => "external".to_owned(),
        _ => "unresolved".to_owned(),
    }
}

/// `None` if nothing has changed.
fn change(old: &Availability, new: &Availability) -> Option<String> {
    let (Availability::Loaded(before), Availability::Loaded(now)) = (old, new) else {
        let (before, now) = (state(old), state(new));
        return (before != now).then(|| format!("{before}, now {now}"));
    };
    changed_entries(before, now)
}

fn changed_entries(before: &CodeList, now: &CodeList) -> Option<String> {
    let sizes = format!("{}, now {}", entries(before), now.len());
    let Ok(diff) = before.diff(now, &[]) else {
        return Some(format!("{sizes}; its entries cannot be compared"));
    };
    let counts = [
        (diff.added.len(), "added"),
        (diff.removed.len(), "removed"),
        (diff.changed.len(), "changed"),
        (diff.added_columns.len() + diff.removed_columns.len(), "of the columns added or removed"),
    ];
    let counts = counts.iter().filter(|(number, _)| *number > 0);
    let counts: Vec<_> = counts.map(|(number, what)| format!("{number} {what}")).collect();
    (!counts.is_empty()).then(|| format!("{sizes} ({})", counts.join(", ")))
}

fn new_warnings(old: &LoadedSet, new: &LoadedSet) -> BTreeSet<String> {
    // A warning that has only moved to another line is not new.
    fn key(finding: &Finding) -> [&str; 2] {
        [&finding.place.file, &finding.message]
    }
    let known: BTreeSet<_> = warnings(old).map(key).collect();
    let line = |Finding { place, severity, rule, message, .. }: &Finding| {
        format!("{place}: {severity}[{rule}]: {message}")
    };
    warnings(new).filter(|finding| !known.contains(&key(finding))).map(line).collect()
}

/// With `deny-warnings`, they are errors.
fn warnings(set: &LoadedSet) -> impl Iterator<Item = &Finding> {
    let of_lists = set.lists.iter().flat_map(|known| match &known.availability {
        Availability::Loaded(list) => list.findings(),
        _ => &[],
    });
    let findings = set.validator.load_findings().iter().chain(of_lists);
    findings.filter(|finding| finding.severity != Severity::Note)
}
