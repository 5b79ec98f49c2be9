//! Where a value is in a JSON message.

use crate::finding::{ElidedPath, Place};
use crate::json::{JsonKind, JsonToken};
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
    step: PointerStep<'t>,
    /// The key that names the element or attribute.
    pub key: JsonToken<'t>,
    /// Where the element starts: at its key, or at its item if the key has an array.
    start: JsonToken<'t>,
    pub value: JsonToken<'t>,
}

#[derive(Clone, Copy)]
enum PointerStep<'t> {
    Top,
    Key(JsonToken<'t>),
    Item(usize),
}

impl PointerStep<'_> {
    fn spelled(self) -> String {
        match self {
            Self::Top => String::new(),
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
        let ElidedPath(path) = nodes.map(|node| node.step.spelled()).collect();
        path
    }

    fn name(&self) -> &str {
        self.key.raw.trim_matches('"')
    }
}
