//! A NIEM JSON message (Naming and Design Rules 6.0, sections 5.1, 13 and 14.2).
//!
//! A context or an attribute may follow the keys that depend on it, so the text is held in memory.
//! `roots` finds the root elements. Under each, a `JsonWalk` turns keys into elements, attributes and
//! values for the driver, and a `KeyReader` tells it what each key means to the schema.
//! `join` brings together the objects that have one `@id`. What is not applied is an `UnappliedConstruct`.

mod attributes;
mod constructs;
mod id_index;
mod join;
mod key_reader;
mod key_role;
mod keys;
mod members;
mod node;
mod object;
mod roots;
mod scope;
mod scoping;
mod supplied_child;
mod terms;
mod types;
mod walk;

use std::io::Read;

use super::input::MessageBytes;
use crate::driver::{MessageState, RootRole};
use crate::finding::{Fault, Place};
use crate::json::IndexedJson;
use crate::source::{Cancellation, Limit, SourceText, decode_text, unreadable};
use roots::RootFinder;
use scope::ContextScope;

/// `role` is [`RootRole::Payload`] for a part that is judged inside another message.
pub(super) fn read(
    body: MessageBytes<'_>,
    file: &str,
    cancellation: &Cancellation,
    message: &mut MessageState<'_>,
    role: RootRole,
) -> Result<(), Fault> {
    message.sink.document.is_json |= role == RootRole::Message;
    let limits = message.sink.limits();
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
    guesses.into_iter().for_each(|guess| message.sink.add(guess));
    let json = IndexedJson::new(&source, limits, cancellation)?;
    RootFinder::new(ContextScope::new(message.set, &source, &json), message, role).read()?;
    // A cancelled walk ends as if the message did.
    cancellation.check().map_err(|error| unreadable(file, &error))
}
