//! Catalogs, schemas and manifests, as `roxmltree` trees.

use roxmltree::{Document, Node, ParsingOptions};

use super::{Element, Event, ExpandedName, Reader, XML};
use crate::finding::{Fault, Finding, Place, Position, Rule};
use crate::source::{Decoded, Limit, Limits, Location, SourceText, XmlDecoder};

/// The stack that `roxmltree`, which recurses, may use for one level in an unoptimized build.
const STACK_PER_LEVEL: usize = 24 << 10;

/// A document that our own reader has found well-formed and within the limits.
pub(crate) struct Tree {
    pub source: SourceText,
    /// What was guessed or ignored in reading it.
    pub warnings: Vec<Finding>,
    /// How deep its elements nest.
    pub depth: usize,
}

impl Tree {
    pub fn read(location: &Location, limits: &Limits) -> Result<Self, Fault> {
        let bytes = location.read(limits, Limit::SchemaSize)?;
        let file = location.to_string();
        let mut reader = Reader::new(Box::new(bytes.as_slice()), &file, limits, None);
        let mut depth = 0;
        while reader.next(false)? != Event::Finish {
            depth = depth.max(reader.depth());
        }
        let mut warnings = Vec::from_iter(reader.encoding_warning());
        if let Some(place) = reader.dtd.place.clone().filter(|_| reader.dtd.has_defaults()) {
            let message = "the attribute defaults in this DOCTYPE are not applied";
            warnings.push(
                Finding::new(Rule::IgnoredDtd, place, message)
                    .advise("write the attributes on their elements"),
            );
        }
        drop(reader);
        let mut text = String::with_capacity(bytes.len() + 16);
        let mut decoder = XmlDecoder::new(Box::new(bytes.as_slice()));
        while let Decoded::More = decoder.decode(&mut text, usize::MAX) {}
        Ok(Self { source: SourceText::new(file, text), warnings, depth })
    }

    /// Calls `visit` with the root element.
    pub fn with_root<T>(&self, visit: impl FnOnce(Node<'_, '_>) -> T) -> Result<T, Fault> {
        let stack = (self.depth + 16).saturating_mul(STACK_PER_LEVEL);
        stacker::maybe_grow(stack, stack, || {
            let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
            match Document::parse_with_options(&self.source.text, options) {
                Ok(document) => Ok(visit(document.root_element())),
                Err(error) => {
                    let position =
                        Position { line: error.pos().row.into(), column: error.pos().col.into() };
                    let place = Place::at(&self.source.file, position, None);
                    let finding = Finding::new(Rule::NotWellFormed, place, error.to_string());
                    Err(finding
                        .advise("write the file without entities or defaults from its DOCTYPE")
                        .into())
                }
            }
        })
    }

    /// The place of the name in the start tag at `offset`.
    pub fn tag_place(source: &SourceText, offset: usize) -> Place {
        let rest = source.text.get(offset + 1..).unwrap_or_default();
        source.place(offset..offset + 1 + rest.find(|c| !super::is_name_char(c)).unwrap_or(0))
    }

    pub fn place(&self, element: Node<'_, '_>) -> Place {
        Self::tag_place(&self.source, element.range().start)
    }

    /// The place of the value of the attribute with this local name, or else of the element.
    pub fn attribute_place(&self, element: Node<'_, '_>, local: &str) -> Place {
        match element.attributes().find(|attribute| attribute.name() == local) {
            Some(attribute) => self.source.place(attribute.range_value()),
            None => self.place(element),
        }
    }
}

/// The root's start tag, for which only the start of the file is read.
pub(crate) fn root_element(location: &Location, limits: &Limits) -> Result<Element, Fault> {
    let file = location.to_string();
    let mut reader = Reader::new(location.open()?, &file, limits, None);
    reader.window.step = 4 << 10;
    reader.next(false)?;
    Ok(Element::opened(&mut reader))
}

/// The namespace and local part of a qualified name in an attribute of `node`.
pub(crate) fn split_name<'a>(node: Node<'a, '_>, name: &'a str) -> Option<[&'a str; 2]> {
    Some(match name.split_once(':') {
        Some(("xml", local)) => [XML, local],
        Some((prefix, local)) => [node.lookup_namespace_uri(Some(prefix))?, local],
        None => [node.lookup_namespace_uri(None).unwrap_or_default(), name],
    })
}

/// The meaning of a qualified name in an attribute of `node`, unless its prefix is undeclared.
pub(crate) fn expand_name(node: Node<'_, '_>, name: &str) -> Option<ExpandedName> {
    split_name(node, name).map(|[namespace, local]| ExpandedName {
        namespace: namespace.to_owned(),
        local: local.to_owned(),
    })
}
