//! One walk over a message, which drives the judge and the structure. Each syntax has a folder.

mod xml;

pub(crate) use xml::validate;
