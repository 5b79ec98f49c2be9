//! Decodes the content of a part or body, and decides what it is.
//!
//! The first XML or JSON that may be the message is judged, and any other is a payload. Binary
//! attachments and text are no gaps.

use std::borrow::Cow;

use percent_encoding::percent_decode;

use super::decode::Decoded;
use super::headers::{Headers, MediaKind, TransferEncoding, header_name};
use super::starts::{first_boundary, is_header_block, is_http_line};
use super::{Capture, EntityContext, EntityKind};
use crate::driver::{MessageSyntax, RootRole};
use crate::finding::{Fault, Rule, UncheckedReason};
use crate::message::format::MessageFormat;
use crate::message::gzip;
use crate::message::input::{MOST_AHEAD, MessageBytes, PIECE_BYTES, Stream};
use crate::message::sniff;
use crate::sink::{Gap, GapName, GapWarning};
use crate::source::decode_first_bytes;
use crate::text::{printable_name, quote};

impl Headers {
    /// Whether content that starts with `first_bytes` is a multipart body that needs no decoding.
    pub(super) fn is_plain_multipart(&self, first_bytes: &[u8]) -> bool {
        self.transfer_encoding() == TransferEncoding::Identity && self.is_multipart(first_bytes)
    }

    fn is_multipart(&self, first_bytes: &[u8]) -> bool {
        let first_bytes = first_bytes.trim_ascii_start();
        match self.media_kind() {
            MediaKind::Multipart => self.boundary().is_some() || first_bytes.starts_with(b"--"),
            _ => first_boundary(first_bytes).is_some(),
        }
    }

    /// Whether the content is for people, whatever it starts with.
    fn is_prose(&self, kind: EntityKind) -> bool {
        match (self.media_kind(), kind) {
            _ if self.has_message_name() => false,
            (MediaKind::Html, kind) => kind != EntityKind::Main,
            (MediaKind::PlainText, kind) => kind == EntityKind::Mail,
            _ => false,
        }
    }
}

impl Capture<'_, '_> {
    /// Reads as much of the content as matters. The caller skips the rest, without decoding it.
    pub(super) fn entity(
        &mut self,
        stream: &mut Stream<'_>,
        headers: &Headers,
        at: EntityContext<'_>,
    ) -> Result<(), Fault> {
        if headers.is_prose(at.kind) {
            return Ok(());
        }
        let decoded = match headers.transfer_encoding() {
            TransferEncoding::QuotedPrintable => Decoded::quoted_printable(stream),
            // A tool that has decoded the content may have kept the header.
            _ if MessageSyntax::by_first_character(stream.first_bytes()?).is_some() => {
                return self.decoded(stream, headers, at);
            }
            TransferEncoding::Identity => return self.decoded(stream, headers, at),
            TransferEncoding::Base64 => Decoded::base64(stream),
            TransferEncoding::Unknown(name) => {
                self.pass_over_encoded(&name, stream, at);
                return Ok(());
            }
        };
        self.decoded(&mut Stream::new(decoded, &self.label(at), 1), headers, at)
    }

    fn decoded(
        &mut self,
        stream: &mut Stream<'_>,
        headers: &Headers,
        at: EntityContext<'_>,
    ) -> Result<(), Fault> {
        if stream.peek(2)?.starts_with(&gzip::MAGIC) {
            return self.compressed(stream, headers, at.deeper(stream)?);
        }
        if MessageSyntax::by_first_character(stream.first_bytes()?).is_some() {
            stream.skip_blank_lines()?;
        }
        let (kind, file) = (headers.media_kind(), stream.file());
        let has_headers = has_headers(stream.peek_up_to(PIECE_BYTES)?, kind);
        let first_bytes = stream.first_bytes()?;
        let is_blank = decode_first_bytes(first_bytes).trim().is_empty();
        let syntax = match kind {
            _ if is_blank => (first_bytes.len() == MOST_AHEAD).then_some(MessageSyntax::Xml),
            MediaKind::XmlOrJson => MessageSyntax::by_first_character(first_bytes),
            _ if sniff::is_html(first_bytes) => None,
            MediaKind::Html => {
                MessageSyntax::by_first_token(first_bytes).filter(|_| is_labelled(first_bytes))
            }
            _ => MessageSyntax::by_first_token(first_bytes),
        };
        if headers.is_multipart(first_bytes) {
            self.multipart(stream, headers, at)?;
            self.sequence(stream, at.deeper(stream)?)
        } else if syntax.is_some() {
            self.document(stream, headers, at)
        } else if has_headers {
            let at = at.deeper(stream)?;
            self.headed_body(stream, at)?;
            self.sequence(stream, at)
        } else if kind == MediaKind::Multipart {
            self.sequence(stream, at.deeper(stream)?)
        } else if is_blank {
            Ok(())
        } else if let Some(name) =
            headers.content_encoding().filter(|_| is_unknown_binary(first_bytes))
        {
            self.pass_over_encoded(&name, stream, at);
            Ok(())
        } else if kind == MediaKind::XmlOrJson || headers.has_message_name() {
            self.document(stream, headers, at)
        } else if at.kind != EntityKind::Main {
            Ok(())
        } else if let Some(finding) = sniff::other_file(first_bytes, file) {
            self.instead_of_message.get_or_insert(finding);
            Ok(())
        } else if kind == MediaKind::Html
            || sniff::is_html(first_bytes)
            || is_unknown_binary(first_bytes)
        {
            Ok(())
        } else {
            self.search_text(stream, kind, at.name)
        }
    }

