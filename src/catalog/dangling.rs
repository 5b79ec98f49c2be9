//! Findings for catalog entries that lead to no file. Entries with a common cause share a finding.

use super::model::CatalogEntry;
use crate::finding::{Finding, Rule};
use crate::source::Location;
use crate::text::quote;

/// The fewest entries with a common cause that are reported in one finding.
const MIN_GROUPED_ENTRIES: usize = 3;

/// How many folders above its catalog a moved file is searched for.
const MAX_LEVELS_UP: usize = 2;

/// The likely reason why an entry's target does not exist.
#[derive(PartialEq, Eq)]
enum DanglingCause {
    /// The file exists if this prefix is added to the path.
    MovedTo(String),
    /// The outermost folder of the path that does not exist.
    NoFolder(String),
    /// The path starts with a slash, and so leaves the package.
    AbsolutePath,
    /// No cause that other entries could share.
    Individual,
}

/// The findings for `absent`, which are entries of one catalog that lead to no file.
pub(super) fn dangling_findings(absent: &[&CatalogEntry]) -> Vec<Finding> {
    let prefixes = absent.first().map(|entry| prefixes_near(&entry.base)).unwrap_or_default();
    let mut groups: Vec<(DanglingCause, Vec<&CatalogEntry>)> = Vec::new();
    for &entry in absent {
        let cause = cause_of(entry, &prefixes);
        match groups
            .iter_mut()
            .find(|(known, _)| *known == cause && cause != DanglingCause::Individual)
        {
            Some((_, entries)) => entries.push(entry),
            None => groups.push((cause, vec![entry])),
        }
    }
    let mut findings = Vec::new();
    for (cause, entries) in groups {
        match entries.as_slice() {
            [first, ..] if entries.len() >= MIN_GROUPED_ENTRIES => {
                findings.push(grouped_finding(first, entries.len(), &cause))
            }
            _ => findings.extend(entries.iter().map(|entry| single_finding(entry, &cause))),
        }
    }
    findings
}

/// Relative paths from a catalog to the folders one or two levels below or above its own, nearest
/// first.
fn prefixes_near(catalog: &Location) -> Vec<String> {
    let mut prefixes = Vec::new();
    for folder in catalog.join(".").subfolders() {
        let inner = catalog.join_path(&format!("{folder}/")).subfolders();
        prefixes.push(format!("{folder}/"));
        prefixes.extend(inner.into_iter().map(|inner| format!("{folder}/{inner}/")));
    }
    prefixes.extend((1..=MAX_LEVELS_UP).map(|levels| "../".repeat(levels)));
    prefixes.sort_by_key(|prefix| prefix.matches('/').count());
    prefixes
}

fn cause_of(entry: &CatalogEntry, prefixes: &[String]) -> DanglingCause {
    let written = entry.written_target.replace('\\', "/");
    if written.starts_with('/') && !written.starts_with("//") {
        return DanglingCause::AbsolutePath;
    }
    if !entry.target.is_local() || entry.target.in_other_case().is_some() {
        return DanglingCause::Individual;
    }
    if let Some(prefix) =
        prefixes.iter().find(|prefix| entry.base.join(&format!("{prefix}{written}")).is_file())
    {
        return DanglingCause::MovedTo(prefix.clone());
    }
    let mut folders = written.match_indices('/').map(|(slash, _)| &written[..=slash]);
    folders
        .find(|folder| !entry.base.join(folder).is_folder())
        .map_or(DanglingCause::Individual, |folder| DanglingCause::NoFolder(folder.to_owned()))
}

fn remedy(cause: &DanglingCause) -> String {
    match cause {
        DanglingCause::MovedTo(prefix) => {
            format!("start the path with {}, or move the catalog there", quote(prefix))
        }
        DanglingCause::AbsolutePath => {
            "start the path from the catalog's folder, without the first slash".to_owned()
        }
        DanglingCause::NoFolder(_) | DanglingCause::Individual => {
            "point the entry to a file that is in the package".to_owned()
        }
    }
}

fn single_finding(entry: &CatalogEntry, cause: &DanglingCause) -> Finding {
    let target = &entry.target;
    let rule = if target.is_local() { Rule::DanglingReference } else { Rule::RemoteTarget };
    let message =
        format!("{} is mapped to {target}, which {}", quote(&entry.name), target.why_absent());
    Finding::new(rule, entry.place.clone(), message).with_help(remedy(cause))
}

fn grouped_finding(first: &CatalogEntry, entries: usize, cause: &DanglingCause) -> Finding {
    let (why, help) = match cause {
        DanglingCause::MovedTo(prefix) => (
            format!("their targets are all under {}", quote(prefix)),
            format!("start each path with {}, or move the catalog there", quote(prefix)),
        ),
        DanglingCause::NoFolder(folder) => (
            format!("there is no folder {}", quote(folder)),
            "add the folder to the package, or remove the entries".to_owned(),
        ),
        DanglingCause::AbsolutePath => ("their paths start with a slash".to_owned(), remedy(cause)),
        DanglingCause::Individual => return single_finding(first, cause),
    };
    let message =
        format!("{entries} entries, from this one on, lead to files that do not exist: {why}");
    Finding::new(Rule::DanglingReference, first.place.clone(), message).with_help(help)
}
