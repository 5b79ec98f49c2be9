//! Walking a tree.

use std::iter::successors;

use super::{NodeId, StoredAttribute, StoredElement, StoredText, Tree};
use crate::finding::Place;
use crate::text::{is_space, trim};
use crate::xml::{ExpandedName, is_name_char};

/// An element of a [`Tree`]. No namespace is the empty string.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    tree: &'a Tree,
    index: usize,
}

/// Namespace declarations are not attributes.
#[derive(Clone, Copy)]
pub(crate) struct Attribute<'a> {
    owner: Node<'a>,
    stored: &'a StoredAttribute,
}

impl<'a> Node<'a> {
    pub(super) fn root(tree: &'a Tree) -> Self {
        Self { tree, index: 0 }
    }

    fn stored(self) -> &'a StoredElement {
        &self.tree.content.elements[self.index]
    }

    pub fn id(self) -> NodeId {
        NodeId(self.index)
    }

    pub fn tree(self) -> &'a Tree {
        self.tree
    }

    pub fn local(self) -> &'a str {
        &self.tree.content.strings[self.stored().local.clone()]
    }

    pub fn namespace(self) -> &'a str {
        &self.tree.content.namespaces[self.stored().namespace]
    }

    pub fn is(self, namespace: &str, local: &str) -> bool {
        self.local() == local && self.namespace() == namespace
    }

    /// Where its start tag is in the source, or the reference to the entity that holds it.
    pub fn offset(self) -> usize {
        self.stored().offset
    }

    pub fn place(self) -> Place {
        Tree::tag_place(&self.tree.source, self.offset())
    }

    pub fn parent(self) -> Option<Self> {
        (self.index > 0).then(|| Self { index: self.stored().parent, ..self })
    }

    /// This element, its parent, and so on up.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        successors(Some(self), |node| node.parent())
    }

    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let end = self.stored().end;
        let within = move |index| (index < end).then_some(Self { index, ..self });
        successors(within(self.index + 1), move |child| within(child.stored().end))
    }

    /// This element and all below it, in the order of the document.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.index..self.stored().end).map(move |index| Self { index, ..self })
    }

    pub fn attributes(self) -> impl Iterator<Item = Attribute<'a>> {
        let content = &self.tree.content;
        let next = content.elements.get(self.index + 1);
        let end = next.map_or(content.attributes.len(), |next| next.first_attribute);
        let stored = &content.attributes[self.stored().first_attribute..end];
        stored.iter().map(move |stored| Attribute { owner: self, stored })
    }

    /// The value of the attribute with this name and no namespace.
    pub fn attribute(self, local: &str) -> Option<&'a str> {
        let mut attributes = self.attributes();
        attributes.find(|a| a.local() == local && a.namespace().is_empty()).map(Attribute::value)
    }

    pub fn attribute_in(self, namespace: &str, local: &str) -> Option<&'a str> {
        let mut attributes = self.attributes();
        attributes.find(|a| a.local() == local && a.namespace() == namespace).map(Attribute::value)
    }

    /// The place of the value of the attribute with this local name, or else of the element.
    pub fn attribute_place(self, local: &str) -> Place {
        let named = self.attributes().filter(|attribute| attribute.local() == local);
        let plainest = named.min_by_key(|attribute| !attribute.namespace().is_empty());
        plainest.map_or_else(|| self.place(), Attribute::value_place)
    }

    /// The runs of text in and below it, if the tree keeps them.
    fn texts(self) -> impl Iterator<Item = &'a StoredText> {
        let (texts, elements) = (&self.tree.content.texts, self.index..self.stored().end);
        let first = texts.partition_point(|text| text.elements_before <= self.index);
        // Text that follows the end tag has the same elements before it, but another parent.
        texts[first..].iter().take_while(move |text| elements.contains(&text.parent))
    }

    /// The text in and below it.
    pub fn text(self) -> String {
        self.texts().map(|run| &self.tree.content.strings[run.text.clone()]).collect()
    }

    /// The place of each run of its own text that is more than white space.
    pub fn text_places(self) -> impl Iterator<Item = Place> {
        let Tree { content, source, .. } = self.tree;
        let own = self.texts().filter(move |run| run.parent == self.index);
        own.filter(|run| !trim(&content.strings[run.text.clone()]).is_empty()).map(|run| {
            let rest = source.text[run.offset..].trim_start_matches(is_space);
            Tree::tag_place(source, source.text.len() - rest.len())
        })
    }

    /// The namespace and local part of a qualified name that is written in this element.
    /// `None` if its prefix is undeclared.
    pub fn split_name(self, name: &'a str) -> Option<[&'a str; 2]> {
        let (prefix, local) = match name.split_once(':') {
            Some(("", _)) => return None,
            parts => parts.unwrap_or(("", name)),
        };
        let meanings = self.tree.content.prefixes.get(prefix)?;
        let so_far = &meanings[..meanings.partition_point(|meaning| meaning.from <= self.index)];
        Some([&self.tree.content.namespaces[so_far.last()?.namespace?], local])
    }

    pub fn expand_name(self, name: &str) -> Option<ExpandedName> {
        self.split_name(name).map(|[namespace, local]| ExpandedName {
            namespace: namespace.to_owned(),
            local: local.to_owned(),
        })
    }
}

impl<'a> Attribute<'a> {
    pub fn local(self) -> &'a str {
        &self.owner.tree.content.strings[self.stored.strings.start..self.stored.value_start]
    }

    pub fn namespace(self) -> &'a str {
        &self.owner.tree.content.namespaces[self.stored.namespace]
    }

    pub fn value(self) -> &'a str {
        &self.owner.tree.content.strings[self.stored.value_start..self.stored.strings.end]
    }

    pub fn value_place(self) -> Place {
        let written = self.stored.written.clone();
        written.map_or_else(|| self.owner.place(), |value| self.owner.tree.source.place(value))
    }

    pub fn name_place(self) -> Place {
        let (Some(value), source) = (&self.stored.written, &self.owner.tree.source) else {
            return self.owner.place();
        };
        let to_end = source.text[..value.start].trim_end_matches(|c| !is_name_char(c));
        source.place(to_end.trim_end_matches(is_name_char).len()..to_end.len())
    }
}
