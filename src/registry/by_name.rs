//! Finds lists by the names that reports print, and reads as little of each file as it can.

use hashbrown::HashMap;

use super::resolve::{ListResolution, Registry};
use super::supplied::is_same_file;
use crate::formats::{
    DeclaredContents, ListCertainty, certainty_by_ending, has_metadata_beside, identify,
    is_workbook_name,
};
use crate::source::{FileIdentity, Location};
use crate::table::ListMetadata;
use crate::text::printable_name;

/// How to open a list.
#[derive(Clone, Debug)]
pub(crate) enum ListAddress {
    Identifier(String),
    File { file: Box<Location>, select: Option<String> },
}

/// A list that the set can reach, with the name that reports print for it.
#[derive(Debug)]
pub(crate) struct NamedList {
    pub name: String,
    /// The file, as findings show it.
    pub file: String,
    pub address: ListAddress,
    /// The list's own canonical identifier, which tells apart the lists of one file.
    pub canonical_uri: Option<String>,
}

/// What each file declares. A file that is no list, or cannot be read, has `None`.
type Declarations = HashMap<FileIdentity, Option<Vec<ListMetadata>>>;

impl Registry {
    /// Each list that is supplied, mapped, or offered by a rewrite entry, once.
    pub fn named_lists(&self) -> Vec<NamedList> {
        let mut identifiers = self.supplied_identifiers();
        // An identifier that the user assigned comes with the user's read options.
        identifiers.sort_by_key(|identifier| !self.is_assigned(identifier));
        let mapped = self
            .catalogs
            .uri_entries()
            .filter(|entry| !entry.target.has_ending(".xsd") && !self.is_supplied(&entry.name));
        identifiers.extend(mapped.map(|entry| entry.name.as_str()));
        identifiers.retain(|identifier| !self.is_external(identifier));
        let declarations = &mut Declarations::new();
        let mut lists: Vec<_> = identifiers
            .into_iter()
            .filter_map(|known| self.named_list(known, declarations))
            .collect();
        for file in
            self.catalogs.rewrite_folders().flat_map(|folder| folder.files().unwrap_or_default())
        {
            if certainty_by_ending(&file).is_some() && !has_metadata_beside(&file) {
                let declared = self.declared_in(&file, declarations).unwrap_or_default();
                let address = |select| ListAddress::File { file: Box::new(file.clone()), select };
                if declared.is_empty() && certainty_by_ending(&file) == Some(ListCertainty::IsList)
                {
                    lists.push(NamedList::new(&file, None, address(None)));
                }
                let current = declared.iter().filter(|list| !self.is_replaced(&file, list));
                lists.extend(current.map(|list| {
                    NamedList::new(&file, Some(list), address(list.canonical_uri.clone()))
                }));
            }
        }
        let mut seen = hashbrown::HashSet::new();
        lists.retain(|list| {
            seen.insert((list.file.clone(), list.name.clone(), list.canonical_uri.clone()))
        });
        lists
    }

    fn declared_in<'a>(
        &self,
        file: &Location,
        known: &'a mut Declarations,
    ) -> Option<&'a [ListMetadata]> {
        let read = || match identify(file, &self.limits).ok()? {
            DeclaredContents::Lists(lists) => {
                Some(lists.into_iter().map(|list| list.metadata).collect())
            }
            DeclaredContents::Set(_) => None,
        };
        known.entry(file.identity()).or_insert_with(read).as_deref()
    }

    fn named_list(&self, identifier: &str, declarations: &mut Declarations) -> Option<NamedList> {
        let address = ListAddress::Identifier(identifier.to_owned());
        let (file, options) = (self.locate(identifier), self.options_of(identifier));
        if let Some(file) = file.as_ref().filter(|file| is_workbook_name(file))
            && let Some(sheet) = &options.select
        {
            return Some(NamedList {
                name: printable_name(sheet),
                ..NamedList::new(file, None, address)
            });
        }
        let Some(file) = file.filter(|file| !is_workbook_name(file)) else {
            // The list is in memory already, or its name is that of a workbook's only sheet.
            let ListResolution::Found(found) = &*self.resolve(identifier) else { return None };
            let table = &found.list.table;
            let file = table.place.file.clone();
            return Some(NamedList { name: table.name(), file, address, canonical_uri: None });
        };
        let Some(declared) = self.declared_in(&file, declarations) else {
            // Under its file's name, a broken list can still be asked for, and show its fault.
            let is_list = self.is_supplied(identifier)
                || certainty_by_ending(&file) == Some(ListCertainty::IsList);
            return is_list.then(|| NamedList::new(&file, None, address));
        };
        let mut selected = declared.iter().filter(|list| options.selects(list));
        let list = selected
            .clone()
            .find(|list| list.declares_identifier(identifier))
            .or_else(|| selected.next());
        let is_replaced =
            !self.is_assigned(identifier) && list.is_some_and(|list| self.is_replaced(&file, list));
        (!is_replaced).then(|| NamedList::new(&file, list, address))
    }

    /// Whether an earlier supplier's file takes the place of this list for one of its identifiers.
    fn is_replaced(&self, file: &Location, list: &ListMetadata) -> bool {
        list.identifiers().any(|own| {
            let candidates = self.supplied.candidates(own);
            let this = candidates
                .iter()
                .find(|other| other.file().is_some_and(|other| is_same_file(other, file)));
            candidates
                .first()
                .is_some_and(|winner| this.is_none_or(|this| winner.supplier < this.supplier))
        })
    }
}

impl NamedList {
    fn new(file: &Location, declared: Option<&ListMetadata>, address: ListAddress) -> Self {
        let name = declared.and_then(|list| list.name.clone()).unwrap_or_else(|| file.file_name());
        Self {
            name: printable_name(&name),
            file: file.to_string(),
            address,
            canonical_uri: declared.and_then(|list| list.canonical_uri.clone()),
        }
    }
}
