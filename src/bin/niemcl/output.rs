//! Writing results to standard output or a file, and diagnostics to standard error.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use anstream::AutoStream;
use clap::ColorChoice;
use niemcl::{Finding, Report, ReportFormat, Severity};

use crate::CommandError;
use crate::args::{OutputArgs, OutputFormat};

const STANDARD_OUTPUT: &str = "standard output";

/// What a command writes to `--output`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OutputContent {
    /// A result in the `--format` that was asked for.
    Result,
    /// A file of another kind, such as a list, which a report must not replace.
    Other,
}

/// Writes a command's results as `--format`, `--output`, `--quiet` and `--color` ask.
pub struct Output {
    args: OutputArgs,
}

/// Prints a line on standard error, with control characters escaped. A failed write is ignored.
pub fn print_diagnostic(line: impl Display) {
    let escape =
        |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    let _ = writeln!(io::stderr(), "{}", line.to_string().chars().map(escape).collect::<String>());
}

impl Output {
    pub fn new(args: OutputArgs) -> Self {
        Self { args }
    }

    pub fn shows_progress(&self) -> bool {
        !self.args.quiet && io::stderr().is_terminal()
    }

    /// Whether the output is kept or parsed, and so is needed even when no message could be read.
    pub fn is_saved_or_parsed(&self) -> bool {
        self.args.format != OutputFormat::Text || self.file().is_some()
    }

    /// The argument of `--output`, which may be `-` for standard output.
    pub fn output_argument(&self) -> Option<&Path> {
        self.args.output.as_deref()
    }

    /// Prints a note on standard output, unless `--quiet` is given.
    pub fn print_note(&self, text: &str) -> Result<(), CommandError> {
        if self.args.quiet { Ok(()) } else { self.print(|out| out.write_all(text.as_bytes())) }
    }

    /// Prints a note on standard error, unless `--quiet` is given.
    pub fn print_aside(&self, note: &str) {
        if !self.args.quiet {
            print_diagnostic(format_args!("note: {note}"));
        }
    }

    /// With `--format json`, writes a report whose one finding is `error`. It goes to standard
    /// output if the output file is not for it, or cannot be written.
    pub fn write_failure(&self, error: CommandError, content: OutputContent) {
        let may_use_file = match &error {
            _ if self.args.format != OutputFormat::Json => return,
            CommandError::Write { target, .. } if target == STANDARD_OUTPUT => return,
            CommandError::OutputIsBaseline(_) => false,
            _ => content == OutputContent::Result,
        };
        let report = Report::of_failure(match error {
            CommandError::Library(error) => error,
            other => niemcl::Error::Request(other.to_string()),
        });
        let json = |out: &mut dyn Write| report.write(ReportFormat::Json, out);
        if !(may_use_file && self.file().is_some() && self.write(json).is_ok()) {
            // The cause is on standard error too.
            let _ = self.print(json);
        }
    }

