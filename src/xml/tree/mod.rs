//! Catalogs, schemas and manifests, as trees.
//!
//! A tree is flat: its elements lie in the order of the document, and each knows where its
//! descendants end. So nothing in it recurses, however deep the document nests.

mod build;
mod node;
#[cfg(test)]
mod tests;

use std::ops::Range;

use hashbrown::HashMap;
pub(crate) use node::Node;

use super::is_name_char;
use crate::finding::{Finding, Place};
use crate::source::SourceText;

/// A document that is well-formed and within the limits.
pub(crate) struct Tree {
    /// With its line ends turned into LF. All offsets are in this.
    pub source: SourceText,
    /// What was guessed in reading it.
    pub warnings: Vec<Finding>,

    content: Content,
}

/// An element, by its number in the order of its document. Unlike an offset, it tells apart the
/// elements that come from one entity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeId(usize);

#[derive(Default)]
struct Content {
    /// How deep the elements nest.
    depth: usize,
    elements: Vec<StoredElement>,
    attributes: Vec<StoredAttribute>,
    texts: Vec<StoredText>,
    /// The names, values and texts, which the others have ranges of.
    strings: String,
    /// The namespace of each declaration.
    namespaces: Vec<Box<str>>,
    /// For each prefix, what it comes to mean, in the order of the document.
    prefixes: HashMap<Box<str>, Vec<Meaning>>,
}

struct StoredElement {
    local: Range<usize>,
    namespace: usize,
    offset: usize,
    /// The root is its own parent.
    parent: usize,
    /// The first element after its descendants.
    end: usize,
    /// Its attributes end where the next element's start.
    first_attribute: usize,
}

struct StoredAttribute {
    /// The local name, and straight after it the value.
    strings: Range<usize>,
    value_start: usize,
    namespace: usize,
    /// The value in the source; `None` if an entity or the DTD gave it.
    written: Option<Range<usize>>,
}

struct StoredText {
    text: Range<usize>,
    parent: usize,
    /// How many elements start before it.
    elements_before: usize,
    offset: usize,
}

/// From this element on, a prefix has this namespace, or none.
struct Meaning {
    from: usize,
    namespace: Option<usize>,
}

impl Tree {
    #[cfg(feature = "xsd")]
    pub fn depth(&self) -> usize {
        self.content.depth
    }

    pub fn root(&self) -> Node<'_> {
        Node::root(self)
    }

    /// The place of the name in the start tag at `offset`.
    pub fn tag_place(source: &SourceText, offset: usize) -> Place {
        let rest = source.text.get(offset + 1..).unwrap_or_default();
        source.place(offset..offset + 1 + rest.find(|c| !is_name_char(c)).unwrap_or(0))
    }
}
