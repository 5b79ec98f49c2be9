//! A request's body as a blocking stream, under the limits on size and time.

use std::io::{self, Read};

use axum::body::{Body, Bytes, HttpBody};
use axum::http::StatusCode;
use http_body_util::BodyExt;
use tokio::runtime::Handle;
use tokio::time::{Instant, timeout_at};

use super::problem::Problem;
use super::service::Limits;

pub struct BodyReader {
    body: Body,
    chunk: Bytes,
    received: u64,
    limits: Limits,
    deadline: Instant,
    /// Kept, since the library may take a failed read for a fault in the message.
    failure: Option<Problem>,
}

/// A stated length is refused before a byte is read.
pub fn check_length(body: &Body, limits: Limits) -> Result<(), Problem> {
    if body.size_hint().lower() > limits.body_bytes { Err(too_large(limits)) } else { Ok(()) }
}

fn too_large(limits: Limits) -> Problem {
    let detail = format!(
        "the body is past the limit of {} bytes, which the service's --max-body sets",
        limits.body_bytes
    );
    Problem::new(StatusCode::PAYLOAD_TOO_LARGE, detail)
}

impl BodyReader {
    pub fn new(body: Body, limits: Limits, deadline: Instant) -> Self {
        Self { body, chunk: Bytes::new(), received: 0, limits, deadline, failure: None }
    }

    /// Reads what is left. Only a body that arrived whole has a verdict.
    pub fn finish(mut self) -> Result<(), Problem> {
        if let Some(problem) = self.failure {
            return Err(problem);
        }
        while self.next_chunk()?.is_some() {}
        Ok(())
    }

    fn next_chunk(&mut self) -> Result<Option<Bytes>, Problem> {
        let frame = Handle::current().block_on(timeout_at(self.deadline, self.body.frame()));
        // A frame that is ready beats the timer, however late it is.
        let (Ok(frame), true) = (frame, Instant::now() < self.deadline) else {
            return Err(Problem::timeout(self.limits.time));
        };
        let Some(frame) = frame else { return Ok(None) };
        let frame = frame.map_err(|_| {
            Problem::bad_request("the body was cut short, or its chunks are malformed")
        })?;
        let chunk = frame.into_data().unwrap_or_default();
        self.received += chunk.len() as u64;
        if self.received > self.limits.body_bytes {
            return Err(too_large(self.limits));
        }
        Ok(Some(chunk))
    }
}

impl Read for BodyReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.chunk.is_empty() && self.failure.is_none() {
            match self.next_chunk() {
                Ok(Some(chunk)) => self.chunk = chunk,
                Ok(None) => return Ok(0),
                Err(problem) => self.failure = Some(problem),
            }
        }
        if self.failure.is_some() {
            return Err(io::Error::other("the body did not arrive"));
        }
        let bytes = self.chunk.split_to(buffer.len().min(self.chunk.len()));
        buffer[..bytes.len()].copy_from_slice(&bytes);
        Ok(bytes.len())
    }
}
