//! Decodes the content of a part or body, and decides what it is.
//!
//! The first XML or JSON that may be the message is judged, and any other is a payload. Binary
//! attachments and text are no gaps.

use super::decode::Decoded;
use super::headers::{Headers, MediaKind, TransferEncoding};
use super::starts::{first_boundary, is_header_block, is_http_line};
use super::{Capture, EntityKind, Position};
use crate::driver::RootRole;
use crate::finding::{Fault, Rule, UncheckedReason};
use crate::message::gzip;
use crate::message::input::{Body, MOST_AHEAD, Stream};
use crate::message::opening::Opening;
use crate::message::sniff::{self, Syntax};
use crate::sink::{Gap, GapName, GapWarning};
use crate::source::decode_first_bytes;
use crate::text::{printable_name, quote};

impl Headers {
    /// Whether content that starts with `head` is a multipart body that needs no decoding.
    pub(super) fn is_plain_multipart(&self, head: &[u8]) -> bool {
        self.transfer_encoding() == TransferEncoding::Identity && self.is_multipart(head)
    }

    fn is_multipart(&self, head: &[u8]) -> bool {
        let head = head.trim_ascii_start();
        match self.media_kind() {
            MediaKind::Multipart => self.boundary().is_some() || head.starts_with(b"--"),
            _ => first_boundary(head).is_some(),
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
        at: Position<'_>,
    ) -> Result<(), Fault> {
        if headers.is_prose(at.kind) {
            return Ok(());
        }
        let decoded = match headers.transfer_encoding() {
            TransferEncoding::QuotedPrintable => Decoded::quoted_printable(stream),
            // A tool that has decoded the content may have kept the header.
            _ if Syntax::by_first_character(stream.head()?).is_some() => {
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
        at: Position<'_>,
    ) -> Result<(), Fault> {
        if stream.peek(2)?.starts_with(&gzip::MAGIC) {
            return self.compressed(stream, headers, at.deeper(stream)?);
        }
        if Syntax::by_first_character(stream.head()?).is_some() {
            stream.skip_blank_lines()?;
        }
        let (kind, file) = (headers.media_kind(), stream.file());
        let head = stream.head()?;
        let is_blank = decode_first_bytes(head).trim().is_empty();
        let syntax = match kind {
            _ if is_blank => (head.len() == MOST_AHEAD).then_some(Syntax::Xml),
            MediaKind::XmlOrJson => Syntax::by_first_character(head),
            _ if sniff::is_html(head) => None,
            MediaKind::Html => Syntax::by_first_token(head).filter(|_| is_labelled(head)),
            _ => Syntax::by_first_token(head),
        };
        if headers.is_multipart(head) {
            self.multipart(stream, headers, at)?;
            self.sequence(stream, at.deeper(stream)?)
        } else if syntax.is_some() {
            self.document(stream, headers, at)
        } else if is_header_block(head) || is_http_line(head) {
            let at = at.deeper(stream)?;
            self.headed_body(stream, at)?;
            self.sequence(stream, at)
        } else if kind == MediaKind::Multipart {
            self.sequence(stream, at.deeper(stream)?)
        } else if is_blank {
            Ok(())
        } else if let Some(name) = headers.content_encoding().filter(|_| is_unknown_binary(head)) {
            self.pass_over_encoded(&name, stream, at);
            Ok(())
        } else if kind == MediaKind::XmlOrJson || headers.has_message_name() {
            self.document(stream, headers, at)
        } else {
            if at.kind == EntityKind::Main && self.instead_of_message.is_none() {
                self.instead_of_message = sniff::other_file(head, file);
            }
            Ok(())
        }
    }

    fn compressed(
        &mut self,
        stream: &mut Stream<'_>,
        headers: &Headers,
        at: Position<'_>,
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
        at: Position<'_>,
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
        let read = Opening::of(stream, headers, self.message).and_then(|opening| {
            let (bytes, includes) = (Box::new(&mut *stream), self.includes.as_mut());
            let body = Body { bytes, first_line, charset: opening.charset, includes };
            opening.read(body, file, self.cancellation, self.message, role)
        });
        // A fault of the stream itself comes again here, and ends the whole capture.
        stream.skip_to_end()?;
        read.or_else(|fault| self.keep_fault(fault))
    }

    fn pass_over_encoded(&mut self, encoding: &str, stream: &Stream<'_>, at: Position<'_>) {
        let message = &format!(
            "{} is encoded as {}, and cannot be decoded",
            printable_name(at.name),
            quote(encoding)
        );
        let warning =
            Some(GapWarning { message, help: "save the capture with its content decoded" });
        self.message.sink.pass_over(Gap { warning, ..Gap::construct(at.name) }, &stream.place());
    }
}

/// Whether content that is sent as HTML shows itself to be XML or JSON all the same.
fn is_labelled(head: &[u8]) -> bool {
    let text = decode_first_bytes(head);
    !text.trim_start().starts_with('<') || text.contains("<?xml") || text.contains("xmlns")
}

/// Whether content is neither text nor a kind of file that we know, and so is still compressed.
fn is_unknown_binary(head: &[u8]) -> bool {
    let is_control = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    head.iter().any(is_control) && sniff::other_file(head, "").is_none()
}
