//! The command line, and its help.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use niemcl::{Limit, Rule};

const EXAMPLES: &str = "\
Examples:
  niemcl validate --iepd package.zip message.xml
  niemcl check package.zip
  niemcl explain code-not-in-list

Exit status:
  0  no error (lookup, resolve: found; diff: no difference)
  1  errors (lookup, resolve: not found; diff: differences)
  2  the job could not be done";

/// Validates the NIEM code list bindings of XML messages, offline.
#[derive(Parser)]
#[command(name = "niemcl", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub output: OutputArgs,
    /// Use this many threads [default: one for each core]
    #[arg(long, short, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Output")]
    pub jobs: Option<u16>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Judge the bound values of messages. Their structure is judged only with --xsd
    #[command(after_help = "Examples:
  niemcl validate --catalog schema/xml-catalog.xml messages/
  niemcl validate --iepd package.zip --list our-lists/ --xsd filing.xml
  niemcl validate --iepd package.zip --format junit --output niemcl.xml messages/")]
    Validate(ValidateArgs),
    /// Judge schemas, catalogs, lists or a whole IEPD, before any message exists
    #[command(after_help = "Examples:
  niemcl check package.zip
  niemcl check --catalog xml-catalog.xml --show-bindings
  niemcl check colors.csv makes.gc")]
    Check(CheckArgs),
    /// Print the entries of a list that match; all of them if no value is given
    #[command(after_help = "Examples:
  niemcl lookup colors.csv RED
  niemcl lookup vehicles.gc make=FORD model=F15
  niemcl lookup --catalog xml-catalog.xml urn:example:weight '#range=1800'")]
    Lookup(LookupArgs),
    /// Show where an identifier leads, and by which catalog entry
    #[command(after_help = "Example:
  niemcl resolve --catalog xml-catalog.xml urn:example:color")]
    Resolve(ResolveArgs),
    /// Write a list, a workbook or a type's enumerations in another format
    #[command(after_help = "Examples:
  niemcl convert colors.xlsx --to genericode --uri urn:example:color -o colors.gc
  niemcl convert codes.xsd --select ColorCodeSimpleType --to csv")]
    Convert(ConvertArgs),
    /// Show the entries that were removed, added and changed between two lists
    #[command(after_help = "Example:
  niemcl diff colors-2025.csv colors-2026.gc")]
    Diff(DiffArgs),
    /// Say what a rule means, why it matters and how to fix it; list all rules if none is given
    #[command(after_help = "Examples:
  niemcl explain unresolved-code-list
  niemcl explain 4-16")]
    Explain {
        /// A rule's name, or a specification's rule such as 4-16 or "genericode 37"
        rule: Option<String>,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Example:
  niemcl completions powershell >> $PROFILE")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page, or write one for each command
    #[command(after_help = "Example:
  niemcl man ~/.local/share/man/man1")]
    Man {
        /// The folder to write all the pages to
        folder: Option<PathBuf>,
    },
}

#[derive(Args)]
pub struct ValidateArgs {
    /// Messages. A folder means its *.xml files, recursively, and - means standard input
    #[arg(required = true, value_name = "MESSAGE")]
    pub messages: Vec<PathBuf>,
    #[command(flatten)]
    pub judging: Judging,
}

#[derive(Args)]
pub struct CheckArgs {
    /// Catalogs, schemas, lists, folders and ZIPs
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub judging: Judging,
}

#[derive(Args)]
pub struct Judging {
    /// Also validate messages against the schema, as XSD 1.0
    #[arg(long)]
    pub xsd: bool,
    /// List every binding: in a message with its matched entries, in a schema with its list
    #[arg(long)]
    pub show_bindings: bool,
    #[command(flatten)]
    pub set: SetArgs,
}

#[derive(Args)]
pub struct LookupArgs {
    /// A file or an identifier
    #[arg(id = "source", value_name = "LIST")]
    pub list: OsString,
    /// Values that must all hold. Without COLUMN=, the column is #code
    #[arg(value_name = "[COLUMN=]VALUE", allow_negative_numbers = true)]
    pub values: Vec<String>,
    /// Also print all the entries below the matches, through subclass-of
    #[arg(long)]
    pub descendants: bool,
    #[command(flatten)]
    pub lists: ListArgs,
}

#[derive(Args)]
pub struct ResolveArgs {
    /// A list's identifier, or a schema's namespace
    #[arg(value_name = "URI")]
    pub identifier: String,
    #[command(flatten)]
    pub set: SetArgs,
}

