//! Where a value is in a JSON message.

use crate::finding::{ElidedPath, Place};
use crate::json::{Coercion, JsonKind, JsonToken, MapKeys, TermForm};
use crate::sink::MessageNode;
use crate::source::SourceText;
use crate::text::truncate;

/// The most characters of one key in a path.
const STEP_CHARS: usize = 200;

/// A longer key is shown with its escapes, so that no path reads it to its end.
const DECODED_KEY_BYTES: usize = 4096;

/// A value, with the chain of keys and indexes that leads to it.
#[derive(Clone, Copy)]
pub(super) struct JsonNode<'n, 't> {
    source: &'t SourceText,
    outer: Option<&'n JsonNode<'n, 't>>,
    step: PointerStep<'n, 't>,
    /// What the context says of the values of `key`.
    pub form: Option<&'n ValueForm<'n>>,
    /// The key that names the element or attribute.
    pub key: JsonToken<'t>,
    /// Where the element starts: at its key, or at its item if the key has an array.
    pub start: JsonToken<'t>,
    pub value: JsonToken<'t>,
}

/// How a value is written, by the definition of its key.
#[derive(Clone, Copy)]
pub(super) struct ValueForm<'n> {
    pub term: &'n TermForm,
    /// What its key is, if it stands in a map.
    pub in_map: Option<MapKeys>,
}

/// A step of a JSON Pointer that outlasts the walk, with the index of the step before it.
#[derive(Clone, Copy)]
pub(super) struct KeptStep<'t> {
    outer: Option<usize>,
    step: PointerStep<'t, 't>,
}

#[derive(Clone, Copy)]
enum PointerStep<'n, 't> {
    Top,
    Key(JsonToken<'t>),
    Item(usize),
    /// The whole pointer that ends with the last of these steps.
    Kept(&'n [KeptStep<'t>]),
}

impl PointerStep<'_, '_> {
    fn outwards(self) -> impl Iterator<Item = Self> {
        let kept = if let Self::Kept(kept) = self { kept } else { &[] };
        let chain = std::iter::successors(kept.last(), |inner| kept.get(inner.outer?));
        std::iter::once(self).chain(chain.map(|kept| -> Self { kept.step }))
    }

    fn spelled(self) -> String {
        match self {
            Self::Top | Self::Kept(_) => String::new(),
            Self::Key(key) => {
                let text = if key.raw.len() > DECODED_KEY_BYTES {
                    key.raw.trim_start_matches('"').into()
                } else {
                    key.text()
                };
                format!("/{}", truncate(&text, STEP_CHARS).replace('~', "~0").replace('/', "~1"))
            }
            Self::Item(index) => format!("/{index}"),
        }
    }
}

impl<'t> JsonNode<'_, 't> {
    pub fn top(source: &'t SourceText, value: JsonToken<'t>) -> Self {
        Self {
            source,
            outer: None,
            step: PointerStep::Top,
            form: None,
            key: JsonToken { raw: "", ..value },
            start: value,
            value,
        }
    }

    #[inline]
    pub fn member(&self, key: JsonToken<'t>, value: JsonToken<'t>) -> JsonNode<'_, 't> {
        JsonNode {
            source: self.source,
            outer: Some(self),
            step: PointerStep::Key(key),
            form: None,
            key,
            start: key,
            value,
        }
    }

    #[inline]
    pub fn item(&self, index: usize, value: JsonToken<'t>) -> JsonNode<'_, 't> {
        JsonNode { outer: Some(self), step: PointerStep::Item(index), start: value, value, ..*self }
    }

    /// The same element, whose items are under a keyword such as `@list`.
    pub fn wrapped(&self, keyword: JsonToken<'t>, value: JsonToken<'t>) -> JsonNode<'_, 't> {
        JsonNode { outer: Some(self), step: PointerStep::Key(keyword), value, ..*self }
    }

    /// False for a value further in, such as an item.
    pub fn is_value_of_its_key(&self) -> bool {
        matches!(self.step, PointerStep::Key(key) if key.start == self.key.start)
    }

    /// Whether the definition of its key makes a string a reference.
    pub fn is_coerced_reference(&self) -> bool {
        self.form.is_some_and(|form| {
            form.term.coercion == Some(Coercion::Reference) || form.term.map == Some(MapKeys::Types)
        })
    }

    pub fn in_form<'f>(&'f self, form: Option<&'f ValueForm<'f>>) -> JsonNode<'f, 't> {
        JsonNode { form, ..*self }
    }

    /// The same element, at another of its objects. `steps` ends with that object's step.
    pub fn elsewhere<'e>(
        &self,
        steps: &'e [KeptStep<'t>],
        start: JsonToken<'t>,
        value: JsonToken<'t>,
    ) -> JsonNode<'e, 't> {
        let (source, key, step) = (self.source, self.key, PointerStep::Kept(steps));
        JsonNode { source, outer: None, step, form: None, key, start, value }
    }

    /// Its own step, to follow the kept step `outer`.
    pub fn keep_step(&self, outer: Option<usize>) -> KeptStep<'t> {
        let step = match self.step {
            PointerStep::Key(key) => PointerStep::Key(key),
            PointerStep::Item(index) => PointerStep::Item(index),
            PointerStep::Top | PointerStep::Kept(_) => PointerStep::Top,
        };
        KeptStep { outer, step }
    }

    /// The same element, with `value` to underline.
    #[inline]
    pub fn showing(&self, value: JsonToken<'t>) -> Self {
        Self { value, ..*self }
    }
}

impl MessageNode for JsonNode<'_, '_> {
    fn place(&self) -> Place {
        match self.value.kind() {
            JsonKind::Object | JsonKind::Array => self.start(),
            _ => self.source.place(self.value.span()),
        }
    }

    fn start(&self) -> Place {
        self.source.place(self.start.span())
    }

    /// RFC 6901.
    fn path(&self) -> String {
        let nodes = std::iter::successors(Some(self), |node| node.outer);
        let ElidedPath(path) =
            nodes.flat_map(|node| node.step.outwards()).map(PointerStep::spelled).collect();
        path
    }

    fn name(&self) -> &str {
        self.key.raw.trim_matches('"')
    }
}
