//! A capture of MIME (RFC 2045, 2046 and 2387), HTTP or mail, read in one pass as it streams by.
//!
//! [`Capture`] descends through requests, responses and multipart bodies, and each level wraps the
//! stream of the level above in a reader from `framing`, `http_body` or `decode`. `content` decides
//! what each innermost part is: the message, a payload or an attachment.

mod content;
mod decode;
mod framing;
mod headers;
mod http_body;
mod starts;

pub(super) use headers::{Headers, encoding_named};
pub(super) use starts::is_capture;

use super::gzip::{self, Expansion};
use super::input::{MOST_AHEAD, PIECE_BYTES, Stream};
use super::sniff;
use super::xop::Includes;
use crate::driver::{MessageState, MessageSyntax};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::sink::{Gap, GapWarning};
use crate::source::Cancellation;
use crate::text::{printable_name, quote};
use framing::{Boundary, Chunks, Part, PartEnd, chunk_size};
use headers::MediaKind;
use http_body::HttpBody;
use starts::{LOOK_BYTES, first_boundary, is_further_capture, is_header_block, is_http_line};

/// The most levels of parts, attached mails and encodings inside one another.
const MOST_LEVELS: usize = 32;
/// Reading ends after so many faults, since each of them is listed.
const MOST_FAULTS: usize = 100;

/// Reads a capture: a saved HTTP exchange, mail or multipart body.
pub(super) struct Capture<'c, 'a> {
    message: &'c mut MessageState<'a>,
    file: &'c str,
    expansion: &'c Expansion<'c>,
    cancellation: &'c Cancellation,
    has_message: bool,
    /// Of the outermost multipart body that is open.
    includes: Option<Includes>,
    /// The faults that have ended the reading of one part.
    faults: Vec<Fault>,
    /// Why the message may be missing: the first thing that stood in its place.
    instead_of_message: Option<Finding>,
    parts: usize,
    bodies: usize,
}

/// Where an entity, which is headers and their content, stands in the capture.
#[derive(Clone, Copy)]
struct EntityContext<'p> {
    /// What it is recorded as.
    name: &'p str,
    kind: EntityKind,
    /// False where a `start` parameter names another part, or in text around the parts.
    may_be_message: bool,
    level: usize,
}

/// Decides whether plain text is looked into.
#[derive(Clone, Copy, PartialEq, Eq)]
enum EntityKind {
    /// The whole body of a request or response, or the part that `start` names.
    Main,
    /// A field of a form, or a part of `multipart/related`.
    Data,
    /// Any other part, which may be the text of a mail.
    Mail,
}

impl EntityContext<'_> {
    fn deeper(self, stream: &Stream<'_>) -> Result<Self, Fault> {
        if self.level < MOST_LEVELS {
            return Ok(Self { level: self.level + 1, ..self });
        }
        let message =
            format!("this capture has more than {MOST_LEVELS} levels of parts and encodings");
        let finding = Finding::new(Rule::LimitExceeded, stream.place(), message);
        Err(finding.advise("save the inner message as a file of its own").into())
    }
}

impl<'c, 'a> Capture<'c, 'a> {
    pub fn new(
        message: &'c mut MessageState<'a>,
        file: &'c str,
        expansion: &'c Expansion<'c>,
        cancellation: &'c Cancellation,
    ) -> Self {
        let (includes, faults, instead_of_message) = Default::default();
        let (has_message, parts, bodies) = (false, 0, 0);
        Self {
            message,
            file,
            expansion,
            cancellation,
            has_message,
            includes,
            faults,
            instead_of_message,
            parts,
            bodies,
        }
    }

    /// Whether the `Content-Type` that a file was sent with makes it a multipart body.
    pub fn is_stated(sent: &Headers) -> bool {
        sent.media_kind() == MediaKind::Multipart && sent.boundary().is_some()
    }