    /// Records text that has a message somewhere inside it, such as a form's field or an event.
    pub(super) fn search_text(
        &mut self,
        stream: &mut Stream<'_>,
        kind: MediaKind,
        name: &str,
    ) -> Result<(), Fault> {
        loop {
            let line = stream.peek_line()?;
            let length @ 1.. = line.len() else { return Ok(()) };
            let text: Cow<'_, [u8]> = match kind {
                MediaKind::UrlEncoded => percent_decode(line).map(plus_as_space).collect(),
                _ => line.into(),
            };
            if text.split(|&byte| byte == b'\n').any(|line| sniff::message_in_line(line).is_some())
            {
                break;
            }
            stream.skip(length);
        }
        let message = &format!(
            "{} is text with XML or JSON inside it, which is not checked",
            printable_name(name)
        );
        let help = "save that message as a file of its own";
        self.pass_over(name, GapWarning { message, help }, &stream.place());
        Ok(())
    }

    fn compressed(
        &mut self,
        stream: &mut Stream<'_>,
        headers: &Headers,
        at: EntityContext<'_>,
    ) -> Result<(), Fault> {
        let label = self.label(at);
        let mut expanded = Stream::new(self.expansion.expand(stream), &label, 1);
        let is_attachment = at.kind != EntityKind::Main
            && headers.media_kind() == MediaKind::Other
            && headers.content_encoding().is_none();
        match expanded.peek(1) {
            // A binary attachment can start like gzip by chance.
            Err(fault) if is_attachment && fault.rule == Rule::NotWellFormed => return Ok(()),
            Err(fault) => return Err(fault),
            Ok(_) => self.decoded(&mut expanded, &headers.expanded(), at)?,
        }
        if is_attachment {
            return Ok(());
        }
        expanded.skip_to_end()?;
        drop(expanded);
        self.sequence(stream, at)
    }

    /// Judges or records content that is, or claims to be, XML or JSON.
    fn document(
        &mut self,
        stream: &mut Stream<'_>,
        headers: &Headers,
        at: EntityContext<'_>,
    ) -> Result<(), Fault> {
        let is_message = at.may_be_message
            && !self.has_message
            && headers.media_kind() != MediaKind::XmlDocument;
        self.has_message |= is_message;
        if !is_message && !self.message.set.judges_payloads {
            let gap = Gap::new(UncheckedReason::Payload, GapName::text(at.name));
            self.message.sink.pass_over(gap, &stream.place());
            return Ok(());
        }
        let role = if is_message { RootRole::Message } else { RootRole::Payload };
        let (file, first_line) = (stream.file(), stream.line());
        let read = MessageFormat::of(stream, headers, self.message).and_then(|format| {
            let (bytes, includes) = (Box::new(&mut *stream), self.includes.as_mut());
            let body = MessageBytes { bytes, first_line, charset: format.charset, includes };
            format.read(body, file, self.cancellation, self.message, role)
        });
        // A fault of the stream itself comes again here, and ends the whole capture.
        stream.skip_to_end()?;
        read.or_else(|fault| self.keep_fault(fault))
    }

    fn pass_over_encoded(&mut self, encoding: &str, stream: &Stream<'_>, at: EntityContext<'_>) {
        let message = &format!(
            "{} is encoded as {}, and cannot be decoded",
            printable_name(at.name),
            quote(encoding)
        );
        let help = "save the capture with its content decoded";
        self.pass_over(at.name, GapWarning { message, help }, &stream.place());
    }
}

/// Whether content is a mail, a request or a response. The first header of a mail can be long.
fn has_headers(first_bytes: &[u8], kind: MediaKind) -> bool {
    is_header_block(first_bytes)
        || is_http_line(first_bytes)
        || (kind == MediaKind::Message && header_name(first_bytes).is_some())
}

fn plus_as_space(byte: u8) -> u8 {
    if byte == b'+' { b' ' } else { byte }
}

/// Whether content that is sent as HTML shows itself to be XML or JSON all the same.
fn is_labelled(first_bytes: &[u8]) -> bool {
    let text = decode_first_bytes(first_bytes);
    !text.trim_start().starts_with('<') || text.contains("<?xml") || text.contains("xmlns")
}

/// Whether content is neither text nor a kind of file that we know, and so is still compressed.
fn is_unknown_binary(first_bytes: &[u8]) -> bool {
    let is_control = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    first_bytes.iter().any(is_control) && sniff::other_file(first_bytes, "").is_none()
}
