//! `GET /health`: whether the service is ready, and whether each set is current.

use std::sync::Arc;

use axum::extract::{FromRequestParts, Request, State};
use axum::response::Response;
use chrono::SecondsFormat;
use serde::Serialize;

use super::problem::{self, Problem};
use super::service::{Service, SetName};
use super::sets::ServedSet;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
enum HealthStatus {
    Ok,
    /// A reload failed. The previous set is still served, so the service remains ready.
    Stale,
}

#[derive(Serialize)]
struct Health<'a> {
    status: HealthStatus,
    /// Left out if the request lacks a required token.
    #[serde(skip_serializing_if = "Option::is_none")]
    sets: Option<Vec<SetHealth<'a>>>,
}

#[derive(Serialize)]
struct SetHealth<'a> {
    name: &'a str,
    status: HealthStatus,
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
    let token_check = service.access.check_token(&parts.headers);
    let name = match SetName::from_request_parts(&mut parts, &service).await {
        Ok(SetName(name)) => name,
        // The 404 lists the names of the sets, so it needs the token.
        Err(problem) => return token_check.and(Err(problem)),
    };
    let is_requested = |set: &&Arc<ServedSet>| name.as_ref().is_none_or(|name| set.name == *name);
    let sets: Vec<_> =
        service.sets.iter().filter(is_requested).map(|set| set_health(set)).collect();
    let status = sets.iter().map(|set| set.status).max().unwrap_or(HealthStatus::Ok);
    problem::json(&Health { status, sets: token_check.is_ok().then_some(sets) })
}

fn set_health(set: &ServedSet) -> SetHealth<'_> {
    let state = set.state();
    SetHealth {
        name: &set.name,
        status: if state.reload_error.is_some() { HealthStatus::Stale } else { HealthStatus::Ok },
        loaded_at: state.loaded.loaded_at.to_rfc3339_opts(SecondsFormat::Secs, true),
        reloads: state.reloads,
        reload_error: state.reload_error,
    }
}
