//! A request's body as a blocking stream, under the limits on size and time.

use std::io::{self, Read};

use axum::body::{Body, HttpBody};
use axum::http::StatusCode;
use http_body_util::BodyExt;
use niemcl::Cancellation;
use tokio::io::{AsyncReadExt, AsyncWriteExt, DuplexStream};
use tokio::runtime::Handle;
use tokio::task::JoinHandle;
use tokio::time::{Instant, timeout_at};

use super::problem::Problem;
use super::service::RequestLimits;

/// How far receiving may run ahead of validation. The end of a connection arrives only after the
/// bytes sent before, so without this a slow validation would not notice a lost client.
const READ_AHEAD_BYTES: usize = 4 << 20;

/// The reading end of a pipe, which a task fills with the request's body.
pub struct BodyReader {
    pipe: DuplexStream,
    receiving: JoinHandle<Result<BodyWasRead, Problem>>,
}

/// Marks a response whose request's body was read to its end, so that the connection can stay open.
#[derive(Clone)]
pub struct BodyWasRead;

/// Refuses a `Content-Length` above the limit before a byte of the body is read.
pub fn check_length(body: &Body, limits: RequestLimits) -> Result<(), Problem> {
    if body.size_hint().lower() > limits.max_body_bytes { Err(too_large(limits)) } else { Ok(()) }
}

fn too_large(limits: RequestLimits) -> Problem {
    let detail = format!(
        "the body is past the limit of {} bytes, which the service's --max-body sets",
        limits.max_body_bytes
    );
    Problem::new(StatusCode::PAYLOAD_TOO_LARGE, detail)
}

impl BodyReader {
    /// Starts to receive `body`. If that fails, the validation is cancelled.
    pub fn new(
        body: Body,
        limits: RequestLimits,
        deadline: Instant,
        cancellation: Cancellation,
    ) -> Self {
        let (mut writer, pipe) = tokio::io::duplex(READ_AHEAD_BYTES);
        let receiving = tokio::spawn(async move {
            timeout_at(deadline, receive(body, &mut writer, limits))
                .await
                .unwrap_or_else(|_| Err(Problem::timeout(limits.timeout)))
                .inspect_err(|_| cancellation.cancel())
        });
        Self { pipe, receiving }
    }

    /// Waits for the rest of the body. Only a body that arrived whole has a verdict.
    pub fn finish(self) -> Result<BodyWasRead, Problem> {
        drop(self.pipe);
        Handle::current().block_on(self.receiving).map_err(|_| Problem::panicked())?
    }
}

impl Read for BodyReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Handle::current().block_on(self.pipe.read(buffer))
    }
}

async fn receive(
    mut body: Body,
    pipe: &mut DuplexStream,
    limits: RequestLimits,
) -> Result<BodyWasRead, Problem> {
    let mut received = 0;
    while let Some(frame) = body.frame().await {
        let frame = frame.map_err(|_| {
            Problem::bad_request("the body was cut short, or its chunks are malformed")
        })?;
        let chunk = frame.into_data().unwrap_or_default();
        received += chunk.len() as u64;
        if received > limits.max_body_bytes {
            return Err(too_large(limits));
        }
        // Writing fails once the validation has ended, as at a syntax error. The rest is discarded.
        let _ = pipe.write_all(&chunk).await;
    }
    Ok(BodyWasRead)
}
