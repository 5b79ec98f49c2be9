//! The I/O error that caused a finding.

use std::hash::{Hash, Hasher};
use std::io;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// An `io::Error` that leaves a finding comparable, hashable and safe to unwind across.
///
/// Any two compare equal, since the finding's message already includes the error. The error is never
/// changed, so a panic cannot leave it half-written.
#[derive(Clone, Debug, Default)]
pub(crate) struct IoCause(Option<Arc<AssertUnwindSafe<io::Error>>>);

impl IoCause {
    pub fn new(error: io::Error) -> Self {
        Self(Some(Arc::new(AssertUnwindSafe(error))))
    }

    pub fn get(&self) -> Option<&io::Error> {
        self.0.as_deref().map(|error| &error.0)
    }
}

impl PartialEq for IoCause {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for IoCause {}

impl Hash for IoCause {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
