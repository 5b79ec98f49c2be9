//! An XML message, in one forward pass with a stack and no tree.

mod attributes;
mod cursor;
mod walk;

#[cfg(feature = "xsd")]
pub(crate) use cursor::Cursor;
pub(crate) use walk::{Walked, validate};
