//! Finding the lists that an SDMX list takes entries from.

use std::cell::RefCell;
use std::sync::Arc;

use hashbrown::HashMap;

use super::Registry;
use crate::finding::Fault;
use crate::formats::{ReadOptions, WildcardUrn, resolve_inheritance};
use crate::registry::selector::ListSelector;
use crate::source::Location;
use crate::table::Table;
use crate::text::quote;

impl Registry {
    /// A copy of `table`, which was read from `location`, with the entries that it takes from other
    /// lists.
    pub fn apply_extensions(&self, table: &Table, location: &Location) -> Result<Table, Fault> {
        // The file of each list reached so far. A reference is first looked up in the file that
        // contains it.
        let locations =
            RefCell::new(HashMap::<_, _>::from([(table.place.file.clone(), location.clone())]));
        let find = |reference: &str, from: &Table| {
            let mut locations = locations.borrow_mut();
            let in_file = |file: &Location, selector| {
                self.with_selected_list(file, &ReadOptions::default(), selector, |loaded, _| {
                    Ok(Arc::clone(&loaded.as_written.table))
                })
            };
            // A catalog may map the URN with its version wildcard, to a file of one version or
            // several.
            let mapped =
                WildcardUrn::of(reference).and_then(|_| self.existing_file(reference, None).ok());
            let likely_files: Vec<_> =
                locations.get(&from.place.file).cloned().into_iter().chain(mapped).collect();
            let urn = &self.exact_urn(reference, &likely_files)?;
            for file in likely_files {
                if let Ok(list) = in_file(&file, ListSelector::Name(Some(urn))) {
                    locations.insert(list.place.file.clone(), file);
                    return Ok(list);
                }
            }
            let list = self.existing_file(urn, None).and_then(|file| {
                let list = in_file(&file, ListSelector::Identifier(urn))?;
                locations.insert(list.place.file.clone(), file);
                Ok(list)
            });
            match list {
                Ok(list) if !self.is_wrong_list(urn, &list) => Ok(list),
                Ok(list) => Err(format!("is not the list in {}", list.place.file)),
                Err(cause) if urn != reference => {
                    Err(format!("means {}, and that is unresolved: {}", quote(urn), cause.reason()))
                }
                Err(cause) => Err(format!("is unresolved: {}", cause.reason())),
            }
        };
        resolve_inheritance(table, &find, &self.limits)
    }

    /// The URN that a reference means. A version wildcard means the latest version found in
    /// `files`, the supplied lists or the catalogs.
    fn exact_urn(&self, reference: &str, files: &[Location]) -> Result<String, String> {
        let Some(wildcard) = WildcardUrn::of(reference).filter(|_| !self.is_assigned(reference))
        else {
            return Ok(reference.to_owned());
        };
        let in_files: Vec<_> = files.iter().flat_map(|file| self.identifiers_in(file)).collect();
        let mapped = self.catalogs.uri_entries().map(|entry| entry.name.as_str());
        let known =
            in_files.iter().map(String::as_str).chain(self.supplied_identifiers()).chain(mapped);
        let latest = wildcard.latest(known).map(str::to_owned);
        latest.ok_or_else(|| "fits no version that is known here".to_owned())
    }

    /// The identifiers that the lists of a file declare.
    fn identifiers_in(&self, location: &Location) -> Vec<String> {
        let options = &ReadOptions::default();
        let cache_entry = self.cache_entry(location, options);
        let lists =
            cache_entry.get_or_init(|| self.load(location, options)).members.iter().flatten();
        lists
            .flat_map(|list| list.as_written.table.metadata.identifiers())
            .map(str::to_owned)
            .collect()
    }
}
