//! A value that is too long to hold, such as an attachment, checked piece by piece.

use super::atomic::AtomicValue;
use super::builtin::{Builtin, WhiteSpace};
use super::datatype::{
    Datatype, DatatypeVariety, IdentityRequest, PrefixResolver, Scratch, ValueError,
};
use super::facet::Facet;
use super::pattern::{PatternOutcome, PatternStream};
use super::uri::UriScanner;
use crate::text::is_xml_space;

/// The check of one value that comes in pieces. It finds the same error as [`Datatype::check`].
pub(crate) struct StreamedValue<'a> {
    datatype: &'a Datatype,
    kind: StreamedKind<'a>,
    /// In characters, digits or items.
    length: usize,
    /// For each pattern facet, the matches of its alternatives.
    patterns: Vec<Vec<PatternStream<'a>>>,
    spaces: CollapseState,
    fault: Option<ValueError<'a>>,
    has_undecided_pattern: bool,
    is_blank: bool,
}

/// The kind of value, with the state that its check carries from one piece to the next.
enum StreamedKind<'a> {
    Characters,
    Uri(UriScanner),
    /// The value is outside the message, and only white space may stand beside its `xop:Include`.
    Attachment,
    Hex,
    /// Holds the latest group of up to four digits, since only the last group may be padded.
    Base64(Vec<u8>),
    /// A list: its item type, and the unfinished item at the end of the last piece.
    Items(&'a Datatype, String),
}

/// The state of collapsing white space across pieces.
#[derive(Clone, Copy, PartialEq, Eq)]
enum CollapseState {
    /// No word has been read yet.
    Leading,
    /// White space has followed a word, and becomes one space if another word follows.
    Pending,
    InWord,
}

fn is_base64_digit(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() | (byte == b'+') | (byte == b'/')
}

impl<'a> StreamedValue<'a> {
    /// `None` if the type needs the whole value.
    pub fn new(datatype: &'a Datatype) -> Option<Self> {
        let units = match datatype.variety() {
            _ if datatype.has_enumeration() => return None,
            DatatypeVariety::Any
            | DatatypeVariety::Atomic(
                Builtin::String | Builtin::NormalizedString | Builtin::Token,
            ) => StreamedKind::Characters,
            DatatypeVariety::Atomic(Builtin::AnyUri) => StreamedKind::Uri(UriScanner::default()),
            DatatypeVariety::Atomic(Builtin::HexBinary) => StreamedKind::Hex,
            DatatypeVariety::Atomic(Builtin::Base64Binary) => StreamedKind::Base64(Vec::new()),
            DatatypeVariety::List(item) => StreamedKind::Items(item, String::new()),
            DatatypeVariety::Atomic(_) | DatatypeVariety::Union(_) => return None,
        };
        let mut patterns = Vec::new();
        for facet in datatype.facets() {
            match facet {
                Facet::Patterns(all) => {
                    let alternatives =
                        all.iter().map(|pattern| pattern.stream()).collect::<Option<_>>()?;
                    patterns.push(alternatives);
                }
                Facet::Length(_) | Facet::MinLength(_) | Facet::MaxLength(_) => {}
                Facet::TotalDigits(_)
                | Facet::FractionDigits(_)
                | Facet::RangeEnd(..)
                | Facet::Enumeration(_) => return None,
            }
        }
        Some(Self { kind: units, patterns, ..Self::attachment(datatype) })
    }

    /// For a value that an `xop:Include` stands for. Its facets cannot be checked.
    pub fn attachment(datatype: &'a Datatype) -> Self {
        Self {
            datatype,
            kind: StreamedKind::Attachment,
            length: 0,
            patterns: Vec::new(),
            spaces: CollapseState::Leading,
            fault: None,
            has_undecided_pattern: false,
            is_blank: true,
        }
    }

    pub fn is_attachment(&self) -> bool {
        matches!(self.kind, StreamedKind::Attachment)
    }

    /// Whether all the text so far has been white space.
    pub fn is_blank(&self) -> bool {
        self.is_blank
    }

    /// How many bytes of the value are buffered.
    pub fn buffered_bytes(&self) -> usize {
        match &self.kind {
            StreamedKind::Items(_, item) if self.fault.is_none() => item.len(),
            _ => 0,
        }
    }

