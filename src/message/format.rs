//! What the start of a message and its headers say about how to read it.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use xmlparser::{Token, Tokenizer};

use super::input::{MessageBytes, PIECE_BYTES, Stream};
use super::mime::{Headers, encoding_named};
use super::sniff;
use super::{json, xml};
use crate::driver::{MessageState, MessageSyntax, RootRole};
use crate::finding::{Fault, Finding, Rule};
use crate::source::{Cancellation, decode_first_bytes};
use crate::text::printable_name;

/// The syntax of a message, and the encoding that its headers state.
#[derive(Clone, Copy)]
pub(super) struct MessageFormat {
    syntax: MessageSyntax,
    pub charset: Option<&'static Encoding>,
}

impl MessageFormat {
    /// The error names content that is plainly no message.
    pub fn of(
        stream: &mut Stream<'_>,
        headers: &Headers,
        message: &mut MessageState<'_>,
    ) -> Result<Self, Fault> {
        let (file, line) = (stream.file(), stream.line());
        if let Some(finding) = sniff::other_file(stream.first_bytes()?, file) {
            return Err(finding.into());
        }
        let syntax = MessageSyntax::by_first_character(stream.first_bytes()?);
        if syntax != Some(MessageSyntax::Xml) {
            let first_bytes = stream.peek_up_to(PIECE_BYTES)?;
            if let Some(finding) = sniff::text_before_message(first_bytes, file, line) {
                return Err(finding.into());
            }
        }
        let label = headers.charset_label();
        if let Some(label) = &label
            && let Some(text) = charset_conflict(label, stream.first_bytes()?)
        {
            let finding = Finding::new(Rule::GuessedEncoding, stream.place(), text);
            message.sink.add(finding.advise("make both name the real encoding"));
        }
        let charset = label.as_deref().and_then(encoding_named);
        Ok(Self { syntax: syntax.unwrap_or(MessageSyntax::Xml), charset })
    }

    pub fn read(
        self,
        body: MessageBytes<'_>,
        file: &str,
        cancellation: &Cancellation,
        message: &mut MessageState<'_>,
        role: RootRole,
    ) -> Result<(), Fault> {
        match self.syntax {
            MessageSyntax::Json => json::read(body, file, cancellation, message, role),
            MessageSyntax::Xml => xml::read(body, file, message, role),
        }
    }
}

/// A receiver that follows RFC 7303, section 3.2, goes by the `charset`, and so reads other text.
fn charset_conflict(label: &str, first_bytes: &[u8]) -> Option<String> {
    let text = decode_first_bytes(first_bytes);
    let Token::Declaration { encoding, .. } = Tokenizer::from(&*text).next()?.ok()? else {
        return None;
    };
    let declared = encoding?.as_str();
    let family = |label| encoding_named(label).map(|e| if e == UTF_16BE { UTF_16LE } else { e });
    let differs = match (family(label), family(declared)) {
        (Some(stated), Some(own)) => stated != own,
        // ASCII is a part of the usual encodings, so it conflicts only if the text goes beyond it.
        _ => !label.eq_ignore_ascii_case(declared) && !first_bytes.is_ascii(),
    };
    differs.then(|| {
        format!(
            "the Content-Type has the charset {}, but the XML declares {}; the charset was ignored",
            printable_name(label),
            printable_name(declared)
        )
    })
}
