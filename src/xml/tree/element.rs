//! The elements and attributes of a tree, with their places in its file.

use std::ops::Range;

use super::expand::ExpandedDocument;
use crate::finding::Place;
use crate::source::SourceText;
use crate::text::{is_xml_space, trim};
use crate::xml::{ExpandedName, XML, is_name_char};

/// Identifies an element in its tree. An offset would not, since the elements of one entity share
/// the offset of its reference.
pub(crate) type TreeElementId = roxmltree::NodeId;

/// The source of a tree, and the expanded text if that was parsed in its stead.
pub(super) struct TreeSource<'a> {
    pub source: &'a SourceText,
    pub expanded: Option<&'a ExpandedDocument>,
}

impl TreeSource<'_> {
    /// Where a span of the parsed text is in the source, if it was written there.
    fn written(&self, span: Range<usize>) -> Option<Range<usize>> {
        match self.expanded {
            Some(unfolded) => unfolded.written(span.start),
            None => Some(span),
        }
    }
}

/// An element of a [`Tree`](super::Tree). No namespace is the empty string.
#[derive(Clone, Copy)]
pub(crate) struct TreeElement<'a> {
    inner: roxmltree::Node<'a, 'a>,
    origin: &'a TreeSource<'a>,
}

/// An attribute of a [`TreeElement`]. Namespace declarations are not attributes.
#[derive(Clone, Copy)]
pub(crate) struct TreeAttribute<'a> {
    inner: roxmltree::Attribute<'a, 'a>,
    owner: TreeElement<'a>,
}

/// The place of the name in the start tag at `offset`.
pub(crate) fn tag_place(source: &SourceText, offset: usize) -> Place {
    let rest = source.text.get(offset + 1..).unwrap_or_default();
    source.place(offset..offset + 1 + rest.find(|c| !is_name_char(c)).unwrap_or(0))
}

impl<'a> TreeElement<'a> {
    pub(super) fn new(inner: roxmltree::Node<'a, 'a>, origin: &'a TreeSource<'a>) -> Self {
        Self { inner, origin }
    }

    fn elements(
        self,
        nodes: impl Iterator<Item = roxmltree::Node<'a, 'a>> + Clone,
    ) -> impl Iterator<Item = Self> + Clone {
        nodes.filter(roxmltree::Node::is_element).map(move |inner| Self { inner, ..self })
    }

    pub fn id(self) -> TreeElementId {
        self.inner.id()
    }

