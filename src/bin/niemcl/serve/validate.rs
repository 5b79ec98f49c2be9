//! `POST /validate`: validates the request's body, and responds with the report. `POST /root`
//! responds only with whether the set declares the body's root.

use std::io::{self, Write};
use std::sync::Arc;

use axum::body::Body;
use axum::extract::{Extension, Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use clap::ValueEnum;
use niemcl::{Cancellation, Document, MessageOptions, Report};
use serde::Serialize;

use super::body::{self, BodyReader};
use super::problem::{self, Problem};
use super::query::{Parameter, parameters, refuse_parameters};
use super::service::{RequestedSet, Service};
use super::sets::LoadedSet;
use crate::args::OutputFormat;

/// The limit on the `name` parameter, which every finding repeats.
const MAX_NAME_CHARS: usize = 255;

/// What the query and the headers of a request ask for.
struct ValidateOptions {
    format: OutputFormat,
    message: MessageOptions,
    name: String,
}

pub async fn validate(
    State(service): State<Arc<Service>>,
    RequestedSet(set): RequestedSet,
    request: Request,
) -> Result<Response, Problem> {
    let (parts, body) = request.into_parts();
    let options = ValidateOptions::parse(&parts)?;
    check_encoding(&parts.headers)?;
    judge(&service, set, body, options, report_response).await
}

/// The response of `/root`.
#[derive(Serialize)]
struct RootResponse<'a> {
    declared_root: Option<&'a str>,
}

pub async fn root(
    State(service): State<Arc<Service>>,
    RequestedSet(set): RequestedSet,
    request: Request,
) -> Result<Response, Problem> {
    let (parts, body) = request.into_parts();
    refuse_parameters(&parts.uri)?;
    check_encoding(&parts.headers)?;
    judge(&service, set, body, ValidateOptions::parse(&parts)?, |report, _| {
        let declared_root = report.documents().first().and_then(Document::declared_root);
        problem::json(&RootResponse { declared_root })
    })
    .await
}

/// Validates `body` as it arrives, and has `answer` make the response.
async fn judge(
    service: &Service,
    set: Arc<LoadedSet>,
    body: Body,
    mut options: ValidateOptions,
    answer: fn(&Report, &ValidateOptions) -> Result<Response, Problem>,
) -> Result<Response, Problem> {
    let limits = service.limits;
    body::check_length(&body, limits)?;
    let work = move |deadline, cancellation: Cancellation| {
        options.message.cancellation = cancellation.clone();
        let mut body = BodyReader::new(body, limits, deadline, cancellation);
        let report = set.validator.validate_reader_with(&options.name, &mut body, &options.message);
        let body_was_read = body.finish()?;
        let response =
            report.map_err(Problem::internal).and_then(|report| answer(&report, &options));
        Ok((Extension(body_was_read), response).into_response())
    };
    service.run(work).await
}

impl ValidateOptions {
    fn parse(request: &Parts) -> Result<Self, Problem> {
        let mut message = MessageOptions::default();
        if let Some(content_type) = request.headers.get(header::CONTENT_TYPE) {
            message.content_type = String::from_utf8_lossy(content_type.as_bytes()).into_owned();
        }
        let mut options = Self { format: OutputFormat::Json, message, name: "message".to_owned() };
        for parameter in parameters(&request.uri) {
            match parameter.name.as_str() {
                "format" => options.format = parse_format(&parameter)?,
                "show-bindings" => options.message.show_bindings = parameter.flag()?,
                // A later `=false` does not undo an earlier `=true`, which a proxy may have added.
                "deny-warnings" => options.message.deny_warnings |= parameter.flag()?,
                "deny-unchecked" => options.message.deny_unchecked |= parameter.flag()?,
                "name" if (1..=MAX_NAME_CHARS).contains(&parameter.value.chars().count()) => {
                    options.name = parameter.value;
                }
                "name" => {
                    return Err(parameter.must_be(&format!("1 to {MAX_NAME_CHARS} characters")));
                }
                other => {
                    return Err(Problem::bad_request(format!(
                        "there is no parameter {other}; they are format, show-bindings, \
                         deny-warnings, deny-unchecked and name"
                    )));
                }
            }
        }
        Ok(options)
    }
}

fn parse_format(parameter: &Parameter) -> Result<OutputFormat, Problem> {
    OutputFormat::from_str(&parameter.value, false).map_err(|_| {
        let formats =
            OutputFormat::value_variants().iter().filter_map(ValueEnum::to_possible_value);
        let names: Vec<_> = formats.map(|format| format.get_name().to_owned()).collect();
        parameter.must_be(&format!("one of {}", names.join(", ")))
    })
}

/// The library detects gzip by its first bytes. Any other coding would look like a malformed message.
fn check_encoding(headers: &HeaderMap) -> Result<(), Problem> {
    let is_known = |coding: &HeaderValue| {
        let names = ["gzip", "x-gzip", "identity", ""];
        names.iter().any(|name| coding.as_bytes().eq_ignore_ascii_case(name.as_bytes()))
    };
    if headers.get_all(header::CONTENT_ENCODING).iter().all(is_known) {
        return Ok(());
    }
    Err(Problem::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, "send the body as it is, or with gzip"))
}

/// Collects a report, which can be long, unless the request is cancelled meanwhile.
struct CancellableBuffer<'a> {
    bytes: Vec<u8>,
    cancellation: &'a Cancellation,
}

impl Write for CancellableBuffer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.cancellation.is_cancelled() {
            return Err(io::Error::other("the request was cancelled"));
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn report_response(report: &Report, options: &ValidateOptions) -> Result<Response, Problem> {
    let (format, cancellation) = (options.format, &options.message.cancellation);
    let mut written = CancellableBuffer { bytes: Vec::new(), cancellation };
    report.write(format.into(), &mut written).map_err(Problem::internal)?;
    let status = if report.is_valid() { StatusCode::OK } else { StatusCode::UNPROCESSABLE_ENTITY };
    let media_type = match format {
        OutputFormat::Json => "application/json",
        OutputFormat::Sarif => "application/sarif+json",
        OutputFormat::Junit => "application/xml",
        OutputFormat::Html => "text/html; charset=utf-8",
        OutputFormat::Text | OutputFormat::Github | OutputFormat::Msbuild => {
            "text/plain; charset=utf-8"
        }
    };
    let mut response =
        (status, [(header::CONTENT_TYPE, media_type)], written.bytes).into_response();
    if format == OutputFormat::Html {
        // The report's own policy is in a `meta` element, where `frame-ancestors` has no effect.
        let policy = HeaderValue::from_static("frame-ancestors 'none'");
        response.headers_mut().insert(header::CONTENT_SECURITY_POLICY, policy);
    }
    Ok(response)
}
