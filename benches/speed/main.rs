//! The benchmark behind `docs/performance.md`. `benches/run` installs the peers and starts it.
//!
//! Arguments name the jobs to run, all by default; `--niem CATALOG` names NIEM 6.0's catalog.

mod measure;
mod workload;

use std::fs;
use std::hint::black_box;
use std::io::{Error, Result};
use std::path::{Path, PathBuf};
use std::time::Instant;

use measure::{Contender, Measured, measure, median, print};
use workload::{Workload, bare_message, scatter, write_genericode, write_lines};

const NIEMCL: &str = env!("CARGO_BIN_EXE_niemcl");
const RECORDS_IN_100_MB: usize = 150_000;
const MILLION: usize = 1_000_000;

fn main() -> Result<()> {
    let args: Vec<_> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    match args.as_slice() {
        [flag, path] if flag == "--xmlparser" => return tokenize(Path::new(path)),
        [flag, path] if flag == "--roxmltree" => return parse_schemas(Path::new(path)),
        _ => {}
    }
    let niem = args.iter().position(|arg| arg == "--niem").and_then(|flag| args.get(flag + 1));
    let wants = |job: &str| {
        args.len() == 2 * usize::from(niem.is_some()) || args.iter().any(|arg| arg == job)
    };
    let workload = Workload::create(Path::new(env!("CARGO_TARGET_TMPDIR")).join("workload"))?;
    let run = |name: &str, job: &dyn Fn(&Workload) -> Result<()>| {
        if wants(name) { job(&workload) } else { Ok(()) }
    };
    run("large", &large)?;
    run("many", &many)?;
    run("cold", &cold)?;
    run("memory", &memory)?;
    run("start-up", &|workload| start_up(workload, niem.map(Path::new)))?;
    run("lists", &lists)?;
    run("binding", &|_| binding_cost())?;
    run("wrong", &all_wrong)
}

/// The floor: the tokens of a message, and nothing else.
fn tokenize(path: &Path) -> Result<()> {
    xmlparser::Tokenizer::from(fs::read_to_string(path)?.as_str())
        .try_for_each(|token| black_box(token).map(drop))
        .map_err(Error::other)
}

fn parse_schemas(folder: &Path) -> Result<()> {
    for entry in walkdir::WalkDir::new(folder) {
        let path = entry?.into_path();
        if path.extension().is_some_and(|ending| ending == "xsd") {
            let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
            black_box(
                roxmltree::Document::parse_with_options(
                    &String::from_utf8_lossy(&fs::read(path)?),
                    options,
                )
                .map_err(Error::other)?,
            );
        }
    }
    Ok(())
}

/// From the last line of the text report.
fn invalid_bindings(report: &str) -> Option<usize> {
    let verdict = report.lines().last()?.split_once(": ")?.1;
    if verdict.starts_with("all valid") { Some(0) } else { verdict.split(' ').next()?.parse().ok() }
}

fn niemcl(workload: &Workload, messages: &Path) -> Contender {
    Contender::new(
        "niemcl",
        &[&NIEMCL, &"validate", &"--catalog", &workload.folder.join("xml-catalog.xml"), &messages],
        invalid_bindings,
    )
}

fn against_list(list: &Path, message: &Path) -> Contender {
    Contender::new(
        "niemcl",
        &[
            &NIEMCL,
            &"validate",
            &"--list",
            &format!("urn:example:list={}", list.display()),
            &message,
        ],
        invalid_bindings,
    )
}