    /// `sent` serves if the stream is a body alone. The error is the last of the faults.
    pub fn read(mut self, stream: &mut Stream<'_>, sent: &Headers) -> Result<(), Fault> {
        if let Err(fault) = self.read_all(stream, sent) {
            self.faults.push(fault);
        } else if !self.has_message && self.faults.is_empty() {
            let message = "this was read as a MIME capture, but no part of it is XML or JSON";
            let help = "check that it is whole, and that its boundary is as its header says";
            let none = Finding::new(Rule::NotWellFormed, Place::in_file(self.file), message);
            self.faults.push(self.instead_of_message.unwrap_or(none.advise(help)).into());
        }
        let last = self.faults.pop();
        self.faults.into_iter().for_each(|fault| self.message.sink.add(*fault));
        last.map_or(Ok(()), Err)
    }

    fn read_all(&mut self, stream: &mut Stream<'_>, sent: &Headers) -> Result<(), Fault> {
        let at =
            EntityContext { name: "body", kind: EntityKind::Main, may_be_message: true, level: 0 };
        if stream.peek(3)?.starts_with(b"\xef\xbb\xbf") {
            stream.skip(3);
        }
        stream.skip_blank_lines()?;
        let first_bytes = stream.peek_up_to(PIECE_BYTES)?;
        if Self::is_stated(sent) || first_bytes.starts_with(b"--") {
            self.multipart(stream, sent, at)?;
        } else if is_header_block(first_bytes) {
            self.headed_body(stream, at)?;
        }
        self.sequence(stream, at)
    }

    /// Reads each capture that is left in the stream. Of the text between them, only XML and JSON
    /// count, as in the lines of a log.
    fn sequence(&mut self, stream: &mut Stream<'_>, at: EntityContext<'_>) -> Result<(), Fault> {
        loop {
            self.message.sink.check_limits()?;
            let has_mark = stream.peek(3)?.starts_with(b"\xef\xbb\xbf");
            stream.skip(if has_mark { 3 } else { 0 });
            stream.skip_blank_lines()?;
            let first_bytes = stream.peek_up_to(LOOK_BYTES)?;
            let first = first_bytes.trim_ascii_start().first();
            // Each line gets here, so only a few bytes are decoded.
            let token = &first_bytes[..first_bytes.len().min(64)];
            let may_be_markup = first.is_some_and(|byte| b"<{[\xff\xfe\0".contains(byte));
            if first_bytes.is_empty() {
                return Ok(());
            } else if first_boundary(first_bytes).is_some() {
                self.multipart(stream, &Headers::default(), at)?;
            } else if is_further_capture(first_bytes) {
                self.headed_body(stream, at)?;
            } else if may_be_markup && MessageSyntax::by_first_token(token).is_some() {
                let name = format!("text at line {}", stream.line());
                let at = EntityContext { name: &name, may_be_message: false, ..at };
                self.unframed_body(stream, &Headers::default(), at)?;
            } else if let Some(start @ 1..) = sniff::message_in_line(stream.peek_line()?) {
                stream.skip(start);
            } else {
                stream.skip_line()?;
            }
        }
    }

    /// Reads one request, response or mail, from its first line to the end of its body.
    fn headed_body(&mut self, stream: &mut Stream<'_>, at: EntityContext<'_>) -> Result<(), Fault> {
        let line = stream.peek_line()?;
        let noun = match is_http_line(line) {
            true if line.starts_with(b"HTTP/") => "response",
            true => "request",
            false => "body",
        };
        let is_attached_mail = noun == "body" && at.level > 0;
        let headers = Headers::read(stream)?;
        if headers.are_cut_off() {
            self.pass_over_cut("the end of its last headers", &stream.place());
            return Ok(());
        }
        self.bodies += 1;
        let name = format!("{noun} {}", self.bodies);
        let kind = if is_attached_mail { EntityKind::Mail } else { EntityKind::Main };
        let at = EntityContext { name: &name, kind, ..at };
        if headers.is_chunked() || headers.content_encoding().is_some() {
            stream.skip_blank_lines()?;
        }
        // A tool that has decoded the body may have kept the header.
        if headers.is_chunked() && chunk_size(stream.peek_line()?).is_some() {
            return self.chunked_body(stream, &headers, at);
        }
        let first_bytes = stream.first_bytes()?;
        let is_compressed = first_bytes.starts_with(&gzip::MAGIC);
        if headers.is_plain_multipart(first_bytes) && !is_compressed && !is_http_line(first_bytes) {
            return self.multipart(stream, &headers, at);
        }
        self.unframed_body(stream, &headers, at)
    }

