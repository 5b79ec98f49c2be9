//! The whole verdict, with `--xsd`, beside validators that judge only the structure.

use std::fs;
use std::io::{Error, Result};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::{NIEMCL, TimedCommand, measure, one, peer, print};
use crate::nibrs::NibrsWorkload;
use crate::workload::{MILLION, RECORDS_IN_100_MB, Workload, write_lines};

/// What the three commands are to judge.
struct Comparison<'a> {
    title: &'a str,
    /// niemcl's option that names the set, and its value.
    set: [&'a Path; 2],
    schema: &'a Path,
    /// A file or a folder.
    messages: &'a Path,
    runs: usize,
}

fn niemcl([option, set]: [&Path; 2], messages: &Path) -> TimedCommand {
    let faults = |report: &str| report.lines().last()?.contains("structure valid").then_some(0);
    TimedCommand::new("niemcl", &[&NIEMCL, &"validate", &"--xsd", &option, &set, &messages], faults)
}

fn xerces(workload: &Workload, schema: &Path) -> Result<TimedCommand> {
    let jar =
        std::env::var("XERCES_JAR").unwrap_or_else(|_| "/usr/share/java/xercesImpl.jar".to_owned());
    if !Command::new("javac")
        .arg("-d")
        .arg(&workload.folder)
        .arg(peer("Xerces.java"))
        .status()?
        .success()
    {
        return Err(Error::other("the Xerces peer does not compile"));
    }
    let classes = format!("{jar}:{}", workload.folder.display());
    Ok(TimedCommand::new("Xerces", &[&"java", &"-cp", &classes, &"Xerces", &schema], |_| None))
}

fn compare_with_peers(workload: &Workload, comparison: &Comparison<'_>) -> Result<()> {
    let mut xmllint = TimedCommand::new(
        "xmllint",
        &[&"xmllint", &"--noout", &"--quiet", &"--schema", &comparison.schema],
        |_| None,
    );
    let files = if comparison.messages.is_dir() {
        files_in(comparison.messages)?
    } else {
        xmllint.words.push("--stream".to_owned());
        vec![comparison.messages.to_owned()]
    };
    let mut commands = [
        niemcl(comparison.set, comparison.messages),
        xmllint,
        xerces(workload, comparison.schema)?,
    ];
    for peer in &mut commands[1..] {
        peer.words.extend(files.iter().map(|file| file.display().to_string()));
    }
    let measured = measure(&commands, comparison.runs)?;
    print(comparison.title, &commands, &measured);
    if measured[0].failures != Some(0) || !measured[1..].iter().all(|result| result.has_succeeded) {
        return Err(Error::other("not every command found the structure valid"));
    }
    let [xmllint, xerces] = [1, 2].map(|peer| measured[peer].seconds / measured[0].seconds);
    println!("=> {xmllint:.1} times as fast as xmllint, and {xerces:.1} times as fast as Xerces\n");
    Ok(())
}

fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.sort();
    Ok(files)
}

fn compare_on_workload(
    workload: &Workload,
    title: &str,
    messages: &Path,
    runs: usize,
) -> Result<()> {
    let [catalog, schema] =
        ["xml-catalog.xml", "workload.xsd"].map(|name| workload.folder.join(name));
    compare_with_peers(
        workload,
        &Comparison {
            title,
            set: [Path::new("--catalog"), &catalog],
            schema: &schema,
            messages,
            runs,
        },
    )
}

pub fn large(workload: &Workload) -> Result<()> {
    let message = workload.message("large.xml", 0..RECORDS_IN_100_MB)?;
    compare_on_workload(workload, "--xsd, the large message", &message, 9)
}

pub fn many(workload: &Workload) -> Result<()> {
    compare_on_workload(workload, "--xsd, 2,000 messages", &workload.small_messages()?, 15)
}

/// Real messages, so that nothing is tuned to the generated workload alone.
pub fn nibrs(workload: &Workload, package: Option<&Path>) -> Result<()> {
    let Some(package) = package else {
        println!("real messages are not measured: name the folder of NIBRS 2019.1 with --nibrs\n");
        return Ok(());
    };
    let NibrsWorkload { schema, batch, files } =
        &NibrsWorkload::create(package, &workload.folder.join("nibrs"))?;
    let set = [Path::new("--schema"), schema];
    [("--xsd, NIBRS in one message", batch), ("--xsd, NIBRS in 8,000 files", files)]
        .into_iter()
        .try_for_each(|(title, messages)| {
            compare_with_peers(workload, &Comparison { title, set, schema, messages, runs: 9 })
        })
}

pub fn memory(workload: &Workload) -> Result<()> {
    let catalog = workload.folder.join("xml-catalog.xml");
    let judge = |title: &str, message: &Path| {
        let mut command = niemcl([Path::new("--catalog"), &catalog], message);
        command.words.extend(["--limit", "id-size=256M"].map(str::to_owned));
        let measured = one(title, command, 1)?;
        measured.failures.ok_or_else(|| Error::other("the structure was not found valid"))?;
        fs::remove_file(message)
    };
    for megabytes in [10, 100, 1000] {
        let message = workload.message("sized.xml", 0..RECORDS_IN_100_MB * megabytes / 100)?;
        judge(&format!("--xsd, {megabytes} MB"), &message)?;
    }
    let message = workload.folder.join("attachment.xml");
    let lines = std::iter::repeat_n("QUJD".repeat(19), 200 * MILLION / 77);
    write_lines(
        &message,
        r#"<Attachment xmlns="http://example.org/benchmark/1.0/">"#,
        lines,
        "</Attachment>",
    )?;
    judge("--xsd, a 200 MB attachment", &message)?;
    println!();
    Ok(())
}
