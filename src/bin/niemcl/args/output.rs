//! The options that say where the output goes, and in what form.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// The form of the output. sarif, junit and github are for validate and check
    #[arg(long, global = true, default_value = "text")]
    pub format: OutputFormat,
    /// Write to this file, whole or not at all; a report's summary still goes to the terminal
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
}
