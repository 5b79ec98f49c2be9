//! Why an identifier leads to no list.

use std::sync::{Arc, OnceLock};

use super::Registry;
use crate::catalog::Family;
use crate::finding::{Finding, Place, Rule};
use crate::source::Location;
use crate::text::{nearest, quote, quote_all};

#[derive(Clone, Debug)]
pub(super) enum Cause {
    Unmapped,
    LeavesRewrite,
    Absent(Box<Location>),
    Broken(Arc<Finding>),
    NoRows {
        place: String,
        why: String,
    },
    /// The file has several lists, and none was picked.
    Choices {
        file: String,
        choices: Vec<String>,
    },
}

impl Cause {
    pub fn reason(&self) -> String {
        match self {
            Self::Unmapped => "no catalog maps it".to_owned(),
            Self::LeavesRewrite => {
                "its rewriteURI entry would lead out of the rewritePrefix".to_owned()
            }
            Self::Absent(location) => {
                format!("it leads to {location}, which {}", location.why_absent())
            }
            Self::Broken(fault) => format!("{}: {}", fault.place.brief(), fault.message),
            Self::NoRows { place, why } => format!("{place} {why}"),
            Self::Choices { file, choices } => {
                format!("{file} holds these lists: {}", quote_all(choices))
            }
        }
    }
}

#[derive(Debug)]
pub(crate) struct Unresolved {
    cause: Cause,
    /// Searching for a near identifier is slow, so it waits until a finding is listed.
    explanation: OnceLock<Explanation>,
}

#[derive(Debug)]
struct Explanation {
    reason: String,
    help: Option<String>,
}

impl Unresolved {
    pub(super) fn new(cause: Cause) -> Self {
        Self { cause, explanation: OnceLock::new() }
    }

    pub fn reason(&self) -> String {
        self.cause.reason()
    }

    /// The fault in the list's own file, if that is the cause.
    pub fn fault(&self) -> Option<&Arc<Finding>> {
        if let Cause::Broken(fault) = &self.cause { Some(fault) } else { None }
    }

    pub fn is_choice(&self) -> bool {
        matches!(self.cause, Cause::Choices { .. })
    }

    pub fn finding(&self, identifier: &str, registry: &Registry, place: Place) -> Finding {
        let Explanation { reason, help } = self.explanation.get_or_init(|| Explanation {
            reason: self.reason(),
            help: self.help(identifier, registry),
        });
        let message = format!("the code list {} is unresolved: {reason}", quote(identifier));
        Finding::new(Rule::UnresolvedCodeList, place, message).with_help(help.clone())
    }

    fn help(&self, identifier: &str, registry: &Registry) -> Option<String> {
        const SUPPLY: &str = "supply the list with --list URI=FILE";
        let catalogs = &registry.catalogs;
        Some(match &self.cause {
            Cause::Unmapped => {
                let known = registry.supplied_identifiers().into_iter().chain(catalogs.uri_names());
                if let Some(system) = catalogs.resolve(Family::System, identifier) {
                    format!(
                        "the {} entry at {} matches, but those serve only \
                         schema locations; make it a uri entry",
                        system.entry.element,
                        system.entry.place.brief()
                    )
                } else if let Some(delegate) = catalogs.delegate_for(identifier) {
                    format!(
                        "the delegateURI entry at {} has the last word; map it in {}",
                        delegate.place.brief(),
                        delegate.target
                    )
                } else if let Some(near) =
                    nearest(identifier, known.filter(|known| *known != identifier))
                {
                    format!(
                        "the nearest identifier that is mapped is {}; if that list will do, {SUPPLY}",
                        quote(near)
                    )
                } else if catalogs.is_empty() {
                    format!("no catalog was given: name one with --catalog or --iepd, or {SUPPLY}")
                } else {
                    format!("map it in a catalog, {SUPPLY}, or skip it with --external")
                }
            }
            Cause::LeavesRewrite => {
                "an identifier cannot choose a file outside the folder that the catalog offers"
                    .to_owned()
            }
            Cause::Absent(_) => format!("correct the catalog's entry, or {SUPPLY}"),
            Cause::Broken(fault) => fault.help.clone()?,
            Cause::NoRows { .. } => "supply the list with its rows, with --list".to_owned(),
            Cause::Choices { .. } => "bind one of those identifiers".to_owned(),
        })
    }
}
