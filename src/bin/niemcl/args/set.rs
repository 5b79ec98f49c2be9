//! The options that name a validation set, and how its lists are read.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgMatches, Args, Command, FromArgMatches};
use niemcl::{Bind, Limit, Rule};

/// The options of `lookup`, `convert` and `diff`. They are parsed as `RawListArgs`, whose `table`
/// then moves into `set`, so that `SetArgs::builder` sees every option.
pub struct ListArgs {
    pub select: Option<String>,
    pub set: SetArgs,
}

// How a CSV file or a workbook is read as a list.
#[derive(Args, Default)]
pub struct TableArgs {
    /// In CSV or a workbook, the row that names the columns; the first is 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub header_row: Option<u64>,
    /// The column that holds the codes
    #[arg(long, value_name = "NAME")]
    pub code_column: Option<String>,
}

impl Args for ListArgs {
    fn augment_args(command: Command) -> Command {
        RawListArgs::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        RawListArgs::augment_args_for_update(command)
    }
}

impl FromArgMatches for ListArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let RawListArgs { select, table, set } = RawListArgs::from_arg_matches(matches)?;
        Ok(Self { select, set: SetArgs { table, ..set } })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

// `ListArgs` in the shape that clap derives.
#[derive(Args)]
struct RawListArgs {
    /// If a file has several lists, sheets or types, take the one with this name or identifier
    #[arg(long, value_name = "NAME")]
    select: Option<String>,
    #[command(flatten)]
    table: TableArgs,
    #[command(flatten)]
    set: SetArgs,
}

const SET_HEADING: &str = "What to validate against (each can be repeated)";
const FINDINGS_HEADING: &str = "Findings";

// The options that describe a validation set, and which findings are reported.
#[derive(Args)]
pub struct SetArgs {
    /// A settings file, to which the other options add [default: ./niemcl.toml, unless --catalog,
    /// --schema or --iepd is given]
    #[arg(long, value_name = "FILE", help_heading = SET_HEADING)]
    pub config: Vec<PathBuf>,
    /// An XML catalog, which maps identifiers to files. Earlier ones win [default, if nothing else
    /// names a schema or a list: the files in XML_CATALOG_FILES, or else ./xml-catalog.xml]
    #[arg(long, value_name = "FILE", help_heading = SET_HEADING)]
    pub catalog: Vec<PathBuf>,
    /// A schema or a WSDL, or a folder or ZIP of them. It takes precedence over the catalogs
    #[arg(long, value_name = "FILE|DIR|ZIP", help_heading = SET_HEADING)]
    pub schema: Vec<PathBuf>,
    /// A package (IEPD): the folder or ZIP of schemas and lists that defines an exchange. Its
    /// catalogs come after those of --catalog
    #[arg(long, value_name = "DIR|ZIP", help_heading = SET_HEADING)]
    pub iepd: Vec<PathBuf>,
    /// Use FILE as the code list with the identifier URI, whatever the catalogs say. Lists that
    /// declare their own identifiers need no URI=, and can be given as a folder or ZIP
    #[arg(long, value_name = "[URI=]FILE|DIR|ZIP", help_heading = SET_HEADING)]
    pub list: Vec<OsString>,
    /// Skip the values of this list, because another system checks them. A trailing * matches any ending
    #[arg(long, value_name = "URI", help_heading = SET_HEADING)]
    pub external: Vec<String>,
    /// Check an element, attribute or type against a list. NAME is prefix:Local, {namespace}Local or
    /// Parent/Child; LIST is an identifier or a file
    #[arg(long, value_name = "NAME=LIST", value_parser = bind, help_heading = SET_HEADING)]
    pub bind: Vec<Bind>,
    /// A JSON-LD context, which defines the prefixes of JSON messages
    #[arg(long, value_name = "FILE", help_heading = SET_HEADING)]
    pub context: Vec<PathBuf>,

    /// Skip the values that are bound to an empty list, which would otherwise be errors
    #[arg(long, help_heading = FINDINGS_HEADING)]
    pub skip_empty_lists: bool,
    /// Drop the findings of this rule; can be repeated
    #[arg(long, value_name = "RULE", value_parser = rule, value_delimiter = ',', help_heading = FINDINGS_HEADING)]
    pub allow: Vec<Rule>,
    /// Report warnings as errors
    #[arg(long, help_heading = FINDINGS_HEADING)]
    pub deny_warnings: bool,
    /// List at most this many findings for each message; 0 lists all, ungrouped. All are counted
    /// [default: 1000]
    #[arg(long, value_name = "N", help_heading = FINDINGS_HEADING)]
    pub max_findings: Option<usize>,
    /// Change a limit on the input, as in depth=5000 or list-size=1G; can be repeated
    #[arg(long, value_name = "NAME=N", value_parser = limit, help_heading = FINDINGS_HEADING)]
    pub limit: Vec<LimitSetting>,

    /// Only [`ListArgs`] fills this.
    #[arg(skip)]
    pub table: TableArgs,
}

/// One `--limit NAME=N`.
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

/// Parses `NAME=LIST` at the first `=` outside braces, since a `{namespace}` and a list's
/// identifier can both contain `=`.
fn bind(setting: &str) -> Result<Bind, String> {
    let is_outside_braces = |&at: &usize| setting[..at].rfind('{') <= setting[..at].rfind('}');
    let split = setting.match_indices('=').map(|(at, _)| at).find(is_outside_braces);
    match split.map(|at| (setting[..at].trim(), setting[at + 1..].trim())) {
        Some((name, list)) if !name.is_empty() && !list.is_empty() => Ok(Bind::new(name, list)),
        _ => Err("write NAME=LIST, as in nc:ColorText=colors.csv".to_owned()),
    }
}

fn limit(setting: &str) -> Result<LimitSetting, String> {
    let (name, number) = setting.split_once('=').ok_or("write NAME=N")?;
    let names = || Limit::all().map(Limit::name).collect::<Vec<_>>().join(", ");
    let limit = Limit::all()
        .find(|limit| limit.name() == name)
        .ok_or_else(|| format!("the limits are {}", names()))?;
    let value = parse_size(number).ok_or("N is a whole number, which K, M or G may follow")?;
    Ok(LimitSetting { limit, value })
}

/// Parses a whole number, which `K`, `M` or `G` may follow.
pub fn parse_size(text: &str) -> Option<u64> {
    let (digits, unit) = [('K', 1 << 10), ('M', 1 << 20), ('G', 1 << 30)]
        .into_iter()
        .find_map(|(suffix, unit)| Some((text.strip_suffix(suffix)?, unit)))
        .unwrap_or((text, 1));
    digits.parse::<u64>().ok()?.checked_mul(unit)
}
