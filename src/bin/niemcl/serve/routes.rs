//! The routes, and the checks of `Host` and token in front of them.

use std::sync::Arc;

use axum::Router;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::middleware::{Next, from_fn_with_state};
use axum::response::Response;
use axum::routing::{MethodRouter, get, post};

use super::problem::Problem;
use super::service::Service;
use super::{health, lists, openapi, page, unzip, validate};

struct Route {
    path: &'static str,
    handler: MethodRouter<Arc<Service>>,
}

/// Each route is also served under `/sets/{set}`.
fn routes(service: &Arc<Service>) -> [Route; 8] {
    let token_check = from_fn_with_state(Arc::clone(service), require_token);
    [
        Route { path: "/validate", handler: post(validate::validate).layer(token_check.clone()) },
        Route { path: "/root", handler: post(validate::root).layer(token_check.clone()) },
        Route { path: "/unzip", handler: post(unzip::unzip).layer(token_check.clone()) },
        Route { path: "/lists", handler: get(lists::lists).layer(token_check.clone()) },
        Route { path: "/lookup", handler: get(lists::lookup).layer(token_check.clone()) },
        Route { path: "/openapi.json", handler: get(openapi::openapi).layer(token_check) },
        // A health probe has no token, and a browser has none until the page has asked for it.
        Route { path: "/health", handler: get(health::health) },
        Route { path: "/", handler: get(page::page) },
    ]
}

pub fn router(service: Arc<Service>) -> Router {
    let mut router = Router::new();
    for Route { path, handler: answer } in routes(&service) {
        router = router.route(path, answer.clone()).route(&format!("/sets/{{set}}{path}"), answer);
    }
    router
        .fallback(page::not_found)
        .method_not_allowed_fallback(async || {
            let detail = "/validate, /root and /unzip take POST, and the other routes take GET";
            Problem::new(StatusCode::METHOD_NOT_ALLOWED, detail)
        })
        .layer(from_fn_with_state(Arc::clone(&service), require_host))
        .with_state(service)
}

async fn require_token(
    State(service): State<Arc<Service>>,
    request: Request,
    next: Next,
) -> Result<Response, Problem> {
    service.access.check_token(request.headers())?;
    Ok(next.run(request).await)
}

async fn require_host(
    State(service): State<Arc<Service>>,
    request: Request,
    next: Next,
) -> Result<Response, Problem> {
    service.access.check_host(&request)?;
    Ok(next.run(request).await)
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::super::access::Access;
    use super::super::service::RequestLimits;
    use super::*;
    use crate::args::{Arguments, Command};

    /// `tests/it/service` checks the methods and the responses against the description.
    #[test]
    fn the_description_has_each_route_and_no_other() {
        let Command::Serve(args) = Arguments::parse_from(["niemcl", "serve"]).command else {
            panic!("the command is serve");
        };
        let limits = RequestLimits {
            max_body_bytes: 1,
            timeout: std::time::Duration::ZERO,
            max_requests: 1,
        };
        let service = Arc::new(Service::new(Vec::new(), Access::new(&args).unwrap(), limits));
        let mut paths = Vec::new();
        for route in routes(&service) {
            paths.extend([route.path.to_owned(), format!("/sets/{{set}}{}", route.path)]);
        }
        let description = openapi::description().unwrap();
        let mut described: Vec<_> =
            description["paths"].as_object().unwrap().keys().cloned().collect();
        paths.sort();
        described.sort();
        assert_eq!(paths, described);
    }
}
