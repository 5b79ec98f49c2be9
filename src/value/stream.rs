//! A value that is too long to hold, such as an attachment, checked piece by piece.

use super::atomic::Atomic;
use super::builtin::{Builtin, WhiteSpace};
use super::datatype::{Datatype, Form, Gathered, Identity, Invalid, Prefixes};
use super::facet::Facet;
use super::pattern::PatternStream;
use crate::text::is_space;

pub(crate) struct LongValue<'a> {
    datatype: &'a Datatype,
    units: Units<'a>,
    /// In characters, digits or items.
    length: usize,
    patterns: Vec<PatternFacet<'a>>,
    spaces: Spaces,
    fault: Option<Invalid<'a>>,
}

enum Units<'a> {
    Characters,
    Hex,
    /// With the last group of four so far, which alone may be padded.
    Base64(Vec<u8>),
    /// With the item that a piece has ended in.
    Items(&'a Datatype, String),
}

struct PatternFacet<'a> {
    facet: &'a Facet,
    alternatives: Vec<PatternStream<'a>>,
}

/// Where collapsing white space has come to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spaces {
    Leading,
    Pending,
    None,
}

fn is_base64_digit(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() | (byte == b'+') | (byte == b'/')
}

impl<'a> LongValue<'a> {
    /// `None` if the type needs the whole value.
    pub fn new(datatype: &'a Datatype) -> Option<Self> {
        let units = match datatype.form() {
            _ if datatype.has_enumeration() => return None,
            Form::Any
            | Form::Atomic(
                Builtin::String | Builtin::NormalizedString | Builtin::Token | Builtin::AnyUri,
            ) => Units::Characters,
            Form::Atomic(Builtin::HexBinary) => Units::Hex,
            Form::Atomic(Builtin::Base64Binary) => Units::Base64(Vec::new()),
            Form::List(item) => Units::Items(item, String::new()),
            Form::Atomic(_) | Form::Union(_) => return None,
        };
        let mut patterns = Vec::new();
        for facet in datatype.facets() {
            if let Facet::Patterns(all) = facet {
                let alternatives =
                    all.iter().map(|pattern| pattern.stream()).collect::<Option<_>>()?;
                patterns.push(PatternFacet { facet, alternatives });
            }
        }
        Some(Self { datatype, units, length: 0, patterns, spaces: Spaces::Leading, fault: None })
    }

    /// The bytes that it has to hold.
    pub fn held(&self) -> usize {
        if let Units::Items(_, item) = &self.units { item.len() } else { 0 }
    }

