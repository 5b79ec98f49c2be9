//! A NIEM JSON message (Naming and Design Rules 6.0, sections 5.1, 13 and 14.2).
//!
//! A context or an attribute may follow the keys that depend on it, so the text is held in memory.

mod attributes;
mod keys;
mod node;
mod object;
mod roots;
mod scope;
mod survey;
mod values;
mod walk;

use std::io::Read;

use super::input::Body;
use crate::finding::{Fault, Place};
use crate::json::Indexed;
use crate::judge::Judge;
use crate::set::Set;
use crate::source::{Cancellation, Limit, SourceText, decode_text, unreadable};
use roots::Roots;
use scope::Scope;

pub(super) fn read<'a>(
    set: &'a Set,
    body: Body<'_>,
    file: &str,
    cancellation: &Cancellation,
    judge: &mut Judge<'a>,
) -> Result<(), Fault> {
    judge.note_json();
    let limits = &set.registry.limits;
    // The index has offsets of 32 bits, and decoding can make a text three times as long.
    let most = limits.get(Limit::JsonSize).min(u64::from(u32::MAX / 3));
    let mut bytes = Vec::new();
    body.bytes.take(most + 1).read_to_end(&mut bytes).map_err(|error| unreadable(file, &error))?;
    if bytes.len() as u64 > most {
        return Err(limits.exceeded(Limit::JsonSize, "this JSON message", Place::in_file(file)));
    }
    let mut guesses = Vec::new();
    let mut source = SourceText::new(file.to_owned(), decode_text(bytes, file, &mut guesses)?);
    source.first_line = body.first_line;
    guesses.into_iter().for_each(|guess| judge.report_placed(guess));
    let json = Indexed::new(&source, limits, cancellation)?;
    Roots::new(Scope::new(set, &source, &json), judge).read()?;
    // A cancelled walk ends as if the message did.
    cancellation.check().map_err(|error| unreadable(file, &error))
}