    fn unframed_body(
        &mut self,
        stream: &mut Stream<'_>,
        headers: &Headers,
        at: EntityContext<'_>,
    ) -> Result<(), Fault> {
        let (file, line) = (stream.file(), stream.line());
        let mut body = HttpBody::new(stream, headers)?;
        let mut content = Stream::new(&mut body, file, line);
        self.entity(&mut content, headers, at)?;
        content.skip_to_end()?;
        drop(content);
        if body.is_cut_off()? {
            self.pass_over_cut("the end of a body that its Content-Length states", &stream.place());
        }
        Ok(())
    }

    fn chunked_body(
        &mut self,
        stream: &mut Stream<'_>,
        headers: &Headers,
        at: EntityContext<'_>,
    ) -> Result<(), Fault> {
        let (label, mut chunks) = (self.label(at), Chunks::new(stream));
        let mut body = Stream::new(&mut chunks, &label, 1);
        self.entity(&mut body, headers, at)?;
        body.skip_to_end()?;
        drop(body);
        if !chunks.has_last_chunk {
            self.pass_over_cut("its last chunk", &stream.place());
        }
        Ok(())
    }

    /// Reads up to the closing delimiter. The stream starts with one if `headers` name no boundary.
    fn multipart(
        &mut self,
        stream: &mut Stream<'_>,
        headers: &Headers,
        at: EntityContext<'_>,
    ) -> Result<(), Fault> {
        let at = at.deeper(stream)?;
        stream.skip_blank_lines()?;
        let line = stream.peek_line()?.trim_ascii_end();
        let written = line.strip_prefix(b"--").unwrap_or(line).to_vec();
        let boundary = headers.boundary().map_or(written, String::into_bytes);
        let is_outermost = self.includes.is_none();
        self.includes.get_or_insert_default();
        self.parts(stream, &boundary, headers, at)?;
        if let Some(includes) = self.includes.take_if(|_| is_outermost) {
            for missing in includes.finish() {
                self.keep_fault(missing.into())?;
            }
        }
        Ok(())
    }

    fn parts(
        &mut self,
        stream: &mut Stream<'_>,
        written: &[u8],
        headers: &Headers,
        at: EntityContext<'_>,
    ) -> Result<(), Fault> {
        let (boundary, place) = (Boundary::new(written), stream.place());
        let shown = quote(&String::from_utf8_lossy(written));
        // Some clients state a multipart type for a message that has no attachments.
        let has_markup = MessageSyntax::by_first_token(stream.first_bytes()?).is_some();
        let is_alone = has_markup && !boundary.is_in(stream.peek_up_to(MOST_AHEAD)?);
        let mut end = read_part(stream, &boundary, |preamble| match has_markup {
            true if is_alone => self.entity(preamble, &Headers::default(), at),
            true => {
                let at = EntityContext { name: "preamble", may_be_message: false, ..at };
                self.entity(preamble, &Headers::default(), at)
            }
            false => self.search_text(preamble, MediaKind::PlainText, "preamble"),
        })?;
        if end == PartEnd::CutOff {
            let message = format!("this multipart body has no line with its boundary, {shown}");
            let help = "check that it is whole, and that its boundary is as its header says";
            let finding = Finding::new(Rule::NotWellFormed, place, message).advise(help);
            return if is_alone { Ok(()) } else { self.keep_fault(finding.into()) };
        }
        let kind = if headers.is_related() { EntityKind::Data } else { EntityKind::Mail };
        let (start, mut has_start) = (headers.start(), false);
        while end == PartEnd::Delimiter {
            end = read_part(stream, &boundary, |part| {
                has_start |= self.part(part, start.as_deref(), EntityContext { kind, ..at })?;
                Ok(())
            })?;
        }
        if end == PartEnd::CutOff {
            self.pass_over_cut(
                &format!("the closing line of its boundary, {shown}"),
                &stream.place(),
            );
        }
        let Some(start) = start.filter(|_| !has_start) else { return Ok(()) };
        let message = format!(
            "this MIME capture has no part {}, which its start parameter names",
            quote(&start)
        );
        let help = "check that it is whole, and that a part has this Content-ID";
        self.keep_fault(Finding::new(Rule::NotWellFormed, place, message).advise(help).into())
    }