    pub fn feed(&mut self, piece: &str, prefixes: &dyn Prefixes, found: &mut Gathered) {
        if self.fault.is_some() {
            return;
        }
        if let (Units::Base64(_), []) = (&self.units, self.patterns.as_slice()) {
            // Spaces mean nothing in it, so the usual attachment is spared their normalization.
            return self.feed_base64(piece);
        }
        let text = self.normalize(piece);
        for pattern in self.patterns.iter_mut().flat_map(|facet| &mut facet.alternatives) {
            pattern.feed(&text);
        }
        match self.units {
            Units::Characters => self.length += text.chars().count(),
            Units::Hex if text.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
                self.length += text.len()
            }
            Units::Hex => self.fault = Some(Invalid::Lexical(Builtin::HexBinary)),
            Units::Base64(_) => self.feed_base64(&text),
            Units::Items(..) => {
                for (index, word) in text.split(' ').enumerate() {
                    if index > 0 {
                        self.end_item(prefixes, found);
                    }
                    if let Units::Items(_, item) = &mut self.units {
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
        for (index, word) in piece.split(is_space).enumerate() {
            if index > 0 && self.spaces == Spaces::None {
                self.spaces = Spaces::Pending;
            }
            if !word.is_empty() {
                if self.spaces == Spaces::Pending {
                    text.push(' ');
                }
                text.push_str(word);
                self.spaces = Spaces::None;
            }
        }
        text
    }

    fn feed_base64(&mut self, piece: &str) {
        let Units::Base64(digits) = &mut self.units else { return };
        for word in piece.as_bytes().split(|&byte| byte <= b' ') {
            digits.extend_from_slice(word);
        }
        let whole = digits.len().saturating_sub(1) / 4 * 4;
        if !digits[..whole].iter().fold(true, |all, &byte| all & is_base64_digit(byte)) {
            self.fault = Some(Invalid::Lexical(Builtin::Base64Binary));
        }
        digits.drain(..whole);
        self.length += whole;
    }

    fn end_item(&mut self, prefixes: &dyn Prefixes, found: &mut Gathered) {
        let Units::Items(of, item) = &mut self.units else { return };
        if item.is_empty() {
            return;
        }
        found.identity.clear();
        if let Err(why) = of.check(item, prefixes, Identity::Unwanted, found) {
            self.fault.get_or_insert(Invalid::Item(item.clone(), Box::new(why)));
        }
        item.clear();
        self.length += 1;
    }

    pub fn finish(
        mut self,
        prefixes: &dyn Prefixes,
        found: &mut Gathered,
    ) -> Result<(), Invalid<'a>> {
        self.end_item(prefixes, found);
        if let Some(fault) = self.fault {
            return Err(fault);
        }
        let length = match &self.units {
            Units::Characters | Units::Items(..) => self.length,
            Units::Hex if self.length.is_multiple_of(2) => self.length / 2,
            Units::Hex => return Err(Invalid::Lexical(Builtin::HexBinary)),
            Units::Base64(last) => {
                let last = String::from_utf8_lossy(last);
                let last = Atomic::read(Builtin::Base64Binary, &last)
                    .ok_or(Invalid::Lexical(Builtin::Base64Binary))?;
                self.length / 4 * 3 + last.length()
            }
        };
        if let Some(facet) = self.datatype.facets().find(|facet| !facet.admits_length(length)) {
            return Err(Invalid::Facet(facet));
        }
        for PatternFacet { facet, alternatives } in self.patterns {
            if !alternatives.into_iter().any(PatternStream::is_match) {
                return Err(Invalid::Facet(facet));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use proptest::prelude::*;

    use super::*;
    use crate::seeded;
    use crate::value::{AnyPrefixes, WrittenFacet};

    fn datatypes() -> impl Iterator<Item = Datatype> {
        let bases = [Builtin::String, Builtin::Token, Builtin::HexBinary, Builtin::Base64Binary]
            .map(Datatype::builtin);
        let bases =
            bases.into_iter().chain([Datatype::list(Arc::new(Datatype::builtin(Builtin::Byte)))]);
        bases.flat_map(|base| {
            [
                ("minLength", "0"),
                ("length", "2"),
                ("maxLength", "3"),
                ("pattern", "[A1]+( [A1=]+)?"),
            ]
            .map(|(name, value)| {
                let mut datatype = base.clone();
                datatype.restrict([WrittenFacet { name, value }].into_iter());
                datatype
            })
        })
    }

    proptest! {
        #![proptest_config(seeded::config(300))]

        #[test]
        fn pieces_get_the_verdict_of_the_whole(pieces in prop::collection::vec("(AA|11|AAAA|A=|==| |\n|é){0,2}", 0..5)) {
            for datatype in datatypes() {
                let found = &mut Gathered::default();
                let mut long = LongValue::new(&datatype).unwrap();
                pieces.iter().for_each(|piece| long.feed(piece, &AnyPrefixes, found));
                let whole = datatype.check(&pieces.concat(), &AnyPrefixes, Identity::Unwanted, found);
                prop_assert_eq!(long.finish(&AnyPrefixes, found).is_ok(), whole.is_ok(), "{:?}", datatype);
            }
        }
    }
}
