//! One walk over a message, which drives the judge. Each syntax has a folder.

mod xml;

#[cfg(feature = "xsd")]
pub(crate) use xml::Cursor;
pub(crate) use xml::{Walked, validate};
