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

use std::process::ExitCode;

use args::{Arguments, Command};
use clap::{ColorChoice, CommandFactory, FromArgMatches};
use output::Output;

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
    #[error("cannot write to {target}: {source}")]
    Write { target: String, source: std::io::Error },
}

fn main() -> ExitCode {
    let outcome = run(parse_arguments()).unwrap_or_else(|error| {
        output::print_diagnostic(format_args!("error: {error}"));
        Outcome::Incomplete
    });
    ExitCode::from(outcome as u8)
}

fn parse_arguments() -> Arguments {
    // The Windows shell leaves wildcards to the program.
    let raw_args: Vec<_> = wild::args_os().collect();
    // Help and usage errors are printed before the options have been read.
    let is_color_off = raw_args.windows(2).any(|pair| pair == ["--color", "never"])
        || raw_args.iter().any(|arg| arg == "--color=never");
    let command = Arguments::command().color(if is_color_off {
        ColorChoice::Never
    } else {
        ColorChoice::Auto
    });
    Arguments::from_arg_matches(&command.get_matches_from(raw_args))
        .unwrap_or_else(|error| error.exit())
}

fn run(arguments: Arguments) -> Result<Outcome, CommandError> {
    let output = Output::new(arguments.output);
    if let Some(jobs) = arguments.jobs {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.into()).build_global();
        pool.map_err(|error| CommandError::Usage(format!("cannot start {jobs} threads: {error}")))?;
    }
    match arguments.command {
        Command::Validate(validate) => validate::validate(validate, &output),
        Command::Check(check) => validate::check(check, &output),
        #[cfg(feature = "serve")]
        Command::Serve(serve) => serve::serve(serve),
        Command::Init(init) => init::init(init, &output),
        Command::Lookup(lookup) => lists::lookup(lookup, &output),
        Command::Resolve(resolve) => lists::resolve(resolve, &output),
        Command::Convert(convert) => lists::convert(convert, &output),
        Command::Diff(diff) => lists::diff(diff, &output),
        Command::Explain { rule } => explain::explain(rule, &output),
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
