//! The options of the commands that work with lists themselves.

use std::ffi::OsString;

use clap::{Args, ValueEnum};
use niemcl::ColumnChange;

use super::set::{ListArgs, SetArgs};

#[derive(Args)]
pub struct LookupArgs {
    /// A file, an identifier, or the name that reports print
    #[arg(id = "source", value_name = "LIST")]
    pub list: OsString,
    /// Values that an entry must all have. Without COLUMN=, the list's column of codes is used
    #[arg(value_name = "[COLUMN=]VALUE", allow_negative_numbers = true)]
    pub values: Vec<String>,
    /// Also print all the entries below the matches, through the column subclass-of
    #[arg(long)]
    pub descendants: bool,
    /// Print the list's identifiers, version, agency, columns and keys, in place of its entries
    #[arg(long, conflicts_with_all = ["values", "descendants"])]
    pub about: bool,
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
    /// A list, an .xlsx workbook or a schema, as a file; or a list's identifier or name
    #[arg(id = "source", value_name = "LIST")]
    pub list: OsString,
    /// The format to write
    #[arg(long, value_name = "FORMAT")]
    pub to: TargetFormat,
    /// The new list's identifier; needed for genericode, OpenCodeList and SDMX if the source has none
    #[arg(long, value_name = "ID")]
    pub uri: Option<String>,
    /// Rename a column and give it a type, as in From=minimum-inclusive:integer; can be repeated
    #[arg(long, value_name = "OLD=NEW[:TYPE]")]
    pub column: Vec<ColumnChange>,
    /// In CSV, put an apostrophe before cells that a spreadsheet would run as formulas
    #[arg(long)]
    pub neutralize_formulas: bool,
    /// In XSD, the NIEM version to write the binding for [default: that of the schemas that you name
    /// or of the source, or else 4]
    #[arg(long, value_name = "VERSION", value_parser = clap::value_parser!(u8).range(3..=6))]
    pub niem: Option<u8>,
    #[command(flatten)]
    pub lists: ListArgs,
}

#[derive(Args)]
pub struct DiffArgs {
    /// The earlier list: a file, an identifier, or the name that reports print
    pub old: OsString,
    /// The later list
    pub new: OsString,
    /// Pair entries by this column; can be repeated [default: the list's key, or #code]
    #[arg(long, value_name = "COLUMN")]
    pub key: Vec<String>,
    #[command(flatten)]
    pub lists: ListArgs,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TargetFormat {
    Csv,
    Genericode,
    Opencodelist,
    Sdmx,
    #[value(name = "sdmx-3.0")]
    Sdmx30,
    Xsd,
}
