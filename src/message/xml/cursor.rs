//! The current position in an XML message. Places and paths are worked out only for findings.

use std::hash::BuildHasher;

use hashbrown::DefaultHashBuilder;

use crate::finding::{ElidedPath, Place};
use crate::message::xop::Includes;
use crate::sink::MessageNode;
use crate::structure::NamespaceContext;
use crate::text::truncate;
use crate::value::PrefixResolver;
use crate::xml::{Mark, NameId, Pin, Reader, USUAL_DEPTH};

/// The most names that are counted among one element's children. Others have paths like `*[300]`.
const COUNTED_NAMES: usize = 256;

/// Something in the message that a finding can point at.
#[derive(Clone, Copy, Debug)]
enum Anchor {
    /// In the tag that was just read.
    Here(Mark),
    /// The innermost element's start tag, which may have left the reader's window.
    PinnedTag,
    /// The start of that element's content.
    PinnedContent,
}

/// The places that the reader keeps for an open element.
#[derive(Clone, Copy)]
struct Pins {
    tag: Pin,
    content: Pin,
}

/// The element that was entered last, or an attribute of it.
#[derive(Clone, Copy)]
pub(super) struct XmlNode<'c> {
    cursor: &'c Cursor<'c>,
    /// The element's start tag.
    tag: Anchor,
    /// What to underline.
    value: Anchor,
    attribute: Option<&'c str>,
}

impl MessageNode for XmlNode<'_> {
    fn place(&self) -> Place {
        self.cursor.place(self.value)
    }

    fn start(&self) -> Place {
        self.cursor.place(self.tag)
    }

    fn path(&self) -> String {
        self.cursor.path(self.attribute)
    }

    fn name(&self) -> &str {
        self.cursor.reader.open_name(self.cursor.steps.len() - 1)
    }
}

/// A name's id, or the hash of a name that the schema lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
struct NameKey(u64);

/// How many children of one name an element has had so far.
struct Sibling {
    name: NameKey,
    count: u64,
}

/// An open element, as a step of the path.
struct PathStep {
    /// Among the siblings of its name; `None` if that name was not counted.
    position: Option<u64>,
    children: u64,
    /// Where the counts of its children start in [`Cursor::siblings`].
    first_child: usize,
    /// `None` if no finding can come after the start tag.
    pins: Option<Pins>,
}

/// A reader, with the path from the document's root to the current element.
pub(super) struct Cursor<'a> {
    pub reader: Reader<'a>,
    /// Where each `xop:Include` is noted, if other parts came with the message.
    pub includes: Option<&'a mut Includes>,
    steps: Vec<PathStep>,
    siblings: Vec<Sibling>,
    hasher: DefaultHashBuilder,
}

impl PrefixResolver for Cursor<'_> {
    fn namespace_of(&self, prefix: &str) -> Option<&str> {
        self.reader.namespace_of(prefix)
    }
}

impl NamespaceContext for Cursor<'_> {
    fn has_unparsed_entity(&self, name: &str) -> bool {
        self.reader.has_unparsed_entity(name)
    }
}

impl<'a> Cursor<'a> {
    pub fn new(reader: Reader<'a>) -> Self {
        Self {
            reader,
            includes: None,
            steps: Vec::with_capacity(USUAL_DEPTH),
            siblings: Vec::with_capacity(4 * USUAL_DEPTH),
            hasher: DefaultHashBuilder::default(),
        }
    }

    /// Moves into the element that has just started.
    #[inline(always)]
    pub fn enter(&mut self, name: Option<NameId>) {
        let name = name.map_or_else(|| self.unknown_name(), |id| NameKey(id.index() as u64));
        let mut position = None;
        if let Some(parent) = self.steps.last_mut() {
            parent.children += 1;
            let counted = &mut self.siblings[parent.first_child..];
            if let Some(sibling) = counted.iter_mut().rfind(|sibling| sibling.name == name) {
                sibling.count += 1;
                position = Some(sibling.count);
            } else if counted.len() < COUNTED_NAMES {
                self.siblings.push(Sibling { name, count: 1 });
                position = Some(1);
            }
        }
        self.steps.push(PathStep {
            position,
            children: 0,
            first_child: self.siblings.len(),
            pins: None,
        });
    }

