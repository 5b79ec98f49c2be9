//! Why values did not match, and what to do about it.

mod cautions;
mod describe;
mod difference;
mod miss;
mod unmatchable;

pub(crate) use describe::describe_range;
pub(crate) use miss::{Effort, advise};
