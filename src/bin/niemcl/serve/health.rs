//! `GET /health`.

use std::sync::Arc;

use axum::extract::{FromRequestParts, Request, State};
use axum::response::Response;
use chrono::SecondsFormat;
use serde::Serialize;

use super::problem::{self, Problem};
use super::service::{Named, Service};
use super::sets::NamedSet;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
enum Status {
    Ok,
    /// A reload failed. The old set still answers, so the service is ready all the same.
    Stale,
}

#[derive(Serialize)]
struct Health<'a> {
    status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    sets: Option<Vec<SetHealth<'a>>>,
}

#[derive(Serialize)]
struct SetHealth<'a> {
    name: &'a str,
    status: Status,
    loaded_at: String,
    reloads: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    reload_error: Option<String>,
}

pub async fn health(
    State(service): State<Arc<Service>>,
    request: Request,
) -> Result<Response, Problem> {
    let (mut parts, _) = request.into_parts();
    let admitted = service.access.check_token(&parts.headers);
    let name = match Named::from_request_parts(&mut parts, &service).await {
        Ok(Named(name)) => name,
        // That problem names the sets.
        Err(problem) => return admitted.and(Err(problem)),
    };
    let is_meant = |set: &&Arc<NamedSet>| name.as_ref().is_none_or(|name| set.name == *name);
    let sets: Vec<_> = service.sets.iter().filter(is_meant).map(|set| of_set(set)).collect();
    let status = sets.iter().map(|set| set.status).max().unwrap_or(Status::Ok);
    problem::json(&Health { status, sets: admitted.is_ok().then_some(sets) })
}

fn of_set(set: &NamedSet) -> SetHealth<'_> {
    let state = set.state();
    SetHealth {
        name: &set.name,
        status: if state.failure.is_some() { Status::Stale } else { Status::Ok },
        loaded_at: state.loaded.time.to_rfc3339_opts(SecondsFormat::Secs, true),
        reloads: state.reloads,
        reload_error: state.failure,
    }
}
