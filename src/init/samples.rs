//! What a site's sample messages leave unchecked, and the samples that could not be read.

use std::cmp::Reverse;
use std::path::PathBuf;

use crate::finding::{Fault, Finding, Rule, UncheckedReason};
use crate::message::{self, MessageOptions};
use crate::report::{Unchecked, UncheckedRecord};
use crate::set::ValidationSet;
use crate::source::{Archive, Limits, Location};

/// The endings of the files in a folder or ZIP that are taken for messages.
const MESSAGE_ENDINGS: [&str; 8] =
    [".xml", ".json", ".jsonld", ".gz", ".soap", ".mime", ".mtom", ".eml"];

/// The result of validating the samples.
#[derive(Default)]
pub(crate) struct SampleSurvey {
    /// How many were read to their end.
    pub read: usize,
    /// For each of the others, its name and the reason.
    pub unread: Vec<String>,
    pub has_payloads: bool,
    record: UncheckedRecord,
}

impl SampleSurvey {
    /// If the samples have payloads, `set` is changed to judge them, so that their codes count too.
    pub fn of(set: &mut ValidationSet, paths: &[PathBuf]) -> Result<Self, Fault> {
        let survey = Self::validate(set, paths)?;
        if survey.gaps(UncheckedReason::Payload).is_empty() {
            return Ok(survey);
        }
        set.judges_payloads = true;
        Ok(Self { has_payloads: true, ..Self::validate(set, paths)? })
    }

    fn validate(set: &ValidationSet, paths: &[PathBuf]) -> Result<Self, Fault> {
        let mut survey = Self::default();
        for file in sample_files(paths, &set.registry.limits, &mut survey.unread)? {
            let (name, options) = (file.to_string(), MessageOptions::default());
            let fault = match file
                .open()
                .and_then(|input| message::validate(set, input, &name, &options))
            {
                Ok(report) => {
                    report.unchecked().iter().for_each(|gap| _ = survey.record.add(gap.clone()));
                    let mut findings =
                        report.documents().iter().flat_map(|document| document.findings());
                    findings.find(|finding| finding.rule.ends_reading()).cloned()
                }
                Err(fault) => Some(*fault),
            };
            match fault {
                Some(Finding { place, message, .. }) if place.file == name => {
                    survey.unread.push(format!("{place}: {message}"))
                }
                Some(Finding { place, message, .. }) => {
                    survey.unread.push(format!("{name}: {place}: {message}"))
                }
                None => survey.read += 1,
            }
        }
        Ok(survey)
    }

    /// The gaps of one reason, commonest first.
    pub fn gaps(&self, reason: UncheckedReason) -> Vec<&Unchecked> {
        let mut gaps: Vec<_> =
            self.record.entries().iter().filter(|gap| gap.reason == reason).collect();
        gaps.sort_by_key(|&gap| (Reverse(gap.count), &gap.name));
        gaps
    }
}

/// The root folder of `given`, if that is a ZIP. Entries that cannot be reached are put in `unread`.
fn open_zip(
    given: &Location,
    limits: &Limits,
    unread: &mut Vec<String>,
) -> Result<Option<Location>, Fault> {
    if !given.is_file()
        || !matches!(given.first_bytes()?.get(..4), Some(b"PK\x03\x04" | b"PK\x05\x06"))
    {
        return Ok(None);
    }
    let archive = Archive::of_file(given, limits)?;
    archive.require_messages()?;
    let why = "its path repeats another or leads out of the ZIP";
    unread.extend(archive.unreachable.iter().map(|path| format!("{given}/{path}: {why}")));
    Ok(Some(Location::zip_root(archive)))
}

fn sample_files(
    paths: &[PathBuf],
    limits: &Limits,
    unread: &mut Vec<String>,
) -> Result<Vec<Location>, Fault> {
    let mut files = Vec::new();
    for path in paths {
        let given = Location::on_disk(path)?;
        let zip = open_zip(&given, limits, unread)?;
        if zip.is_none() && !given.is_folder() {
            // A path that leads nowhere is a mistake in the command, not a faulty sample.
            given.open()?;
            files.push(given);
            continue;
        }
        let mut inside = zip.as_ref().unwrap_or(&given).files()?;
        inside.retain(|file| MESSAGE_ENDINGS.iter().any(|ending| file.has_ending(ending)));
        if inside.is_empty() {
            let message =
                format!("this {} has no sample", if zip.is_some() { "ZIP" } else { "folder" });
            let finding = Finding::new(Rule::UnreadableFile, given.place(), message);
            let help = format!(
                "name the files themselves, unless they end in {}",
                MESSAGE_ENDINGS.join(", ")
            );
            return Err(finding.with_help(help).into());
        }
        files.extend(inside);
    }
    let mut seen = hashbrown::HashSet::new();
    files.retain(|file| seen.insert(file.identity()));
    Ok(files)
}
