//! Where the pass is in its message. Places and paths cost little until a finding needs them.

use std::fmt::Write;
use std::hash::BuildHasher;

use hashbrown::DefaultHashBuilder;

use crate::finding::Place;
use crate::text::cut;
use crate::xml::{Mark, NameId, Pin, Reader};

/// The most names that are counted among one element's children. Others have paths like `*[300]`.
const COUNTED_NAMES: usize = 256;

/// Something in the message that a finding can point at.
#[derive(Clone, Copy, Debug)]
pub(super) enum Anchor {
    /// In the tag that was just read.
    Here(Mark),
    Pinned(Pin),
}

/// The element or attribute that a binding or finding is about.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node<'a> {
    /// The element's start tag.
    pub tag: Anchor,
    /// What to underline.
    pub value: Anchor,
    pub attribute: Option<&'a str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum NameKey {
    Known(NameId),
    /// A hash of a name that the schema lacks.
    Other(u64),
}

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

pub(crate) struct Cursor<'a> {
    pub reader: Reader<'a>,
    steps: Vec<Step>,
    siblings: Vec<Sibling>,
    hasher: DefaultHashBuilder,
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
    #[inline]
    pub fn enter(&mut self, name: Option<NameId>) {
        let other =
            || self.hasher.hash_one([self.reader.name().namespace, self.reader.name().local]);
        let name = name.map_or_else(|| NameKey::Other(other()), NameKey::Known);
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

    #[inline]
    pub fn leave(&mut self) {
        if let Some(step) = self.steps.pop() {
            self.siblings.truncate(step.first_child);
        }
    }

    /// The element whose tag was just read.
    pub(super) fn element(&self) -> Node<'static> {
        let tag = Anchor::Here(self.reader.tag_mark());
        Node { tag, value: tag, attribute: None }
    }

    /// An attribute of that element.
    pub(super) fn attribute<'n>(&self, name: &'n str, value: Mark) -> Node<'n> {
        Node { value: Anchor::Here(value), attribute: Some(name), ..self.element() }
    }

    pub(super) fn place(&mut self, anchor: Anchor) -> Place {
        match anchor {
            Anchor::Here(mark) => self.reader.place(mark),
            Anchor::Pinned(pin) => self.reader.pinned_place(pin),
        }
    }

    /// The name as written of the element that was entered last.
    pub fn element_name(&self) -> &str {
        self.reader.open_name(self.steps.len() - 1)
    }

    /// The XPath of the element that was entered last, or of its attribute.
    pub fn path(&self, attribute: Option<&str>) -> String {
        let mut path = String::new();
        for (level, step) in self.steps.iter().enumerate() {
            let name = cut(self.reader.open_name(level), 200);
            let _ = match (level.checked_sub(1), step.position) {
                (None, _) => write!(path, "/{name}"),
                (Some(_), Some(position)) => write!(path, "/{name}[{position}]"),
                (Some(parent), None) => write!(path, "/*[{}]", self.steps[parent].children),
            };
        }
        path.extend(attribute.map(|name| format!("/@{}", cut(name, 200))));
        path
    }
}
