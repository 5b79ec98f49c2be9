//! `validate` and `check`.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use niemcl::{Builder, Report, Validator};
use rayon::prelude::*;

use crate::args::{CheckArgs, Judging, ValidateArgs};
use crate::output::{Output, say};
use crate::progress::Progress;
use crate::set::DefaultCatalogs;
use crate::{Failure, Outcome};

const STANDARD_INPUT: &str = "-";

impl Judging {
    fn builder(self, defaults: DefaultCatalogs) -> Builder {
        self.set.builder(defaults).show_bindings(self.show_bindings).xsd(self.xsd)
    }
}

pub fn check(args: CheckArgs, output: &Output) -> Result<Outcome, Failure> {
    let defaults = if args.paths.is_empty() {
        DefaultCatalogs::AreTheSet
    } else {
        DefaultCatalogs::OnlyResolve
    };
    let report = args
        .paths
        .into_iter()
        .fold(args.judging.builder(defaults), Builder::source)
        .build()?
        .check()?;
    output.report(&report)?;
    Ok(Outcome::clean_if(report.is_valid()))
}

pub fn validate(args: ValidateArgs, output: &Output) -> Result<Outcome, Failure> {
    if args.messages.iter().filter(|path| *path == Path::new(STANDARD_INPUT)).count() > 1 {
        return Err(Failure::Usage("standard input can be read only once".to_owned()));
    }
    let validator = args.judging.builder(DefaultCatalogs::AreTheSet).build()?;
    let messages: Vec<_> = args.messages.into_iter().flat_map(gather).collect();
    let progress = output
        .shows_progress()
        .then(|| Progress::new(messages.iter().map(|message| message.path.as_path())));
    let judge = |message: Message| message.judge(&validator, progress.as_ref());
    let results: Vec<_> = if messages.len() > 1 {
        messages.into_par_iter().map(judge).collect()
    } else {
        messages.into_iter().map(judge).collect()
    };
    drop(progress);

    let problems: Vec<_> = results
        .iter()
        .filter_map(|result| result.as_ref().err())
        .map(ToString::to_string)
        .collect();
    let is_wanted = problems.len() < results.len() || output.is_for_programs();
    let report: Report =
        results.into_iter().map(|result| result.unwrap_or_else(Report::from)).collect();
    let written = if is_wanted { output.report(&report) } else { Ok(()) };
    problems.iter().for_each(|problem| say(format_args!("error: {problem}")));
    // The process is about to end, and a large set takes time to free.
    std::mem::forget(validator);
    written.map(|()| {
        if problems.is_empty() { Outcome::clean_if(report.is_valid()) } else { Outcome::Incomplete }
    })
}

struct Message {
    path: PathBuf,
    /// Why there is nothing to read there. It stands in the report like any unreadable message.
    problem: Option<io::Error>,
}

impl Message {
    fn judge(
        self,
        validator: &Validator,
        progress: Option<&Progress>,
    ) -> Result<Report, niemcl::Error> {
        if let Some(problem) = self.problem {
            return Err(niemcl::Error::unreadable(&self.path, problem));
        }
        let name = self.path.display().to_string();
        if name == STANDARD_INPUT {
            return validator.validate_reader("<stdin>", io::stdin().lock());
        }
        match progress.and_then(|progress| Some(progress.watch(File::open(&self.path).ok()?))) {
            Some(watched) => validator.validate_reader(&name, watched),
            None => validator.validate_file(&self.path),
        }
    }
}

/// A folder stands for its `*.xml` files, in order. One without any must not pass in silence.
fn gather(path: PathBuf) -> Vec<Message> {
    if path == Path::new(STANDARD_INPUT) || !path.is_dir() {
        return vec![Message { path, problem: None }];
    }
    let is_xml =
        |path: &Path| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("xml"));
    let message = |entry: Result<walkdir::DirEntry, walkdir::Error>| match entry {
        // macOS leaves "._" files of metadata beside the real ones.
        Ok(entry) if entry.file_name().as_encoded_bytes().starts_with(b"._") => None,
        Ok(entry) => (entry.file_type().is_file() && is_xml(entry.path()))
            .then(|| Message { path: entry.into_path(), problem: None }),
        // A link back to a folder above is no failure to read.
        Err(error) => Some(Message {
            path: error.path().unwrap_or(&path).to_owned(),
            problem: Some(error.into_io_error()?),
        }),
    };
    let messages: Vec<_> = walkdir::WalkDir::new(&path)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter()
        .filter_map(message)
        .collect();
    if messages.is_empty() {
        return vec![Message {
            path,
            problem: Some(io::Error::other("the folder holds no *.xml file")),
        }];
    }
    messages
}
