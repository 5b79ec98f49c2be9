//! The headers of a request, response, mail or part that say what its content is.

use encoding_rs::Encoding;
use mime::Mime;

use super::decode::decode_words;
use crate::driver::MessageSyntax;
use crate::finding::Fault;
use crate::message::input::{PIECE_BYTES, Stream};

/// The unfolded value of each header that matters; empty if it is absent.
#[derive(Default)]
pub(in crate::message) struct Headers {
    content_type: String,
    content_id: String,
    disposition: String,
    content_transfer_encoding: String,
    content_encoding: String,
    transfer_encoding: String,
    content_length: String,
    /// Whether the stream ended before the blank line.
    lack_end: bool,
}

/// What a `Content-Type` says of whether the content can be a message.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MediaKind {
    Multipart,
    /// A forwarded mail, or a request or response.
    Message,
    /// The fields of a form, percent-encoded.
    UrlEncoded,
    XmlOrJson,
    /// XML that is a picture or a page, such as SVG.
    XmlDocument,
    PlainText,
    Html,
    /// Only the content can tell.
    Other,
}

/// RFC 2045, section 6.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum TransferEncoding {
    Identity,
    Base64,
    QuotedPrintable,
    Unknown(String),
}

/// The name of a header line (RFC 5322, section 2.2), narrowed to the characters that are in use.
pub(super) fn header_name(line: &[u8]) -> Option<String> {
    let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-_".contains(byte);
    let (name, rest) = line.split_at(line.iter().take_while(is_in_name).count());
    (!name.is_empty() && rest.trim_ascii_start().starts_with(b":"))
        .then(|| String::from_utf8_lossy(name).to_ascii_lowercase())
}

/// Whether a line is content, from a sender that has left out the blank line after the headers.
fn starts_content(line: &[u8]) -> bool {
    match line {
        // A folded `<id@host>` is no XML.
        [b' ' | b'\t', ..] => {
            let text = String::from_utf8_lossy(line);
            MessageSyntax::by_first_token(line).is_some()
                && (text.contains("xmlns") || text.contains("<?") || !text.contains('<'))
        }
        _ => line.starts_with(b"--") || MessageSyntax::by_first_character(line).is_some(),
    }
}

impl Headers {
    pub fn of_type(content_type: &str) -> Self {
        Self { content_type: content_type.to_owned(), ..Self::default() }
    }

    /// Reads up to the content. Of a repeated header the first counts, but the lines of a
    /// `Transfer-Encoding` are one list (RFC 9110, section 5.3).
    pub(super) fn read(stream: &mut Stream<'_>) -> Result<Self, Fault> {
        let (mut headers, mut name) = (Self::default(), String::new());
        loop {
            let line = stream.peek_line()?;
            if starts_content(line) {
                return Ok(headers);
            }
            let text = String::from_utf8_lossy(line).into_owned();
            stream.skip_line()?;
            let mut value = text.trim();
            if value.is_empty() {
                return Ok(Self { lack_end: text.is_empty(), ..headers });
            }
            if !text.starts_with([' ', '\t']) {
                name = header_name(text.as_bytes()).unwrap_or_default();
                let is_repeated = headers.field(&name).is_some_and(|field| !field.is_empty());
                if is_repeated && name != "transfer-encoding" {
                    name.clear();
                }
                value = value.split_once(':').unwrap_or_default().1.trim_start();
            }
            if let Some(field) = headers.field(&name).filter(|field| field.len() < PIECE_BYTES) {
                field.extend([if field.is_empty() { "" } else { " " }, value]);
            }
        }
    }

    fn field(&mut self, name: &str) -> Option<&mut String> {
        Some(match name {
            "content-type" => &mut self.content_type,
            "content-id" => &mut self.content_id,
            "content-disposition" => &mut self.disposition,
            "content-transfer-encoding" => &mut self.content_transfer_encoding,
            "content-encoding" => &mut self.content_encoding,
            "transfer-encoding" => &mut self.transfer_encoding,
            "content-length" => &mut self.content_length,
            _ => return None,
        })
    }

    pub(super) fn boundary(&self) -> Option<String> {
        parameter(&self.content_type, "boundary")
    }

    /// The Content-ID of the root part (RFC 2387, section 3.2).
    pub(super) fn start(&self) -> Option<String> {
        parameter(&self.content_type, "start").map(|id| without_brackets(&id).to_owned())
    }

    pub(super) fn content_id(&self) -> Option<&str> {
        Some(without_brackets(&self.content_id)).filter(|id| !id.is_empty())
    }

    pub(super) fn file_name(&self) -> Option<String> {
        let name = parameter(&self.disposition, "filename");
        name.or_else(|| parameter(&self.content_type, "name")).map(|name| decode_words(&name))
    }

    /// Whether the file name says that the content is XML or JSON.
    pub(super) fn has_message_name(&self) -> bool {
        let name = self.file_name().unwrap_or_default().to_ascii_lowercase();
        [".xml", ".json", ".jsonld"].iter().any(|ending| name.ends_with(ending))
    }

