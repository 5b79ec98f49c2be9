//! Bindings: the `clsa` and `cli` syntax, and which bindings reach each declaration and type.

mod annotation;
mod bound;
mod declared;
mod join;
mod plan;
mod run_time;

pub(crate) use annotation::Annotations;
pub(crate) use bound::BoundSchema;
pub(crate) use declared::{BindingId, BoundComponent, ChildName, Declared, Pair, SiteBinding};
pub(crate) use plan::{AttributePlan, Plan};
pub(crate) use run_time::{CliAttribute, CliName, CliVersion, RunTime};
