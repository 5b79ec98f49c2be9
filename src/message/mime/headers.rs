//! The few headers of a MIME capture or part that say where its message is.

use std::io::{self, BufRead};

use encoding_rs::Encoding;

use super::lines::Lines;

/// What a header has past this many bytes is dropped.
const HEADER_BYTES: usize = 16 << 10;

#[derive(Default)]
pub(super) struct Headers {
    content_type: String,
    id: String,
    encoding: String,
}

/// RFC 5322, section 2.2, narrowed to the names that are in use.
pub(super) fn is_header_line(line: &[u8]) -> bool {
    let length =
        line.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'-').count();
    length > 0 && line.get(length) == Some(&b':')
}

impl Headers {
    pub fn of_type(content_type: &str) -> Self {
        Self { content_type: content_type.to_owned(), ..Self::default() }
    }

    /// Reads up to the blank line, or to the content if a sender has left that line out.
    pub fn read(lines: &mut Lines<impl BufRead>) -> io::Result<Self> {
        let (mut headers, mut name) = (Self::default(), String::new());
        loop {
            let starts_line = lines.starts_line();
            let line = String::from_utf8_lossy(lines.peek()?).into_owned();
            if line.is_empty() || (starts_line && line.starts_with(['<', '{', '['])) {
                return Ok(headers);
            }
            lines.pass();
            if starts_line && line.trim().is_empty() {
                return Ok(headers);
            }
            let mut value = line.as_str();
            if starts_line && !line.starts_with([' ', '\t']) {
                let (written, rest) = line.split_once(':').unwrap_or_default();
                (name, value) = (written.to_ascii_lowercase(), rest);
            }
            let field = match name.as_str() {
                "content-type" => &mut headers.content_type,
                "content-id" => &mut headers.id,
                "content-transfer-encoding" => &mut headers.encoding,
                _ => continue,
            };
            if field.len() < HEADER_BYTES {
                *field += value.trim();
            }
        }
    }

    /// A parameter of the content type (RFC 2045, section 5.1).
    pub fn parameter(&self, wanted: &str) -> Option<String> {
        let mut is_quoted = false;
        let parameters = self.content_type.split(|c| {
            is_quoted ^= c == '"';
            c == ';' && !is_quoted
        });
        let (_, value) = parameters
            .filter_map(|parameter| parameter.split_once('='))
            .find(|(name, _)| name.trim().eq_ignore_ascii_case(wanted))?;
        Some(value.trim().trim_matches('"').to_owned())
    }

    /// Senders differ in whether they write the angle brackets.
    pub fn has_id(&self, id: &str) -> bool {
        self.id.trim_matches(['<', '>']) == id.trim_matches(['<', '>'])
    }

    pub fn media_type(&self) -> String {
        self.content_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase()
    }

    pub fn is_multipart(&self) -> bool {
        self.media_type().starts_with("multipart/")
    }

    /// The web's labels make ASCII mean Windows-1252, so that one is left to UTF-8.
    pub fn charset(&self) -> Option<&'static Encoding> {
        let label = self.parameter("charset")?.to_ascii_lowercase();
        Encoding::for_label_no_replacement(label.as_bytes()).filter(|_| !label.ends_with("ascii"))
    }

    pub fn may_be_message(&self) -> bool {
        let media_type = self.media_type();
        media_type.is_empty() || ["xml", "json"].iter().any(|ending| media_type.ends_with(ending))
    }

    /// The transfer encoding, unless it leaves the bytes as they are.
    pub fn encoding(&self) -> Option<&str> {
        let is_plain = ["", "7bit", "8bit", "binary"]
            .iter()
            .any(|plain| self.encoding.eq_ignore_ascii_case(plain));
        (!is_plain).then_some(&self.encoding)
    }
}
