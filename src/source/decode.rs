//! From bytes to text, for every kind of file.

use std::borrow::Cow;
use std::io::{self, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::finding::{Fault, Finding, Place, Rule};
use crate::text::printable_name;

const SAVE_AS_UTF_8: &str = "save the file as UTF-8";

/// What the first bytes of a file say about its encoding.
enum EncodingEvidence {
    ByteOrderMark {
        encoding: &'static Encoding,
        length: usize,
    },
    /// Every other byte is zero, as in UTF-16 text that starts with ASCII.
    Zeros(&'static Encoding),
    Utf32,
    Nothing,
}

fn detect_encoding(first_bytes: &[u8]) -> EncodingEvidence {
    match (first_bytes, Encoding::for_bom(first_bytes)) {
        ([0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..], _) => EncodingEvidence::Utf32,
        (_, Some((encoding, length))) => EncodingEvidence::ByteOrderMark { encoding, length },
        ([1..=255, 0, 1..=255, 0, ..], _) => EncodingEvidence::Zeros(UTF_16LE),
        ([0, 1..=255, 0, 1..=255, ..], _) => EncodingEvidence::Zeros(UTF_16BE),
        _ => EncodingEvidence::Nothing,
    }
}

/// The start of a file as text, good enough to tell its format.
pub(crate) fn decode_first_bytes(first_bytes: &[u8]) -> Cow<'_, str> {
    match detect_encoding(first_bytes) {
        EncodingEvidence::Zeros(encoding) => encoding.decode(first_bytes).0,
        _ => UTF_8.decode(first_bytes).0,
    }
}

/// Decodes a file that cannot declare its encoding: CSV or JSON. A guess is added to `warnings`.
pub(crate) fn decode_text(
    mut bytes: Vec<u8>,
    file: &str,
    warnings: &mut impl Extend<Finding>,
) -> Result<String, Fault> {
    let malformed = |place: Place, message: String| -> Fault {
        Finding::new(Rule::NotWellFormed, place, message).advise(SAVE_AS_UTF_8).into()
    };
    let mut guess = |place: Place, message: &str| {
        warnings
            .extend([Finding::new(Rule::GuessedEncoding, place, message).advise(SAVE_AS_UTF_8)]);
    };
    let stated = match detect_encoding(&bytes) {
        EncodingEvidence::Utf32 => {
            return Err(malformed(Place::in_file(file), "UTF-32 is not supported".to_owned()));
        }
        EncodingEvidence::ByteOrderMark { encoding, length } => {
            bytes.drain(..length);
            Some(encoding)
        }
        EncodingEvidence::Zeros(encoding) => {
            guess(Place::in_file(file), "the file has no byte-order mark, and was read as UTF-16");
            Some(encoding)
        }
        EncodingEvidence::Nothing => None,
    };
    if let Some(encoding) = stated.filter(|&encoding| encoding != UTF_8) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        let message = || format!("the file is not valid {}", encoding.name());
        return text.map(Cow::into_owned).ok_or_else(|| malformed(Place::in_file(file), message()));
    }
    String::from_utf8(bytes).or_else(|error| {
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        let place = Place::on_line(file, 1 + super::line_ends(valid).count() as u64);
        if stated.is_some() {
            return Err(malformed(
                place,
                "the file is marked as UTF-8, but this line is not".to_owned(),
            ));
        }
        guess(place, "this line is not UTF-8, so the file was read as Windows-1252");
        Ok(WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned())
    })
}

/// How a call of [`XmlDecoder::decode`] ended.
pub(crate) enum DecodeStatus {
    More,
    End,
    /// The text decoded so far is valid, but the next bytes are not. The string says why.
    Malformed(String),
    Failed(io::Error),
}

/// Decodes an XML document piece by piece, in the encoding that it marks or declares.
pub(crate) struct XmlDecoder<'a> {
    input: Box<dyn Read + 'a>,
    raw: Vec<u8>,
    consumed: usize,
    input_ended: bool,
    decoder: Option<Decoder>,
    claims_ascii: bool,
    /// The encoding of a document that neither marks nor declares one, if that is not UTF-8.
    pub assumed: Option<&'static Encoding>,
    /// How the encoding in use differs from the declared one, if it does.
    pub mismatch: Option<String>,
}

impl<'a> XmlDecoder<'a> {
    const READ_SIZE: usize = 64 << 10;

    pub fn new(input: Box<dyn Read + 'a>) -> Self {
        Self {
            input,
            raw: Vec::new(),
            consumed: 0,
            input_ended: false,
            decoder: None,
            claims_ascii: false,
            assumed: None,
            mismatch: None,
        }
    }

