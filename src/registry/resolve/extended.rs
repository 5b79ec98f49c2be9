//! Finding the lists that an SDMX list takes entries from, or that a `structureURL` leads to.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use hashbrown::{HashMap, HashSet};

use super::Registry;
use crate::finding::Fault;
use crate::formats::{ReadOptions, WildcardUrn, resolve_inheritance};
use crate::registry::cause::UnresolvedCause;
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
            let in_file = |file: &Location, selector: ListSelector<'_>| {
                let options = &ReadOptions::default();
                let (file, urn) = self.file_with_rows(file, options, selector);
                let selector = urn.as_deref().map_or(selector, ListSelector::Identifier);
                let list = self.with_selected_list(&file, options, selector, |loaded, _| {
                    Ok(Arc::clone(&loaded.as_written.table))
                })?;
                locations.borrow_mut().insert(list.place.file.clone(), file);
                Ok::<_, UnresolvedCause>(list)
            };
            // A catalog may map the URN with its version wildcard, to a file of one version or
            // several.
            let mapped =
                WildcardUrn::of(reference).and_then(|_| self.existing_file(reference, None).ok());
            let likely_files: Vec<_> = locations
                .borrow()
                .get(&from.place.file)
                .cloned()
                .into_iter()
                .chain(mapped)
                .collect();
            let urn = &self.exact_urn(reference, &likely_files)?;
            for file in likely_files.iter().filter(|file| !self.supplied.is_replaced(urn, file)) {
                if let Ok(list) = in_file(file, ListSelector::Name(Some(urn))) {
                    return Ok(list);
                }
            }
            match self
                .existing_file(urn, None)
                .and_then(|file| in_file(&file, ListSelector::Identifier(urn)))
            {
                Ok(list) if !self.declares_other_list(urn, &list) => Ok(list),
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
    pub(super) fn exact_urn(&self, reference: &str, files: &[Location]) -> Result<String, String> {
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

    /// Whether a file has a list that the wildcard in `reference` allows.
    pub(super) fn has_version_of(&self, reference: &str, file: &Location) -> bool {
        let urns = self.identifiers_in(file);
        let latest = |wildcard: WildcardUrn<'_>| wildcard.latest(urns.iter().map(String::as_str));
        WildcardUrn::of(reference).and_then(latest).is_some()
    }

    /// The file that a `structureURL` in the file `from` leads to, by the catalogs or locally.
    pub(super) fn follow_structure_url(&self, url: &str, from: &Location) -> Option<Location> {
        self.has_followed_reference.store(true, Ordering::Relaxed);
        self.locate(url).into_iter().chain([from.join(url)]).find(Location::is_file)
    }

    /// Follows the `structureURL` of the selected list, and of each external reference that this
    /// leads to. Returns the last file that has the list, and the list's URN if that is another
    /// file than `location`.
    pub(super) fn file_with_rows(
        &self,
        location: &Location,
        options: &ReadOptions,
        selector: ListSelector<'_>,
    ) -> (Location, Option<String>) {
        let selected = |file: &Location, selector: ListSelector<'_>| {
            let cache_entry = self.cache_entry(file, options);
            let lists =
                cache_entry.get_or_init(|| self.load(file, options)).members.as_ref().ok()?;
            let index = selector.select(lists.iter().map(|list| &*list.as_written.table)).ok()?;
            Some(Arc::clone(&lists[index].as_written.table))
        };
        let (mut file, mut followed) = (location.clone(), None);
        let mut list = selected(location, selector);
        let mut visited = HashSet::new();
        while let Some(stub) = list.take()
            && let (Some(url), Some(urn)) = (&stub.structure_url, &stub.metadata.canonical_uri)
            && let Some(target) = self.follow_structure_url(url, &file)
            && visited.insert(target.identity())
        {
            list = selected(&target, ListSelector::Name(Some(urn)));
            if list.as_ref().is_some_and(|list| list.completeness() <= stub.completeness()) {
                (file, followed) = (target, Some(urn.clone()));
            } else {
                break;
            }
        }
        (file, followed)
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
