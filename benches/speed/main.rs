//! The benchmark behind `docs/performance.md`. `benches/run` installs the peers and starts it.
//!
//! Arguments name the jobs to run, all by default. `--niem CATALOG` names NIEM 6.0's catalog,
//! `--nibrs FOLDER` the package NIBRS 2019.1, and `--ecf FOLDER` the package ECF 5.0.
//! For `crossings`, `--binary FILE` names another build to measure, and `--only TEXT` picks by name.

mod crossings;
mod growth;
mod lists;
mod measure;
mod messages;
mod nibrs;
mod record;
mod service;
mod verdict;
mod workload;

use std::io::{Error, Result};
use std::path::Path;

use crossings::Crossings;
use record::JsonIds;
use workload::Workload;

type Job<'a> = &'a dyn Fn(&Workload) -> Result<()>;

fn main() -> Result<()> {
    let mut args: Vec<_> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    match args.as_slice() {
        [flag, path] if flag == "--xmlparser" => return messages::tokenize(Path::new(path)),
        [flag, path] if flag == "--roxmltree" => return messages::parse_schemas(Path::new(path)),
        _ => {}
    }
    let mut option = |name: &str| {
        let flag = args.windows(2).position(|pair| pair[0] == name)?;
        args.drain(flag..flag + 2).next_back()
    };
    let (niem, nibrs, ecf) = (option("--niem"), option("--nibrs"), option("--ecf"));
    let (binary, only) = (option("--binary"), option("--only"));
    let crossings = Crossings {
        binary: Path::new(binary.as_deref().unwrap_or(measure::NIEMCL)),
        only: only.as_deref().unwrap_or_default(),
        folder: &Path::new(env!("CARGO_TARGET_TMPDIR")).join("crossings"),
    };
    let jobs: [(&str, Job<'_>); _] = [
        ("xsd-large", &verdict::large),
        ("xsd-many", &verdict::many),
        ("nibrs", &|workload| verdict::nibrs(workload, nibrs.as_ref().map(Path::new))),
        ("json", &|workload| messages::json(workload, JsonIds::Without)),
        ("json-ids", &|workload| messages::json(workload, JsonIds::With)),
        ("large", &messages::large),
        ("many", &messages::many),
        ("cold", &messages::cold),
        ("memory", &verdict::memory),
        ("start-up", &|workload| messages::start_up(workload, niem.as_ref().map(Path::new))),
        ("lists", &lists::loading),
        ("binding", &|_| lists::binding_cost()),
        ("wrong", &lists::all_wrong),
        ("growth", &growth::growth),
        ("serve", &|workload| service::serve(workload, ecf.as_ref().map(Path::new))),
        ("crossings", &|_| crossings.run()),
    ];
    let names = jobs.map(|(name, _)| name);
    if let Some(unknown) = args.iter().find(|arg| !names.contains(&arg.as_str())) {
        return Err(Error::other(format!("{unknown} is no job; they are {}", names.join(", "))));
    }
    let workload = Workload::create(Path::new(env!("CARGO_TARGET_TMPDIR")).join("workload"))?;
    let is_wanted = |name: &str| args.is_empty() || args.iter().any(|arg| arg == name);
    jobs.iter().filter(|(name, _)| is_wanted(name)).try_for_each(|(_, job)| job(&workload))
}