    pub(super) fn is_form_field(&self) -> bool {
        first_item(&self.disposition) == "form-data"
    }

    pub(super) fn is_related(&self) -> bool {
        first_item(&self.content_type) == "multipart/related"
    }

    /// `mime` refuses parameters that are common, such as `type=text/xml`, so it gets none.
    pub(super) fn media_kind(&self) -> MediaKind {
        let Ok(media) = first_item(&self.content_type).parse::<Mime>() else {
            return MediaKind::Other;
        };
        match (media.type_(), media.subtype(), media.suffix()) {
            (mime::MULTIPART, ..) => MediaKind::Multipart,
            (mime::MESSAGE, ..) => MediaKind::Message,
            (_, mime::WWW_FORM_URLENCODED, _) => MediaKind::UrlEncoded,
            (mime::TEXT, mime::PLAIN, _) => MediaKind::PlainText,
            (mime::TEXT, mime::HTML, _) => MediaKind::Html,
            (mime::IMAGE, _, Some(mime::XML)) => MediaKind::XmlDocument,
            (_, subtype, _) if subtype == "xhtml" => MediaKind::XmlDocument,
            (_, mime::XML | mime::JSON, _) | (.., Some(mime::XML | mime::JSON)) => {
                MediaKind::XmlOrJson
            }
            _ => MediaKind::Other,
        }
    }

    pub fn charset_label(&self) -> Option<String> {
        parameter(&self.content_type, "charset")
    }

    pub(super) fn transfer_encoding(&self) -> TransferEncoding {
        match first_item(&self.content_transfer_encoding).as_str() {
            "" | "7bit" | "8bit" | "binary" => TransferEncoding::Identity,
            "base64" => TransferEncoding::Base64,
            "quoted-printable" => TransferEncoding::QuotedPrintable,
            other => TransferEncoding::Unknown(other.to_owned()),
        }
    }

    /// The compression of HTTP (RFC 9110, section 8.4), if any is stated.
    pub(super) fn content_encoding(&self) -> Option<String> {
        Some(first_item(&self.content_encoding)).filter(|name| !matches!(&**name, "" | "identity"))
    }

    /// The headers of the content once its gzip has been expanded.
    pub(super) fn expanded(&self) -> Self {
        Self::of_type(&self.content_type)
    }

    pub(super) fn is_chunked(&self) -> bool {
        first_item(&self.transfer_encoding).ends_with("chunked")
    }

    pub(super) fn content_length(&self) -> Option<u64> {
        self.content_length.parse().ok()
    }

    /// An editor may remove the last blank line, which loses nothing if no content was to follow.
    pub(super) fn are_cut_off(&self) -> bool {
        self.lack_end && self.content_length() != Some(0)
    }
}

/// The web's labels make ASCII mean Windows-1252, so that one is left to UTF-8.
pub(in crate::message) fn encoding_named(label: &str) -> Option<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .filter(|_| !label.to_ascii_lowercase().ends_with("ascii"))
}

/// Senders differ in whether they write the angle brackets, and a comment may stand beside them.
fn without_brackets(id: &str) -> &str {
    let id = id.split_once('<').map_or(id, |(_, rest)| rest).trim_start_matches('<');
    id.split_once('>').map_or(id, |(id, _)| id).trim()
}

/// The items between the semicolons of a value, without quotes, comments and the white space
/// outside quotes (RFC 2045, section 5.1).
fn items(value: &str) -> Vec<String> {
    let (mut items, mut item) = (Vec::new(), String::new());
    let (mut is_quoted, mut comments, mut chars) = (false, 0_usize, value.chars());
    while let Some(c) = chars.next() {
        match c {
            '\\' if is_quoted || comments > 0 => item.extend(chars.next().filter(|_| is_quoted)),
            '"' if comments == 0 => is_quoted = !is_quoted,
            _ if is_quoted => item.push(c),
            '(' => comments += 1,
            ')' if comments > 0 => comments -= 1,
            _ if comments > 0 || c.is_whitespace() => {}
            ';' => items.push(std::mem::take(&mut item)),
            _ => item.push(c),
        }
    }
    items.push(item);
    items
}

fn first_item(value: &str) -> String {
    items(value).swap_remove(0).to_ascii_lowercase()
}

/// A parameter may also be percent-encoded, and come in pieces (RFC 2231, sections 3 and 4).
fn parameter(value: &str, wanted: &str) -> Option<String> {
    let mut joined = String::new();
    for item in items(value) {
        let Some((name, value)) = item.split_once('=') else { continue };
        match name.to_ascii_lowercase().strip_prefix(wanted) {
            Some("") => return Some(value.to_owned()).filter(|value| !value.is_empty()),
            Some(piece) if piece.starts_with('*') && piece.ends_with('*') => {
                let encoded = value.rsplit('\'').next().unwrap_or(value);
                joined += &percent_encoding::percent_decode_str(encoded).decode_utf8_lossy();
            }
            Some(piece) if piece.starts_with('*') => joined += value,
            _ => {}
        }
    }
    Some(joined).filter(|joined| !joined.is_empty())
}
