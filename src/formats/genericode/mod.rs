//! Reads and writes genericode 1.0, and reads the 0.4 namespace too (Rules 6-1 to 6-5).
//!
//! A `Header` holds everything before the rows as a tree. `columns` resolves its
//! `ColumnDefinition`s, and `rows` then streams the rows. For `check`, `conformance` makes a
//! separate pass, and `set_references` opens the files that a set refers to.
//!
//! Elements below the root are matched by local name, since generators often qualify them.

mod columns;
mod conformance;
mod grammar;
mod header;
mod read;
mod rows;
mod set_references;
mod write;

pub(super) use header::{NAMESPACE, is_root};
pub(super) use read::{identify, read};
pub(super) use write::write;
