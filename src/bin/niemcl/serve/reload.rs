//! `--reload`: loading a set again when its files change.
//!
//! Files are polled, since network shares and container volumes often send no events.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Duration;
use std::{io, thread};

use niemcl::{Availability, CodeList, Error, Finding, Rule, Watch};

use super::changes::{self, ListVersions};
use super::sets::{LoadedSet, ServedSet};
use crate::output::print_diagnostic;

const POLL_INTERVAL: Duration = Duration::from_millis(300);

/// Starts the thread that reloads `set` whenever its files change.
pub fn watch(set: Arc<ServedSet>) -> io::Result<()> {
    let mut watch = set.state().loaded.watch.clone();
    let poll = move || {
        loop {
            if watch.has_changed() {
                watch = reload(&set);
            } else {
                thread::sleep(POLL_INTERVAL);
            }
        }
    };
    thread::Builder::new().spawn(poll).map(drop)
}

/// Tries one reload. Returns the files to watch next, whether or not the reload succeeded.
fn reload(set: &ServedSet) -> Watch {
    let watch = Watch::default();
    let attempt = set.load_again(&watch);
    // Discard the attempt if files are still being written or copied.
    thread::sleep(POLL_INTERVAL);
    if watch.has_changed() {
        return watch;
    }
    let log_failure = |reason: &dyn std::fmt::Display| {
        print_diagnostic(format_args!("error: the set {} stays as it was: {reason}", set.name));
    };
    match attempt {
        Ok(new) => match reason_to_reject(&set.state().loaded, &new) {
            Some(reason) => {
                log_failure(&reason);
                set.record_reload_error(reason);
            }
            None => {
                let changes = changes::describe(&set.state().loaded, &new);
                set.replace(new);
                print_diagnostic(format_args!("reloaded the set {}", set.name));
                changes.iter().for_each(|line| print_diagnostic(format_args!("  {line}")));
            }
        },
        Err(error) => {
            let public_reason = without_paths(&error);
            log_failure(&set.with_paths(error));
            set.record_reload_error(public_reason);
        }
    }
    watch
}

/// Why `new` must not replace `old`, if it has lost a schema, a list, a constraint or all of a
/// list's entries.
fn reason_to_reject(old: &LoadedSet, new: &LoadedSet) -> Option<String> {
    let weakened = || changes::list_versions(old, new).find_map(|list| weakened_list(&list));
    lost_schema(old, new)
        .or_else(|| lost_list(old, new))
        .or_else(weakened)
        .or_else(|| empty_replacement(old, new))
}

/// A set loads even with a missing or broken schema, and would then let that schema's values pass.
fn lost_schema(old: &LoadedSet, new: &LoadedSet) -> Option<String> {
    let is_new = |fault: &&Finding| {
        let is_same = |known: &Finding| {
            known.message == fault.message && known.place.file == fault.place.file
        };
        !old.schema_faults.iter().any(is_same)
    };
    if let Some(fault) = new.schema_faults.iter().find(is_new) {
        return Some(format!("a schema cannot be loaded: {}: {}", fault.place, fault.message));
    }
    let (before, now) = (old.validator.namespaces(), new.validator.namespaces());
    // A package's next version has other namespaces in place of the old ones.
    if now.iter().any(|namespace| !before.contains(namespace)) {
        return None;
    }
    let lost = before.iter().find(|namespace| !now.contains(namespace))?;
    Some(format!("the schema of {lost:?} is gone"))
}

/// A set loads even with a missing or broken list, and would then fail every value bound to it.
fn lost_list(old: &LoadedSet, new: &LoadedSet) -> Option<String> {
    new.lists.iter().find_map(|list| {
        let before = old.lists.iter().find(|known| known.identifier == list.identifier);
        let is_lost = match (before.map(|known| &known.availability), &list.availability) {
            (Some(Availability::Loaded(_)), _) => true,
            (Some(Availability::Broken(_)), _) => false,
            (_, now) => matches!(now, Availability::Broken(_)),
        };
        let reason = list.availability.reason().filter(|_| is_lost)?;
        Some(format!("the code list {} cannot be loaded: {reason}", list.identifier))
    })
}

/// An export that has failed often leaves only a header. Every value bound to the list would then
/// fail, or with `skip-empty-lists` go unchecked. A constraint that is lost lets wrong codes pass.
fn weakened_list(ListVersions { label, before, now, .. }: &ListVersions) -> Option<String> {
    if now.is_empty() && !before.is_empty() {
        let had = changes::entries(before);
        return Some(format!("the code list {label} had {had}, and is now empty"));
    }
    let is_new = |finding: &&Finding| {
        finding.rule == Rule::UnappliedConstraint
            && before.findings().iter().all(|known| known.message != finding.message)
    };
    let lost = now.findings().iter().find(is_new).filter(|_| now.len() > before.len())?;
    Some(format!("the code list {label} would gain codes: {}: {}", lost.place, lost.message))
}

/// A binding that names a file gets another identifier with another file, so the two are not paired.
fn empty_replacement(old: &LoadedSet, new: &LoadedSet) -> Option<String> {
    let gone = lists_only_in(old, new).find(|list| !list.is_empty())?;
    let empty = lists_only_in(new, old).find(|list| list.is_empty())?;
    let (name, had) = (gone.name(), changes::entries(gone));
    Some(format!(
        "the code list {name} had {had} and is gone, and the new {} is empty",
        empty.name()
    ))
}

fn lists_only_in<'s>(own: &'s LoadedSet, other: &LoadedSet) -> impl Iterator<Item = &'s CodeList> {
    let shared: HashSet<_> = other.lists.iter().map(|list| &list.identifier).collect();
    own.lists.iter().filter_map(move |known| match &known.availability {
        Availability::Loaded(list) if !shared.contains(&known.identifier) => Some(list),
        _ => None,
    })
}

/// Describes a load error for `/health`. The error's own text could reveal a path on the server.
fn without_paths(error: &Error) -> String {
    let Error::Input(finding) = error else {
        return "the set cannot be loaded; the service's log says why".to_owned();
    };
    let file = finding.place.file.rsplit(['/', '\\']).next().unwrap_or_default();
    let line = finding.place.line.map(|line| format!(":{line}")).unwrap_or_default();
    format!("{file}{line} cannot be loaded ({}); the service's log says why", finding.rule)
}
