//! The service, beside a process for each message.

#[path = "../../tests/it/service/http.rs"]
mod http;

use std::io::{Error, Result};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{fs, thread};

use crate::measure::{NIEMCL, median};
use crate::workload::Workload;
use http::{Server, post};

const RUN_TIME: Duration = Duration::from_secs(5);

/// A request, and the status that stands for the command's verdict on it.
struct Case {
    request: Vec<u8>,
    status: u16,
}

/// `ecf` is the folder of the ECF 5.0 package.
pub fn serve(workload: &Workload, ecf: Option<&Path>) -> Result<()> {
    let small = (0..100).map(|n| workload.message(&format!("served-{n}.xml"), 10 * n..10 * n + 10));
    let catalog = workload.folder.join("xml-catalog.xml");
    compare("small messages", &catalog, &small.collect::<Result<Vec<_>>>()?)?;
    let Some(ecf) = ecf else {
        println!("the service is not measured on ECF: name the package's folder with --ecf\n");
        return Ok(());
    };
    let samples = fs::read_dir(ecf.join("examples"))?.map(|entry| Ok(entry?.path()));
    let mut samples = samples.collect::<Result<Vec<_>>>()?;
    samples.retain(|path| path.extension().is_some_and(|ending| ending == "xml"));
    compare("ECF's samples", &ecf.join("schema/xml-catalog.xml"), &samples)
}

fn compare(title: &str, catalog: &Path, messages: &[PathBuf]) -> Result<()> {
    let cases = messages.iter().map(|path| case(catalog, path)).collect::<Result<Vec<_>>>()?;
    let pass = |_| {
        let started = Instant::now();
        messages.iter().try_for_each(|message| run_command(catalog, message).map(drop))?;
        Ok(messages.len() as f64 / started.elapsed().as_secs_f64())
    };
    let by_process = median((0..3).map(pass).collect::<Result<_>>()?);
    println!("{title:<16} a process each {by_process:>9.0} a second");

    let server = Server::start(Command::new(NIEMCL).args(["serve", "--catalog"]).arg(catalog))?;
    let by_one_client = load(title, &server, &cases, 1)?;
    load(title, &server, &cases, 8)?;
    println!(
        "=> one client is {:.1} times as fast as a process each\n",
        by_one_client / by_process
    );
    Ok(())
}

fn case(catalog: &Path, message: &Path) -> Result<Case> {
    let request = post("/validate", &[], fs::read(message)?);
    Ok(Case { request, status: run_command(catalog, message)? })
}

/// Returns the status that the service should give.
fn run_command(catalog: &Path, message: &Path) -> Result<u16> {
    let mut command = Command::new(NIEMCL);
    command.args(["validate", "--format", "json", "--catalog"]).args([catalog, message]);
    match command.output()?.status.code() {
        Some(0) => Ok(200),
        Some(1) => Ok(422),
        _ => Err(Error::other(format!("{} has no verdict", message.display()))),
    }
}

/// Prints a row, and returns the requests per second.
fn load(title: &str, server: &Server, cases: &[Case], clients: usize) -> Result<f64> {
    let (started, mut times) = (Instant::now(), Vec::new());
    thread::scope(|scope| {
        let threads: Vec<_> = (0..clients).map(|_| scope.spawn(|| client(server, cases))).collect();
        for thread in threads {
            times.extend(thread.join().map_err(|_| Error::other("a client failed"))??);
        }
        Ok::<_, Error>(())
    })?;
    let rate = times.len() as f64 / started.elapsed().as_secs_f64();
    times.sort();
    let [half, most] =
        [50, 99].map(|percent| times[times.len() * percent / 100].as_secs_f64() * 1e3);
    println!(
        "{title:<16} {clients} at a time    {rate:>9.0} a second, median {half:.2} ms, \
         99th percentile {most:.2} ms"
    );
    Ok(rate)
}

/// Sends all the cases in turn, again and again, on one connection. Returns each one's time.
fn client(server: &Server, cases: &[Case]) -> Result<Vec<Duration>> {
    let (mut connection, started, mut times) = (server.connect()?, Instant::now(), Vec::new());
    while started.elapsed() < RUN_TIME {
        for case in cases {
            let sent = Instant::now();
            if connection.request(&case.request)?.status != case.status {
                return Err(Error::other("the service and the command disagree"));
            }
            times.push(sent.elapsed());
        }
    }
    Ok(times)
}
