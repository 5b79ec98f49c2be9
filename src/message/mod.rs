//! Reads a message, and hands its elements to the `driver`.
//!
//! The content decides how a file is read, never its name. `gzip` and `mime` remove its wrappings,
//! and `format` then chooses between `xml` and `json`.

mod format;
mod gzip;
mod input;
mod json;
mod mime;
mod options;
mod sniff;
mod xml;
mod xop;

use std::io::Read;
use std::rc::Rc;

use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;

pub use options::MessageOptions;

use crate::driver::{MessageState, MessageSyntax, RootRole};
use crate::finding::{Fault, Rule};
use crate::report::Report;
use crate::set::ValidationSet;
use crate::source::decode_first_bytes;
use format::MessageFormat;
use gzip::Expansion;
use input::{MessageBytes, PIECE_BYTES, Stream};
use mime::{Capture, Headers};

/// The error is a failure to read the message or its schema; a fault in the message is a finding.
pub(crate) fn validate(
    set: &ValidationSet,
    input: Box<dyn Read + '_>,
    file: &str,
    options: &MessageOptions,
) -> Result<Report, Fault> {
    let mut message = MessageState::new(set, options.tighten(&set.policy));
    message.sink.compare_with_baseline(file);
    if let Some(most) = options.max_findings {
        message.sink.list_at_most(most.get());
    }
    if options.show_bindings {
        message.sink.document.kept_bindings = Some(Vec::new());
    }
    let bytes = Rc::clone(&message.sink.paths.message_bytes);
    let expansion = &Expansion::new(bytes, &set.registry.limits, &options.cancellation);
    let stream = Stream::new(expansion.count(input), file, 1);
    match read_file(stream, expansion, options, &mut message) {
        Err(fault) if fault.rule == Rule::UnreadableFile => Err(fault),
        Err(fault) => message.finish(file, Some(*fault)),
        Ok(()) => message.finish(file, None),
    }
}

fn read_file(
    mut stream: Stream<'_>,
    expansion: &Expansion<'_>,
    options: &MessageOptions,
    message: &mut MessageState<'_>,
) -> Result<(), Fault> {
    if !stream.peek(2)?.starts_with(&gzip::MAGIC) {
        return read_expanded(stream, expansion, options, message);
    }
    let file = stream.file();
    read_expanded(
        Stream::new(expansion.expand(&mut stream), file, 1),
        expansion,
        options,
        message,
    )?;
    match stream.peek(1)? {
        [] => Ok(()),
        _ => Err(gzip::damaged(file, "other data follows it").into()),
    }
}

fn read_expanded(
    mut stream: Stream<'_>,
    expansion: &Expansion<'_>,
    options: &MessageOptions,
    message: &mut MessageState<'_>,
) -> Result<(), Fault> {
    let (file, sent) = (stream.file(), Headers::of_type(&options.content_type));
    let first_bytes = stream.first_bytes()?;
    let may_be_capture = MessageSyntax::by_first_character(first_bytes).is_none()
        && sniff::other_file(first_bytes, file).is_none();
    if Capture::is_stated(&sent)
        || (may_be_capture && mime::is_capture(stream.peek_up_to(PIECE_BYTES)?))
    {
        return Capture::new(message, file, expansion, &options.cancellation)
            .read(&mut stream, &sent);
    }
    if may_be_capture && let Some(encoding) = utf_16_capture(stream.peek_up_to(PIECE_BYTES)?) {
        let text = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(stream);
        return Capture::new(message, file, expansion, &options.cancellation)
            .read(&mut Stream::new(text, file, 1), &sent);
    }
    let format = MessageFormat::of(&mut stream, &sent, message)?;
    let body = MessageBytes {
        bytes: stream.into_rest(),
        first_line: 1,
        charset: format.charset,
        includes: None,
    };
    format.read(body, file, &options.cancellation, message, RootRole::Message)
}

/// The encoding of a capture that was saved whole as UTF-16, as by `>` in Windows PowerShell.
fn utf_16_capture(first_bytes: &[u8]) -> Option<&'static Encoding> {
    let (encoding, _) =
        Encoding::for_bom(first_bytes).filter(|&(encoding, _)| encoding != UTF_8)?;
    mime::is_capture(decode_first_bytes(first_bytes).as_bytes()).then_some(encoding)
}