/// Runs niemcl and the two peers, which must agree on the number of failures.
fn race(title: &str, workload: &Workload, messages: &Path, runs: usize) -> Result<()> {
    let peers = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/peers");
    let jar =
        std::env::var("SAXON_JAR").unwrap_or_else(|_| "/usr/share/java/Saxon-HE.jar".to_owned());
    let parameter = |name: &str, path: &Path| format!("{name}=file://{}", path.display());
    let number = |printed: &str| printed.trim().parse().ok();
    let stylesheet = format!("-xsl:{}", peers.join("check.xsl").display());
    let contenders = [
        niemcl(workload, messages),
        Contender::new(
            "lxml",
            &[&python()?, &peers.join("check.py"), &workload.folder, &messages],
            number,
        ),
        Contender::new(
            "Saxon-HE",
            &[
                &"java",
                &"-cp",
                &jar,
                &"net.sf.saxon.Transform",
                &"-it",
                &stylesheet,
                &parameter("workload", &workload.folder),
                &parameter("messages", messages),
            ],
            number,
        ),
    ];
    let measured = measure(&contenders, runs)?;
    print(title, &contenders, &measured);
    if measured
        .iter()
        .any(|result| result.failures.is_none() || result.failures != measured[0].failures)
    {
        return Err(Error::other("the contenders disagree on the number of failures"));
    }
    println!(
        "=> {:.1} times as fast as the fastest peer\n",
        measured[1].seconds.min(measured[2].seconds) / measured[0].seconds
    );
    Ok(())
}

/// The interpreter itself, since a version manager's wrapper would add its own time.
fn python() -> Result<PathBuf> {
    let output = std::process::Command::new("python3")
        .args(["-c", "import sys; print(sys.executable)"])
        .output()?;
    Ok(String::from_utf8_lossy(&output.stdout).trim().into())
}

fn one(title: &str, contender: Contender, runs: usize) -> Result<Measured> {
    let contenders = [contender];
    let mut measured = measure(&contenders, runs)?;
    print(title, &contenders, &measured);
    Ok(measured.remove(0))
}

fn large(workload: &Workload) -> Result<()> {
    let message = workload.message("large.xml", 0..RECORDS_IN_100_MB)?;
    let title = format!("one message of {} MB", fs::metadata(&message)?.len() / MILLION as u64);
    one(
        &title,
        Contender::new("xmlparser", &[&std::env::current_exe()?, &"--xmlparser", &message], |_| {
            None
        }),
        5,
    )?;
    let enumerated = workload.folder.join("enumerated.xsd");
    one(
        &title,
        Contender::new(
            "xmllint",
            &[&"xmllint", &"--noout", &"--stream", &"--schema", &enumerated, &message],
            |_| None,
        ),
        1,
    )?;
    race(&title, workload, &message, 5)
}

fn many(workload: &Workload) -> Result<()> {
    fs::create_dir_all(workload.folder.join("small"))?;
    (0..2000).try_for_each(|number| {
        workload.message(&format!("small/{number:04}.xml"), 10 * number..10 * number + 10).map(drop)
    })?;
    race("2,000 small messages", workload, &workload.folder.join("small"), 9)
}

fn cold(workload: &Workload) -> Result<()> {
    race("one small message", workload, &workload.message("small.xml", 0..10)?, 15)
}

fn memory(workload: &Workload) -> Result<()> {
    for megabytes in [10, 100, 1000] {
        let message = workload.message("sized.xml", 0..RECORDS_IN_100_MB * megabytes / 100)?;
        one(&format!("a message of {megabytes} MB"), niemcl(workload, &message), 1)?;
        fs::remove_file(message)?;
    }
    println!();
    Ok(())
}

fn start_up(workload: &Workload, catalog: Option<&Path>) -> Result<()> {
    let Some((catalog, folder)) = catalog.and_then(|catalog| Some((catalog, catalog.parent()?)))
    else {
        println!("start-up is not measured: name NIEM 6.0's xml-catalog.xml with --niem\n");
        return Ok(());
    };
    let message = workload.folder.join("empty.xml");
    fs::write(&message, "<Empty/>")?;
    let contenders = [
        Contender::new("niemcl", &[&NIEMCL, &"validate", &"--catalog", &catalog, &message], |_| {
            None
        }),
        Contender::new("roxmltree", &[&std::env::current_exe()?, &"--roxmltree", &folder], |_| {
            None
        }),
    ];
    let measured = measure(&contenders, 15)?;
    print("start-up with NIEM 6.0", &contenders, &measured);
    println!("=> {:.2} times a bare parse\n", measured[0].seconds / measured[1].seconds);
    Ok(())
}

