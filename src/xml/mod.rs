//! XML: a streaming reader that checks well-formedness, trees for small documents, and names.

mod characters;
mod dtd;
mod element;
mod entity;
mod escape;
mod markup;
mod names;
mod prolog;
mod reader;
mod scan;
mod scope;
mod tag;
#[cfg(test)]
mod tests;
mod tree;
mod window;

pub(crate) use element::{Element, root_element};
pub(crate) use escape::{escape, is_xml_char};
pub(crate) use names::{
    ExpandedName, Name, NameId, Names, NamespaceId, SOAP, XML, XSD, XSI, is_name, is_name_char,
    is_ncname,
};
pub(crate) use reader::{Event, Reader, Text};
pub(crate) use tag::Attribute;
pub(crate) use tree::{Node, NodeId, Tree, tag_place};
pub(crate) use window::{Mark, Pin};
