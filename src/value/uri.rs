//! The lexical space of `xs:anyURI`.
//!
//! XSD 1.0 part 2, section 3.2.17: a value must be a URI reference (RFC 2396) once the characters
//! that a URI cannot hold are escaped. So only a percent escape, a fragment or a scheme can be
//! wrong.

pub(super) fn is_uri_reference(text: &str) -> bool {
    let mut scanner = UriScanner::default();
    scanner.feed(text);
    scanner.is_valid()
}

/// Checks a URI reference that comes in pieces.
#[derive(Default)]
pub(super) struct UriScanner {
    part: UriPart,
    /// The hexadecimal digits that the last `%` still needs.
    awaited_digits: u8,
}

/// The part of the reference that the last byte was in.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum UriPart {
    #[default]
    Start,
    /// A scheme, if a colon follows.
    PossibleScheme,
    /// The first segment of a relative path, which cannot hold a colon.
    FirstSegment,
    SchemeColon,
    PathOrQuery,
    Fragment,
    Malformed,
}

impl UriPart {
    fn after(self, byte: u8) -> Self {
        match (self, byte) {
            (Self::Malformed, _) | (Self::Fragment, b'#') => Self::Malformed,
            (Self::Fragment, _) | (_, b'#') => Self::Fragment,
            (Self::PathOrQuery | Self::SchemeColon, _) | (_, b'/' | b'?') => Self::PathOrQuery,
            (Self::PossibleScheme, b':') => Self::SchemeColon,
            (_, b':') => Self::Malformed,
            (Self::Start | Self::PossibleScheme, b'a'..=b'z' | b'A'..=b'Z')
            | (Self::PossibleScheme, b'0'..=b'9' | b'+' | b'-' | b'.') => Self::PossibleScheme,
            _ => Self::FirstSegment,
        }
    }
}

impl UriScanner {
    pub fn feed(&mut self, piece: &str) {
        for byte in piece.bytes() {
            self.part = self.part.after(byte);
            match self.awaited_digits {
                0 if byte == b'%' => self.awaited_digits = 2,
                0 => {}
                _ if byte.is_ascii_hexdigit() => self.awaited_digits -= 1,
                _ => self.part = UriPart::Malformed,
            }
        }
    }

    pub fn is_valid(&self) -> bool {
        self.awaited_digits == 0 && !matches!(self.part, UriPart::SchemeColon | UriPart::Malformed)
    }
}

#[cfg(test)]
mod tests {
    use super::is_uri_reference;

    #[test]
    fn only_escapes_fragments_and_schemes_can_be_wrong() {
        for good in ["", "a b", "a+1:b:c", "a:#", "1/a:b", "?:", "#a:b", "%4a%C3", "é"] {
            assert!(is_uri_reference(good), "{good}");
        }
        for bad in [":a", "a:", "1a:b", "a b:c", "%41:b", "a#b#", "%", "%4", "%4g", "%%41"] {
            assert!(!is_uri_reference(bad), "{bad}");
        }
    }
}
