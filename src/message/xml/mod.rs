//! An XML message, read in one forward pass with a stack and no tree.
//!
//! `envelope` finds the roots. Under each root, `walk` hands the reader's events to the driver.
//! The `Cursor` knows the place and the path of the current node.

mod attributes;
mod cursor;
mod element_warnings;
mod envelope;
mod walk;

pub(super) use envelope::read;
