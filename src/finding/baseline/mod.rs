//! An earlier JSON report, whose findings are counted as known and fail nothing.
//!
//! A [`Baseline`] has one [`KnownFindings`] for the set and one for each message. All threads share
//! it, so each comparison keeps its own record of [`Matches`].

mod file_names;
mod known;
mod read;
mod subjects;

use hashbrown::{HashMap, HashSet};

use super::{Finding, UncheckedReason};
pub(crate) use file_names::FileNames;
pub(crate) use known::{KnownFindings, KnownGroup, Matches};

/// The findings of an earlier report.
#[derive(Debug)]
pub(crate) struct Baseline {
    names: FileNames,
    set: KnownFindings,
    /// By [`FileNames::of_message`].
    messages: HashMap<String, KnownFindings>,
    /// The names of the unchecked content, by reason; `None` if the report predates that record.
    gaps: Option<HashMap<String, HashSet<String>>>,
    /// Whether `check` wrote the report. For an older report with samples, that cannot be told.
    pub is_of_check: bool,
    /// Notes that say which of its run's findings the report lacks.
    pub notes: Vec<Finding>,
}

impl Baseline {
    pub fn of_set(&self) -> &KnownFindings {
        &self.set
    }

    pub fn of_message(&self, file: &str) -> Option<&KnownFindings> {
        self.messages.get(&self.names.of_message(file))
    }

    /// Removes the known findings from those about the set.
    pub fn new_in_set(&self, findings: Vec<Finding>, matches: &mut Matches) -> Vec<Finding> {
        self.set.remove_known(findings, |file| self.names.of_set_file(file), matches)
    }

    /// Whether `files` include every message of the earlier run.
    pub fn is_covered_by<'f>(&self, files: impl Iterator<Item = &'f str>) -> bool {
        let files: HashSet<_> = files.map(|file| self.names.of_message(file)).collect();
        self.messages.keys().all(|file| files.contains(file))
    }

    /// Whether the earlier run left this content unchecked too, or has no record of that.
    pub fn may_have_gap(&self, reason: UncheckedReason, name: &str) -> bool {
        let has_name = |names: &HashSet<String>| names.contains(name);
        self.gaps.as_ref().is_none_or(|gaps| gaps.get(reason.name()).is_some_and(has_name))
    }
}
