//! Why an identifier leads to no list, and what to do about it.

use std::sync::Arc;

use super::supplied::SuppliedLists;
use crate::catalog::{Catalogs, IdentifierKind};
use crate::finding::{Finding, Rule};
use crate::formats::{FileContents, is_structure_urn};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::source::Location;
use crate::text::{nearest, quote, quote_all};

/// Why an identifier is unresolved.
#[derive(Clone, Debug)]
pub(super) enum UnresolvedCause {
    /// No supplied list and no catalog entry has the identifier.
    Unmapped,
    /// A `rewriteURI` entry matches, but the result is outside its `rewritePrefix`.
    OutsideRewritePrefix,
    /// The identifier maps to a location that has no file.
    MissingFile(Box<Location>),
    /// The file cannot be read as a list.
    InvalidFile(Arc<Finding>),
    /// The file describes the list, but does not hold its rows.
    NoRows { place: String, why: String },
    /// An SDMX component or wildcard leads to no list. `is_missing` says that a further file could help.
    Structure { reason: String, is_missing: bool },
    /// The file has several lists, and none was picked.
    SeveralLists { file: String, choices: Vec<String> },
}

impl UnresolvedCause {
    /// A better cause if `identifier` names an SDMX structure, where one of its components is meant.
    pub fn for_sdmx_structure(self, identifier: &str) -> Self {
        match self {
            Self::Unmapped | Self::NoRows { .. } | Self::SeveralLists { .. }
                if is_structure_urn(identifier) =>
            {
                let reason = "this kind of SDMX structure has no codes of its own".to_owned();
                Self::Structure { reason, is_missing: false }
            }
            cause => cause,
        }
    }

    pub fn reason(&self) -> String {
        match self {
            Self::Unmapped => "no catalog maps it".to_owned(),
            Self::OutsideRewritePrefix => {
                "its rewriteURI entry would lead out of the rewritePrefix".to_owned()
            }
            Self::MissingFile(location) => {
                format!("it leads to {location}, which {}", location.why_absent())
            }
            Self::InvalidFile(fault) => format!("{}: {}", fault.place.brief(), fault.message),
            Self::Structure { reason, .. } => reason.clone(),
            Self::NoRows { place, why } => format!("{place} {why}"),
            Self::SeveralLists { file, choices } => {
                format!("{file} holds these lists: {}", quote_all(choices))
            }
        }
    }

    pub fn help(
        &self,
        identifier: &str,
        supplied: &SuppliedLists,
        catalogs: &Catalogs,
        hint_style: HintStyle,
    ) -> Option<String> {
        Some(match self {
            Self::Unmapped => help_for_unmapped(identifier, supplied, catalogs, hint_style),
            Self::OutsideRewritePrefix => {
                "an identifier cannot choose a file outside the folder that the catalog offers"
                    .to_owned()
            }
            Self::MissingFile(_) => {
                format!("correct the catalog's entry, or {}", supply_list_hint(hint_style))
            }
            Self::InvalidFile(fault) => fault.help.clone()?,
            Self::Structure { is_missing: true, .. } => format!(
                "supply the SDMX file that has it with {}, or map it in a catalog",
                hint_style.name(HintedSetting::List)
            ),
            Self::Structure { .. } => {
                "name a component that has an Enumeration, by a URN that ends in \
                 Dimension=AGENCY:STRUCTURE(VERSION).ID or Dataflow=AGENCY:FLOW(VERSION).ID"
                    .to_owned()
            }
            Self::NoRows { .. } => {
                format!(
                    "supply the list with its rows, with {}",
                    hint_style.name(HintedSetting::List)
                )
            }
            Self::SeveralLists { .. } => format!(
                "bind the identifier of one, map a sheet as FILE#SHEET, or supply the file and pick one with {}",
                hint_style.name(HintedSetting::ListSelect)
            ),
        })
    }
}

fn supply_list_hint(hint_style: HintStyle) -> String {
    let setting = hint_style.name(HintedSetting::ListAs { identifier: "URI", file: "FILE" });
    format!("supply the list with {setting}")
}

fn help_for_unmapped(
    identifier: &str,
    supplied: &SuppliedLists,
    catalogs: &Catalogs,
    hint_style: HintStyle,
) -> String {
    if let Some(system) = catalogs.resolve(IdentifierKind::System, identifier) {
        return format!(
            "the {} entry at {} matches, but those serve only schema locations; make it a uri entry",
            system.entry.element,
            system.entry.place.brief()
        );
    }
    if let Some(delegate) = catalogs.delegate_for(identifier) {
        return format!(
            "the delegateURI entry at {} has the last word; map it in {}",
            delegate.place.brief(),
            delegate.target
        );
    }
    let supply = supply_list_hint(hint_style);
    let known = supplied.identifiers().into_iter().chain(catalogs.uri_names());
    if let Some(near) = nearest(identifier, known.filter(|known| *known != identifier)) {
        let near = quote(near);
        format!("the nearest identifier that is mapped is {near}; if that list will do, {supply}")
    } else if catalogs.is_empty() {
        format!(
            "there is no catalog: {supply}, or name a catalog with {}",
            hint_style.name(HintedSetting::Catalog)
        )
    } else {
        let external = hint_style.name(HintedSetting::External);
        format!("map it in a catalog, {supply}, or skip it with {external}")
    }
}

/// Rule 6-1: the finding for a file that holds a code list set or a column set, not a list.
pub(crate) fn not_a_list_finding(
    contents: &FileContents,
    location: &Location,
    hint_style: HintStyle,
) -> Finding {
    let (what, help) = match contents {
        FileContents::Set(_) => {
            let setting = hint_style.name(HintedSetting::List);
            let help = format!("give it to {setting}, and bind the lists that it refers to");
            ("a set of references to lists", help)
        }
        _ => ("a set of columns", "bind a list that refers to it".to_owned()),
    };
    let message = format!("this is {what}, not a code list");
    Finding::new(Rule::NotACodeList, location.place(), message).with_help(help)
}
