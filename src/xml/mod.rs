//! XML: a streaming reader that checks well-formedness, trees for small documents, and names.

mod content;
mod dtd;
mod element;
mod entity;
mod escape;
mod names;
mod prolog;
mod reader;
mod scope;
mod tag;
#[cfg(test)]
mod tests;
mod tree;
mod window;

pub(crate) use element::{Element, root_element};
pub(crate) use escape::{escape, is_xml_char};
pub(crate) use names::{
    ExpandedName, NameId, Names, NamespaceId, is_name, is_name_char, is_ncname,
};
pub(crate) use reader::{Event, Name, Reader};
pub(crate) use tree::{Node, NodeId, Tree};
pub(crate) use window::{Mark, Pin};

/// The namespace of the `xml` prefix.
pub(crate) const XML: &str = "http://www.w3.org/XML/1998/namespace";
/// The namespace of XML Schema documents.
pub(crate) const XSD: &str = "http://www.w3.org/2001/XMLSchema";
/// The namespace of `xsi:type` and `xsi:nil`.
pub(crate) const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
