//! Recognizes the start of a capture, whose headers may be missing.

use super::headers::header_name;
use crate::driver::MessageSyntax;

/// So many bytes are enough for each of these tests.
pub(super) const LOOK_BYTES: usize = 2 << 10;

/// Names that tell headers from lines of a log, such as `INFO: sent`. One that ends in a hyphen is
/// a prefix.
const KNOWN_HEADERS: [&str; 20] = [
    "accept",
    "accept-",
    "arc-",
    "authorization",
    "cache-",
    "connection",
    "content-",
    "date",
    "delivered-to",
    "from",
    "host",
    "mime-version",
    "received",
    "return-path",
    "soapaction",
    "subject",
    "to",
    "transfer-encoding",
    "user-agent",
    "x-",
];

fn lines(first_bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    first_bytes.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end)
}

/// Whether the first line is a request line or a status line (RFC 9112, sections 3 and 4). Tools
/// write HTTP/2 in the same way, which `httparse` does not read.
pub(super) fn is_http_line(first_bytes: &[u8]) -> bool {
    if !first_bytes.first().is_some_and(u8::is_ascii_uppercase) {
        return false;
    }
    let line = lines(first_bytes).next().unwrap_or_default();
    if let Some(status) = line.strip_prefix(b"HTTP/") {
        return matches!(status, [b'0'..=b'9', b' ' | b'.', b'0'..=b'9', ..]);
    }
    let mut request = httparse::Request::new(&mut []);
    let _ = request.parse(line);
    request.version.is_some()
        || (request.path.is_some() && (line.ends_with(b" HTTP/2") || line.ends_with(b" HTTP/3")))
}

/// Whether the first line separates two mails of an mbox file (RFC 4155).
pub(super) fn is_mbox_separator(first_bytes: &[u8]) -> bool {
    let has_year =
        |line: &[u8]| line.array_windows::<4>().any(|w| w.iter().all(u8::is_ascii_digit));
    let mut lines = lines(first_bytes);
    first_bytes.starts_with(b"From ")
        && lines.next().is_some_and(has_year)
        && lines.next().and_then(header_name).is_some()
}

/// Whether a file, or a mail inside one, starts with headers.
pub(super) fn is_header_block(first_bytes: &[u8]) -> bool {
    let is_known = |name: String| {
        let matches =
            |known: &&str| name == *known || (known.ends_with('-') && name.starts_with(known));
        KNOWN_HEADERS.iter().any(matches)
    };
    let block = lines(first_bytes).take_while(|line| !line.is_empty() && !line.starts_with(b"<"));
    let is_header =
        header_name(first_bytes.trim_ascii_start()).is_some() || first_bytes.starts_with(b"From ");
    ["POST ", "PUT ", "HTTP/"].iter().any(|word| first_bytes.starts_with(word.as_bytes()))
        || (is_header && block.filter_map(|line| header_name(line.trim_ascii())).any(is_known))
}

/// The boundary, if the first line is a delimiter that a part follows. A rule of hyphens in a text
/// is followed by neither headers nor a message.
pub(super) fn first_boundary(first_bytes: &[u8]) -> Option<&[u8]> {
    let (line, rest) = first_bytes.strip_prefix(b"--").and_then(|first_bytes| {
        let end = memchr::memchr(b'\n', first_bytes)?;
        Some((
            first_bytes[..end].trim_ascii_end(),
            &first_bytes[end + 1..first_bytes.len().min(end + 256)],
        ))
    })?;
    let has_part = header_name(rest).is_some_and(|name| name.starts_with("content-"))
        || MessageSyntax::by_first_token(rest).is_some();
    (has_part && !line.is_empty()).then_some(line)
}

/// Whether a line in the text around the parts starts a further capture.
pub(super) fn is_further_capture(first_bytes: &[u8]) -> bool {
    is_http_line(first_bytes)
        || is_mbox_separator(first_bytes)
        || first_boundary(first_bytes).is_some()
        || header_name(first_bytes)
            .is_some_and(|name| name.starts_with("content-") || name == "mime-version")
}

/// Whether a file that starts with neither XML nor JSON is a capture, perhaps with a preamble.
pub(in crate::message) fn is_capture(first_bytes: &[u8]) -> bool {
    let first_bytes =
        first_bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(first_bytes).trim_ascii_start();
    first_bytes.starts_with(b"--")
        || is_http_line(first_bytes)
        || is_header_block(first_bytes)
        || memchr::memmem::find_iter(first_bytes, b"\n--")
            .any(|line| first_boundary(&first_bytes[line + 1..]).is_some())
}
