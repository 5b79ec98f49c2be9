//! What the first bytes of a file or a part show it to be.

use crate::driver::MessageSyntax;
use crate::finding::{Finding, Place, Rule};
use crate::source::decode_first_bytes;

impl MessageSyntax {
    /// Goes by the first character, for content that is expected to be a message.
    pub fn by_first_character(first_bytes: &[u8]) -> Option<Self> {
        match decode_first_bytes(first_bytes).trim_start().chars().next()? {
            '<' => Some(Self::Xml),
            '{' | '[' => Some(Self::Json),
            _ => None,
        }
    }

    /// For content that may be anything. `[1] See`, `{\rtf1` and `<clerk@example.org>` are neither.
    pub fn by_first_token(first_bytes: &[u8]) -> Option<Self> {
        let text = decode_first_bytes(first_bytes);
        let text = text.trim_start();
        let object = text.trim_start_matches(|c: char| c == '[' || c.is_whitespace());
        match object.strip_prefix('{').map(str::trim_start) {
            Some(keys) => (keys.is_empty() || keys.starts_with(['"', '}'])).then_some(Self::Json),
            None => starts_xml(text).then_some(Self::Xml),
        }
    }
}

fn starts_xml(text: &str) -> bool {
    let Some(tag) = text.strip_prefix('<') else { return false };
    let rest = tag.trim_start_matches(|c: char| c.is_alphanumeric() || "_-.:".contains(c));
    let is_name = tag.starts_with(|c: char| c.is_alphabetic() || c == '_');
    let ends_name = rest.is_empty() || rest.starts_with([' ', '\t', '\r', '\n', '>']);
    tag.starts_with(['?', '!']) || (is_name && (ends_name || rest.starts_with("/>")))
}

pub(super) fn is_html(first_bytes: &[u8]) -> bool {
    let text = decode_first_bytes(first_bytes);
    let start: String = text.trim_start().chars().take(14).collect();
    ["<!doctype html", "<html>", "<html "].iter().any(|tag| start.to_lowercase().starts_with(tag))
}

const GIVE_THE_MESSAGE: &str = "give the XML or JSON message itself";
const OFFICE: &str = "if it holds a message, save that as a text file of its own";

/// The first bytes of files that are plainly no message, with what they are and the remedy.
const SIGNATURES: [(&[u8], &str, &str); 11] = [
    (b"%PDF-", "a PDF document", "give the XML or JSON message that it was filed with"),
    (b"\x89PNG", "a PNG image", GIVE_THE_MESSAGE),
    (b"\xff\xd8\xff", "a JPEG image", GIVE_THE_MESSAGE),
    (b"GIF8", "a GIF image", GIVE_THE_MESSAGE),
    (b"II*\0", "a TIFF image", GIVE_THE_MESSAGE),
    (b"MM\0*", "a TIFF image", GIVE_THE_MESSAGE),
    (b"{\\rtf", "a rich text (RTF) document", OFFICE),
    (
        b"\xd0\xcf\x11\xe0",
        "a Microsoft Office file, such as a .doc, .xls or Outlook .msg",
        "save the message in it as a file of its own, or save the mail as .eml",
    ),
    (b"PK\x03\x04", "a ZIP archive", "unpack it, and give the messages in it"),
    (b"7z\xbc\xaf", "a 7-Zip archive", "unpack it, and give the messages in it"),
    (b"Rar!\x1a", "a RAR archive", "unpack it, and give the messages in it"),
];

/// Entries that only an Office or OpenDocument file has.
const OFFICE_ENTRIES: [&[u8]; 6] =
    [b"[Content_Types].xml", b"_rels/.rels", b"docProps/", b"word/", b"xl/", b"mimetypeappl"];

/// The error for a file of a well-known kind that is no message.
pub(super) fn other_file(first_bytes: &[u8], file: &str) -> Option<Finding> {
    let signature = SIGNATURES.iter().find(|(start, ..)| first_bytes.starts_with(start));
    let (what, help) = match first_bytes {
        // These two have their size inside the signature.
        [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..] => ("a BMP image", GIVE_THE_MESSAGE),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => {
            ("a WebP image", GIVE_THE_MESSAGE)
        }
        _ => signature.map(|&(_, what, help)| (what, help))?,
    };
    // The name of a ZIP's first entry starts at this offset.
    let entry =
        first_bytes.get(30..).filter(|_| first_bytes.starts_with(b"PK")).unwrap_or_default();
    let (what, help) = match OFFICE_ENTRIES.iter().any(|name| entry.starts_with(name)) {
        true => ("an Office file, such as a Word document or an Excel workbook", OFFICE),
        false => (what, help),
    };
    let message = format!("this is {what}, not an XML or JSON message");
    Some(Finding::new(Rule::NotWellFormed, Place::in_file(file), message).advise(help))
}

/// Each offset at which XML or JSON could start.
fn starts_of_markup(text: &[u8]) -> impl Iterator<Item = (usize, MessageSyntax)> {
    memchr::memchr2_iter(b'<', b'{', text).filter_map(|start| {
        let token = &text[start..text.len().min(start + 200)];
        Some((start, MessageSyntax::by_first_token(token)?))
    })
}

/// Where a message starts in the first line of `text`, which may be anything. Prose has brackets
/// too, so XML must have a declaration or a namespace, and JSON a key.
pub(super) fn message_in_line(text: &[u8]) -> Option<usize> {
    let line = &text[..memchr::memchr(b'\n', text).unwrap_or(text.len())];
    let (start, syntax) = starts_of_markup(line).next()?;
    let has = |mark: &[u8]| memchr::memmem::find(&text[start..], mark).is_some();
    let is_message = match syntax {
        MessageSyntax::Xml => (has(b"<?xml") || has(b"xmlns")) && !is_html(&text[start..]),
        MessageSyntax::Json => has(b"\":"),
    };
    is_message.then_some(start)
}

/// The error for a file that has text, such as the lines of a log, before its XML or JSON.
pub(super) fn text_before_message(
    first_bytes: &[u8],
    file: &str,
    first_line: u64,
) -> Option<Finding> {
    let text = decode_first_bytes(first_bytes);
    // A log's line may start with a time or a level in brackets, as no array of objects does.
    let mut chars = text.trim_start().chars();
    match chars.next()? {
        '[' if chars.next()?.is_alphanumeric()
            && !chars.take_while(|&c| c != ']').any(|c| c == '{') => {}
        '<' | '{' | '[' => return None,
        _ => {}
    }
    let (start, syntax) = starts_of_markup(text.as_bytes()).next()?;
    let line = first_line + text[..start].matches('\n').count() as u64;
    let name = if syntax == MessageSyntax::Xml { "XML" } else { "JSON" };
    let message = format!("this file has text before the {name} on line {line}, as a log has");
    let finding = Finding::new(Rule::NotWellFormed, Place::on_line(file, first_line), message);
    Some(finding.advise("save the message alone, without the text before and after it"))
}
