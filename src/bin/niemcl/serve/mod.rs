//! The `serve` command: validation over HTTP.
//!
//! `connections` accepts clients and passes each request through `respond` to the handlers in
//! `routes`. The handlers share one `Service`, which holds each `ServedSet` and runs blocking work
//! under the `RequestLimits`. Every error response is a `Problem`.

mod access;
mod body;
mod changes;
mod connections;
mod health;
mod lists;
mod openapi;
mod page;
mod problem;
mod query;
mod reload;
mod respond;
mod routes;
mod service;
mod sets;
mod socket;
mod stop_signals;
mod unzip;
mod validate;

use std::io::{self, Write};
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use tokio::net::TcpListener;

use crate::args::ServeArgs;
use crate::output::print_diagnostic;
use crate::set_builder::DefaultCatalogUse;
use crate::{CommandError, Outcome};
use access::Access;
use service::{RequestLimits, Service};
use stop_signals::StopSignals;

pub fn serve(args: ServeArgs) -> Result<Outcome, CommandError> {
    let access = Access::new(&args)?;
    let limits = RequestLimits {
        max_body_bytes: args.max_body,
        timeout: Duration::from_secs(args.timeout.into()),
        max_requests: args.max_requests.into(),
    };
    let mut set = args.set.or_default_config();
    let configs = std::mem::take(&mut set.config);
    let builder = args.judging.apply(set.builder(DefaultCatalogUse::DefineSet));
    let sets = sets::load(builder, &configs)?;
    if args.reload {
        for set in &sets {
            reload::watch(Arc::clone(set)).map_err(cannot_start)?;
        }
    }
    keep_values_out_of_panics();
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .enable_all()
        // A request that waits for its body holds a thread, so each needs its own.
        .max_blocking_threads(limits.max_requests)
        .build()
        .map_err(cannot_start)?;
    let served = runtime.block_on(listen(args.listen, Service::new(sets, access, limits)));
    // Any work that is left has no client, so do not wait for it.
    runtime.shutdown_background();
    served
}

async fn listen(address: SocketAddr, service: Service) -> Result<Outcome, CommandError> {
    let listener = TcpListener::bind(address).await.map_err(|error| {
        CommandError::Usage(format!(
            "cannot listen on {address}: {error}; choose another with --listen"
        ))
    })?;
    // Handle signals before printing the URL, since its reader may send one at once.
    let signals = StopSignals::new().map_err(cannot_start)?;
    let url = format!("http://{}", listener.local_addr().map_err(cannot_start)?);
    writeln!(io::stdout(), "{url}")
        .map_err(|source| CommandError::Write { target: "standard output".to_owned(), source })?;
    let timeout = service.limits.timeout;
    connections::accept(listener, routes::router(Arc::new(service)), timeout, signals).await;
    Ok(Outcome::Passed)
}

fn cannot_start(error: io::Error) -> CommandError {
    CommandError::Usage(format!("cannot start the service: {error}"))
}

/// A panic's own text may quote the message that was being read.
fn keep_values_out_of_panics() {
    std::panic::set_hook(Box::new(|panic| match panic.location() {
        Some(location) => print_diagnostic(format_args!("error: a fault in niemcl, at {location}")),
        None => print_diagnostic("error: a fault in niemcl"),
    }));
}
