//! Finds the list files of the package and of the site.

use std::path::PathBuf;

use crate::finding::Fault;
use crate::formats::{DeclaredContents, identify};
use crate::registry::{ListNames, list_files};
use crate::set::ValidationSet;
use crate::source::{Limits, Location};

/// A list file, with the identifiers and names by which it can be matched to a list or element.
pub(super) struct NamedListFile {
    pub path: String,
    pub identifiers: Vec<String>,
    pub names: ListNames,
}

/// The lists that a package ships, whether or not a catalog maps them.
pub(super) fn of_package(set: &ValidationSet) -> Vec<NamedListFile> {
    let mapped =
        set.registry.catalogs.uri_entries().filter(|entry| !entry.target.has_ending(".xsd"));
    let mut files: Vec<NamedListFile> = Vec::new();
    for entry in mapped {
        if let Ok(mut file) = describe(&entry.target, &set.registry.limits) {
            file.identifiers.insert(0, entry.name.clone());
            files.push(file);
        }
    }
    files.extend(
        set.for_check
            .lists
            .iter()
            .filter_map(|list| describe(&list.location, &set.registry.limits).ok()),
    );
    let mut seen = hashbrown::HashSet::new();
    files.retain(|file| seen.insert(file.path.clone()));
    files
}

/// The lists in the site's files, folders and ZIPs.
pub(super) fn of_site(paths: &[PathBuf], limits: &Limits) -> Result<Vec<NamedListFile>, Fault> {
    let mut files = Vec::new();
    for path in paths {
        let members = list_files(&Location::on_disk(path)?, limits)?;
        for member in &members {
            match describe(member, limits) {
                Ok(file) => files.push(file),
                // A folder may hold other XML beside its lists.
                Err(fault) if fault.rule == crate::Rule::NotACodeList && members.len() > 1 => {}
                Err(fault) => return Err(fault),
            }
        }
    }
    Ok(files)
}

fn describe(location: &Location, limits: &Limits) -> Result<NamedListFile, Fault> {
    let mut file = NamedListFile {
        path: location.to_string(),
        identifiers: Vec::new(),
        names: ListNames::default(),
    };
    file.names.add_last_segment(&location.file_name());
    if let DeclaredContents::Lists(lists) = identify(location, limits)? {
        for list in lists {
            file.identifiers.extend(list.metadata.identifiers().map(str::to_owned));
            file.names.add(list.metadata.name.as_deref().unwrap_or_default());
        }
    }
    Ok(file)
}
