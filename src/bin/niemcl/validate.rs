//! The commands that produce a report: `validate` and `check`.

use std::fs::File;
use std::io;
use std::path::Path;

use niemcl::{Builder, Report, Validator};
use rayon::prelude::*;

use crate::args::{CheckArgs, JudgingArgs, ValidateArgs, ValidatorArgs};
use crate::message_files::{MessageFile, MessageGlobs, MessageSource, STANDARD_INPUT};
use crate::output::{Output, print_diagnostic};
use crate::progress::Progress;
use crate::set_builder::{DefaultCatalogUse, is_same_file};
use crate::{CommandError, Outcome};

impl ValidatorArgs {
    fn builder(mut self, catalog_use: DefaultCatalogUse) -> Builder {
        if let DefaultCatalogUse::DefineSet = catalog_use {
            self.set = self.set.or_default_config();
        }
        let mut builder = self.set.builder(catalog_use);
        if self.show_bindings {
            builder = builder.show_bindings(true);
        }
        self.judging.apply(builder)
    }
}

impl JudgingArgs {
    /// A flag that is not given leaves the choice to the settings file.
    pub fn apply(self, mut builder: Builder) -> Builder {
        if self.xsd {
            builder = builder.xsd(true);
        }
        if self.payloads {
            builder = builder.payloads(true);
        }
        if self.deny_unchecked {
            builder = builder.deny_unchecked(true);
        }
        if self.no_baseline {
            builder = builder.no_baseline();
        }
        builder = self.baseline.into_iter().fold(builder, Builder::baseline);
        self.allow_unchecked.into_iter().fold(builder, Builder::allow_unchecked)
    }
}

/// Refuses to write the report over its own baseline, since it lacks the known findings.
fn build(builder: Builder, output: &Output) -> Result<Validator, CommandError> {
    let validator = builder.build()?;
    match (validator.baseline(), output.file()) {
        (Some(baseline), Some(file)) if is_same_file(baseline, file) => {
            Err(CommandError::OutputIsBaseline(file.display().to_string()))
        }
        _ => Ok(validator),
    }
}

pub fn check(args: CheckArgs, output: &Output) -> Result<Outcome, CommandError> {
    let catalog_use = if args.paths.is_empty() {
        DefaultCatalogUse::DefineSet
    } else {
        DefaultCatalogUse::ResolveOnly
    };
    let builder = args.paths.into_iter().fold(args.validator.builder(catalog_use), Builder::source);
    let report = build(builder, output)?.check()?;
    output.write_report(&report)?;
    Ok(Outcome::passed_if(report.is_valid()))
}

pub fn validate(args: ValidateArgs, output: &Output) -> Result<Outcome, CommandError> {
    if args.messages.iter().filter(|path| *path == Path::new(STANDARD_INPUT)).count() > 1 {
        return Err(CommandError::Usage("standard input can be read only once".to_owned()));
    }
    let globs = MessageGlobs::new(&args.glob)?;
    let builder = args.validator.builder(DefaultCatalogUse::DefineSet);
    // Listing a folder of thousands takes as long as loading the set.
    let mut paths = Vec::new();
    let validator = rayon::in_place_scope(|scope| {
        scope.spawn(|_| paths.extend(args.messages.into_iter().flat_map(|path| globs.list(path))));
        build(builder, output)
    })?;
    let messages: Vec<_> =
        paths.into_iter().flat_map(|path| globs.open(path, &validator)).collect();
    let progress = output
        .shows_progress()
        .then(|| Progress::new(messages.iter().map(|message| message.path.as_path())));
    let count = messages.len();
    let validate_batch =
        |batch: Vec<MessageFile>| BatchReport::validate(batch, &validator, progress.as_ref());
    // The batch size ignores the number of threads, so that the report is the same for any `--jobs`.
    let size = (count / 64).clamp(1, 32);
    let batches: Vec<_> = if count > 1 {
        // Each batch is a task, or one thread could be left with several at the end.
        messages.into_par_iter().chunks(size).with_max_len(1).map(validate_batch).collect()
    } else {
        vec![validate_batch(messages)]
    };
    drop(progress);

    let mut problems: Vec<_> = batches.iter().flat_map(|batch| batch.errors.clone()).collect();
    let needs_report = problems.len() < count || output.is_saved_or_parsed();
    let report: Report = batches.into_iter().map(|batch| batch.report).collect();
    let written = if needs_report { output.write_report(&report) } else { Ok(()) };
    // A broken schema gives the same error for each message that needs it. Print that error once.
    let mut printed = std::collections::HashSet::new();
    problems.retain(|problem| printed.insert(problem.clone()));
    problems.iter().for_each(|problem| print_diagnostic(format_args!("error: {problem}")));
    let outcome = if problems.is_empty() {
        Outcome::passed_if(report.is_valid())
    } else {
        Outcome::Incomplete
    };
    // The process is about to end, and a large set or report takes time to free.
    std::mem::forget(validator);
    std::mem::forget(report);
    written.map(|()| outcome)
}

/// The combined report on consecutive messages that one thread validated.
struct BatchReport {
    report: Report,
    /// The errors that kept messages from being validated.
    errors: Vec<String>,
}

impl BatchReport {
    fn validate(
        messages: Vec<MessageFile>,
        validator: &Validator,
        progress: Option<&Progress>,
    ) -> Self {
        let mut problems = Vec::new();
        // Unpacking between validations would fragment glibc's heap by 28 KB for each kept report.
        let unpacked: Vec<_> = messages.iter().map(MessageFile::unpack).collect();
        let validate = |(message, unpacked): (MessageFile, _)| {
            message.validate(unpacked, validator, progress).unwrap_or_else(|error| {
                problems.push(error.to_string());
                Report::from(error)
            })
        };
        Self {
            report: messages.into_iter().zip(unpacked).map(validate).collect(),
            errors: problems,
        }
    }
}

impl MessageFile {
    /// The bytes of a message in a ZIP; none for any other.
    fn unpack(&self) -> Result<Vec<u8>, niemcl::Error> {
        match &self.source {
            MessageSource::Zip { zip, entry, .. } => zip.read(entry),
            MessageSource::File | MessageSource::Unreadable(_) => Ok(Vec::new()),
        }
    }

    fn validate(
        self,
        unpacked: Result<Vec<u8>, niemcl::Error>,
        validator: &Validator,
        progress: Option<&Progress>,
    ) -> Result<Report, niemcl::Error> {
        let name = self.path.display().to_string();
        match self.source {
            MessageSource::Unreadable(error) => return Err(error),
            MessageSource::Zip { max_findings, .. } => {
                let mut options = niemcl::MessageOptions::default();
                options.max_findings = Some(max_findings);
                return validator.validate_reader_with(&name, unpacked?.as_slice(), &options);
            }
            MessageSource::File => {}
        }
        if name == STANDARD_INPUT {
            return validator.validate_reader("<stdin>", io::stdin().lock());
        }
        match progress.and_then(|progress| Some(progress.track(File::open(&self.path).ok()?))) {
            Some(reader) => validator.validate_reader(&name, reader),
            None => validator.validate_file(&self.path),
        }
    }
}
