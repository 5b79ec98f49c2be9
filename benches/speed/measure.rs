//! Timing whole processes.

use std::ffi::OsStr;
use std::io::{Error, Result};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

pub const NIEMCL: &str = env!("CARGO_BIN_EXE_niemcl");

/// A command to be timed, and how to find the number of failures in what it prints.
pub struct TimedCommand {
    pub name: &'static str,
    pub words: Vec<String>,
    pub failures: fn(&str) -> Option<usize>,
}

pub struct Measured {
    /// The median of the runs.
    pub seconds: f64,
    pub peak_megabytes: f64,
    pub failures: Option<usize>,
    pub has_succeeded: bool,
}

pub fn peer(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/peers").join(file)
}

impl TimedCommand {
    pub fn new(
        name: &'static str,
        words: &[&dyn AsRef<OsStr>],
        failures: fn(&str) -> Option<usize>,
    ) -> Self {
        Self {
            name,
            words: words.iter().map(|word| word.as_ref().to_string_lossy().into_owned()).collect(),
            failures,
        }
    }

    /// A first run, under GNU time, warms the file cache and gives the memory and the failures.
    fn first_run(&self) -> Result<Measured> {
        let output = Command::new("/usr/bin/time").args(["-f", "%M"]).args(&self.words).output()?;
        let (printed, said) =
            (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        let kilobytes = said.lines().last().and_then(|line| line.parse::<f64>().ok());
        let kilobytes = kilobytes.filter(|_| !matches!(output.status.code(), None | Some(2 | 127)));
        let kilobytes =
            kilobytes.ok_or_else(|| Error::other(format!("{} did not run: {said}", self.name)))?;
        Ok(Measured {
            seconds: 0.0,
            peak_megabytes: kilobytes / 1024.0,
            failures: (self.failures)(&printed),
            has_succeeded: output.status.success(),
        })
    }

    fn time(&self) -> Result<f64> {
        let started = Instant::now();
        Command::new(&self.words[0]).args(&self.words[1..]).output()?;
        Ok(started.elapsed().as_secs_f64())
    }
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The commands take turns, so that a change in the machine's load falls on all of them.
pub fn measure(commands: &[TimedCommand], runs: usize) -> Result<Vec<Measured>> {
    let mut measured = commands.iter().map(TimedCommand::first_run).collect::<Result<Vec<_>>>()?;
    let rounds = (0..runs)
        .map(|_| commands.iter().map(TimedCommand::time).collect())
        .collect::<Result<Vec<Vec<_>>>>()?;
    for (index, result) in measured.iter_mut().enumerate() {
        result.seconds = median(rounds.iter().map(|round| round[index]).collect());
    }
    Ok(measured)
}

/// Prints a row for each command.
pub fn print(title: &str, commands: &[TimedCommand], measured: &[Measured]) {
    for (timed, result) in commands.iter().zip(measured) {
        let failures = result.failures.map(|count| format!("{count} failures")).unwrap_or_default();
        println!(
            "{title:<28} {:<12} {:>9.1} ms {:>6.0} MB  {failures}",
            timed.name,
            1000.0 * result.seconds,
            result.peak_megabytes
        );
    }
}

pub fn one(title: &str, timed: TimedCommand, runs: usize) -> Result<Measured> {
    let commands = [timed];
    let mut measured = measure(&commands, runs)?;
    print(title, &commands, &measured);
    Ok(measured.remove(0))
}

/// From the last line of niemcl's text report.
pub fn invalid_bindings(report: &str) -> Option<usize> {
    let verdict = report.lines().last()?.split_once(": ")?.1;
    match verdict.split(' ').next()? {
        "all" | "none" => Some(0),
        count => count.replace(',', "").parse().ok(),
    }
}
