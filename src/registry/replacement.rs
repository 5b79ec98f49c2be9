//! Lets a supplied list take the place of a settings file's list that declares the same identifier.
//!
//! A settings file may assign the identifier that a schema binds to a file that declares a vendor's.
//! The next version of that file declares only the vendor's, and must still be the one that is used.

use super::list_names::ListNames;
use super::supplied::{ExplicitList, IdentifierSource, SuppliedList, SuppliedLists, Supplier};
use crate::formats::{DeclaredContents, ReadOptions, identify};
use crate::source::{Limits, Location};
use crate::table::{Completeness, ListMetadata};

/// A file to which a settings file assigns an identifier, with what the file declares.
struct AssignedList {
    identifier: String,
    list: SuppliedList,
    declared: ListMetadata,
}

/// How much else two lists with one identifier share. Some vendors give several lists the same one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SharedNames {
    has_same_name: bool,
    has_same_file_name: bool,
}

impl AssignedList {
    fn read(identifier: &str, list: &SuppliedList, limits: &Limits) -> Option<Self> {
        let DeclaredContents::Lists(mut lists) = identify(list.file()?, limits).ok()? else {
            return None;
        };
        lists.retain(|summary| list.options.selects(&summary.metadata));
        let own = lists.iter().position(|summary| summary.metadata.declares_identifier(identifier));
        let declared = lists.swap_remove(own.or((lists.len() == 1).then_some(0))?).metadata;
        Some(Self { identifier: identifier.to_owned(), list: list.clone(), declared })
    }

    fn shared_identifier<'a>(&self, newer: &'a ExplicitList) -> Option<&'a String> {
        newer.identifiers.iter().find(|own| self.declared.declares_identifier(own))
    }

    /// `None` if `newer` cannot take this list's place.
    fn likeness(&self, newer: &ExplicitList) -> Option<SharedNames> {
        let list = newer.list.as_ref().filter(|list| {
            list.supplier < self.list.supplier && list.completeness != Completeness::MetadataOnly
        })?;
        self.shared_identifier(newer)?;
        let mut names = ListNames::default();
        names.add(self.declared.name.as_deref().unwrap_or_default());
        let file_name = |list: &SuppliedList| list.file().map(Location::file_name);
        Some(SharedNames {
            has_same_name: names.intersects(&newer.names),
            has_same_file_name: file_name(list) == file_name(&self.list),
        })
    }

    /// The positions of the lists that are meant to replace this one, with the winner first. Each is
    /// more like this one than like any other file in `all`.
    fn replacements(&self, explicit_lists: &[ExplicitList], all: &[Self]) -> Vec<usize> {
        let fitting = explicit_lists.iter().enumerate().filter_map(|(position, newer)| {
            let likeness = self.likeness(newer)?;
            let mut others = all.iter().filter(|other| !other.list.has_file_of(&self.list));
            let list = newer.list.as_ref()?;
            // An option may well name the folder that holds this very file, and the next one too.
            let is_this = list.has_file_of(&self.list);
            let rank = (list.supplier, is_this, std::cmp::Reverse(likeness), list.completeness);
            others.all(|other| other.likeness(newer) < Some(likeness)).then_some((rank, position))
        });
        let mut fitting: Vec<_> = fitting.collect();
        fitting.sort_unstable();
        // Of the lists in one folder or ZIP, only the likest is meant.
        let mut inputs = hashbrown::HashSet::new();
        let positions = fitting.into_iter().map(|(_, position)| position);
        positions.filter(|&position| inputs.insert(&explicit_lists[position].input)).collect()
    }

    /// Supplies `newer` under this list's identifier.
    fn pass_identifier_to(&self, newer: &mut ExplicitList, supplied: &mut SuppliedLists) {
        let Some(list) = newer.list.clone() else { return };
        // A file that declares its identifiers may hold several lists.
        let is_declared = list.identifier_source == IdentifierSource::Declared;
        let options = list.options.or(&ReadOptions {
            select: self.shared_identifier(newer).filter(|_| is_declared).cloned(),
            code_column: self.list.options.code_column.clone().filter(|_| is_declared),
            header_row: None,
        });
        let identifier_source = IdentifierSource::Inherited;
        supplied.add(self.identifier.clone(), SuppliedList { options, identifier_source, ..list });
        newer.identifiers.push(self.identifier.clone());
    }
}

/// Supplies each replacement list under the identifier that the settings file assigned to the list
/// that it replaces.
pub(super) fn replace_assigned_lists(
    supplied: &mut SuppliedLists,
    explicit_lists: &mut [ExplicitList],
    limits: &Limits,
) {
    let suppliers = explicit_lists.iter().filter_map(|explicit| explicit.list.as_ref());
    let earliest = suppliers.map(|list| list.supplier).min().unwrap_or(Supplier::Incidental);
    let read = |identifier: &str| {
        let list = supplied.candidates(identifier).first().filter(|list| {
            list.supplier > earliest && list.identifier_source == IdentifierSource::Assigned
        })?;
        AssignedList::read(identifier, list, limits)
    };
    let assigned: Vec<_> = supplied.identifiers().into_iter().filter_map(read).collect();
    for old in &assigned {
        for position in old.replacements(explicit_lists, &assigned) {
            old.pass_identifier_to(&mut explicit_lists[position], supplied);
        }
    }
}