#[derive(Args)]
pub struct ConvertArgs {
    /// A list, an .xlsx workbook or a schema, as a file; or a list's identifier
    #[arg(id = "source", value_name = "LIST")]
    pub list: OsString,
    /// The new format
    #[arg(long, value_name = "FORMAT")]
    pub to: NewFormat,
    /// The new list's identifier; needed for genericode and OpenCodeList if the source has none
    #[arg(long, value_name = "ID")]
    pub uri: Option<String>,
    /// In CSV, put an apostrophe before cells that a spreadsheet would run as formulas
    #[arg(long)]
    pub neutralize_formulas: bool,
    #[command(flatten)]
    pub lists: ListArgs,
}

#[derive(Args)]
pub struct DiffArgs {
    /// The earlier list: a file or an identifier
    pub old: OsString,
    /// The later list
    pub new: OsString,
    /// Pair entries by this column; can be repeated [default: the list's key, or #code]
    #[arg(long, value_name = "COLUMN")]
    pub key: Vec<String>,
    #[command(flatten)]
    pub lists: ListArgs,
}

#[derive(Args)]
pub struct ListArgs {
    /// Of a file with several lists, sheets or types, take the one with this name or identifier
    #[arg(long, value_name = "NAME")]
    pub select: Option<String>,
    #[command(flatten)]
    pub set: SetArgs,
}

const SET: &str = "The validation set (each can be repeated)";
const FINDINGS: &str = "Findings";

#[derive(Args)]
pub struct SetArgs {
    /// An XML catalog; earlier ones win. With none of these five options: the files in
    /// XML_CATALOG_FILES, or else ./xml-catalog.xml
    #[arg(long, value_name = "FILE", help_heading = SET)]
    pub catalog: Vec<PathBuf>,
    /// A schema document, beside those that the catalogs map
    #[arg(long, value_name = "FILE", help_heading = SET)]
    pub schema: Vec<PathBuf>,
    /// A package as it was published; its catalogs come after --catalog's
    #[arg(long, value_name = "DIR|ZIP", help_heading = SET)]
    pub iepd: Vec<PathBuf>,
    /// This file is that list, ahead of all catalogs. Lists that declare their own identifiers
    /// need no URI=, and can be given by the folder
    #[arg(long, value_name = "[URI=]FILE|DIR", help_heading = SET)]
    pub list: Vec<OsString>,
    /// This list is checked elsewhere: skip its bindings. A trailing * matches a prefix
    #[arg(long, value_name = "URI", help_heading = SET)]
    pub external: Vec<String>,

    /// Drop the findings of this rule; can be repeated
    #[arg(long, value_name = "RULE", value_parser = rule, value_delimiter = ',', help_heading = FINDINGS)]
    pub allow: Vec<Rule>,
    /// Report warnings as errors
    #[arg(long, help_heading = FINDINGS)]
    pub deny_warnings: bool,
    /// List at most this many findings for each message; 0 lists all, ungrouped. Counts stay whole
    #[arg(long, value_name = "N", default_value_t = 1000, help_heading = FINDINGS)]
    pub max_findings: usize,
    /// Change a limit on the input, as in depth=5000 or list-size=1G; can be repeated
    #[arg(long, value_name = "NAME=N", value_parser = limit, help_heading = FINDINGS)]
    pub limit: Vec<LimitSetting>,
}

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

#[derive(Clone, Copy, ValueEnum)]
pub enum NewFormat {
    Csv,
    Genericode,
    Opencodelist,
    Xsd,
}

#[derive(Clone, Copy)]
pub struct LimitSetting {
    pub limit: Limit,
    pub value: u64,
}

pub fn rule(name: &str) -> Result<Rule, String> {
    Rule::from_name(name).ok_or_else(|| {
        let nearest =
            Rule::all().map(Rule::name).min_by_key(|known| strsim::osa_distance(known, name));
        let near = nearest
            .filter(|known| strsim::osa_distance(known, name) <= name.len() / 2)
            .map(|known| format!("did you mean {known}? "));
        format!("there is no such rule; {}`niemcl explain` lists them", near.unwrap_or_default())
    })
}

fn limit(setting: &str) -> Result<LimitSetting, String> {
    let (name, number) = setting.split_once('=').ok_or("write NAME=N")?;
    let names = || Limit::all().map(Limit::name).collect::<Vec<_>>().join(", ");
    let limit = Limit::all()
        .find(|limit| limit.name() == name)
        .ok_or_else(|| format!("the limits are {}", names()))?;
    let unit = [('K', 1 << 10), ('M', 1 << 20), ('G', 1 << 30)]
        .into_iter()
        .find_map(|(suffix, size)| Some((number.strip_suffix(suffix)?, size)));
    let (digits, size) = unit.unwrap_or((number, 1));
    let value = digits
        .parse::<u64>()
        .ok()
        .and_then(|number| number.checked_mul(size))
        .ok_or("N is a whole number, which K, M or G may follow")?;
    Ok(LimitSetting { limit, value })
}
