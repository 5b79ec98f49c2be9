//! The `niemcl` program, which uses only the library's public API.
//!
//! `args` parses the command line. Each command is a function that writes through `Output` and
//! returns an `Outcome`, which is the exit status, or a `CommandError`.

mod args;
mod explain;
mod init;
mod lists;
mod message_files;
mod output;
mod progress;
#[cfg(feature = "serve")]
mod serve;
mod set_builder;
mod validate;
mod wildcards;

use std::ffi::OsString;
use std::process::ExitCode;

use args::{Arguments, Command};
use clap::{ColorChoice, CommandFactory, FromArgMatches};
use niemcl::{Report, ReportFormat};
use output::{Output, OutputContent};

/// The exit status of a command.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Passed = 0,
    /// There are error findings, a lookup matched nothing, or two lists differ.
    Failed = 1,
    /// Part of the command could not be carried out, and the reason has been printed.
    Incomplete = 2,
}

impl Outcome {
    fn passed_if(has_passed: bool) -> Self {
        if has_passed { Self::Passed } else { Self::Failed }
    }
}

/// Why a command could not be carried out. The exit status is then 2.
#[derive(Debug, thiserror::Error)]
enum CommandError {
    #[error(transparent)]
    Library(#[from] niemcl::Error),
    #[error("{0}")]
    Usage(String),
    #[error(
        "{0} is the baseline, and this report would lack its findings: add --no-baseline to renew it, or name another --output"
    )]
    OutputIsBaseline(String),
    #[error("cannot write to {target}: {source}")]
    Write { target: String, source: std::io::Error },
}

fn main() -> ExitCode {
    let Arguments { command, output, jobs } = parse_arguments();
    let output = Output::new(output);
    let content = match command {
        Command::Validate(_)
        | Command::Check(_)
        | Command::Lookup(_)
        | Command::Resolve(_)
        | Command::Diff(_)
        | Command::Explain { .. } => OutputContent::Result,
        _ => OutputContent::Other,
    };
    let outcome = run(command, jobs, &output).unwrap_or_else(|error| {
        output::print_diagnostic(format_args!("error: {error}"));
        output.write_failure(error, content);
        Outcome::Incomplete
    });
    ExitCode::from(outcome as u8)
}

fn parse_arguments() -> Arguments {
    let mut raw_args: Vec<_> = std::env::args_os().collect();
    if cfg!(windows) {
        raw_args = wildcards::expand(&Arguments::command(), raw_args);
    }
    // Help and usage errors are printed before the options have been read.
    let is_color_off = has_option(&raw_args, "--color", "never");
    let command = Arguments::command().color(if is_color_off {
        ColorChoice::Never
    } else {
        ColorChoice::Auto
    });
    let matches = command.try_get_matches_from(&raw_args);
    matches.and_then(|matches| Arguments::from_arg_matches(&matches)).unwrap_or_else(|error| {
        if error.use_stderr() && has_option(&raw_args, "--format", "json") {
            print_usage_error_as_json(&error);
        }
        error.exit()
    })
}

/// Whether the unparsed arguments give `option` this value.
fn has_option(raw_args: &[OsString], option: &str, value: &str) -> bool {
    let options = raw_args.split(|arg| arg == "--").next().unwrap_or_default();
    options.windows(2).any(|pair| pair == [option, value])
        || options.iter().any(|arg| *arg == *format!("{option}={value}"))
}

/// The report goes to standard output, since it is not known what `--output` names.
fn print_usage_error_as_json(error: &clap::Error) {
    let text = error.to_string();
    let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    let cause = niemcl::Error::Request(cause.split_whitespace().collect::<Vec<_>>().join(" "));
    // The cause is on standard error too.
    let _ = Report::of_failure(cause).write(ReportFormat::Json, std::io::stdout().lock());
}

fn run(command: Command, jobs: Option<u16>, output: &Output) -> Result<Outcome, CommandError> {
    if let Some(note) = set_builder::unread_config_note(&command) {
        output.print_aside(&note);
    }
    if let Some(jobs) = jobs {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.into()).build_global();
        pool.map_err(|error| CommandError::Usage(format!("cannot start {jobs} threads: {error}")))?;
    }
    match command {
        Command::Validate(validate) => validate::validate(validate, output),
        Command::Check(check) => validate::check(check, output),
        #[cfg(feature = "serve")]
        Command::Serve(serve) => serve::serve(serve),
        Command::Init(init) => init::init(init, output),
        Command::Lookup(lookup) => lists::lookup(lookup, output),
        Command::Resolve(resolve) => lists::resolve(resolve, output),
        Command::Convert(convert) => lists::convert(convert, output),
        Command::Diff(diff) => lists::diff(diff, output),
        Command::Explain { rule } => explain::explain(rule, output),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "niemcl", &mut script);
            output.write(|out| out.write_all(&script)).map(|()| Outcome::Passed)
        }
        Command::Man { folder: None } => output
            .write(|out| clap_mangen::Man::new(Arguments::command()).render(out))
            .map(|()| Outcome::Passed),
        Command::Man { folder: Some(folder) } => {
            let written = std::fs::create_dir_all(&folder)
                .and_then(|()| clap_mangen::generate_to(Arguments::command(), &folder));
            written.map(|()| Outcome::Passed).map_err(|source| CommandError::Write {
                target: folder.display().to_string(),
                source,
            })
        }
    }
}
