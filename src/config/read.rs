//! The keys of a settings file. Files of a released version must stay readable in every later
//! release.

use std::path::{Path, PathBuf};

use super::BaselineFile;
use super::partial_options::PartialOptions;
use super::toml_table::{TomlEntry, TomlTable, invalid_settings, parse};
use crate::finding::{Fault, Place, Rule};
use crate::formats::ReadOptions;
use crate::set::{Bind, Input, ListInput, SetSources, WrittenAllowance};
use crate::source::{FileAccess, Limit, Limits, Location, SourceText, decode_text};
use crate::text::{nearest, quote};

pub(crate) const VERSION: u64 = 1;

const TOP_KEYS: [&str; 19] = [
    "version",
    "catalog",
    "schema",
    "iepd",
    "list",
    "external",
    "bind",
    "context",
    "xsd",
    "skip-empty-lists",
    "allow",
    "deny-warnings",
    "deny-unchecked",
    "allow-unchecked",
    "payloads",
    "baseline",
    "max-findings",
    "show-bindings",
    "limit",
];
const LIST_KEYS: [&str; 5] = ["uri", "file", "select", "header-row", "code-column"];
const BIND_KEYS: [&str; 6] = ["name", "list", "column", "columns", "ignore-absent", "constraining"];

/// The content of one `niemcl.toml`.
pub(crate) struct SettingsFile {
    pub sources: SetSources,
    pub options: PartialOptions,
}

/// The settings file's folder, from which its relative paths start.
#[derive(Clone, Copy)]
struct BaseFolder<'p>(&'p Path);

impl SettingsFile {
    pub fn read(file: &Path, file_access: &FileAccess, limits: &Limits) -> Result<Self, Fault> {
        let location = Location::on_disk(file)?.with_file_access(file_access);
        let name = location.to_string();
        // Warnings about a guessed encoding are dropped: after a wrong guess, a path or a name is
        // not found, and that stops the run.
        let text = decode_text(location.read(limits, Limit::SchemaSize)?, &name, &mut Vec::new())?;
        let source = SourceText::new(name, text);
        let table = parse(&source)?;
        let top = TomlTable::of(&source, &table);
        // A later version may have keys that this one lacks, so the version comes first.
        require_version(&top, &source.file)?;
        top.refuse_unknown(&TOP_KEYS, &[])?;
        let folder = BaseFolder(file.parent().unwrap_or(Path::new("")));
        let baseline = top.read("baseline", |field| folder.baseline(field))?;
        let sources = folder.sources(&top)?;
        Ok(Self { sources, options: PartialOptions { baseline, ..read_options(&top)? } })
    }
}

fn require_version(top: &TomlTable<'_>, file: &str) -> Result<(), Fault> {
    let Some(version) = top.get("version") else {
        return Err(invalid_settings(
            Place::on_line(file, 1),
            "this file states no version",
            format!("start it with the line version = {VERSION}"),
        ));
    };
    match version.number()? {
        VERSION => Ok(()),
        other => Err(invalid_settings(
            version.place(),
            format!("this niemcl reads version {VERSION} of the file, not {other}"),
            "upgrade niemcl, or correct the number",
        )),
    }
}

fn read_options(top: &TomlTable<'_>) -> Result<PartialOptions, Fault> {
    let mut choices = PartialOptions {
        allowed: top.each("allow", allowed_rule)?,
        deny_warnings: top.read("deny-warnings", TomlEntry::boolean)?,
        deny_unchecked: top.read("deny-unchecked", TomlEntry::boolean)?,
        allowed_unchecked: top.each("allow-unchecked", |entry| {
            Ok(WrittenAllowance { text: entry.string()?, place: Some(entry.place()) })
        })?,
        payloads: top.read("payloads", TomlEntry::boolean)?,
        max_findings: top
            .read("max-findings", TomlEntry::number)?
            .map(|most| usize::try_from(most).unwrap_or(usize::MAX)),
        show_bindings: top.read("show-bindings", TomlEntry::boolean)?,
        xsd: top.read("xsd", TomlEntry::boolean)?,
        skip_empty_lists: top.read("skip-empty-lists", TomlEntry::boolean)?,
        ..PartialOptions::default()
    };
    if let Some(limits) = top.read("limit", |field| field.table("limit = { depth = 5000 }"))? {
        limits.refuse_unknown(&Limit::all().map(Limit::name).collect::<Vec<_>>(), &TOP_KEYS)?;
        for limit in Limit::all() {
            if let Some(value) = limits.read(limit.name(), TomlEntry::number)? {
                choices.set_limit(limit, value);
            }
        }
    }
    Ok(choices)
}