    /// Appends the text of at most `bytes` more bytes to `out`.
    pub fn decode(&mut self, out: &mut String, bytes: usize) -> DecodeStatus {
        if self.consumed == self.raw.len() && !self.input_ended {
            self.raw.clear();
            self.raw.reserve(Self::READ_SIZE);
            self.consumed = 0;
            match self.input.by_ref().take(Self::READ_SIZE as u64).read_to_end(&mut self.raw) {
                Ok(read) => self.input_ended = read < Self::READ_SIZE,
                Err(error) => return DecodeStatus::Failed(error),
            }
        }
        let decoder = match self.decoder {
            Some(ref mut decoder) => decoder,
            None => match self.choose_encoding() {
                Ok(encoding) => self.decoder.insert(encoding.new_decoder_with_bom_removal()),
                Err(reason) => return DecodeStatus::Malformed(reason),
            },
        };
        let end = self.raw.len().min(self.consumed.saturating_add(bytes));
        let piece = &self.raw[self.consumed..end];
        let is_last = self.input_ended && end == self.raw.len();
        self.consumed = end;
        if self.claims_ascii && self.mismatch.is_none() && !piece.is_ascii() {
            self.mismatch = Some(
                "the file declares ASCII but holds other characters, and was read as UTF-8"
                    .to_owned(),
            );
        }
        out.reserve(decoder.max_utf8_buffer_length_without_replacement(piece.len()).unwrap_or(0));
        match decoder.decode_to_string_without_replacement(piece, out, is_last).0 {
            DecoderResult::InputEmpty if is_last => DecodeStatus::End,
            DecoderResult::InputEmpty => DecodeStatus::More,
            DecoderResult::Malformed(..) | DecoderResult::OutputFull => {
                DecodeStatus::Malformed(format!(
                    "the bytes here are not {}; {SAVE_AS_UTF_8}, or \
                     declare its encoding, such as windows-1252",
                    decoder.encoding().name()
                ))
            }
        }
    }

    /// XML 1.0 appendix F. Where the bytes and the declaration disagree, the bytes win.
    fn choose_encoding(&mut self) -> Result<&'static Encoding, String> {
        let first_bytes = &self.raw[..self.raw.len().min(1024)];
        let text = decode_first_bytes(first_bytes);
        let label = declared_encoding(&text).unwrap_or_default();
        let is_label =
            |labels: &[&str]| labels.iter().any(|known| label.eq_ignore_ascii_case(known));
        // In the WHATWG Encoding Standard, ASCII means Windows-1252, which would silently garble
        // UTF-8.
        self.claims_ascii = is_label(&["us-ascii", "ascii"]);
        let declared = match Encoding::for_label_no_replacement(label.as_bytes()) {
            _ if label.is_empty() => None,
            _ if self.claims_ascii => Some(UTF_8),
            _ if is_label(&["latin-1", "cp-1252"]) => Some(WINDOWS_1252),
            Some(encoding) => Some(encoding),
            None => {
                return Err(format!(
                    "the encoding {} is not supported; {SAVE_AS_UTF_8}",
                    printable_name(label)
                ));
            }
        };
        let is_utf_16 = |encoding| encoding == UTF_16LE || encoding == UTF_16BE;
        let actual = match detect_encoding(first_bytes) {
            EncodingEvidence::Utf32 => {
                return Err(format!("UTF-32 is not supported; {SAVE_AS_UTF_8}"));
            }
            EncodingEvidence::ByteOrderMark { encoding, .. }
            | EncodingEvidence::Zeros(encoding) => encoding,
            EncodingEvidence::Nothing => {
                declared.or(self.assumed).filter(|&encoding| !is_utf_16(encoding)).unwrap_or(UTF_8)
            }
        };
        if declared.is_some_and(|declared| {
            declared != actual && !(is_utf_16(declared) && is_utf_16(actual))
        }) {
            self.mismatch = Some(format!(
                "the file declares {}, but is {} and was read as that",
                printable_name(label),
                actual.name()
            ));
        }
        Ok(actual)
    }
}

/// XML that is already decoded, with any encoding in its declaration turned into spaces.
pub(crate) fn without_declared_encoding(xml: &str) -> Cow<'_, str> {
    let xml = xml.strip_prefix('\u{FEFF}').unwrap_or(xml);
    let Some(label) = declared_encoding(xml).filter(|label| !label.eq_ignore_ascii_case("utf-8"))
    else {
        return xml.into();
    };
    let end = label.as_ptr().addr() - xml.as_ptr().addr() + label.len() + 1;
    match (xml.find("encoding"), xml.get(end..)) {
        (Some(start), Some(rest)) => {
            format!("{}{}{rest}", &xml[..start], xml[start..end].replace(|c| c != '\n', " ")).into()
        }
        _ => xml.into(),
    }
}

fn declared_encoding(xml: &str) -> Option<&str> {
    let rest =
        xml.strip_prefix("<?xml").filter(|rest| rest.starts_with(crate::text::is_xml_space))?;
    let (declaration, _) = rest.split_once("?>")?;
    let (_, after) = declaration.split_once("encoding")?;
    after.split(['"', '\'']).nth(1)
}
