//! Stopping a validation from another thread.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Stops the validations whose [`MessageOptions`](crate::MessageOptions) hold it or a clone of it.
///
/// A cancelled validation gives an error of the kind [`Cancelled`](crate::ErrorKind::Cancelled),
/// never a report. If a `read` of your own stream blocks, the validation ends when that returns.
///
/// ```
/// use niemcl::{ErrorKind, MessageOptions, Validator};
///
/// let validator = Validator::builder().build()?;
/// let options = MessageOptions::default();
/// let cancellation = options.cancellation.clone();
/// cancellation.cancel();
/// let error = validator.validate_reader_with("filing", "<a/>".as_bytes(), &options).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Cancelled);
/// # Ok::<(), niemcl::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

/// The cause that marks the error of a cancelled validation.
#[derive(Debug, thiserror::Error)]
#[error("the validation was cancelled")]
pub(crate) struct Cancelled;

impl Cancellation {
    /// Asks the validations to stop, and returns at once. It cannot be undone.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called on this handle or on a clone of it.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Fails as a read would, once cancelled. `Interrupted` would not do, since readers retry it.
    #[inline]
    pub(crate) fn check(&self) -> io::Result<()> {
        if self.is_cancelled() { Err(io::Error::other(Cancelled)) } else { Ok(()) }
    }

    /// Wraps `input` so that every read fails after cancellation.
    pub(crate) fn guard<'a>(&'a self, input: impl Read + 'a) -> Box<dyn Read + 'a> {
        Box::new(CancellableReader { input, cancellation: self })
    }
}

struct CancellableReader<'a, R> {
    input: R,
    cancellation: &'a Cancellation,
}

impl<R: Read> Read for CancellableReader<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.cancellation.check()?;
        self.input.read(buffer)
    }
}