fn allowed_rule(field: TomlEntry<'_>) -> Result<Rule, Fault> {
    let name = field.text()?;
    match Rule::from_name(name) {
        Some(rule) if rule.ends_reading() => Err(invalid_settings(
            field.place(),
            format!("{rule} cannot be allowed: the rest of the file would pass unread"),
            "remove it",
        )),
        Some(rule) => Ok(rule),
        None => {
            let meant = nearest(name, Rule::all().map(Rule::name));
            let help = meant.map_or_else(
                || "`niemcl explain` lists the rules".to_owned(),
                |meant| format!("did you mean {meant}?"),
            );
            Err(invalid_settings(field.place(), format!("there is no rule {}", quote(name)), help))
        }
    }
}

fn required<'t>(
    fields: &TomlTable<'t>,
    key: &str,
    entry: TomlEntry<'_>,
) -> Result<TomlEntry<'t>, Fault> {
    fields.get(key).ok_or_else(|| {
        invalid_settings(
            entry.place(),
            format!("this [[{}]] has no {key}", entry.key),
            format!("add the line {key} = \"...\" below it"),
        )
    })
}

impl BaseFolder<'_> {
    fn sources(self, top: &TomlTable<'_>) -> Result<SetSources, Fault> {
        let files = |key| top.each(key, |field| self.input(field));
        Ok(SetSources {
            catalogs: files("catalog")?,
            schemas: files("schema")?,
            packages: files("iepd")?,
            contexts: files("context")?,
            external: top.each("external", TomlEntry::string)?,
            lists: top.each("list", |entry| self.list(entry))?,
            binds: top.each("bind", |entry| self.bind(entry))?,
            ..SetSources::default()
        })
    }

    /// A path, with backslashes read as slashes: a file written on Windows must work on Linux too.
    fn path(self, field: TomlEntry<'_>) -> Result<PathBuf, Fault> {
        Ok(self.0.join(field.text()?.replace('\\', "/")))
    }

    fn input(self, field: TomlEntry<'_>) -> Result<Input, Fault> {
        self.path(field).map(Input::Disk)
    }

    fn baseline(self, field: TomlEntry<'_>) -> Result<BaselineFile, Fault> {
        Ok(BaselineFile { path: self.path(field)?, settings_folder: Some(self.0.to_owned()) })
    }

    fn list(self, entry: TomlEntry<'_>) -> Result<ListInput, Fault> {
        let fields = entry.table("[[list]], with uri and file on the lines below")?;
        fields.refuse_unknown(&LIST_KEYS, &TOP_KEYS)?;
        let row = |field: TomlEntry<'_>| match field.number()? {
            0 => Err(invalid_settings(field.place(), "there is no row 0", "the first row is 1")),
            row => Ok(row),
        };
        let options = ReadOptions {
            select: fields.read("select", TomlEntry::string)?,
            header_row: fields.read("header-row", row)?,
            code_column: fields.read("code-column", TomlEntry::string)?,
        };
        let file = self.input(required(&fields, "file", entry)?)?;
        Ok(match fields.read("uri", TomlEntry::string)? {
            Some(identifier) => ListInput::Named { identifier, file, options },
            None => ListInput::Declared { file, options },
        })
    }

    fn bind(self, entry: TomlEntry<'_>) -> Result<Bind, Fault> {
        let fields = entry.table("[[bind]], with name and list on the lines below")?;
        fields.refuse_unknown(&BIND_KEYS, &TOP_KEYS)?;
        let name = required(&fields, "name", entry)?;
        let mut bind = Bind::new(name.text()?, required(&fields, "list", entry)?.text()?);
        if let Some(column) = fields.read("column", TomlEntry::text)? {
            bind = bind.column(column);
        }
        if let Some(columns) = fields.get("columns") {
            let children = columns.table("columns = { \"prefix:Child\" = \"column\" }")?.0;
            if children.is_empty() {
                return Err(invalid_settings(
                    columns.place(),
                    "columns names no child",
                    "name the children, or remove the line",
                ));
            }
            for child in children {
                bind = bind.child(child.key, child.text()?);
            }
        }
        bind =
            bind.ignore_absent(fields.read("ignore-absent", TomlEntry::boolean)?.unwrap_or(false));
        let constraining = fields.read("constraining", TomlEntry::boolean)?.unwrap_or(true);
        Ok(bind.constraining(constraining).declared_at(name.place(), PathBuf::from(self.0)))
    }
}