    /// Reads one part, and returns whether it is the one that `start` names.
    fn part(
        &mut self,
        stream: &mut Stream<'_>,
        start: Option<&str>,
        at: EntityContext<'_>,
    ) -> Result<bool, Fault> {
        let headers = Headers::read(stream)?;
        self.parts += 1;
        if let Some((includes, id)) = self.includes.as_mut().zip(headers.content_id()) {
            includes.add_part(id, &stream.place(), &mut self.message.sink);
        }
        self.message.sink.check_limits()?;
        let name = headers.content_id().map(str::to_owned).or_else(|| headers.file_name());
        let name = name.unwrap_or_else(|| format!("part {}", self.parts));
        let is_start = start.is_some() && start == headers.content_id();
        let kind = match at.kind {
            _ if is_start => EntityKind::Main,
            _ if headers.is_form_field() => EntityKind::Data,
            kind => kind,
        };
        let may_be_message = at.may_be_message && (is_start || start.is_none());
        self.entity(stream, &headers, EntityContext { name: &name, kind, may_be_message, ..at })?;
        Ok(is_start)
    }

    /// What findings give as the file of decoded content, whose lines are not those of the file.
    fn label(&self, at: EntityContext<'_>) -> String {
        format!("{} ({})", self.file, printable_name(at.name))
    }

    /// Keeps a fault that concerns one part, so that the others are still read.
    fn keep_fault(&mut self, fault: Fault) -> Result<(), Fault> {
        self.message.sink.check_limits()?;
        if fault.rule == Rule::UnreadableFile || self.faults.len() + 1 >= MOST_FAULTS {
            return Err(fault);
        }
        self.faults.push(fault);
        Ok(())
    }

    /// Tools cut long attachments short, so this is a warning.
    fn pass_over_cut(&mut self, missing: &str, place: &Place) {
        let message = &format!("this capture is cut off: it ends before {missing}");
        let help = "save the whole capture";
        self.pass_over("cut-off-capture", GapWarning { message, help }, place);
    }

    /// Records the construct `name` as unchecked, with its own warning.
    fn pass_over(&mut self, name: &str, warning: GapWarning<'_>, place: &Place) {
        self.message.sink.pass_over(Gap { warning: Some(warning), ..Gap::construct(name) }, place);
    }
}

/// Gives the next part to `read`, and then moves past the delimiter that ends it.
fn read_part(
    stream: &mut Stream<'_>,
    boundary: &Boundary,
    read: impl FnOnce(&mut Stream<'_>) -> Result<(), Fault>,
) -> Result<PartEnd, Fault> {
    let (file, line) = (stream.file(), stream.line());
    let mut part = Part::new(stream, boundary);
    let mut content = Stream::new(&mut part, file, line);
    read(&mut content)?;
    content.skip_to_end()?;
    drop(content);
    Ok(part.end.unwrap_or(PartEnd::CutOff))
}
