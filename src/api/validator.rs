//! [`Validator`]: validating messages, and checking the validation set itself.

use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use crate::finding::{Fault, Rule};
use crate::report::Report;
use crate::set::ValidationSet;
use crate::source::{Location, Watch, open_message, without_declared_encoding};
use crate::{Builder, Error, MessageOptions, check, message};

/// A loaded validation set. Build it once, and use it from any number of threads.
///
/// Catalogs and schemas are read when it is built. Each list is read when it is first needed, and
/// then kept; a file that changes afterwards needs a new `Validator`.
#[derive(Debug)]
pub struct Validator {
    pub(crate) set: ValidationSet,
    pub(super) baseline: Option<BaselineSource>,
}

/// Where a validator's baseline is from, and what tells which of its findings can be gone.
#[derive(Debug)]
pub(super) struct BaselineSource {
    pub path: PathBuf,
    pub files_read: Watch,
}

impl Validator {
    /// Starts to describe a set.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// The file of the [baseline](Builder::baseline), which a settings file may have named.
    pub fn baseline(&self) -> Option<&Path> {
        self.baseline.as_ref().map(|baseline| baseline.path.as_path())
    }

    /// Validates the message in a file.
    ///
    /// # Errors
    /// If the file cannot be read, or the message needs a schema of a package that is broken.
    /// A message that is invalid or not well-formed is an `Ok` report.
    pub fn validate_file(&self, path: impl AsRef<Path>) -> Result<Report, Error> {
        // The buffer holds most messages whole, so that one call to the system reads them.
        let message = BufReader::with_capacity(32 << 10, open_message(path.as_ref())?);
        self.validate_reader(&path.as_ref().display().to_string(), message)
    }

    /// Validates a message that is already text, whatever encoding its declaration names.
    /// The report calls it `message.xml`.
    pub fn validate_str(&self, message: &str) -> Report {
        let message = without_declared_encoding(message);
        self.validate_reader("message.xml", message.as_bytes()).unwrap_or_else(Report::from)
    }

    /// Validates a message as it streams in. `name` is what the report calls it.
    ///
    /// # Errors
    /// If reading fails.
    pub fn validate_reader(&self, name: &str, message: impl Read) -> Result<Report, Error> {
        Ok(self.validate_boxed(name, Box::new(message))?)
    }

    /// [`validate_reader`](Self::validate_reader), with options for this message alone.
    ///
    /// # Errors
    /// If reading fails, or the validation is [cancelled](crate::Cancellation).
    pub fn validate_reader_with(
        &self,
        name: &str,
        message: impl Read,
        options: &MessageOptions,
    ) -> Result<Report, Error> {
        let judged = self.judge(name, Box::new(message), options);
        // A cancelled validation may have read only part of the message, so its result is dropped.
        options.cancellation.check().map_err(|cause| Error::unreadable(name, cause))?;
        Ok(judged?)
    }

    /// Checks the catalogs, schemas, bindings and lists, and the samples that a package names.
    ///
    /// # Errors
    /// If the set holds nothing to check.
    pub fn check(&self) -> Result<Report, Error> {
        let check::CheckResult { listed, mut inventory, has_files } = check::check(&self.set);
        if !has_files
            && listed.findings.is_empty()
            && listed.counts.allowed + listed.matches.count() == 0
        {
            return Err(Error::Request(
                "there is nothing to check: name a catalog, schema, list, folder or ZIP".to_owned(),
            ));
        }
        let judge = |sample: &Location| {
            sample.open().and_then(|input| self.validate_boxed(&sample.to_string(), input))
        };
        let samples = self
            .set
            .for_check
            .samples
            .iter()
            .map(|sample| judge(sample).unwrap_or_else(|fault| Error::from(fault).into()));
        let samples = samples.collect();
        if let (Some(source), Some(baseline)) = (&self.baseline, &self.set.policy.baseline) {
            let files = baseline.of_set().files();
            let read = files.filter(|file| source.files_read.has_file(Path::new(file)));
            inventory.baseline_files = read.cloned().collect();
        }
        Ok(Report::of_check(listed, inventory, samples, &self.set.policy))
    }

    fn validate_boxed(&self, name: &str, message: Box<dyn Read + '_>) -> Result<Report, Fault> {
        self.judge(name, message, &MessageOptions::default())
    }

    fn judge(
        &self,
        name: &str,
        message: Box<dyn Read + '_>,
        options: &MessageOptions,
    ) -> Result<Report, Fault> {
        message::validate(&self.set, message, name, options).map_err(|mut fault| {
            // Any other fault of the message itself is a finding of its report.
            fault.unjudged_message = (fault.rule != Rule::UnreadableFile).then(|| name.into());
            fault
        })
    }
}
