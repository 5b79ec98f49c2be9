//! Reading JSON, with places.

mod context;
mod indexed;
mod number;
mod scan;
mod value;

pub(crate) use context::{Context, ContextFiles, Expansion, Layer};
pub(crate) use indexed::{Indexed, Member, Token};
pub(crate) use number::{MAX_EXPONENT, plain_number};
pub(crate) use value::{Json, JsonKind, Object};
