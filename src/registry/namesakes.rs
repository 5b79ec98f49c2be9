//! Supplied lists that nothing uses, and that are named like a list which is empty or unresolved.

use super::offers::Request;
use super::unused::NearMiss;
use crate::finding::{Finding, Rule};
use crate::text::{letters, quote};
use crate::voice::{Setting, Voice};

/// Why a list cannot serve.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lack {
    Empty,
    Unresolved,
}

impl Lack {
    pub fn word(self) -> &'static str {
        match self {
            Self::Empty => "empty",
            Self::Unresolved => "unresolved",
        }
    }
}

/// What a list is called, without letter case and punctuation.
#[derive(Debug, Default)]
pub(crate) struct Names(Vec<String>);

impl Names {
    pub fn add(&mut self, name: &str) {
        let name = letters(name);
        if name.contains(char::is_alphabetic) {
            self.0.push(name);
        }
    }

    /// Adds the last step of an identifier or a path that is no version, without a file's ending.
    pub fn add_last_step(&mut self, path: &str) {
        let is_version = |step: &str| !step.trim_start_matches('v').contains(char::is_alphabetic);
        let Some(step) = path.rsplit(['/', '\\', ':', '#', '=']).find(|step| !is_version(step))
        else {
            return;
        };
        let is_ending = |ending: &str| ending.len() <= 4 && ending.chars().all(char::is_alphabetic);
        self.add(
            step.rsplit_once('.')
                .filter(|(_, ending)| is_ending(ending))
                .map_or(step, |(stem, _)| stem),
        );
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().any(|name| other.0.contains(name))
    }
}

pub(super) fn namesake(request: &Request, identifier: &str, lack: Lack, voice: Voice) -> NearMiss {
    let lack = lack.word();
    let message = format!(
        "this list is not used, but has the name of {}, which is {lack}",
        quote(identifier)
    );
    let setting = voice.name(Setting::ListAs { identifier, file: &request.place.file });
    let finding = Finding::new(Rule::UnusedList, request.place.clone(), message)
        .with_help(format!("if it is that list, add {setting}"));
    NearMiss { identifiers: request.identifiers.clone(), finding }
}
