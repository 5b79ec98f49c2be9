//! What can differ from one message to the next.

use crate::source::Cancellation;

/// How [`Validator::validate_reader_with`](crate::Validator::validate_reader_with) treats a message.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MessageOptions {
    /// Keeps this message's bindings, as [`Builder::show_bindings`](crate::Builder::show_bindings)
    /// does for all.
    pub show_bindings: bool,
    /// The `Content-Type` that it was sent with. Of a multipart body, this says which part is the
    /// message. Its `charset` serves if the XML declares no encoding.
    pub content_type: String,
    /// Stops the validation from another thread. A clone of these options shares it.
    pub cancellation: Cancellation,
}
