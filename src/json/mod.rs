//! Reading JSON, with places.

mod context;
mod indexed;
mod layer;
mod number;
mod scan;
mod value;

pub(crate) use context::{Context, Expansion};
pub(crate) use indexed::{Indexed, JsonKind, Member, Token};
pub(crate) use layer::{Layer, WrittenIn};
pub(crate) use number::{MAX_EXPONENT, plain_number};
pub(crate) use value::{Json, Object};
