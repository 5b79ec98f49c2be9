//! The jobs that judge the workload's messages, and the floors and peers beside them.

use std::fs;
use std::hint::black_box;
use std::io::{Error, Result};
use std::path::{Path, PathBuf};

use crate::measure::{Contender, NIEMCL, invalid_bindings, measure, one, print};
use crate::workload::{MILLION, Workload};

const RECORDS_IN_100_MB: usize = 150_000;

/// The floor: the tokens of a message, and nothing else.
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

fn niemcl(workload: &Workload, messages: &Path) -> Contender {
    Contender::new(
        "niemcl",
        &[&NIEMCL, &"validate", &"--catalog", &workload.folder.join("xml-catalog.xml"), &messages],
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

pub fn large(workload: &Workload) -> Result<()> {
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
    race(&title, workload, &message, 9)
}

pub fn many(workload: &Workload) -> Result<()> {
    fs::create_dir_all(workload.folder.join("small"))?;
    (0..2000).try_for_each(|number| {
        workload.message(&format!("small/{number:04}.xml"), 10 * number..10 * number + 10).map(drop)
    })?;
    race("2,000 small messages", workload, &workload.folder.join("small"), 15)
}

pub fn cold(workload: &Workload) -> Result<()> {
    race("one small message", workload, &workload.message("small.xml", 0..10)?, 31)
}

pub fn memory(workload: &Workload) -> Result<()> {
    for megabytes in [10, 100, 1000] {
        let message = workload.message("sized.xml", 0..RECORDS_IN_100_MB * megabytes / 100)?;
        one(&format!("a message of {megabytes} MB"), niemcl(workload, &message), 1)?;
        fs::remove_file(message)?;
    }
    println!();
    Ok(())
}

pub fn start_up(workload: &Workload, catalog: Option<&Path>) -> Result<()> {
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
    let measured = measure(&contenders, 31)?;
    print("start-up with NIEM 6.0", &contenders, &measured);
    println!("=> {:.2} times a bare parse\n", measured[0].seconds / measured[1].seconds);
    Ok(())
}
