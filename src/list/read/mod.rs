//! Reading a file of lists. The content decides the kind, not the file's ending.

mod csv;
mod enumeration;
mod genericode;
mod header;
mod layout;
mod opencoli;
mod sdmx;
#[cfg(feature = "workbook")]
mod workbook;

pub(super) use genericode::NAMESPACE as GENERICODE;
pub(super) use header::header_doubt;
pub(crate) use header::review_header;
pub(crate) use layout::review_rows;
pub(super) use sdmx::{Item, items_of, with_items};

use super::reference::Reference;
use super::table::Extent;
use super::{About, Table};
use crate::finding::{Fault, Finding, Findings, Place, Rule, Severity};
use crate::source::{Limit, Limits, Location, decode_head};
use crate::text::{bare, quote};
use crate::xml::{ExpandedName, XSD, root_element};

/// What a file holds.
#[derive(Debug)]
pub(crate) enum Contents {
    /// At least one.
    Lists(Vec<Table>),
    /// References to lists in other files.
    Set(Vec<Reference>),
    /// A genericode `ColumnSet`.
    Columns,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Use the list if its meaning is clear.
    Use,
    /// Also report each departure from its specification.
    Check,
}

/// What a reader needs of the set, and where it leaves its findings.
pub(crate) struct Context<'a> {
    pub limits: &'a Limits,
    /// The file that an identifier leads to.
    pub locate: &'a dyn Fn(&str) -> Option<Location>,
    pub mode: Mode,
    pub findings: &'a mut Findings,
}

impl Context<'_> {
    /// A departure that does not change what the list means.
    fn audit(&mut self, finding: impl FnOnce() -> Finding) {
        if self.mode == Mode::Check {
            self.findings.push(finding());
        }
    }

    /// A departure that could change a verdict: at least a warning, in any mode.
    fn lapse(&mut self, finding: Finding) {
        self.findings.push(match self.mode {
            Mode::Use => finding.with_severity(Severity::Warning),
            Mode::Check => finding,
        });
    }
}

enum Format {
    Csv,
    Json,
    Genericode,
    Sdmx,
    Schema,
    Workbook,
    OtherXml(ExpandedName),
    Binary,
}

/// Whether this is the root element of some kind of list file.
pub(crate) fn is_list_root(root: &ExpandedName) -> bool {
    genericode::is_root(root) || sdmx::is_root(root)
}

fn format_of(location: &Location, limits: &Limits) -> Result<Format, Fault> {
    let head = location.head()?;
    if head.starts_with(b"PK\x03\x04") || head.starts_with(b"\xD0\xCF\x11\xE0") {
        return Ok(Format::Workbook);
    }
    let text = decode_head(&head);
    if after_comments(&text).is_some_and(|rest| {
        rest.starts_with(['{', '[']) || (rest.is_empty() && location.has_ending(".json"))
    }) {
        let finding = Finding::new(
            Rule::NotWellFormed,
            Place::on_line(location.to_string(), 1),
            "this is not JSON: it starts with a comment",
        );
        return Err(finding.advise("JSON has no comments; remove it").into());
    }
    Ok(match text.trim_start().chars().next() {
        Some('<') => match root_element(location, limits)?.name.clone() {
            root if genericode::is_root(&root) => Format::Genericode,
            root if sdmx::is_root(&root) => Format::Sdmx,
            root if root.namespace == XSD => Format::Schema,
            root => Format::OtherXml(root),
        },
        // A header may start with a bracket, as in "[code],[name]".
        Some('[') if text.trim_start()[1..].starts_with(char::is_alphabetic) => Format::Csv,
        Some('{' | '[') => Format::Json,
        _ if text.contains('\0') => Format::Binary,
        _ => Format::Csv,
    })
}

/// What follows the comments that `text` starts with; `None` if it starts with none.
fn after_comments(text: &str) -> Option<&str> {
    let after_one = |text: &'_ str| -> Option<usize> {
        let end = if text.starts_with("/*") {
            "*/"
        } else if text.starts_with("//") || text.starts_with("# ") {
            "\n"
        } else {
            return None;
        };
        Some(text.find(end).map_or(text.len(), |at| at + end.len()))
    };
    let mut rest = text.trim_start();
    after_one(rest)?;
    while let Some(length) = after_one(rest) {
        rest = rest[length..].trim_start();
    }
    Some(rest)
}

/// The name of the file's kind, if it holds code lists in a form that we do not read.
pub(super) fn unread_kind(location: &Location, limits: &Limits) -> Option<&'static str> {
    match format_of(location, limits).ok()? {
        Format::OtherXml(root) => {
            let rest =
                root.namespace.strip_prefix("http://www.SDMX.org/resources/SDMXML/schemas/")?;
            Some(if rest.starts_with("v1_") { "SDMX-ML 1.0" } else { "SDMX 2.0" })
        }
        Format::Json => {
            let bytes = location.read(limits, Limit::ListSize).ok()?;
            let text = decode_head(&bytes);
            (text.contains("\"codelists\"") || text.contains("sdmx-json")).then_some("SDMX-JSON")
        }
        _ => None,
    }
}

