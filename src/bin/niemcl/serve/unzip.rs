//! `POST /unzip`: the files in a ZIP, which the page then validates and shows one by one.

use std::io::Read;
use std::sync::Arc;

use axum::extract::{Extension, Request, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use niemcl::{Cancellation, Error, MessageZip};
use serde::Serialize;

use super::body::{self, BodyReader};
use super::problem::{self, Problem};
use super::query::refuse_parameters;
use super::service::{RequestedSet, Service};

#[derive(Serialize)]
struct UnzipResponse<'a> {
    files: Vec<UnzippedFile<'a>>,
}

#[derive(Serialize)]
struct UnzippedFile<'a> {
    path: &'a str,
    #[serde(flatten)]
    content: FileContent,
}

/// A file's bytes, or why they cannot be read.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum FileContent {
    Base64(String),
    Error(String),
}

pub async fn unzip(
    State(service): State<Arc<Service>>,
    RequestedSet(set): RequestedSet,
    request: Request,
) -> Result<Response, Problem> {
    refuse_parameters(request.uri())?;
    let (body, limits) = (request.into_body(), service.limits);
    body::check_length(&body, limits)?;
    let work = move |deadline, cancellation: Cancellation| {
        let mut body = BodyReader::new(body, limits, deadline, cancellation.clone());
        let mut bytes = Vec::new();
        body.read_to_end(&mut bytes).map_err(Problem::internal)?;
        let body_was_read = body.finish()?;
        let response = set
            .validator
            .open_zip_bytes("the ZIP", bytes)
            .map_err(|error| Problem::bad_request(reason(error)))
            .and_then(|zip| files_response(&zip, limits.max_body_bytes, &cancellation));
        Ok((Extension(body_was_read), response).into_response())
    };
    service.run(work).await
}

/// Once cancelled it gives only some of the files, which no client receives.
fn files_response(
    zip: &MessageZip,
    max_bytes: u64,
    cancellation: &Cancellation,
) -> Result<Response, Problem> {
    let (mut files, mut total_bytes) = (Vec::new(), 0);
    for path in zip.paths().take_while(|_| !cancellation.is_cancelled()) {
        let bytes = zip.read(path);
        // The response is held in memory, so a small ZIP must not make it larger than a body may be.
        total_bytes += bytes.as_ref().map_or(0, Vec::len) as u64;
        if total_bytes > max_bytes {
            let detail = format!(
                "the ZIP unpacks to more than {max_bytes} bytes, which the service's --max-body \
                 sets; send fewer files at a time"
            );
            return Err(Problem::new(StatusCode::PAYLOAD_TOO_LARGE, detail));
        }
        let content = match bytes {
            Ok(bytes) => FileContent::Base64(BASE64_STANDARD.encode(bytes)),
            Err(error) => FileContent::Error(reason(error)),
        };
        files.push(UnzippedFile { path, content });
    }
    problem::json(&UnzipResponse { files })
}

fn reason(error: Error) -> String {
    match error {
        Error::Input(finding) => finding.message,
        other => other.to_string(),
    }
}
