//! An XML message, read in one forward pass with a stack and no tree.
//!
//! `envelope` finds the roots. Under each root, `walk` hands the reader's events to the driver.
//! The `Cursor` knows the place and the path of the current node.

mod attributes;
mod cursor;
mod element_warnings;
mod envelope;
mod walk;

use super::input::MessageBytes;
use crate::driver::{MessageState, RootRole};
use crate::finding::{Fault, Finding, Rule};
use crate::sink::Gap;
use crate::xml::Reader;
use cursor::Cursor;
use envelope::read_roots;
use walk::Wrapping;

/// Reads one XML document. `role` is that of its root, or of the children of its SOAP Body.
pub(super) fn read(
    body: MessageBytes<'_>,
    file: &str,
    message: &mut MessageState<'_>,
    role: RootRole,
) -> Result<(), Fault> {
    let reader = Reader::new(body.bytes, file, message.sink.limits())
        .starting_at_line(body.first_line)
        .after_expansion(message.entity_bytes)
        .with_default_encoding(body.charset);
    let mut cursor = Cursor::new(reader);
    let wrapping = Wrapping { is_enveloped: false, has_attachments: body.includes.is_some() };
    cursor.includes = body.includes;
    let result = read_roots(&mut cursor, message, role, wrapping);
    message.entity_bytes = cursor.reader.expansion();
    if let Some(warning) = cursor.reader.encoding_warning() {
        message.sink.add(warning);
    }
    if let Some(place) = cursor.reader.external_subset() {
        let text = "the external DTD is never opened, so its attribute defaults are not applied";
        message.sink.pass_over(Gap::construct(Rule::IgnoredDtd.name()), place);
        message.sink.add(Finding::new(Rule::IgnoredDtd, place.clone(), text));
    }
    result
}
