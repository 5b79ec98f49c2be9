//! Bytes from a folder, a ZIP or memory, and their decoding. Only this module opens input files.

mod aliases;
mod archive;
mod cancellation;
mod custody;
mod decode;
mod limits;
mod location;
mod text;
mod watch;

pub(crate) use aliases::Aliases;
pub(crate) use archive::Archive;
pub use cancellation::Cancellation;
pub(crate) use cancellation::Cancelled;
pub(crate) use custody::Custody;
pub(crate) use decode::{Decoded, XmlDecoder, decode_head, decode_text, without_declared_encoding};
pub use limits::Limit;
pub(crate) use limits::Limits;
pub(crate) use location::{FileIdentity, Location, MemoryFiles, open_message, unreadable};
pub(crate) use text::{SourceText, line_ends};
pub use watch::Watch;

/// Runs one level of a recursion whose depth the input decides, on more stack if it runs low.
pub(crate) fn with_stack<T>(recurse: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, recurse)
}
