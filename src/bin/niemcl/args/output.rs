//! The options that say where the output goes, and in what form.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use niemcl::ReportFormat;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// The format of the output. Formats other than text and json are only for validate and check
    #[arg(long, global = true, default_value = "text")]
    pub format: OutputFormat,
    /// Write to this file, which is never left half written; a report's summary is still printed
    #[arg(long, short, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Print no text report, summary, warning or progress; the exit status tells the result
    #[arg(long, short, global = true)]
    pub quiet: bool,
    /// When to use colour; auto means on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: clap::ColorChoice,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum OutputFormat {
    Text,
    Json,
    Sarif,
    Junit,
    Github,
    Msbuild,
    Html,
}

impl From<OutputFormat> for ReportFormat {
    fn from(format: OutputFormat) -> Self {
        match format {
            OutputFormat::Text => Self::Text,
            OutputFormat::Json => Self::Json,
            OutputFormat::Sarif => Self::Sarif,
            OutputFormat::Junit => Self::Junit,
            OutputFormat::Github => Self::Github,
            OutputFormat::Msbuild => Self::Msbuild,
            OutputFormat::Html => Self::Html,
        }
    }
}
