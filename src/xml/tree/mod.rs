//! Catalogs, schemas and manifests as whole trees.
//!
//! A [`Tree`] holds a document's checked text, and parses it with `roxmltree` to lend out
//! [`TreeElement`]s. That crate has no limits that we can set, and does not apply a DTD's attribute
//! defaults. So our own reader first decodes the document, enforces the limits, and expands any
//! DTD.

mod document;
mod element;
mod expand;
#[cfg(test)]
mod tests;

pub(crate) use document::Tree;
pub(crate) use element::{TreeElement, TreeElementId, tag_place};
