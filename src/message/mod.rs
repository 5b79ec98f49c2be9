//! Reads a message, and hands its elements to the `driver`.
//!
//! `input` first removes gzip and MIME. The content then decides between `xml` and `json`.

mod gzip;
mod input;
mod json;
mod mime;
mod options;
mod xml;

use std::io::Read;

pub use options::MessageOptions;

use crate::driver::{MessageState, RootRole};
use crate::finding::{Fault, Rule};
use crate::report::Report;
use crate::set::ValidationSet;

/// The error is a failure to read the message or its schema; a fault in the message is a finding.
pub(crate) fn validate(
    set: &ValidationSet,
    input: Box<dyn Read + '_>,
    file: &str,
    options: &MessageOptions,
) -> Result<Report, Fault> {
    let mut message = MessageState::new(set, options.tighten(&set.policy));
    if options.show_bindings {
        message.sink.document.kept_bindings = Some(Vec::new());
    }
    let body = input::unwrap(input, options, file, &set.registry.limits);
    let read = body.and_then(|mut body| {
        if body.is_json(file)? {
            json::read(body, file, &options.cancellation, &mut message, RootRole::Message)
        } else {
            xml::read(body, file, &mut message, crate::driver::RootRole::Message)
        }
    });
    match read {
        Err(fault) if fault.rule == Rule::UnreadableFile => Err(fault),
        Err(fault) => message.finish(file, Some(*fault)),
        Ok(()) => message.finish(file, None),
    }
}
