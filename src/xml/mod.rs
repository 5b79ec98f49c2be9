//! Reading XML, with the place of everything that is read.
//!
//! [`Reader`] streams a document as [`Event`]s and checks that it is well-formed. Every XML file
//! passes through it. [`NameTable`] interns a schema's names, so that they compare as numbers.
//!
//! There are two trees, because neither can do the other's job:
//!
//! - [`OwnedElement`] copies one small part out of a stream, such as one code of an SDMX list. A
//!   list may be too large to hold whole, so this tree keeps no source text and no prefixes.
//! - [`Tree`] holds a whole schema, catalog or manifest. Its [`TreeElement`]s know their ancestors
//!   and prefixes, and can quote the source of any attribute.

mod characters;
mod dtd;
mod entity;
mod escape;
mod markup;
mod names;
mod owned_element;
mod plain_tag;
mod prolog;
mod reader;
mod scope;
mod tag;
#[cfg(test)]
mod tests;
mod tree;
mod window;

pub(crate) use escape::{escape, is_xml_char};
pub(crate) use names::{
    ExpandedName, Name, NameId, NameTable, NamespaceId, SOAP, XML, XSD, XSI, is_name, is_name_char,
    is_ncname,
};
pub(crate) use owned_element::{OwnedElement, root_element};
pub(crate) use reader::{Event, Reader, TextMode};
pub(crate) use tag::Attribute;
pub(crate) use tree::{Tree, TreeElement, TreeElementId, tag_place};
pub(crate) use window::{Mark, Pin};

/// Stacks start with room for this many open elements, so that a short message seldom grows one.
pub(crate) const USUAL_DEPTH: usize = 16;