    /// The output file; `None` if the output goes to standard output.
    pub fn file(&self) -> Option<&Path> {
        self.args.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    fn is_colored(&self) -> bool {
        match self.args.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                self.file().is_none()
                    && io::stdout().is_terminal()
                    && AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never
            }
        }
    }

    /// For commands that write only text or JSON. Any other `--format` is a usage error.
    pub fn wants_json(&self) -> Result<bool, CommandError> {
        match self.args.format {
            OutputFormat::Text | OutputFormat::Json => Ok(self.args.format == OutputFormat::Json),
            _ => Err(CommandError::Usage("this command's --format is text or json".to_owned())),
        }
    }

    /// Writes to the output file, or else to standard output.
    pub fn write(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), CommandError> {
        match self.file() {
            Some(path) => write_atomically(path, content).map_err(|source| CommandError::Write {
                target: path.display().to_string(),
                source,
            }),
            None => self.print(content),
        }
    }

    /// Writes to standard output, even if there is an output file.
    pub fn print(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), CommandError> {
        // On Windows, `AutoStream` turns on the console's support for colour.
        let written = if self.is_colored() {
            write_buffered(AutoStream::always(io::stdout().lock()), content)
        } else {
            write_buffered(io::stdout().lock(), content)
        };
        match written {
            Err(source) if source.kind() != io::ErrorKind::BrokenPipe => {
                Err(CommandError::Write { target: STANDARD_OUTPUT.to_owned(), source })
            }
            // A reader that closes the pipe early, as `head` does, is no error.
            _ => Ok(()),
        }
    }

    /// Writes a result as text or as JSON.
    pub fn write_result(
        &self,
        text: &dyn Display,
        json: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), CommandError> {
        if self.wants_json()? {
            self.write(json)
        } else if self.args.quiet && self.file().is_none() {
            Ok(())
        } else {
            self.write(|out| write!(out, "{text}"))
        }
    }

    pub fn write_report(&self, report: &Report) -> Result<(), CommandError> {
        let format = match self.args.format {
            OutputFormat::Text if self.args.quiet && self.file().is_none() => return Ok(()),
            OutputFormat::Text if self.is_colored() => ReportFormat::ColoredText,
            other => other.into(),
        };
        self.write(|out| report.write(format, out))?;
        if format == ReportFormat::Github {
            add_job_summary(report)?;
        }
        if self.file().is_some() && !self.args.quiet {
            self.print(|out| writeln!(out, "{}", report.summary()))?;
        }
        Ok(())
    }

    /// Prints findings on standard error, for commands whose result is not a report.
    /// Returns true if no finding is an error.
    pub fn print_findings<'a>(&self, findings: impl IntoIterator<Item = &'a Finding>) -> bool {
        let mut has_no_errors = true;
        for finding in findings {
            has_no_errors &= finding.severity != Severity::Error;
            if finding.severity == Severity::Error || !self.args.quiet {
                let repeats = if finding.repeats > 0 {
                    format!(" (and {} more like this)", finding.repeats)
                } else {
                    String::new()
                };
                print_diagnostic(format_args!("{}: {finding}{repeats}", finding.severity));
            }
        }
        has_no_errors
    }
}

/// GitHub Actions names a file for each step, which all the step's commands append to.
fn add_job_summary(report: &Report) -> Result<(), CommandError> {
    let Some(path) = std::env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty()) else {
        return Ok(());
    };
    let file = File::options().create(true).append(true).open(&path);
    file.and_then(|file| write_buffered(file, |out| report.write(ReportFormat::GithubSummary, out)))
        .map_err(|source| CommandError::Write { target: path.display().to_string(), source })
}

fn write_buffered(
    out: impl Write,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(64 << 10, out);
    content(&mut out)?;
    out.flush()
}

/// Writes a temporary file and renames it to `path`, so that a failure keeps the old content.
/// A device or a pipe is written directly.
fn write_atomically(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // A device of Windows, such as `NUL`, has no metadata.
    let is_device = std::path::absolute(path)?.as_os_str().as_encoded_bytes().starts_with(br"\\.\");
    if is_device || existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return write_buffered(File::options().write(true).open(path)?, content);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    // `tempfile`'s default permissions would let only the owner read the output.
    let mut temporary = tempfile::Builder::new()
        .make_in(folder, |name| File::create_new(name))
        .map_err(|error| io::Error::from(error.kind()))?;
    write_buffered(temporary.as_file_mut(), content)?;
    existing
        .map_or(Ok(()), |metadata| temporary.as_file().set_permissions(metadata.permissions()))?;
    temporary.persist(&path).map(drop).map_err(|failed| match failed.error {
        // Windows does not replace an open file, and may say only that access is denied.
        error if cfg!(windows) => io::Error::other(format!(
            "{error}; if it is open in another program, such as Excel, close it there"
        )),
        error => error,
    })
}
