//! A connection's socket, shared so that a lost client is noticed while hyper is not reading.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite, Interest, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::sleep;

/// How often a socket with unread input is asked whether the client has closed it.
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// TCP shows a client that has left just as it shows one that has only closed its sending side.
/// The second kind still waits for an answer, so the work may go on for this long.
const HALF_CLOSE_GRACE: Duration = Duration::from_millis(600);

/// Reads and writes a `TcpStream` through a shared reference, which tokio does not offer.
#[derive(Clone, Copy)]
pub struct SharedSocket<'a>(pub &'a TcpStream);

impl SharedSocket<'_> {
    /// Completes a short time after the client has closed or reset the connection.
    pub async fn client_lost(self) {
        while self.0.ready(Interest::READABLE).await.is_ok_and(|state| !state.is_read_closed()) {
            sleep(POLL_INTERVAL).await;
        }
        sleep(HALF_CLOSE_GRACE).await;
    }
}

impl AsyncRead for SharedSocket<'_> {
    fn poll_read(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        loop {
            ready!(self.0.poll_read_ready(context))?;
            match self.0.try_read_buf(buffer) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                result => return Poll::Ready(result.map(drop)),
            }
        }
    }
}

impl AsyncWrite for SharedSocket<'_> {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        loop {
            ready!(self.0.poll_write_ready(context))?;
            match self.0.try_write_vectored(slices) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                result => return Poll::Ready(result),
            }
        }
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    /// The owner of the stream shuts it down, since it may have a last answer to write.
    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
