//! `validate` and `check`.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use niemcl::{Builder, Report, Validator};
use rayon::prelude::*;

use crate::args::{Check, Judging, Validate};
use crate::output::{Output, say};
use crate::progress::Progress;
use crate::set::DefaultCatalogs;
use crate::{Failure, Outcome};

const STANDARD_INPUT: &str = "-";

impl Judging {
    fn builder(self, defaults: DefaultCatalogs) -> Result<Builder, Failure> {
        let builder = self.set.builder(defaults).show_bindings(self.show_bindings);
        #[cfg(feature = "xsd")]
        return Ok(builder.xsd(self.xsd));
        #[cfg(not(feature = "xsd"))]
        if self.xsd {
            Err(Failure::Usage("this niemcl was built without the xsd feature".to_owned()))
        } else {
            Ok(builder)
        }
    }
}

pub fn check(args: Check, output: &Output) -> Result<Outcome, Failure> {
    let defaults = if args.paths.is_empty() {
        DefaultCatalogs::AreTheSet
    } else {
        DefaultCatalogs::OnlyResolve
    };
    let report = args
        .paths
        .into_iter()
        .fold(args.judging.builder(defaults)?, Builder::source)
        .build()?
        .check()?;
    output.report(&report)?;
    Ok(Outcome::clean_if(report.is_valid()))
}

pub fn validate(args: Validate, output: &Output) -> Result<Outcome, Failure> {
    if args.messages.iter().filter(|path| *path == Path::new(STANDARD_INPUT)).count() > 1 {
        return Err(Failure::Usage("standard input can be read only once".to_owned()));
    }
    let validator = args.judging.builder(DefaultCatalogs::AreTheSet)?.build()?;
    let (mut messages, mut problems) = (Vec::new(), Vec::new());
    args.messages.into_iter().for_each(|path| gather(path, &mut messages, &mut problems));
    let progress = output.shows_progress().then(|| Progress::new(&messages));
    let judge = |path: &PathBuf| judge(&validator, path, progress.as_ref());
    let results: Vec<_> = if messages.len() > 1 {
        messages.par_iter().map(judge).collect()
    } else {
        messages.iter().map(judge).collect()
    };
    drop(progress);

    problems
        .extend(results.iter().filter_map(|result| result.as_ref().err()).map(ToString::to_string));
    let is_any_judged = results.iter().any(Result::is_ok);
    let report: Report =
        results.into_iter().map(|result| result.unwrap_or_else(Report::from)).collect();
    let written = if is_any_judged || (output.is_for_programs() && !messages.is_empty()) {
        output.report(&report)
    } else {
        Ok(())
    };
    problems.iter().for_each(|problem| say(format_args!("error: {problem}")));
    // The process is about to end, and a large set takes time to free.
    std::mem::forget(validator);
    written.map(|()| {
        if problems.is_empty() { Outcome::clean_if(report.is_valid()) } else { Outcome::Incomplete }
    })
}

/// A folder stands for its `*.xml` files, in order. One without any must not pass in silence.
fn gather(path: PathBuf, messages: &mut Vec<PathBuf>, problems: &mut Vec<String>) {
    if path == Path::new(STANDARD_INPUT) || !path.is_dir() {
        return messages.push(path);
    }
    let before = messages.len();
    for entry in walkdir::WalkDir::new(&path).follow_links(true).sort_by_file_name() {
        let is_xml =
            |path: &Path| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("xml"));
        match entry {
            // macOS leaves "._" files of metadata beside the real ones.
            Ok(entry) if entry.file_name().as_encoded_bytes().starts_with(b"._") => {}
            Ok(entry) => messages.extend(
                (entry.file_type().is_file() && is_xml(entry.path())).then(|| entry.into_path()),
            ),
            Err(error) if error.loop_ancestor().is_some() => {}
            Err(error) => problems.push(error.to_string().escape_debug().to_string()),
        }
    }
    if messages.len() == before {
        problems.push(format!("{}: the folder holds no *.xml file", path.display()));
    }
}

fn judge(
    validator: &Validator,
    path: &Path,
    progress: Option<&Progress>,
) -> Result<Report, niemcl::Error> {
    if path == Path::new(STANDARD_INPUT) {
        return validator.validate_reader("<stdin>", io::stdin().lock());
    }
    match progress.and_then(|progress| Some(progress.watch(File::open(path).ok()?))) {
        Some(watched) => validator.validate_reader(&path.display().to_string(), watched),
        None => validator.validate_file(path),
    }
}
