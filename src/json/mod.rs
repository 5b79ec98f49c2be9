//! Reading JSON, with places.

mod value;

pub(crate) use value::{Json, JsonKind, Object};
