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
        let named: Vec<_> =
            tables.clone().enumerate().filter(|(_, table)| is_named(table)).collect();
        // A file may hold both a list and a stub of it, which has only its metadata.
        let best = named.iter().min_by_key(|(_, table)| table.completeness());
        let is_unambiguous = matches!(self, Self::Identifier(_))
            || named.iter().all(|(_, table)| {
                table.metadata.canonical_uri == named[0].1.metadata.canonical_uri
            });
        match best {
            Some((index, _)) if is_unambiguous => Ok(*index),
            None if tables.clone().count() == 1 && !matches!(self, Self::Name(Some(_))) => Ok(0),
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
