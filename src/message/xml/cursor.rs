//! Where the pass is in its message. Places and paths cost little until a finding needs them.

use std::hash::BuildHasher;

use hashbrown::DefaultHashBuilder;

use crate::finding::{ElidedPath, Place};
use crate::judge::Node;
use crate::structure::Surroundings;
use crate::text::cut;
use crate::value::Prefixes;
use crate::xml::{Mark, NameId, Pin, Reader};

/// The most names that are counted among one element's children. Others have paths like `*[300]`.
const COUNTED_NAMES: usize = 256;

/// Something in the message that a finding can point at.
#[derive(Clone, Copy, Debug)]
enum Anchor {
    /// In the tag that was just read.
    Here(Mark),
    Pinned(Pin),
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

impl Node for XmlNode<'_> {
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

struct Sibling {
    name: NameKey,
    count: u64,
}

struct Step {
    /// Among the siblings of its name; `None` if that name was not counted.
    position: Option<u64>,
    children: u64,
    /// Where the counts of its children start in [`Cursor::siblings`].
    first_child: usize,
}

pub(super) struct Cursor<'a> {
    pub reader: Reader<'a>,
    steps: Vec<Step>,
    siblings: Vec<Sibling>,
    hasher: DefaultHashBuilder,
}

impl Prefixes for Cursor<'_> {
    fn namespace_of(&self, prefix: &str) -> Option<&str> {
        self.reader.namespace_of(prefix)
    }
}

impl Surroundings for Cursor<'_> {
    fn has_unparsed_entity(&self, name: &str) -> bool {
        self.reader.has_unparsed_entity(name)
    }
}

impl<'a> Cursor<'a> {
    pub fn new(reader: Reader<'a>) -> Self {
        Self {
            reader,
            steps: Vec::new(),
            siblings: Vec::new(),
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
        self.steps.push(Step { position, children: 0, first_child: self.siblings.len() });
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

    /// The element that was entered last, whose tag may have left the reader's window.
    #[inline]
    pub(super) fn pinned(&self, tag: Pin, value: Pin) -> XmlNode<'_> {
        XmlNode {
            cursor: self,
            tag: Anchor::Pinned(tag),
            value: Anchor::Pinned(value),
            attribute: None,
        }
    }

    fn place(&self, anchor: Anchor) -> Place {
        match anchor {
            Anchor::Here(mark) => self.reader.place(mark),
            Anchor::Pinned(pin) => self.reader.pinned_place(pin),
        }
    }

    /// The XPath of the element that was entered last, or of its attribute.
    pub fn path(&self, attribute: Option<&str>) -> String {
        let attribute = attribute.map(|name| format!("/@{}", cut(name, 200)));
        let elements = self.steps.iter().enumerate().rev().map(|(level, step)| {
            let name = cut(self.reader.open_name(level), 200);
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
