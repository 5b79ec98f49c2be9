//! `--reload`: loading a set again when its files change.
//!
//! Files are polled, since network shares and container volumes often send no events.

use std::sync::Arc;
use std::time::Duration;
use std::{io, thread};

use niemcl::{Availability, Error, Finding, Watch};

use super::sets::{Loaded, NamedSet};
use crate::output::say;

const INTERVAL: Duration = Duration::from_millis(300);

pub fn watch(set: Arc<NamedSet>) -> io::Result<()> {
    let mut watch = set.state().loaded.watch.clone();
    let poll = move || {
        loop {
            if watch.has_changed() {
                watch = reload(&set);
            } else {
                thread::sleep(INTERVAL);
            }
        }
    };
    thread::Builder::new().spawn(poll).map(drop)
}

/// Returns the files that the attempt depends on, whether or not it succeeded.
fn reload(set: &NamedSet) -> Watch {
    let watch = Watch::default();
    let attempt = set.load_again(&watch);
    // A file that is still being written, or the first of several to be copied, is half a change.
    thread::sleep(INTERVAL);
    if watch.has_changed() {
        return watch;
    }
    let kept = |why: &dyn std::fmt::Display| {
        say(format_args!("error: the set {} stays as it was: {why}", set.name));
    };
    match attempt {
        Ok(new) => match loss(&set.state().loaded, &new) {
            Some(why) => {
                kept(&why);
                set.keep(why);
            }
            None => {
                set.replace(new);
                say(format_args!("reloaded the set {}", set.name));
            }
        },
        Err(error) => {
            let brief = without_paths(&error);
            kept(&set.with_paths(error));
            set.keep(brief);
        }
    }
    watch
}

fn loss(old: &Loaded, new: &Loaded) -> Option<String> {
    lost_schema(old, new).or_else(|| lost_list(old, new))
}

/// A set builds even if a schema is missing or broken, and would then let its values pass.
fn lost_schema(old: &Loaded, new: &Loaded) -> Option<String> {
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

/// A set builds even if a list is missing or broken, and would then fail every value of that list.
fn lost_list(old: &Loaded, new: &Loaded) -> Option<String> {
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

/// The text of an error in loading may quote a path that the operator wrote.
fn without_paths(error: &Error) -> String {
    let Error::Input(finding) = error else {
        return "the set cannot be loaded; the service's log says why".to_owned();
    };
    let file = finding.place.file.rsplit(['/', '\\']).next().unwrap_or_default();
    let line = finding.place.line.map(|line| format!(":{line}")).unwrap_or_default();
    format!("{file}{line} cannot be loaded ({}); the service's log says why", finding.rule)
}
