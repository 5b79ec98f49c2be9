//! Decodes base64 and quoted-printable (RFC 2045, sections 6.8 and 6.7) as a part streams by.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::LazyLock;

use base64::Engine;
use base64::alphabet::STANDARD;
use base64::engine::GeneralPurpose;
use base64::engine::general_purpose::NO_PAD;
use encoding_rs::{Encoding, UTF_8};
use percent_encoding::percent_decode_str;
use regex::{Captures, Regex};

use crate::finding::Fault;
use crate::message::input::{PIECE_BYTES, Stream, read_error};

const BASE64: GeneralPurpose =
    GeneralPurpose::new(&STANDARD, NO_PAD.with_decode_allow_trailing_bits(true));

/// The decoded content of a part.
pub(super) struct Decoded<'s, 'a> {
    stream: &'s mut Stream<'a>,
    decode_piece: fn(&mut Self) -> Result<(), Fault>,
    /// Base64 characters that do not fill a group of four yet.
    pending: Vec<u8>,
    decoded: VecDeque<u8>,
}

impl<'s, 'a> Decoded<'s, 'a> {
    pub fn base64(stream: &'s mut Stream<'a>) -> Self {
        let (pending, decoded) = Default::default();
        Self { stream, decode_piece: Self::decode_base64, pending, decoded }
    }

    pub fn quoted_printable(stream: &'s mut Stream<'a>) -> Self {
        Self { decode_piece: Self::decode_quoted_line, ..Self::base64(stream) }
    }

    /// Characters outside the alphabet are ignored. Data after padding is decoded too.
    fn decode_base64(&mut self) -> Result<(), Fault> {
        let bytes = self.stream.peek(1)?;
        let padding = memchr::memchr(b'=', bytes);
        let piece = padding.map_or(bytes, |end| &bytes[..=end]);
        let is_in_alphabet = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+/".contains(byte);
        self.pending.extend(piece.iter().filter(is_in_alphabet));
        let length = piece.len();
        self.stream.skip(length);
        let is_last = padding.is_some() || self.stream.peek(1)?.is_empty();
        let odd = self.pending.len() % 4;
        let whole = self.pending.len() - if is_last && odd > 1 { 0 } else { odd };
        self.decoded.extend(BASE64.decode(&self.pending[..whole]).unwrap_or_default());
        self.pending.drain(..if is_last { self.pending.len() } else { whole });
        Ok(())
    }

    /// An equals sign that starts no escape stands for itself, as the RFC advises.
    fn decode_quoted_line(&mut self) -> Result<(), Fault> {
        let mut line = self.stream.peek_line()?;
        let (mut text, mut line_break) = (line.trim_ascii_end(), &b""[..]);
        if line.len() == PIECE_BYTES && !line.ends_with(b"\n") {
            // The next piece takes an escape that this one would cut.
            let tail = PIECE_BYTES - 2;
            line = &line[..memchr::memchr(b'=', &line[tail..]).map_or(PIECE_BYTES, |at| tail + at)];
            text = line;
        } else if let Some(continued) = text.strip_suffix(b"=") {
            text = continued;
        } else if line.ends_with(b"\n") {
            line_break = b"\r\n";
        }
        let digit = |byte: &u8| char::from(*byte).to_digit(16);
        while let [byte, rest @ ..] = text {
            let escaped = match text {
                [b'=', high, low, ..] => digit(high).zip(digit(low)),
                _ => None,
            };
            self.decoded.push_back(escaped.map_or(*byte, |(high, low)| (high * 16 + low) as u8));
            text = if escaped.is_some() { &rest[2..] } else { rest };
        }
        self.decoded.extend(line_break);
        let length = line.len();
        self.stream.skip(length);
        Ok(())
    }
}

impl Read for Decoded<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.is_empty() && !self.stream.peek(1).map_err(read_error)?.is_empty() {
            (self.decode_piece)(self).map_err(read_error)?;
        }
        self.decoded.read(buffer)
    }
}

/// Decodes each `=?charset?Q?text?=` and `=?charset?B?text?=` (RFC 2047). Mail programs write file
/// names so, although section 5 forbids it.
pub(super) fn decode_words(text: &str) -> String {
    static WORD: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"=\?([^?]*)\?([bBqQ])\?([^?]*)\?=[ \t]*").expect("the pattern is a constant")
    });
    let decode = |word: &Captures<'_>| {
        let (whole, [charset, encoding, text]) = word.extract();
        let bytes = match encoding {
            "b" | "B" => BASE64.decode(text.trim_end_matches('=')).ok(),
            _ => {
                let escaped = text.replace('%', "%25").replace('=', "%").replace('_', " ");
                Some(percent_decode_str(&escaped).collect())
            }
        };
        let charset = Encoding::for_label(charset.as_bytes()).unwrap_or(UTF_8);
        bytes.map_or_else(|| whole.to_owned(), |bytes| charset.decode(&bytes).0.into_owned())
    };
    WORD.replace_all(text, decode).into_owned()
}
