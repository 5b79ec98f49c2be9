//! The children that a type allows: which declaration each gets, and whether it may stand there.

mod children;
mod outline;
mod progress;

pub(crate) use children::{Assigned, Children, Fit, Placed, UsualChild};
pub(crate) use outline::Takes;
pub(crate) use progress::Progress;
