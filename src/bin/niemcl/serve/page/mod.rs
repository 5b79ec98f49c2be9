//! `GET /`: the browser page. It is one static response, with no data from any set or message.
//!
//! The JavaScript files are joined into one script, so they share their top-level names.

use std::sync::LazyLock;

use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::response::{IntoResponse, Redirect, Response};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use sha2::{Digest, Sha256};

use super::problem::Problem;

const STYLE: &str =
    concat!(include_str!("../../../../report/html/base.css"), include_str!("page.css"));
const SCRIPT: &str = concat!(
    include_str!("common.js"),
    include_str!("source.js"),
    include_str!("unchecked.js"),
    include_str!("report.js"),
    include_str!("batch.js"),
    include_str!("sets.js"),
    include_str!("check.js"),
    include_str!("lists.js"),
    include_str!("start.js"),
);

static PAGE: LazyLock<String> = LazyLock::new(|| {
    include_str!("page.html").replacen("{STYLE}", STYLE, 1).replacen("{SCRIPT}", SCRIPT, 1)
});

/// The Content-Security-Policy. It requires trusted types and allows none, so the script cannot
/// turn text into markup.
static POLICY: LazyLock<String> = LazyLock::new(|| {
    let [style, script] = [STYLE, SCRIPT].map(|text| BASE64_STANDARD.encode(Sha256::digest(text)));
    format!(
        "default-src 'none'; style-src 'sha256-{style}'; script-src 'sha256-{script}'; \
         connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
         require-trusted-types-for 'script'; trusted-types 'none'"
    )
});

pub async fn page() -> Response {
    let headers = [
        (header::CONTENT_TYPE, "text/html; charset=utf-8"),
        (header::CONTENT_SECURITY_POLICY, POLICY.as_str()),
    ];
    (headers, PAGE.as_str()).into_response()
}

/// Answers a path that is no route. A person is led to the page, and a program gets a 404.
pub async fn not_found(uri: Uri, headers: HeaderMap) -> Response {
    // Browsers name this type when they navigate. Some HTTP libraries accept `text/html` by default.
    let accept = headers.get(header::ACCEPT).and_then(|value| value.to_str().ok());
    if !accept.is_some_and(|types| types.contains("application/xhtml+xml")) {
        let detail = "there is no such route; /openapi.json lists them";
        return Problem::new(StatusCode::NOT_FOUND, detail).into_response();
    }
    // The location is relative, since a proxy may have put the service under a path of its own.
    let segments: Vec<_> = uri.path().split('/').skip(1).collect();
    let root = "../".repeat(segments.len().saturating_sub(1));
    let page = match segments[..] {
        ["sets", set] if !set.is_empty() => format!("sets/{set}/"),
        ["sets", set, ..] if !set.is_empty() => format!("sets/{set}/#not-found"),
        _ => "#not-found".to_owned(),
    };
    Redirect::to(&format!("./{root}{page}")).into_response()
}
