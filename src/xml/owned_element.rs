//! One small element that is copied out of a large, streamed document.

use super::{Event, ExpandedName, Reader, TextMode};
use crate::finding::{Fault, Place, Position};
use crate::source::{Limits, Location};
use crate::text::trim;

/// An element with its attributes and descendants, independent of the reader that gave it.
#[derive(Debug)]
pub(crate) struct OwnedElement {
    pub name: ExpandedName,
    pub attributes: Vec<OwnedAttribute>,
    /// Its own character data, without its children's.
    pub text: String,
    pub children: Vec<OwnedElement>,
    pub position: Position,
}

#[derive(Debug)]
pub(crate) struct OwnedAttribute {
    pub name: ExpandedName,
    pub value: String,
}

impl OwnedElement {
    /// Copies the reader's current start tag, and none of the element's content.
    pub fn from_start_tag(reader: &Reader<'_>) -> Self {
        let owned = |name: super::Name<'_>| ExpandedName {
            namespace: name.namespace.to_owned(),
            local: name.local.to_owned(),
        };
        let attributes = reader
            .attributes()
            .map(|a| OwnedAttribute { name: owned(a.name), value: a.value.to_owned() });
        Self {
            name: owned(reader.name()),
            attributes: attributes.collect(),
            text: String::new(),
            children: Vec::new(),
            position: reader.tag_position(),
        }
    }

    /// Reads the element whose start tag is the reader's current event, up to its end tag.
    pub fn read(reader: &mut Reader<'_>) -> Result<Self, Fault> {
        let mut current = Self::from_start_tag(reader);
        let mut ancestors = Vec::new();
        loop {
            match reader.next(TextMode::Keep)? {
                Event::Start => {
                    ancestors.push(std::mem::replace(&mut current, Self::from_start_tag(reader)))
                }
                Event::Text => current.text.push_str(reader.text()),
                Event::End | Event::Finish => match ancestors.pop() {
                    Some(parent) => {
                        let child = std::mem::replace(&mut current, parent);
                        current.children.push(child);
                    }
                    None => return Ok(current),
                },
            }
        }
    }

    /// The children with this local name, in any namespace.
    pub fn children_named<'a>(&'a self, local: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name.local == local)
    }

    pub fn child(&self, local: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name.local == local)
    }

    /// The trimmed text of the first child with this name, unless it is empty.
    pub fn child_text(&self, local: &str) -> Option<&str> {
        self.child(local).map(|child| trim(&child.text)).filter(|text| !text.is_empty())
    }

    /// The value of the attribute with this name and no namespace.
    pub fn attribute(&self, local: &str) -> Option<&str> {
        self.attribute_in("", local)
    }

    pub fn attribute_in(&self, namespace: &str, local: &str) -> Option<&str> {
        let found =
            self.attributes.iter().find(|a| a.name.local == local && a.name.namespace == namespace);
        found.map(|attribute| attribute.value.as_str())
    }

    /// This element and its descendants, in document order.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let next = stack.pop()?;
            stack.extend(next.children.iter().rev());
            Some(next)
        })
    }

    pub fn place(&self, file: &str) -> Place {
        Place::at(file, self.position, None)
    }
}

/// The root element without its content. Only the start of the file is read.
pub(crate) fn root_element(location: &Location, limits: &Limits) -> Result<OwnedElement, Fault> {
    let file = location.to_string();
    let mut reader = Reader::new(location.open()?, &file, limits).with_chunk_size(4 << 10);
    reader.next(TextMode::Skip)?;
    Ok(OwnedElement::from_start_tag(&reader))
}

/// The derived drop would recurse as deep as the input nests.
impl Drop for OwnedElement {
    fn drop(&mut self) {
        while let Some(mut child) = self.children.pop() {
            self.children.append(&mut child.children);
        }
    }
}
