//! Accepting connections, and ending them without losing an answer.
//!
//! `axum::serve` has no limit on the time for a request's head or for writing an answer, and closes
//! a connection that still has input, which resets it.

use std::io;
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tokio_io_timeout::TimeoutStream;

use super::problem::{self, Problem};
use super::respond::respond;
use super::socket::SharedSocket;
use crate::output::say;

/// The most bytes of a request's head, and of a body that are buffered.
const BUFFER_BYTES: usize = 64 << 10;

/// A client that is silent for this long after its last answer has stopped sending.
const LINGER: Duration = Duration::from_secs(1);

/// SIGTERM and Ctrl-C.
pub struct StopSignals {
    #[cfg(unix)]
    signals: [tokio::signal::unix::Signal; 2],
}

impl StopSignals {
    #[cfg(unix)]
    pub fn new() -> io::Result<Self> {
        use tokio::signal::unix::{SignalKind, signal};
        Ok(Self { signals: [signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?] })
    }

    #[cfg(not(unix))]
    pub fn new() -> io::Result<Self> {
        Ok(Self {})
    }

    #[cfg(unix)]
    async fn next(&mut self) {
        let [terminate, interrupt] = &mut self.signals;
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    }

    #[cfg(not(unix))]
    async fn next(&mut self) {
        if tokio::signal::ctrl_c().await.is_err() {
            std::future::pending().await
        }
    }
}

/// Returns after a signal, once the requests in flight have their answers, or after a second one.
pub async fn accept(listener: TcpListener, router: Router, time: Duration, mut stop: StopSignals) {
    let stopping = watch::Sender::new(());
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            () = stop.next() => break,
        };
        match accepted {
            Ok((stream, _)) => {
                tokio::spawn(serve(stream, router.clone(), time, stopping.subscribe()));
            }
            Err(error) if error.kind() == io::ErrorKind::ConnectionAborted => {}
            // Most likely the process is out of files, until some connection ends.
            Err(error) => {
                say(format_args!("warning: cannot accept a connection: {error}"));
                sleep(Duration::from_secs(1)).await;
            }
        }
    }
    drop(listener);
    stopping.send_replace(());
    tokio::select! {
        () = stopping.closed() => {}
        () = stop.next() => {}
    }
}

async fn serve(
    stream: TcpStream,
    router: Router,
    time: Duration,
    mut stopping: watch::Receiver<()>,
) {
    let _ = stream.set_nodelay(true);
    let (socket, router) = (SharedSocket(&stream), TowerToHyperService::new(router));
    let service = service_fn(|request| Box::pin(respond(&router, socket, request)));
    let mut timed = TimeoutStream::new(socket);
    timed.set_write_timeout(Some(time));
    let mut connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(time)
        .max_buf_size(BUFFER_BYTES)
        .half_close(true)
        .serve_connection(TokioIo::new(Box::pin(timed)), service);
    let ended = tokio::select! {
        biased;
        ended = &mut connection => ended,
        _ = stopping.changed() => {
            std::pin::Pin::new(&mut connection).graceful_shutdown();
            (&mut connection).await
        }
    };
    // An idle connection times out too, but has asked nothing.
    let has_started_head = !connection.into_parts().read_buf.is_empty();
    let is_late = has_started_head && ended.is_err_and(|error| error.is_timeout());
    let last_words = if is_late { late_head(time) } else { String::new() };
    let _ = timeout(time, close(stream, &last_words)).await;
}

/// hyper ends such a connection without an answer.
fn late_head(time: Duration) -> String {
    let body = Problem::timeout(time).to_json();
    format!(
        "HTTP/1.1 408 Request Timeout\r\ncontent-type: {}\r\ncontent-length: {}\r\n\
         connection: close\r\n\r\n{body}",
        problem::MEDIA_TYPE,
        body.len()
    )
}

/// RFC 9112, section 9.6: a client that is still sending a refused body would lose our answer to a
/// reset, so the rest is read and dropped.
async fn close(mut stream: TcpStream, last_words: &str) -> io::Result<()> {
    if !last_words.is_empty() {
        stream.write_all(last_words.as_bytes()).await?;
    }
    stream.shutdown().await?;
    let mut dropped = vec![0; 16 << 10];
    while timeout(LINGER, stream.read(&mut dropped)).await?? > 0 {}
    Ok(())
}