fn not_a_list(place: Place, message: impl Into<String>, help: &str) -> Fault {
    Finding::new(Rule::NotACodeList, place, message).citing(None).advise(help).into()
}

/// Reads a file that a binding may use.
pub(crate) fn read(location: &Location, cx: &mut Context<'_>) -> Result<Contents, Fault> {
    read_known_kind(location, cx).map_err(|fault| {
        let kind = (fault.rule == Rule::NotACodeList).then(|| unread_kind(location, cx.limits));
        match kind.flatten() {
            Some(kind) => not_a_list(
                location.place(),
                format!("this is {kind}, which is not read"),
                "obtain the list as SDMX-ML 2.1, 3.0 or 3.1",
            ),
            None => fault,
        }
    })
}

fn read_known_kind(location: &Location, cx: &mut Context<'_>) -> Result<Contents, Fault> {
    const CONVERT: &str = "make a list of it with `niemcl convert`";
    const KINDS: &str = "a list is CSV, genericode, OpenCoLi, OpenCodeList or SDMX-ML";
    match format_of(location, cx.limits)? {
        Format::Csv => Ok(Contents::Lists(vec![csv::read(location, cx)?])),
        Format::Json => opencoli::read(location, cx),
        Format::Genericode => genericode::read(location, cx),
        Format::Sdmx => sdmx::read(location, cx).map(Contents::Lists),
        Format::Schema => {
            Err(not_a_list(location.place(), "this is a schema, not a code list", CONVERT))
        }
        Format::Workbook => {
            Err(not_a_list(location.place(), "this is a workbook or ZIP, not a code list", CONVERT))
        }
        Format::Binary => Err(not_a_list(
            location.place(),
            "this is not text in UTF-8, UTF-16 or Windows-1252",
            KINDS,
        )),
        Format::OtherXml(root) => {
            let message =
                format!("this XML is no code list: its root is {}", bare(&root.to_string()));
            let help = format!(
                "a genericode list's root is CodeList, in the namespace {}",
                genericode::NAMESPACE
            );
            Err(Finding::new(Rule::NotACodeList, location.place(), message).with_help(help).into())
        }
    }
}

/// Reads a file that is no list, but from which lists can be made: one for each sheet of a
/// workbook, or for each enumerated type of a schema. `None` for any other file.
pub(crate) fn import(
    location: &Location,
    cx: &mut Context<'_>,
) -> Result<Option<Vec<Table>>, Fault> {
    match format_of(location, cx.limits)? {
        Format::Schema => enumeration::read(location, cx).map(Some),
        #[cfg(feature = "workbook")]
        Format::Workbook => workbook::read(location, cx).map(Some),
        _ => Ok(None),
    }
}

/// What a file says it is.
pub(crate) enum Identity {
    Lists(Vec<Described>),
    Set(Vec<Reference>),
}

pub(crate) struct Described {
    pub about: About,
    pub extent: Extent,
}

/// Finds the identifiers that a file declares, reading as little of it as its format allows.
pub(crate) fn identify(location: &Location, limits: &Limits) -> Result<Identity, Fault> {
    match format_of(location, limits)? {
        Format::Csv => return Ok(Identity::Lists(Vec::new())),
        Format::Genericode => return genericode::identify(location, limits),
        _ => {}
    }
    let mut cx =
        Context { limits, locate: &|_| None, mode: Mode::Use, findings: &mut Findings::default() };
    Ok(match read(location, &mut cx)? {
        Contents::Lists(tables) => Identity::Lists(
            tables
                .into_iter()
                .map(|table| Described { extent: table.extent(), about: table.about })
                .collect(),
        ),
        Contents::Set(references) => Identity::Set(references),
        Contents::Columns => Identity::Lists(Vec::new()),
    })
}

/// Whether a language tag is that of some English.
fn is_english(tag: &str) -> bool {
    tag.split('-').next().is_some_and(|language| language.eq_ignore_ascii_case("en"))
}

/// Whether this is a CSV file that holds the rows of a `.meta.ocl` file beside it.
pub(crate) fn has_metadata_beside(location: &Location) -> bool {
    let name = location.file_name();
    name.strip_suffix(".csv")
        .or(name.strip_suffix(".tsv"))
        .is_some_and(|stem| location.join_path(&format!("{stem}.meta.ocl")).is_file())
}

/// The warning for a reference that leads to a file which does not declare what it asks for.
pub(super) fn other_version(wanted: &str, found: &Location, place: Place) -> Finding {
    let message = format!(
        "this asks for {}, but leads to {found}, which does not declare that",
        quote(wanted)
    );
    let finding = Finding::new(Rule::WrongIdentifier, place, message)
        .citing(None)
        .with_severity(Severity::Warning);
    finding.advise("that file is used, though it may be another version")
}