    pub fn source(self) -> &'a SourceText {
        self.origin.source
    }

    pub fn root(self) -> Self {
        Self { inner: self.inner.document().root_element(), ..self }
    }

    pub fn local(self) -> &'a str {
        self.inner.tag_name().name()
    }

    pub fn namespace(self) -> &'a str {
        self.inner.tag_name().namespace().unwrap_or_default()
    }

    pub fn is(self, namespace: &str, local: &str) -> bool {
        self.local() == local && self.namespace() == namespace
    }

    /// The source offset of the start tag, or of the reference to the entity that holds the tag.
    pub fn offset(self) -> usize {
        self.origin.written(self.inner.range()).map_or(0, |span| span.start)
    }

    pub fn place(self) -> Place {
        tag_place(self.source(), self.offset())
    }

    pub fn parent(self) -> Option<Self> {
        self.ancestors().nth(1)
    }

    /// This element, its parent, and so on up.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        self.elements(self.inner.ancestors())
    }

    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        self.elements(self.inner.children())
    }

    /// This element and its descendants, in document order.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.elements(self.inner.descendants())
    }

    pub fn attributes(self) -> impl Iterator<Item = TreeAttribute<'a>> {
        self.inner.attributes().map(move |inner| TreeAttribute { inner, owner: self })
    }

    /// The value of the attribute with this name and no namespace. `roxmltree`'s own method would
    /// take a foreign `x:type` for `type`.
    pub fn attribute(self, local: &str) -> Option<&'a str> {
        let found = self.inner.attributes().find(|a| a.name() == local && a.namespace().is_none());
        found.map(|attribute| attribute.value())
    }

    pub fn attribute_in(self, namespace: &str, local: &str) -> Option<&'a str> {
        self.inner.attribute((namespace, local))
    }

    /// The place of the value of the attribute with this local name, or else of the element.
    pub fn attribute_place(self, local: &str) -> Place {
        let named = self.attributes().filter(|attribute| attribute.local() == local);
        let preferred = named.min_by_key(|attribute| !attribute.namespace().is_empty());
        preferred.map_or_else(|| self.place(), TreeAttribute::value_place)
    }

    /// The text of this element and its descendants.
    pub fn text(self) -> String {
        self.inner
            .descendants()
            .filter(roxmltree::Node::is_text)
            .filter_map(|run| run.text())
            .collect()
    }

    /// The place of each run of its own text that is more than white space.
    pub fn text_places(self) -> impl Iterator<Item = Place> {
        let has_words = |run: &roxmltree::Node<'_, '_>| {
            run.is_text() && !trim(run.text().unwrap_or_default()).is_empty()
        };
        self.inner.children().filter(has_words).map(move |run| {
            let start = self.origin.written(run.range()).map_or(self.offset(), |span| span.start);
            let text = &self.source().text;
            let rest = text.get(start..).unwrap_or_default().trim_start_matches(is_xml_space);
            tag_place(self.source(), text.len() - rest.len())
        })
    }

    /// The namespace that a prefix has here; the empty prefix gives the default.
    pub fn namespace_of(self, prefix: &str) -> Option<&'a str> {
        match prefix {
            "" => Some(self.inner.default_namespace().unwrap_or_default()),
            "xml" => Some(XML),
            _ => self.inner.lookup_namespace_uri(Some(prefix)),
        }
    }

    /// Each prefix that is in force here, with its namespace.
    pub fn prefixes(self) -> impl Iterator<Item = [&'a str; 2]> {
        self.inner.namespaces().filter_map(|declared| Some([declared.name()?, declared.uri()]))
    }

    /// The element as a separate document that declares the namespaces it inherits. Blank lines
    /// before it keep its line numbers.
    pub fn as_document(self) -> String {
        let (text, range) = (self.inner.document().input_text(), self.inner.range());
        let name_end =
            range.start + 1 + text[range.start + 1..].find(|c| !is_name_char(c)).unwrap_or(0);
        let tag_end = self.inner.first_child().map_or(range.end, |child| child.range().start);
        let own: Vec<_> = text[name_end..tag_end].split(|c| is_xml_space(c) || c == '=').collect();
        let mut document = "\n".repeat(text[..range.start].matches('\n').count());
        document += &text[range.start..name_end];
        for declared in self.inner.namespaces() {
            let name = declared
                .name()
                .map_or_else(|| "xmlns".to_owned(), |prefix| format!("xmlns:{prefix}"));
            if !own.contains(&name.as_str()) {
                document += &format!(" {name}=\"{}\"", crate::xml::escape(declared.uri()));
            }
        }
        document + &text[name_end..range.end]
    }

    /// The namespace and local part of a qualified name that is written in this element.
    /// `None` if its prefix is undeclared.
    pub fn split_name(self, name: &'a str) -> Option<[&'a str; 2]> {
        let (prefix, local) = match name.split_once(':') {
            Some(("", _)) => return None,
            parts => parts.unwrap_or(("", name)),
        };
        Some([self.namespace_of(prefix)?, local])
    }

    pub fn expand_name(self, name: &str) -> Option<ExpandedName> {
        let [namespace, local] = self.split_name(name)?;
        Some(ExpandedName { namespace: namespace.to_owned(), local: local.to_owned() })
    }
}

impl<'a> TreeAttribute<'a> {
    pub fn local(self) -> &'a str {
        self.inner.name()
    }

    pub fn namespace(self) -> &'a str {
        self.inner.namespace().unwrap_or_default()
    }

    pub fn value(self) -> &'a str {
        self.inner.value()
    }

    fn written_value(self) -> Option<Range<usize>> {
        self.owner.origin.written(self.inner.range_value())
    }

    pub fn value_place(self) -> Place {
        self.written_value()
            .map_or_else(|| self.owner.place(), |value| self.owner.source().place(value))
    }

    pub fn name_place(self) -> Place {
        let source = self.owner.source();
        let Some(before) = self.written_value().and_then(|value| source.text.get(..value.start))
        else {
            return self.owner.place();
        };
        let to_end = before.trim_end_matches(|c| !is_name_char(c));
        source.place(to_end.trim_end_matches(is_name_char).len()..to_end.len())
    }
}
