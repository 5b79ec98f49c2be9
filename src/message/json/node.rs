//! Where a value is in a JSON message.

use crate::finding::{ElidedPath, Place};
use crate::json::{JsonKind, Token};
use crate::judge::Node;
use crate::source::SourceText;
use crate::structure::Surroundings;
use crate::text::cut;
use crate::value::Prefixes;

/// The most characters of one key in a path.
const STEP_CHARS: usize = 200;

/// A longer key is shown with its escapes, so that no path reads it to its end.
const DECODED_KEY_BYTES: usize = 4096;

/// A value, with the way to it from the top.
#[derive(Clone, Copy)]
pub(super) struct JsonNode<'n, 't> {
    source: &'t SourceText,
    outer: Option<&'n JsonNode<'n, 't>>,
    step: Step<'t>,
    /// The key that names the element or attribute.
    pub key: Token<'t>,
    /// That key, or the item of its array.
    start: Token<'t>,
    pub value: Token<'t>,
}

#[derive(Clone, Copy)]
enum Step<'t> {
    Top,
    Key(Token<'t>),
    Item(usize),
}

impl Step<'_> {
    fn spelled(self) -> String {
        match self {
            Self::Top => String::new(),
            Self::Key(key) => {
                let text = if key.raw.len() > DECODED_KEY_BYTES {
                    key.raw.trim_start_matches('"').into()
                } else {
                    key.text()
                };
                format!("/{}", cut(&text, STEP_CHARS).replace('~', "~0").replace('/', "~1"))
            }
            Self::Item(index) => format!("/{index}"),
        }
    }
}

impl<'t> JsonNode<'_, 't> {
    pub fn top(source: &'t SourceText, value: Token<'t>) -> Self {
        Self {
            source,
            outer: None,
            step: Step::Top,
            key: Token { raw: "", ..value },
            start: value,
            value,
        }
    }

    #[inline]
    pub fn member(&self, key: Token<'t>, value: Token<'t>) -> JsonNode<'_, 't> {
        JsonNode {
            source: self.source,
            outer: Some(self),
            step: Step::Key(key),
            key,
            start: key,
            value,
        }
    }

    #[inline]
    pub fn item(&self, index: usize, value: Token<'t>) -> JsonNode<'_, 't> {
        JsonNode { outer: Some(self), step: Step::Item(index), start: value, value, ..*self }
    }

    /// The same element, whose items are under a keyword such as `@list`.
    pub fn wrapped(&self, keyword: Token<'t>, value: Token<'t>) -> JsonNode<'_, 't> {
        JsonNode { outer: Some(self), step: Step::Key(keyword), value, ..*self }
    }

    /// The same element, with this to underline.
    #[inline]
    pub fn showing(&self, value: Token<'t>) -> Self {
        Self { value, ..*self }
    }
}

impl Node for JsonNode<'_, '_> {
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

/// JSON has no namespace declarations for a value to use, and no entities.
pub(super) struct Unsurrounded;

impl Prefixes for Unsurrounded {
    fn namespace_of(&self, _: &str) -> Option<&str> {
        Some("")
    }
}

impl Surroundings for Unsurrounded {
    fn has_unparsed_entity(&self, _: &str) -> bool {
        false
    }
}
