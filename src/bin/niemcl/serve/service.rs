//! The state that all requests share, and running their work under the limits.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::{FromRequestParts, Path};
use axum::http::StatusCode;
use axum::http::request::Parts;
use niemcl::Cancellation;
use tokio::sync::Semaphore;
use tokio::time::{Instant, timeout, timeout_at};

use super::access::Access;
use super::problem::Problem;
use super::sets::{LoadedSet, ServedSet};

/// How long a 408 waits for the cancelled work to free its permit, so that a prompt retry gets no 503.
const STOP_WAIT: Duration = Duration::from_millis(500);

/// The values of `--max-body`, `--timeout` and `--max-requests`.
#[derive(Clone, Copy)]
pub struct RequestLimits {
    pub max_body_bytes: u64,
    pub timeout: Duration,
    pub max_requests: usize,
}

/// The state that all handlers share.
pub struct Service {
    pub sets: Vec<Arc<ServedSet>>,
    pub access: Access,
    pub limits: RequestLimits,
    /// One permit for each request that may be in flight.
    permits: Arc<Semaphore>,
}

impl Service {
    pub fn new(sets: Vec<Arc<ServedSet>>, access: Access, limits: RequestLimits) -> Self {
        Self { sets, access, limits, permits: Arc::new(Semaphore::new(limits.max_requests)) }
    }

    /// Runs a request's work on a thread of its own. `work` is given its deadline, and must stop
    /// once it is cancelled: at that deadline, or when this future is dropped.
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(Instant, Cancellation) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let Ok(permit) = Arc::clone(&self.permits).try_acquire_owned() else {
            let limit = self.limits.max_requests;
            let detail = format!("the limit of {limit} requests in flight is reached; try again");
            return Err(Problem::new(StatusCode::SERVICE_UNAVAILABLE, detail));
        };
        let deadline = Instant::now() + self.limits.timeout;
        let cancellation = Cancellation::default();
        let cancel_on_drop = CancelOnDrop(cancellation.clone());
        let mut task = tokio::task::spawn_blocking(move || {
            // The permit is held for as long as the thread is busy.
            let _permit = permit;
            work(deadline, cancellation)
        });
        let Ok(finished) = timeout_at(deadline, &mut task).await else {
            drop(cancel_on_drop);
            let _ = timeout(STOP_WAIT, task).await;
            return Err(Problem::timeout(self.limits.timeout));
        };
        finished.unwrap_or_else(|_| Err(Problem::panicked()))
    }

    fn find_set(&self, name: Option<&str>) -> Result<&ServedSet, Problem> {
        let found = match (name, self.sets.as_slice()) {
            (None, [only]) => Some(only),
            // A guess could validate a message against another court's lists.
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

struct CancelOnDrop(Cancellation);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Extracts NAME from a path under `/sets/NAME/`. An unknown name is a 404.
pub struct SetName(pub Option<String>);

impl FromRequestParts<Arc<Service>> for SetName {
    type Rejection = Problem;

    async fn from_request_parts(
        parts: &mut Parts,
        service: &Arc<Service>,
    ) -> Result<Self, Problem> {
        let Ok(name) = Option::<Path<String>>::from_request_parts(parts, service).await else {
            return Err(Problem::bad_request("the set's name is not UTF-8"));
        };
        let Some(Path(name)) = name else { return Ok(Self(None)) };
        service.find_set(Some(&name))?;
        Ok(Self(Some(name)))
    }
}

/// Extracts the set that serves a request. A later reload does not affect the request.
pub struct RequestedSet(pub Arc<LoadedSet>);

impl FromRequestParts<Arc<Service>> for RequestedSet {
    type Rejection = Problem;

    async fn from_request_parts(
        parts: &mut Parts,
        service: &Arc<Service>,
    ) -> Result<Self, Problem> {
        let SetName(name) = SetName::from_request_parts(parts, service).await?;
        Ok(Self(service.find_set(name.as_deref())?.state().loaded))
    }
}