fn code(number: usize) -> String {
    format!("C{number:07}")
}

fn write_csv(workload: &Workload, rows: usize) -> Result<PathBuf> {
    let path = workload.folder.join("list.csv");
    write_lines(
        &path,
        "code,definition",
        (0..rows).map(|n| format!("{},Definition {n}", code(n))),
        "",
    )
    .map(|()| path)
}

fn lists(workload: &Workload) -> Result<()> {
    let (message, genericode) = (workload.folder.join("one.xml"), workload.folder.join("list.gc"));
    fs::write(&message, bare_message("#code", [code(0)].into_iter()))?;
    for rows in [MILLION / 10, MILLION] {
        let csv = write_csv(workload, rows)?;
        write_genericode(
            &genericode,
            "urn:example:list",
            (0..rows).map(|n| [code(n), format!("Definition {n}")]),
        )?;
        let megabytes = fs::metadata(&csv)?.len() as f64 / f64::from(1 << 20);
        for (kind, list) in [("CSV", &csv), ("genericode", &genericode)] {
            let measured = one(&format!("{rows} rows of {kind}"), against_list(list, &message), 3)?;
            println!(
                "=> memory is {:.1} times the CSV's {megabytes:.1} MB",
                measured.peak_megabytes / megabytes
            );
        }
    }
    println!();
    fs::remove_file(genericode)
}

/// A kind of list: its row of each number, and a value that matches that row.
#[derive(Clone, Copy)]
struct Shape {
    name: &'static str,
    column: &'static str,
    columns: &'static [&'static str],
    row: fn(usize) -> Vec<String>,
    value: fn(usize) -> String,
}

/// In this process, with the list loaded and indexed, on a message of nothing but bindings.
fn binding_cost() -> Result<()> {
    const BOUNDS: &[&str] = &["minimum-inclusive", "maximum-exclusive"];
    let range = Shape {
        name: "#range",
        column: "#range",
        columns: BOUNDS,
        row: |n| vec![(10 * n).to_string(), (10 * n + 10).to_string()],
        value: |n| format!("{}.5", 10 * n),
    };
    let overlapping = Shape {
        name: "#range, overlapping",
        row: |n| vec![(10 * n).to_string(), (10 * n + 10 + scatter(n, 10 * n + 1)).to_string()],
        ..range
    };
    let equality = Shape {
        name: "equality",
        column: "#code",
        columns: &["code"],
        row: |n| vec![code(n)],
        value: code,
    };
    for Shape { name, column, columns, row, value } in [equality, range, overlapping] {
        let cost = |rows: usize| -> Result<f64> {
            let list = niemcl::CodeList::from_rows("list", columns, (0..rows).map(row))
                .map_err(Error::other)?;
            let validator = niemcl::Validator::builder()
                .code_list("urn:example:list", &list)
                .build()
                .map_err(Error::other)?;
            let message = bare_message(column, (0..MILLION).map(|n| value(scatter(n, rows))));
            let time = |_| {
                let started = Instant::now();
                validator.validate_str(&message).assert_valid();
                1e9 * started.elapsed().as_secs_f64() / MILLION as f64
            };
            Ok(median((0..6).map(time).skip(1).collect()))
        };
        let (small, large) = (cost(100)?, cost(MILLION)?);
        println!(
            "one binding, {name:<20} {small:>4.0} ns at 100 rows, {large:>4.0} ns at 1,000,000 => {:.1} times",
            large / small
        );
    }
    println!();
    Ok(())
}

fn all_wrong(workload: &Workload) -> Result<()> {
    let list = write_csv(workload, MILLION)?;
    let mut seconds = Vec::new();
    for (title, suffix) in [("every value valid", ""), ("every value wrong", "XY")] {
        let message = workload.folder.join("values.xml");
        fs::write(
            &message,
            bare_message("#code", (0..MILLION / 2).map(|n| code(scatter(n, MILLION)) + suffix)),
        )?;
        seconds.push(one(title, against_list(&list, &message), 5)?.seconds);
    }
    println!("=> {:.1} times as long\n", seconds[1] / seconds[0]);
    Ok(())
}
