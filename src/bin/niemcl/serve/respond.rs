//! What is done for every request, whatever its route: noticing a lost client, and common headers.

use std::convert::Infallible;

use axum::Router;
use axum::http::{HeaderValue, Request, StatusCode, header};
use axum::response::{IntoResponse, Response};
use hyper::body::{Body, Incoming};
use hyper::service::Service;
use hyper_util::service::TowerToHyperService;

use super::body::BodyWasRead;
use super::problem::Problem;
use super::socket::SharedSocket;

/// The router's response. If the client is lost first, the handler is dropped, which cancels its work.
pub async fn respond(
    router: &TowerToHyperService<Router>,
    socket: SharedSocket<'_>,
    request: Request<Incoming>,
) -> Result<Response, Infallible> {
    let (version, has_body) = (request.version(), !request.body().is_end_stream());
    let mut response = tokio::select! {
        biased;
        response = router.call(request) => response?,
        () = socket.client_lost() => {
            let detail = "the client closed its side of the connection, which cancels the request; \
                          keep both sides open until the answer comes";
            Problem::bad_request(detail).into_response()
        }
    };
    add_default_headers(&mut response);
    let has_unread_body = has_body && response.extensions().get::<BodyWasRead>().is_none();
    // No request can follow an unread body. Unless the client is told, it sends its retry on a
    // connection that is closing (RFC 9112, section 9.6; for 408, RFC 9110, section 15.5.9).
    if has_unread_body || response.status() == StatusCode::REQUEST_TIMEOUT {
        response.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
        // Otherwise hyper grants an HTTP/1.0 client's `keep-alive` in place of this header.
        *response.version_mut() = version;
    }
    Ok(response)
}

fn add_default_headers(response: &mut Response) {
    let defaults = [
        // A report quotes its message, so no cache may keep it.
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::CONTENT_SECURITY_POLICY, "default-src 'none'; frame-ancestors 'none'"),
    ];
    for (name, value) in defaults {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
}
