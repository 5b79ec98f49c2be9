//! Accepting connections, and closing them without losing a response.
//!
//! `axum::serve` is not used: it has no timeout for reading a request's head or writing a response,
//! and it resets a connection that still has unread input.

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
use super::stop_signals::StopSignals;
use crate::output::print_diagnostic;

/// The size of hyper's read buffer, which is also the limit on a request's head.
const BUFFER_BYTES: usize = 64 << 10;

/// A closing connection is dropped once the client has sent nothing for this long.
const LINGER: Duration = Duration::from_secs(1);

/// Serves until a stop signal, and then until the requests in flight finish or a second signal comes.
pub async fn accept(
    listener: TcpListener,
    router: Router,
    time_limit: Duration,
    mut stop: StopSignals,
) {
    let stopping = watch::Sender::new(());
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            () = stop.next() => break,
        };
        match accepted {
            Ok((stream, _)) => {
                tokio::spawn(serve_connection(
                    stream,
                    router.clone(),
                    time_limit,
                    stopping.subscribe(),
                ));
            }
            Err(error) if error.kind() == io::ErrorKind::ConnectionAborted => {}
            // The likely cause is a lack of file descriptors, which lasts until a connection ends.
            Err(error) => {
                print_diagnostic(format_args!("warning: cannot accept a connection: {error}"));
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

async fn serve_connection(
    stream: TcpStream,
    router: Router,
    time_limit: Duration,
    mut stopping: watch::Receiver<()>,
) {
    let _ = stream.set_nodelay(true);
    let (socket, router) = (SharedSocket(&stream), TowerToHyperService::new(router));
    let service = service_fn(|request| Box::pin(respond(&router, socket, request)));
    let mut timed = TimeoutStream::new(socket);
    timed.set_write_timeout(Some(time_limit));
    let mut connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(time_limit)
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
    // An idle connection times out too, but has no request to answer with 408.
    let has_started_head = !connection.into_parts().read_buf.is_empty();
    let has_head_timed_out = has_started_head && ended.is_err_and(|error| error.is_timeout());
    let final_response =
        if has_head_timed_out { head_timeout_response(time_limit) } else { String::new() };
    let _ = timeout(time_limit, close_gracefully(stream, &final_response)).await;
}

/// The 408 for a request whose head timed out. hyper itself sends no response in that case.
fn head_timeout_response(time_limit: Duration) -> String {
    let body = Problem::timeout(time_limit).to_json();
    format!(
        "HTTP/1.1 408 Request Timeout\r\ncontent-type: {}\r\ncontent-length: {}\r\n\
         connection: close\r\n\r\n{body}",
        problem::MEDIA_TYPE,
        body.len()
    )
}

/// Closes in stages (RFC 9112, section 9.6). The rest of a refused body is read and discarded,
/// since a reset could make the client lose the response.
async fn close_gracefully(mut stream: TcpStream, final_response: &str) -> io::Result<()> {
    if !final_response.is_empty() {
        stream.write_all(final_response.as_bytes()).await?;
    }
    stream.shutdown().await?;
    let mut discarded = vec![0; 16 << 10];
    while timeout(LINGER, stream.read(&mut discarded)).await?? > 0 {}
    Ok(())
}
