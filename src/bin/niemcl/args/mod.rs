//! The command line. `Arguments` holds the global options and a `Command`, whose variants hold the
//! options of each command. clap prints the doc comments in this module as the program's help.

mod init;
mod lists;
mod output;
#[cfg(feature = "serve")]
mod serve;
mod set;
mod validate;

use std::path::PathBuf;

use clap::{Parser, Subcommand};

pub use init::*;
pub use lists::*;
pub use output::*;
#[cfg(feature = "serve")]
pub use serve::*;
pub use set::*;
pub use validate::*;

const EXAMPLES: &str = "\
A package, or IEPD, is the folder or ZIP of schemas and lists that defines an exchange. A binding
says that a value must be in a code list. A finding is an error, a warning or a note.

Examples:
  niemcl validate --xsd --iepd package.zip message.xml
  niemcl init package.zip --list our-lists/
  niemcl check package.zip
  niemcl explain code-not-in-list

Exit status:
  0  no error (lookup, resolve: found; diff: no difference)
  1  errors (lookup, resolve: not found; diff: differences)
  2  the job could not be done";

/// Validates the codes and the structure of NIEM messages, offline.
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
    /// Check the codes in messages, and with --xsd their structure too
    #[command(after_help = "Examples:
  niemcl validate --xsd --iepd package.zip --list our-lists/ filing.xml
  niemcl validate --catalog schema/xml-catalog.xml messages/
  niemcl validate --iepd package.zip --format junit --output niemcl.xml messages/")]
    Validate(ValidateArgs),
    /// Find faults in a package, or in schemas, catalogs and lists, before any message exists
    #[command(after_help = "Examples:
  niemcl check package.zip
  niemcl check --catalog xml-catalog.xml --show-bindings
  niemcl check colors.csv makes.gc")]
    Check(CheckArgs),
    /// Validate messages over HTTP, and on a web page
    #[cfg(feature = "serve")]
    #[command(after_help = "Examples:
  niemcl serve --xsd --iepd package.zip --reload
  niemcl serve --config north.toml --config south.toml     (as /sets/north/ and /sets/south/)
  curl --data-binary @filing.xml http://127.0.0.1:8420/validate")]
    Serve(ServeArgs),
    /// Draft a settings file, niemcl.toml, with an entry for each list that you must supply
    #[command(after_help = "Examples:
  niemcl init package.zip
  niemcl init ecf-5.0.zip --policy policy-response.xml --list court-lists/")]
    Init(InitArgs),
    /// Print the entries of a list that match; all of them if no value is given
    #[command(after_help = "Examples:
  niemcl lookup colors.csv RED
  niemcl lookup vehicles.gc make=FORD model=F15
  niemcl lookup --catalog xml-catalog.xml urn:example:weight '#range=1800'")]
    Lookup(LookupArgs),
    /// Show which file a list's identifier leads to, and by which catalog entry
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
  niemcl explain 4-16
  niemcl explain cvc-complex-type.2.4")]
    Explain {
        /// A rule's name, or a specification's rule such as 4-16, "genericode 37" or cvc-elt.1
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
