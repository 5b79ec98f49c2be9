//! Reads and decodes files from disk, a ZIP or memory. Only this module opens input files.
//!
//! A `Location` names a file or folder in any of those, and resolves the references in a file.
//! `XmlDecoder` and `decode_text` turn bytes into text, and `SourceText` turns offsets into places.
//! `Limits` caps what an input may cost. `FileAccess`, `Watch` and `Cancellation` serve programs
//! that keep a validator running.

mod aliases;
mod archive;
mod cancellation;
mod decode;
mod file_access;
mod limits;
mod location;
mod text;
mod watch;
mod windows_path;

pub(crate) use aliases::FileAliases;
pub(crate) use archive::Archive;
pub use cancellation::Cancellation;
pub(crate) use cancellation::Cancelled;
pub(crate) use decode::{
    DecodeStatus, XmlDecoder, decode_first_bytes, decode_text, without_declared_encoding,
};
pub(crate) use file_access::FileAccess;
pub use limits::Limit;
pub(crate) use limits::Limits;
pub(crate) use location::{FileIdentity, Location, MemoryFiles, open_message, unreadable};
pub(crate) use text::{SourceText, line_ends};
pub use watch::Watch;
pub(crate) use windows_path::without_verbatim_prefix;

/// Runs one level of a recursion whose depth the input decides, on more stack if it runs low.
pub(crate) fn with_stack<T>(recurse: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, recurse)
}
