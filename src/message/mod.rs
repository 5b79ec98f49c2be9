//! One walk over a message, which drives the judge and the structure. Each syntax has a folder.

mod gzip;
mod input;
mod json;
mod mime;
mod options;
mod xml;

use std::io::Read;

pub use options::MessageOptions;

use crate::finding::{Fault, Rule};
use crate::judge::{Judge, Judged};
use crate::set::Set;

/// The error is a failure to read the message or its schema; a fault in the message is a finding.
pub(crate) fn validate(
    set: &Set,
    input: Box<dyn Read + '_>,
    file: &str,
    options: &MessageOptions,
) -> Result<Judged, Fault> {
    let mut judge = Judge::new(set);
    if options.show_bindings {
        judge.show_bindings();
    }
    let body = input::unwrap(input, options, file, &set.registry.limits);
    let read = body.and_then(|mut body| {
        if body.is_json(file)? {
            json::read(set, body, file, &options.cancellation, &mut judge)
        } else {
            xml::read(set, body, file, &mut judge)
        }
    });
    match read {
        Err(fault) if fault.rule == Rule::UnreadableFile => Err(fault),
        Err(fault) => judge.finish(file, Some(*fault)),
        Ok(()) => judge.finish(file, None),
    }
}
