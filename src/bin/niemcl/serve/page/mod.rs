//! `GET /`: the browser page. It is one static response, with no data from any set or message.
//!
//! The JavaScript files are joined into one script, so they share their top-level names.

use std::sync::LazyLock;

use axum::http::header;
use axum::response::{IntoResponse, Response};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use sha2::{Digest, Sha256};

const STYLE: &str =
    concat!(include_str!("../../../../report/html/base.css"), include_str!("page.css"));
const SCRIPT: &str = concat!(
    include_str!("common.js"),
    include_str!("source.js"),
    include_str!("unchecked.js"),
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