    pub fn feed(&mut self, piece: &str, prefixes: &dyn PrefixResolver, scratch: &mut Scratch) {
        self.is_blank = self.is_blank && piece.chars().all(is_xml_space);
        if self.fault.is_some() || self.is_attachment() {
            return;
        }
        if let (StreamedKind::Base64(_), []) = (&self.kind, self.patterns.as_slice()) {
            // Base64 ignores white space, so without patterns there is no need to normalize it.
            return self.feed_base64(piece);
        }
        let text = self.normalize(piece);
        for pattern in self.patterns.iter_mut().flatten() {
            pattern.feed(&text);
        }
        match &mut self.kind {
            StreamedKind::Attachment => {}
            StreamedKind::Characters => self.length += text.chars().count(),
            StreamedKind::Uri(scanner) => {
                scanner.feed(&text);
                self.length += text.chars().count();
            }
            StreamedKind::Hex if text.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
                self.length += text.len()
            }
            StreamedKind::Hex => self.fault = Some(ValueError::Lexical(Builtin::HexBinary)),
            StreamedKind::Base64(_) => self.feed_base64(&text),
            StreamedKind::Items(..) => {
                for (index, word) in text.split(' ').enumerate() {
                    if index > 0 {
                        self.end_item(prefixes, scratch);
                    }
                    if let StreamedKind::Items(_, item) = &mut self.kind {
                        item.push_str(word);
                    }
                }
            }
        }
    }

    fn normalize(&mut self, piece: &str) -> String {
        let white_space = self.datatype.white_space();
        if white_space != WhiteSpace::Collapse {
            return white_space.apply(piece).into_owned();
        }
        let mut text = String::with_capacity(piece.len() + 1);
        for (index, word) in piece.split(is_xml_space).enumerate() {
            if index > 0 && self.spaces == CollapseState::InWord {
                self.spaces = CollapseState::Pending;
            }
            if !word.is_empty() {
                if self.spaces == CollapseState::Pending {
                    text.push(' ');
                }
                text.push_str(word);
                self.spaces = CollapseState::InWord;
            }
        }
        text
    }

    fn feed_base64(&mut self, piece: &str) {
        let StreamedKind::Base64(digits) = &mut self.kind else { return };
        for word in piece.as_bytes().split(|&byte| byte <= b' ' && is_xml_space(byte.into())) {
            digits.extend_from_slice(word);
        }
        let whole = digits.len().saturating_sub(1) / 4 * 4;
        if !digits[..whole].iter().fold(true, |all, &byte| all & is_base64_digit(byte)) {
            self.fault = Some(ValueError::Lexical(Builtin::Base64Binary));
        }
        digits.drain(..whole);
        self.length += whole;
    }

    fn end_item(&mut self, prefixes: &dyn PrefixResolver, scratch: &mut Scratch) {
        let StreamedKind::Items(of, item) = &mut self.kind else { return };
        if item.is_empty() || self.fault.is_some() {
            return;
        }
        scratch.identity.clear();
        if let Err(why) = of.check(item, prefixes, IdentityRequest::Unwanted, scratch) {
            self.fault = Some(ValueError::Item(std::mem::take(item), Box::new(why)));
            self.has_undecided_pattern = scratch.has_undecided_pattern;
        }
        item.clear();
        self.length += 1;
    }

    pub fn finish(
        mut self,
        prefixes: &dyn PrefixResolver,
        scratch: &mut Scratch,
    ) -> Result<(), ValueError<'a>> {
        self.end_item(prefixes, scratch);
        if let Some(fault) = self.fault {
            scratch.has_undecided_pattern = self.has_undecided_pattern;
            return Err(fault);
        }
        let length = match &self.kind {
            StreamedKind::Attachment => return Ok(()),
            StreamedKind::Uri(scanner) if !scanner.is_valid() => {
                return Err(ValueError::Lexical(Builtin::AnyUri));
            }
            StreamedKind::Characters | StreamedKind::Uri(_) | StreamedKind::Items(..) => {
                self.length
            }
            StreamedKind::Hex if self.length.is_multiple_of(2) => self.length / 2,
            StreamedKind::Hex => return Err(ValueError::Lexical(Builtin::HexBinary)),
            StreamedKind::Base64(last) => {
                let last = String::from_utf8_lossy(last);
                let last = AtomicValue::read(Builtin::Base64Binary, &last)
                    .ok_or(ValueError::Lexical(Builtin::Base64Binary))?;
                self.length / 4 * 3 + last.length()
            }
        };
        // The patterns are in the order of the facets.
        let mut patterns = self.patterns.into_iter();
        let broken = self.datatype.facets().find(|facet| match facet {
            Facet::Patterns(_) => {
                let alternatives = patterns.next().into_iter().flatten();
                !scratch.note_match(PatternOutcome::any(alternatives.map(PatternStream::finish)))
            }
            other => !other.admits_length(length),
        });
        broken.map_or(Ok(()), |facet| Err(ValueError::Facet(facet)))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use proptest::prelude::*;

    use super::*;
    use crate::seeded;
    use crate::value::{UnknownPrefixes, WrittenFacet};

    /// Every built-in type, a list of each, and a union and a list of it.
    fn bases() -> Vec<Datatype> {
        let members = [Builtin::Byte, Builtin::IdRef].map(|of| Arc::new(Datatype::builtin(of)));
        let items =
            Builtin::all().map(Datatype::builtin).chain([Datatype::union(members.into_iter())]);
        items
            .flat_map(|item| [item.clone(), Datatype::list(Arc::new(item))])
            .chain([Datatype::any()])
            .collect()
    }

    fn datatypes() -> Vec<Datatype> {
        let restrictions: [&[(&str, &str)]; 7] = [
            &[],
            &[("length", "2")],
            &[("minLength", "3")],
            &[("pattern", "[A1]+( [A1=]+)?"), ("pattern", ".*:.*"), ("maxLength", "3")],
            &[("pattern", "[^ ]{2,10000000}")],
            &[("maxInclusive", "11")],
            &[("totalDigits", "1")],
        ];
        let mut all = Vec::new();
        for facets in restrictions {
            for mut datatype in bases() {
                datatype.restrict(facets.iter().map(|&(name, value)| WrittenFacet { name, value }));
                all.push(datatype);
            }
        }
        for mut datatype in bases() {
            datatype.enumerate(datatype.identity_of("11", &UnknownPrefixes).into_iter().collect());
            all.push(datatype);
        }
        for white_space in [WhiteSpace::Replace, WhiteSpace::Collapse] {
            let mut datatype = Datatype::builtin(Builtin::String);
            datatype.set_white_space(Some(white_space));
            datatype.restrict([WrittenFacet { name: "pattern", value: "[^ ]* [^ ]*" }].into_iter());
            all.push(datatype);
        }
        all
    }

    /// The fault, or else the IDs and references that the value holds.
    fn describe(result: Result<(), ValueError<'_>>, scratch: &Scratch) -> String {
        match result {
            Ok(()) => format!("{:?}", scratch.names),
            Err(ValueError::Facet(facet)) => facet.to_string(),
            Err(other) => format!("{other:?}"),
        }
    }

    #[test]
    fn a_streamed_value_gets_the_same_result_as_a_whole_one() {
        let datatypes = datatypes();
        let piece = "(AA|11|AAAA|A|A=|==| |\n|\t|\x0C|é|%|#|:|/|-){0,2}";
        proptest!(seeded::config(300), |(pieces in prop::collection::vec(piece, 0..5))| {
            for datatype in &datatypes {
                let Some(mut stream) = StreamedValue::new(datatype) else { continue };
                let scratch = &mut Scratch::default();
                pieces.iter().for_each(|piece| stream.feed(piece, &UnknownPrefixes, scratch));
                let streamed = describe(stream.finish(&UnknownPrefixes, scratch), scratch);
                scratch.clear();
                let whole = datatype.check(&pieces.concat(), &UnknownPrefixes, IdentityRequest::Unwanted, scratch);
                prop_assert_eq!(streamed, describe(whole.map(drop), scratch), "{:?}", datatype);
            }
        });
    }
}
