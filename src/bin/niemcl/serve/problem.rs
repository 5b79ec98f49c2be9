//! Error responses as problem details (RFC 9457), and successful responses as JSON.

use std::time::Duration;

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;

pub const MEDIA_TYPE: &str = "application/problem+json";

/// An error response: its status, and a sentence that says why.
#[derive(Clone, Debug)]
pub struct Problem {
    status: StatusCode,
    detail: String,
}

#[derive(Serialize)]
struct JsonProblem<'a> {
    r#type: &'static str,
    title: &'static str,
    status: u16,
    detail: &'a str,
}

impl Problem {
    pub fn new(status: StatusCode, detail: impl Into<String>) -> Self {
        Self { status, detail: detail.into() }
    }

    pub fn bad_request(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, detail)
    }

    pub fn internal(detail: impl ToString) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, detail.to_string())
    }

    pub fn panicked() -> Self {
        Self::internal("a fault in niemcl ended the request")
    }

    pub fn timeout(limit: Duration) -> Self {
        let detail = format!(
            "the request is past the time limit of {} s, which the service's --timeout sets",
            limit.as_secs()
        );
        Self::new(StatusCode::REQUEST_TIMEOUT, detail)
    }

    pub fn to_json(&self) -> String {
        let json = JsonProblem {
            r#type: "about:blank",
            title: self.status.canonical_reason().unwrap_or_default(),
            status: self.status.as_u16(),
            detail: &self.detail,
        };
        serde_json::to_string_pretty(&json).unwrap_or_default() + "\n"
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let mut response =
            (self.status, [(header::CONTENT_TYPE, MEDIA_TYPE)], self.to_json()).into_response();
        let mut add =
            |name, value| response.headers_mut().insert(name, HeaderValue::from_static(value));
        match self.status {
            StatusCode::UNAUTHORIZED => add(header::WWW_AUTHENTICATE, "Bearer"),
            StatusCode::SERVICE_UNAVAILABLE => add(header::RETRY_AFTER, "1"),

            _ => None,
        };
        response
    }
}

/// A 200 response with `value` as its JSON body.
pub fn json(value: &impl Serialize) -> Result<Response, Problem> {
    let text = serde_json::to_string_pretty(value).map_err(Problem::internal)?;
    Ok(([(header::CONTENT_TYPE, "application/json")], text + "\n").into_response())
}
