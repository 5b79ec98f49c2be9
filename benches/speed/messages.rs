//! The jobs that judge the workload's messages, beside baselines and other validators.

use std::fs;
use std::hint::black_box;
use std::io::{Error, Result};
use std::path::{Path, PathBuf};

use crate::measure::{NIEMCL, TimedCommand, invalid_bindings, measure, one, peer, print};
use crate::record::JsonIds;
use crate::workload::{MILLION, RECORDS_IN_100_MB, Workload};

/// The baseline: tokenizing a message, and nothing else.
pub fn tokenize(path: &Path) -> Result<()> {
    xmlparser::Tokenizer::from(fs::read_to_string(path)?.as_str())
        .try_for_each(|token| black_box(token).map(drop))
        .map_err(Error::other)
}

pub fn parse_schemas(folder: &Path) -> Result<()> {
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

fn niemcl(workload: &Workload, messages: &Path) -> TimedCommand {
    TimedCommand::new(
        "niemcl",
        &[&NIEMCL, &"validate", &"--catalog", &workload.folder.join("xml-catalog.xml"), &messages],
        invalid_bindings,
    )
}

/// Runs niemcl and the two peers, which must agree on the number of failures.
fn compare_with_peers(
    title: &str,
    workload: &Workload,
    messages: &Path,
    runs: usize,
) -> Result<()> {
    let jar =
        std::env::var("SAXON_JAR").unwrap_or_else(|_| "/usr/share/java/Saxon-HE.jar".to_owned());
    let parameter = |name: &str, path: &Path| format!("{name}=file://{}", path.display());
    let stylesheet = format!("-xsl:{}", peer("check.xsl").display());
    let commands = [
        niemcl(workload, messages),
        TimedCommand::new(
            "lxml",
            &[&python()?, &peer("check.py"), &workload.folder, &messages],
            number,
        ),
        TimedCommand::new(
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
    compare(title, &commands, runs)
}

fn number(printed: &str) -> Option<usize> {
    printed.trim().parse().ok()
}

/// The first command is niemcl.
fn compare(title: &str, commands: &[TimedCommand], runs: usize) -> Result<()> {
    let measured = measure(commands, runs)?;
    print(title, commands, &measured);
    if measured
        .iter()
        .any(|result| result.failures.is_none() || result.failures != measured[0].failures)
    {
        return Err(Error::other("the commands disagree on the number of failures"));
    }
    println!(
        "=> {:.1} times as fast as the fastest peer\n",
        measured[1..].iter().map(|peer| peer.seconds).fold(f64::INFINITY, f64::min)
            / measured[0].seconds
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

pub fn large(workload: &Workload) -> Result<()> {
    let message = workload.message("large.xml", 0..RECORDS_IN_100_MB)?;
    let title = format!("one message of {} MB", fs::metadata(&message)?.len() / MILLION as u64);
    one(
        &title,
        TimedCommand::new(
            "xmlparser",
            &[&std::env::current_exe()?, &"--xmlparser", &message],
            |_| None,
        ),
        5,
    )?;
    compare_with_peers(&title, workload, &message, 9)
}

pub fn json(workload: &Workload, ids: JsonIds) -> Result<()> {
    let name = match ids {
        JsonIds::Without => "large.json",
        JsonIds::With => "large-ids.json",
    };
    let message = workload.json_message(name, RECORDS_IN_100_MB, ids)?;
    let title = format!("{name}, {} MB", fs::metadata(&message)?.len() / MILLION as u64);
    let python = TimedCommand::new(
        "Python",
        &[&python()?, &peer("check_json.py"), &workload.folder, &message],
        number,
    );
    compare(&title, &[niemcl(workload, &message), python], 9)
}

pub fn many(workload: &Workload) -> Result<()> {
    compare_with_peers("2,000 small messages", workload, &workload.small_messages()?, 15)
}

pub fn cold(workload: &Workload) -> Result<()> {
    compare_with_peers("one small message", workload, &workload.message("small.xml", 0..10)?, 31)
}

pub fn start_up(workload: &Workload, catalog: Option<&Path>) -> Result<()> {
    let Some((catalog, folder)) = catalog.and_then(|catalog| Some((catalog, catalog.parent()?)))
    else {
        println!("start-up is not measured: name NIEM 6.0's xml-catalog.xml with --niem\n");
        return Ok(());
    };
    let message = workload.folder.join("empty.xml");
    let core = "https://docs.oasis-open.org/niemopen/ns/model/niem-core/6.0/";
    fs::write(&message, format!("<Person xmlns=\"{core}\"/>"))?;
    let faults = |report: &str| report.contains("structure valid").then_some(0);
    let commands = [
        TimedCommand::new(
            "niemcl",
            &[&NIEMCL, &"validate", &"--xsd", &"--catalog", &catalog, &message],
            faults,
        ),
        TimedCommand::new(
            "roxmltree",
            &[&std::env::current_exe()?, &"--roxmltree", &folder],
            |_| None,
        ),
    ];
    let measured = measure(&commands, 31)?;
    print("--xsd, start-up with NIEM 6.0", &commands, &measured);
    measured[0].failures.ok_or_else(|| Error::other("the message was not found valid"))?;
    println!("=> {:.2} times a bare parse\n", measured[0].seconds / measured[1].seconds);
    Ok(())
}
