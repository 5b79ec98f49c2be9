//! The commands that work on code lists: `lookup`, `resolve`, `convert` and `diff`.

use std::ffi::OsStr;

use niemcl::{CodeList, CodeLists, ColumnValue, ConvertOptions, ListFormat, NiemVersion};

use crate::args::{ConvertArgs, DiffArgs, ListArgs, LookupArgs, ResolveArgs, TargetFormat};
use crate::output::Output;
use crate::set_builder::DefaultCatalogUse;
use crate::{CommandError, Outcome};

/// Opens the lists of a command, prints their findings, and remembers whether any was an error.
struct ListReader<'a> {
    lists: CodeLists,
    select: Option<String>,
    has_no_errors: bool,
    output: &'a Output,
}

impl<'a> ListReader<'a> {
    /// `wanted` has the lists that will be opened. Without any, the whole set is loaded.
    fn new(args: ListArgs, wanted: &[&OsStr], output: &'a Output) -> Result<Self, CommandError> {
        output.wants_json()?;
        let builder = args.set.or_default_config().builder(DefaultCatalogUse::DefineSet);
        let lists = match wanted {
            [] => builder.build_lists()?,
            _ => builder.build_lists_for(wanted, args.select.as_deref())?,
        };
        Ok(Self {
            has_no_errors: output.print_findings(&lists.findings()),
            lists,
            select: args.select,
            output,
        })
    }

    fn open(&mut self, name: &OsStr) -> Result<CodeList, CommandError> {
        let list = self.lists.find(name, self.select.as_deref())?;
        self.has_no_errors &= self.output.print_findings(list.findings());
        Ok(list)
    }
}

pub fn resolve(args: ResolveArgs, output: &Output) -> Result<Outcome, CommandError> {
    let reader = ListReader::new(ListArgs { select: None, set: args.set }, &[], output)?;
    let resolution = reader.lists.resolve(&args.identifier);
    output.write_result(&resolution, |out| resolution.write_json(out))?;
    Ok(Outcome::passed_if(reader.has_no_errors && resolution.resolved))
}

pub fn lookup(args: LookupArgs, output: &Output) -> Result<Outcome, CommandError> {
    let mut reader = ListReader::new(args.lists, &[&args.list], output)?;
    let list = reader.open(&args.list)?;
    if args.about {
        let about = list.about();
        output.write_result(&about, |out| about.write_json(out))?;
        return Ok(Outcome::passed_if(reader.has_no_errors));
    }
    let conditions: Vec<_> =
        args.values.iter().map(|value| parse_column_value(value, &list)).collect();
    let found = list.lookup(&conditions)?;
    let found = if args.descendants { found.with_descendants()? } else { found };
    let has_no_errors = output.print_findings(found.findings()) && reader.has_no_errors;
    output.write_result(&found, |out| found.write_json(out))?;
    Ok(Outcome::passed_if(has_no_errors && found.entries().len() > 0))
}

/// Parses `[COLUMN=]VALUE`. A code of the list that contains `=`, such as `<=5`, is not split.
pub fn parse_column_value(argument: &str, list: &CodeList) -> ColumnValue {
    let as_code = ColumnValue::new("#code", argument);
    let is_column =
        |name: &str| list.columns().chain(["#code", "#range"]).any(|column| column == name);
    let is_code =
        || list.lookup(std::slice::from_ref(&as_code)).is_ok_and(|found| found.entries().len() > 0);
    match argument.split_once('=') {
        Some((column, value)) if is_column(column) || !is_code() => ColumnValue::new(column, value),
        _ => as_code,
    }
}

pub fn convert(args: ConvertArgs, output: &Output) -> Result<Outcome, CommandError> {
    // The set's schemas say which version of NIEM to write for.
    let needs_whole_set = matches!(args.to, TargetFormat::Xsd) && args.niem.is_none();
    let wanted: &[&OsStr] = if needs_whole_set { &[] } else { &[&args.list] };
    let mut reader = ListReader::new(args.lists, wanted, output)?;
    let mut options = ConvertOptions::default();
    options.columns = args.column;
    options.uri = args.uri;
    options.niem_version = args.niem.map(|major| match major {
        3 => NiemVersion::V3,
        4 => NiemVersion::V4,
        5 => NiemVersion::V5,
        _ => NiemVersion::V6,
    });
    options.neutralize_formulas = args.neutralize_formulas;
    let format = match args.to {
        TargetFormat::Csv => ListFormat::Csv,
        TargetFormat::Genericode => ListFormat::Genericode,
        TargetFormat::Opencodelist => ListFormat::OpenCodeList,
        TargetFormat::Sdmx => ListFormat::Sdmx,
        TargetFormat::Sdmx30 => ListFormat::Sdmx30,
        TargetFormat::Xsd => ListFormat::Xsd,
    };
    let list = reader.open(&args.list)?;
    let mut conversion = list.convert(format, &options)?;
    let has_no_errors = output.print_findings(&conversion.findings) && reader.has_no_errors;
    if has_no_errors {
        output.write(|out| out.write_all(conversion.text.as_bytes()))?;
    }
    // Without an output file, the converted list occupies standard output.
    if output.wants_json()? && output.file().is_some() {
        let reading_findings = reader.lists.findings().into_iter().chain(list.findings().to_vec());
        conversion.findings.splice(..0, reading_findings);
        output.print(|out| conversion.write_json(output.file().filter(|_| has_no_errors), out))?;
    }
    Ok(Outcome::passed_if(has_no_errors))
}

pub fn diff(args: DiffArgs, output: &Output) -> Result<Outcome, CommandError> {
    let mut reader = ListReader::new(args.lists, &[&args.old, &args.new], output)?;
    let (old, new) = (reader.open(&args.old)?, reader.open(&args.new)?);
    let diff = old.diff(&new, &args.key.iter().map(String::as_str).collect::<Vec<_>>())?;
    output.write_result(&diff, |out| diff.write_json(out))?;
    Ok(Outcome::passed_if(reader.has_no_errors && diff.is_empty()))
}
