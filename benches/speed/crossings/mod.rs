//! Messages that pair one long part, such as a namespace, with one repeated part, such as an
//! element. Each pair is a *crossing*, and is run at one size and at ten times that.
//!
//! Work that copies, hashes or walks the long part for each repeated part grows a hundredfold.
//! A new row in a table of `xml` or `json` is crossed with every row of the other table.

mod cost;
mod input;
mod json;
mod xml;

use std::fs;
use std::io::{Error, Result};
use std::path::Path;

use cost::{Cost, Ending};
use input::{ARGUMENTS, Message, Scale};

/// The checks that each message gets: the end of the crossing's name, and the options.
const MODES: [(&str, &[&str]); 2] = [("xsd", &["--xsd"]), ("codes", &[])];

pub struct Crossings<'a> {
    /// The program to measure.
    pub binary: &'a Path,
    /// Only the crossings whose name, `FORMAT+LONG+REPEATED+MODE`, contains this are run.
    pub only: &'a str,
    /// Where the files of each failed crossing stay, in a folder with its name.
    pub folder: &'a Path,
}

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Passed,
    /// It passed, but by way of `limit-exceeded`.
    Refused,
    Failed,
}

impl Crossings<'_> {
    pub fn run(&self) -> Result<()> {
        let outcomes = [self.cross::<xml::Xml>()?, self.cross::<json::Json>()?].concat();
        if outcomes.is_empty() {
            return Err(Error::other(format!("no crossing has {} in its name", self.only)));
        }
        let [passed, refused, failed] = [Outcome::Passed, Outcome::Refused, Outcome::Failed]
            .map(|wanted| outcomes.iter().filter(|&&outcome| outcome == wanted).count());
        println!("=> {passed} passed, {refused} were refused in time, {failed} failed\n");
        match failed {
            0 => Ok(()),
            _ => Err(Error::other(format!("the failed inputs are in {}", self.folder.display()))),
        }
    }

    fn cross<Parts: Message>(&self) -> Result<Vec<Outcome>> {
        let mut outcomes = Vec::new();
        for (repeated, repeat) in Parts::REPEATED {
            for (long, lengthen) in Parts::LONG {
                let message = |scale| {
                    let mut parts = Parts::default();
                    repeat(&mut parts, scale);
                    lengthen(&mut parts, scale);
                    parts
                };
                for (mode, options) in MODES {
                    let name = format!("{}+{long}+{repeated}+{mode}", Parts::FORMAT);
                    if name.contains(self.only) {
                        outcomes.push(self.measure(&name, options, message)?);
                    }
                }
            }
        }
        Ok(outcomes)
    }

    fn measure<Parts: Message>(
        &self,
        name: &str,
        options: &[&str],
        message: impl Fn(Scale) -> Parts,
    ) -> Result<Outcome> {
        let folder = self.folder.join(name);
        let write = |parts: Parts| parts.names().write_files(&folder, parts.text());
        let binary = fs::canonicalize(self.binary)?.display().to_string();
        let words = [&[binary.as_str()], &ARGUMENTS[..], options].concat();

        write(message(Scale::Once))?;
        let small = Cost::of_small(&words, &folder)?;
        if !small.has_verdict() {
            println!("FAIL {name}: {small}");
            return Ok(Outcome::Failed);
        }
        let bytes = write(message(Scale::TenTimes))?;
        let large = Cost::of_large(&words, &folder, &small)?;
        let has_passed = large.is_within_budget(&small, bytes);
        println!("{} {name}: {small}; then {large}", if has_passed { "ok  " } else { "FAIL" });
        if !has_passed {
            return Ok(Outcome::Failed);
        }
        fs::remove_dir_all(&folder)?;
        Ok(if large.ending == Ending::LimitExceeded { Outcome::Refused } else { Outcome::Passed })
    }
}
