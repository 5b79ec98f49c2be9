//! Comparing the names of lists, to pair an unused supplied list with an empty or unresolved one.

use super::misspelled::UnusedListWarning;
use super::supplied::ExplicitList;
use crate::finding::{Finding, Rule};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::text::{fold_name, quote};

/// Why no value can match the list that an identifier names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum WhyUnusable {
    Empty,
    Unresolved,
}

impl WhyUnusable {
    pub fn adjective(self) -> &'static str {
        match self {
            Self::Empty => "empty",
            Self::Unresolved => "unresolved",
        }
    }
}

/// The names of one list, from its metadata, file and identifiers, without case or punctuation.
#[derive(Debug, Default)]
pub(crate) struct ListNames(Vec<String>);

impl ListNames {
    pub fn add(&mut self, name: &str) {
        let name = fold_name(name);
        if name.contains(char::is_alphabetic) {
            self.0.push(name);
        }
    }

    /// Adds the last segment of an identifier or path that is not a version, without any file
    /// extension.
    pub fn add_last_segment(&mut self, path: &str) {
        let is_version =
            |segment: &str| !segment.trim_start_matches('v').contains(char::is_alphabetic);
        let Some(segment) =
            path.rsplit(['/', '\\', ':', '#', '=']).find(|segment| !is_version(segment))
        else {
            return;
        };
        let is_extension =
            |extension: &str| extension.len() <= 4 && extension.chars().all(char::is_alphabetic);
        self.add(
            segment
                .rsplit_once('.')
                .filter(|(_, extension)| is_extension(extension))
                .map_or(segment, |(stem, _)| stem),
        );
    }

    pub fn intersects(&self, other: &Self) -> bool {
        self.0.iter().any(|name| other.0.contains(name))
    }
}

/// The warning for an unused list that has the same name as the unusable list `identifier`.
pub(super) fn same_name_warning(
    explicit: &ExplicitList,
    identifier: &str,
    why_unusable: WhyUnusable,
    hint_style: HintStyle,
) -> UnusedListWarning {
    let why_unusable = why_unusable.adjective();
    let message = format!(
        "this list is not used, but has the name of {}, which is {why_unusable}",
        quote(identifier)
    );
    let setting = hint_style.name(HintedSetting::ListAs { identifier, file: &explicit.place.file });
    let finding = Finding::new(Rule::UnusedList, explicit.place.clone(), message)
        .with_help(format!("if it is that list, add {setting}"));
    UnusedListWarning { identifiers: explicit.identifiers.clone(), finding }
}
