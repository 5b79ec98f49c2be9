//! What a package, a court's policy and a site's lists suggest for `niemcl.toml`.

mod elements;
mod files;
mod outline;
mod policy;
mod write;

pub(crate) use outline::Outline;
pub(crate) use policy::read_policy;
pub(crate) use write::Paths;
