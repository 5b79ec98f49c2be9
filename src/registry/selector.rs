//! Selecting one of the lists in a file.

use super::cause::UnresolvedCause;
use crate::formats::ReadOptions;
use crate::table::Table;

/// How to choose among the lists of a file.
#[derive(Clone, Copy)]
pub(super) enum ListSelector<'a> {
    /// The list that declares this identifier, or the only one.
    Identifier(&'a str),
    /// The list with this name or identifier. `None` selects the only list.
    Name(Option<&'a str>),
}

impl<'a> ListSelector<'a> {
    /// Selects by the `select` option if that is set, or else by the identifier.
    pub fn of(identifier: &'a str, options: &'a ReadOptions) -> Self {
        match &options.select {
            Some(name) => Self::Name(Some(name)),
            None => Self::Identifier(identifier),
        }
    }

    /// The position of the selected list in `tables`.
    pub fn select<'t>(
        self,
        tables: impl Iterator<Item = &'t Table> + Clone,
    ) -> Result<usize, UnresolvedCause> {
        let is_named = |table: &Table| match self {
            Self::Identifier(identifier) => table.metadata.declares_identifier(identifier),
            Self::Name(name) => {
                name.is_some_and(|name| table.metadata.has_name_or_identifier(name))
            }
        };
        let mut named: Vec<_> =
            tables.clone().enumerate().filter(|(_, table)| is_named(table)).collect();
        // SDMX's code lists come before its other schemes, which a file often has beside them.
        if named.iter().any(|(_, table)| !table.is_item_scheme) {
            named.retain(|(_, table)| !table.is_item_scheme);
        }
        let has_code_list = tables.clone().any(|table| !table.is_item_scheme);
        let mut eligible = tables
            .clone()
            .enumerate()
            .filter(|(_, table)| !(has_code_list && table.is_item_scheme));
        let only = eligible.next().filter(|_| eligible.next().is_none());
        // A file may hold both a list and a stub of it, which has only its metadata.
        let best = named.iter().min_by_key(|(_, table)| table.completeness());
        let is_unambiguous = matches!(self, Self::Identifier(_))
            || named.iter().all(|(_, table)| {
                table.metadata.canonical_uri == named[0].1.metadata.canonical_uri
            });
        match (best, only) {
            (Some((index, _)), _) if is_unambiguous => Ok(*index),
            (None, Some((index, _))) if !matches!(self, Self::Name(Some(_))) => Ok(index),
            _ => Err(UnresolvedCause::SeveralLists {
                file: tables
                    .clone()
                    .next()
                    .map(|table| table.place.file.clone())
                    .unwrap_or_default(),
                choices: tables
                    .map(|table| {
                        table.metadata.canonical_uri.clone().unwrap_or_else(|| table.name())
                    })
                    .collect(),
            }),
        }
    }
}
