//! An XML message, in one forward pass with a stack and no tree.

mod attributes;
mod cursor;
mod envelope;
mod remarker;
mod walk;

pub(super) use envelope::read;