    #[inline(never)]
    fn unknown_name(&self) -> NameKey {
        let name = self.reader.name();
        NameKey(self.hasher.hash_one([name.namespace, name.local]))
    }

    #[inline]
    pub fn leave(&mut self) {
        if let Some(step) = self.steps.pop() {
            self.siblings.truncate(step.first_child);
            if let Some(pins) = step.pins {
                self.reader.release(pins.tag);
            }
        }
    }

    /// Keeps the places of the element that has just started, for findings that come at its end.
    #[inline(always)]
    pub fn pin(&mut self) {
        let reader = &mut self.reader;
        if let Some(step) = self.steps.last_mut() {
            let tag = reader.pin(reader.tag_mark());
            step.pins = Some(Pins { tag, content: reader.pin(reader.content_mark()) });
        }
    }

    /// The element whose tag was just read.
    #[inline]
    pub(super) fn element(&self) -> XmlNode<'_> {
        let tag = Anchor::Here(self.reader.tag_mark());
        XmlNode { cursor: self, tag, value: tag, attribute: None }
    }

    /// An attribute of that element.
    #[inline]
    pub(super) fn attribute<'c>(&'c self, name: &'c str, value: Mark) -> XmlNode<'c> {
        XmlNode { value: Anchor::Here(value), attribute: Some(name), ..self.element() }
    }

    /// The piece of text that was just read.
    #[inline]
    pub(super) fn text(&self) -> XmlNode<'_> {
        let text = Anchor::Here(self.reader.text_mark());
        XmlNode { cursor: self, tag: text, value: text, attribute: None }
    }

    /// The element whose tag and whole text were just read.
    #[inline]
    pub(super) fn with_text(&self) -> XmlNode<'_> {
        XmlNode { value: Anchor::Here(self.reader.text_mark()), ..self.element() }
    }

    /// The innermost element, with its pinned start tag to underline.
    #[inline]
    pub(super) fn pinned_tag(&self) -> XmlNode<'_> {
        XmlNode { cursor: self, tag: Anchor::PinnedTag, value: Anchor::PinnedTag, attribute: None }
    }

    /// The innermost element, with its pinned content to underline.
    #[inline]
    pub(super) fn pinned_content(&self) -> XmlNode<'_> {
        XmlNode { value: Anchor::PinnedContent, ..self.pinned_tag() }
    }

    fn place(&self, anchor: Anchor) -> Place {
        match (anchor, self.steps.last().and_then(|step| step.pins)) {
            (Anchor::Here(mark), _) => self.reader.place(mark),
            (Anchor::PinnedTag, Some(pins)) => self.reader.pinned_place(pins.tag),
            (Anchor::PinnedContent, Some(pins)) => self.reader.pinned_place(pins.content),
            (_, None) => self.reader.tag_place(),
        }
    }

    /// The XPath of the element that was entered last, or of its attribute.
    pub fn path(&self, attribute: Option<&str>) -> String {
        let attribute = attribute.map(|name| format!("/@{}", truncate(name, 200)));
        let elements = self.steps.iter().enumerate().rev().map(|(level, step)| {
            let name = truncate(self.reader.open_name(level), 200);
            match (level.checked_sub(1), step.position) {
                (None, _) => format!("/{name}"),
                (Some(_), Some(position)) => format!("/{name}[{position}]"),
                (Some(parent), None) => format!("/*[{}]", self.steps[parent].children),
            }
        });
        let ElidedPath(path) = attribute.into_iter().chain(elements).collect();
        path
    }
}
