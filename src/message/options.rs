//! What can differ from one message to the next.

use std::num::NonZeroUsize;
use std::sync::Arc;

use crate::finding::ReportPolicy;
use crate::source::Cancellation;

/// How [`Validator::validate_reader_with`](crate::Validator::validate_reader_with) treats a message.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MessageOptions {
    /// Keeps this message's bindings, as [`Builder::show_bindings`](crate::Builder::show_bindings)
    /// does for all.
    pub show_bindings: bool,
    /// Makes warnings errors for this message, those about the set included, as
    /// [`Builder::deny_warnings`](crate::Builder::deny_warnings) does for all. `false` leaves the
    /// validator's setting as it is.
    pub deny_warnings: bool,
    /// Fails this message unless it is complete, as
    /// [`Builder::deny_unchecked`](crate::Builder::deny_unchecked) does for all. `false` leaves the
    /// validator's setting as it is.
    pub deny_unchecked: bool,
    /// Lists at most this many of the message's findings, if that is fewer than
    /// [`Builder::max_findings`](crate::Builder::max_findings). It has no effect if that is 0.
    pub max_findings: Option<NonZeroUsize>,
    /// The `Content-Type` that it was sent with. Of a multipart body, this says which part is the
    /// message. Its `charset` serves if the XML declares no encoding.
    pub content_type: String,
    /// Stops the validation from another thread. A clone of these options shares it.
    pub cancellation: Cancellation,
}

impl MessageOptions {
    /// The set's policy, with what these options deny in addition.
    pub(super) fn tighten(&self, policy: &Arc<ReportPolicy>) -> Arc<ReportPolicy> {
        if !self.deny_warnings && !self.deny_unchecked {
            return Arc::clone(policy);
        }
        Arc::new(ReportPolicy {
            deny_warnings: policy.deny_warnings || self.deny_warnings,
            deny_unchecked: policy.deny_unchecked || self.deny_unchecked,
            ..ReportPolicy::clone(policy)
        })
    }
}
