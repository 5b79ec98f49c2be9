//! Genericode 1.0 lists, and those in the 0.4 namespace (Rules 6-1 to 6-5).
//!
//! Elements below the root are known by their local names, since generators often qualify them.

mod audit;
mod columns;
mod grammar;
mod header;
mod read;
mod rows;
mod write;

pub(super) use header::{NAMESPACE, is_root};
pub(super) use read::{identify, read};
pub(super) use write::write;
