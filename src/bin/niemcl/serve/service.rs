//! What all requests share, and the limits on their work.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::{FromRequestParts, Path};
use axum::http::StatusCode;
use axum::http::request::Parts;
use tokio::sync::Semaphore;
use tokio::time::{Instant, timeout_at};

use super::access::Access;
use super::problem::Problem;
use super::sets::{Loaded, NamedSet};

#[derive(Clone, Copy)]
pub struct Limits {
    pub body_bytes: u64,
    pub time: Duration,
    pub requests: usize,
}

pub struct Service {
    pub sets: Vec<Arc<NamedSet>>,
    pub access: Access,
    pub limits: Limits,
    places: Arc<Semaphore>,
}

impl Service {
    pub fn new(sets: Vec<Arc<NamedSet>>, access: Access, limits: Limits) -> Self {
        Self { sets, access, limits, places: Arc::new(Semaphore::new(limits.requests)) }
    }

    /// Runs a request's work on a thread of its own. `work` is given its deadline.
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(Instant) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let Ok(place) = Arc::clone(&self.places).try_acquire_owned() else {
            let most = self.limits.requests;
            let detail = format!("the limit of {most} requests in flight is reached; try again");
            return Err(Problem::new(StatusCode::SERVICE_UNAVAILABLE, detail));
        };
        let deadline = Instant::now() + self.limits.time;
        let task = tokio::task::spawn_blocking(move || {
            // The place is taken for as long as the thread is, even after a 408.
            let _place = place;
            work(deadline)
        });
        match timeout_at(deadline, task).await {
            Ok(Ok(result)) => result,
            Ok(Err(_)) => Err(Problem::internal("a fault in niemcl ended the request")),
            Err(_) => Err(Problem::timeout(self.limits.time)),
        }
    }

    fn choose(&self, name: Option<&str>) -> Result<&NamedSet, Problem> {
        let found = match (name, self.sets.as_slice()) {
            (None, [only]) => Some(only),
            // To guess would be to judge a message by another court's lists.
            (None, _) => None,
            (Some(name), sets) => sets.iter().find(|set| set.name == name),
        };
        found.map(Arc::as_ref).ok_or_else(|| {
            let names: Vec<_> =
                self.sets.iter().map(|set| format!("/sets/{}/", set.name)).collect();
            let detail = format!("start the path with one of the sets: {}", names.join(", "));
            Problem::new(StatusCode::NOT_FOUND, detail)
        })
    }
}

/// The set that the path names, if it names one.
pub struct Named(pub Option<String>);

impl FromRequestParts<Arc<Service>> for Named {
    type Rejection = Problem;

    async fn from_request_parts(
        parts: &mut Parts,
        service: &Arc<Service>,
    ) -> Result<Self, Problem> {
        let Ok(name) = Option::<Path<String>>::from_request_parts(parts, service).await else {
            return Err(Problem::bad_request("the set's name is not UTF-8"));
        };
        let Some(Path(name)) = name else { return Ok(Self(None)) };
        service.choose(Some(&name))?;
        Ok(Self(Some(name)))
    }
}

/// The set of a request, as it was when the request came. A reload does not change it.
pub struct Chosen(pub Arc<Loaded>);

impl FromRequestParts<Arc<Service>> for Chosen {
    type Rejection = Problem;

    async fn from_request_parts(
        parts: &mut Parts,
        service: &Arc<Service>,
    ) -> Result<Self, Problem> {
        let Named(name) = Named::from_request_parts(parts, service).await?;
        Ok(Self(service.choose(name.as_deref())?.state().loaded))
    }
}
