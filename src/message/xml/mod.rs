//! An XML message, in one forward pass with a stack and no tree.

mod attributes;
mod cursor;
mod walk;

pub(crate) use walk::validate;
