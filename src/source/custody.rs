//! How a set that a service holds treats its files on disk.

use std::sync::Arc;

use super::{Aliases, Watch};

/// Every location that is reached from another has the same.
#[derive(Clone, Debug, Default)]
pub(crate) struct Custody {
    /// With these, no path is shown.
    pub aliases: Option<Arc<Aliases>>,
    pub watch: Option<Watch>,
}
