//! The options of `validate` and `check`.

use std::path::PathBuf;

use clap::Args;

use super::set::SetArgs;

#[derive(Args)]
pub struct ValidateArgs {
    /// Messages: XML, SOAP, MTOM or JSON, perhaps gzipped. A folder or a ZIP means the files in
    /// it that match --glob, and - means standard input
    #[arg(required = true, value_name = "MESSAGE")]
    pub messages: Vec<PathBuf>,
    /// Which files of a folder or ZIP are messages; can be repeated. A pattern with a slash matches
    /// the path within the folder, and any other matches the name
    #[arg(long, value_name = "PATTERN", default_value = "*.xml")]
    pub glob: Vec<String>,
    #[command(flatten)]
    pub validator: ValidatorArgs,
}

#[derive(Args)]
#[command(mut_arg("xsd", |xsd| xsd.help(
    "Also check that each schema is legal XSD 1.0 and has its imports, and check the structure of the package's sample messages"
)))]
pub struct CheckArgs {
    /// Catalogs, schemas, lists, folders and ZIPs
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub validator: ValidatorArgs,
}

// The options that `validate` and `check` share.
#[derive(Args)]
pub struct ValidatorArgs {
    #[command(flatten)]
    pub judging: JudgingArgs,
    /// List every binding: for a message with the entries that matched, and for a schema with its list
    #[arg(long)]
    pub show_bindings: bool,
    #[command(flatten)]
    pub set: SetArgs,
}

// The options that `validate`, `check` and `serve` share.
#[derive(Args)]
pub struct JudgingArgs {
    /// Also validate messages against the schema, as XSD 1.0
    #[arg(long)]
    pub xsd: bool,
    /// Also validate each message inside a message, such as a LEXS payload or a further MIME part
    #[arg(long)]
    pub payloads: bool,
    /// Fail a message in which something was not checked
    #[arg(long)]
    pub deny_unchecked: bool,
    /// Accept this unchecked content; can be repeated. Write NAME as for --bind, or as a report
    /// prints it. REASON is no-list, empty-list, undeclared, payload, construct or other-rules
    #[arg(long, value_name = "NAME|REASON")]
    pub allow_unchecked: Vec<String>,
    /// An earlier JSON report. Its findings are counted as known, are not listed, and fail nothing
    #[arg(long, value_name = "REPORT.json")]
    pub baseline: Option<PathBuf>,
    /// Use no baseline, even if the settings file names one
    #[arg(long, conflicts_with = "baseline")]
    pub no_baseline: bool,
}
