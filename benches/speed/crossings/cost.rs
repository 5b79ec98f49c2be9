//! One capped run of the program, and the budget of time and memory for a larger input.

use std::fmt;
use std::io::{Error, Result};
use std::path::Path;
use std::process::Command;

const MOST_SECONDS: f64 = 20.0;
const MOST_ADDRESS_SPACE: u64 = 2 << 30;
const MEGABYTE: f64 = 1024.0 * 1024.0;

/// How a run ended.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Judged,
    LimitExceeded,
    /// The message could not be parsed, so the run measured nothing.
    Malformed,
    /// The run reached a cap, crashed, or could not load the schema.
    NoVerdict,
}

pub struct Cost {
    /// Processor time, which other work on the machine changes little.
    seconds: f64,
    peak_megabytes: f64,
    pub ending: Ending,
}

impl Cost {
    /// The first run of a crossing, at the smaller size.
    pub fn of_small(words: &[&str], folder: &Path) -> Result<Self> {
        Self::measure(words, folder, MOST_SECONDS)
    }

    /// The run at ten times the size. It is stopped soon after it has passed its time budget.
    pub fn of_large(words: &[&str], folder: &Path, small: &Self) -> Result<Self> {
        Self::measure(words, folder, small.seconds_at_ten_times())
    }

    fn measure(words: &[&str], folder: &Path, most_seconds: f64) -> Result<Self> {
        let output = Command::new("/usr/bin/time")
            .args(["-f", "%U %S %M", "timeout", "--foreground", &MOST_SECONDS.to_string()])
            .args(["prlimit", "--core=0", &format!("--as={MOST_ADDRESS_SPACE}")])
            .arg(format!("--cpu={}", most_seconds.ceil()))
            .args(words)
            .current_dir(folder)
            .output()?;
        let stderr = String::from_utf8_lossy(&output.stderr);
        let figures = stderr.lines().last().unwrap_or_default().split(' ');
        let figures: Vec<f64> = figures.filter_map(|figure| figure.parse().ok()).collect();
        let [user, system, kilobytes] = figures[..] else {
            return Err(Error::other(format!("GNU time gave no figures: {stderr}")));
        };
        let report = String::from_utf8_lossy(&output.stdout);
        let ending = match output.status.code() {
            Some(0 | 1) if report.contains("[limit-exceeded]") => Ending::LimitExceeded,
            Some(0 | 1) if report.contains("[not-well-formed]") => Ending::Malformed,
            Some(0 | 1) => Ending::Judged,
            Some(126 | 127) => return Err(Error::other(stderr.into_owned())),
            _ => Ending::NoVerdict,
        };
        Ok(Self { seconds: user + system, peak_megabytes: kilobytes / 1024.0, ending })
    }

    /// Times below 50 ms are mostly start-up and noise.
    fn seconds_at_ten_times(&self) -> f64 {
        (20.0 * self.seconds.max(0.05)).min(MOST_SECONDS)
    }

    pub fn has_verdict(&self) -> bool {
        matches!(self.ending, Ending::Judged | Ending::LimitExceeded)
    }

    /// Whether this run, on an input of so many bytes, is in proportion to the smaller one.
    pub fn is_within_budget(&self, small: &Self, bytes: usize) -> bool {
        self.has_verdict()
            && self.seconds <= small.seconds_at_ten_times()
            && self.peak_megabytes <= 64.0 + 10.0 * bytes as f64 / MEGABYTE
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ending = match self.ending {
            Ending::Judged => "",
            Ending::LimitExceeded => ", limit-exceeded",
            Ending::Malformed => ", malformed",
            Ending::NoVerdict => ", no verdict",
        };
        write!(f, "{:.2} s, {:.0} MB{ending}", self.seconds, self.peak_megabytes)
    }
}
