//! Catalogs, schemas and manifests, as trees of `roxmltree`.
//!
//! That crate has no limits that we can set, and does not apply a DTD's attribute defaults. So our
//! reader goes over a document first: it decodes it, holds it to the limits, and unfolds any DTD.

mod document;
mod node;
#[cfg(test)]
mod tests;
mod unfold;

pub(crate) use document::Tree;
pub(crate) use node::{Node, NodeId, tag_place};
