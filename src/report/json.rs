//! The report for programs. `schemas/report.schema.json` describes it; fields are only ever added.

use std::io;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::unbound_codes::{self, JsonUnboundCode, UnboundCode};
use super::{
    Binding, Document, EnumeratedValue, Report, SchemaBinding, StructureValidity, Unchecked,
    UncheckedItem,
};
use crate::finding::{ColumnValue, Finding, Place};
use crate::hint_style::HintStyle;
use crate::table::Entry;

const VERSION: u32 = 1;

/// A slice whose items are converted and serialized one by one, so that a long report is never
/// held twice.
pub(super) struct Each<'a, T, J>(pub &'a [T], pub fn(&'a T) -> J);

impl<T, J: Serialize> Serialize for Each<'_, T, J> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(self.1))
    }
}

#[derive(Serialize)]
struct JsonReport<'a> {
    version: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    command: Option<&'static str>,
    valid: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
    summary: JsonSummary,
    findings: Vec<&'a Finding>,
    #[serde(skip_serializing_if = "Option::is_none")]
    schema_bindings: Option<Each<'a, SchemaBinding, JsonSchemaBinding<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unbound_codes: Option<Each<'a, UnboundCode, JsonUnboundCode<'a>>>,
    unchecked: Vec<JsonUnchecked<'a>>,
    documents: Each<'a, Document, JsonDocument<'a>>,
}

#[derive(Serialize)]
struct JsonSummary {
    documents: usize,
    invalid_documents: usize,
    unjudged_documents: usize,
    bindings: usize,
    invalid_bindings: usize,
    skipped_bindings: usize,
    enumerated: usize,
    invalid_enumerated: usize,
    structures: usize,
    invalid_structures: usize,
    unjudged_structures: usize,
    json_structures: usize,
    unchecked: usize,
    incomplete_documents: usize,
    errors: usize,
    warnings: usize,
    notes: usize,
    allowed: usize,
    omitted: usize,
    #[serde(flatten)]
    baseline: Option<JsonBaselineCounts>,
}

#[derive(Serialize)]
struct JsonBaselineCounts {
    known: usize,
    gone: usize,
}

#[derive(Serialize)]
struct JsonDocument<'a> {
    file: &'a str,
    valid: bool,
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    structure: Option<&'static str>,
    findings: &'a [Finding],
    omitted: usize,
    #[serde(flatten)]
    baseline: Option<JsonBaselineCounts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bindings: Option<Each<'a, Binding, JsonBinding<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    enumerated: Option<Each<'a, EnumeratedValue, JsonEnumerated<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unchecked: Option<Each<'a, UncheckedItem, JsonUncheckedItem<'a>>>,
}

#[derive(Serialize)]
pub(crate) struct JsonPlace<'a> {
    file: &'a str,
    line: Option<u64>,
    column: Option<u64>,
}

#[derive(Serialize)]
pub(crate) struct JsonFinding<'a> {
    rule: &'static str,
    spec: Option<String>,
    severity: String,
    message: &'a str,
    help: Option<&'a str>,
    #[serde(flatten)]
    place: JsonPlace<'a>,
    path: Option<&'a str>,
    repeats: usize,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    expected: &'a [String],
    #[serde(flatten)]
    about_value: Option<JsonAboutValue<'a>>,
}

/// The fields that only a finding about a value has.
#[derive(Serialize)]
struct JsonAboutValue<'a> {
    code_list: Option<&'a str>,
    values: Each<'a, ColumnValue, JsonValue<'a>>,
    suggestions: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    fix: Option<&'a str>,
}

#[derive(Serialize)]
struct JsonBinding<'a> {
    line: u64,
    column: u64,
    path: &'a str,
    origin: String,
    code_list: &'a str,
    constraining: bool,
    values: Each<'a, ColumnValue, JsonValue<'a>>,
    status: String,
    valid: bool,
    entries: Each<'a, Entry, JsonEntry<'a>>,
}

#[derive(Serialize)]
struct JsonUnchecked<'a> {
    reason: &'static str,
    name: &'a str,
    count: usize,
    allowed: bool,
    examples: &'a [String],
    help: String,
    #[serde(flatten)]
    place: JsonPlace<'a>,
}

#[derive(Serialize)]
struct JsonUncheckedItem<'a> {
    line: u64,
    column: u64,
    path: &'a str,
    reason: &'static str,
    name: &'a str,
    value: Option<&'a str>,
    allowed: bool,
}

#[derive(Serialize)]
struct JsonEnumerated<'a> {
    line: u64,
    column: u64,
    path: &'a str,
    r#type: &'a str,
    value: &'a str,
    valid: bool,
}

#[derive(Serialize)]
struct JsonValue<'a> {
    column: &'a str,
    value: &'a str,
}

#[derive(Serialize)]
struct JsonSchemaBinding<'a> {
    component: &'a str,
    #[serde(flatten)]
    place: JsonPlace<'a>,
    code_list: &'a str,
    columns: &'a [String],
    constraining: bool,
    entries: Option<usize>,
}

/// An entry as an object by column name. Of two columns with one name, the first counts.
pub(crate) struct JsonEntry<'a>(pub &'a Entry);

impl Serialize for JsonEntry<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut seen = hashbrown::HashSet::new();
        let mut map = serializer.serialize_map(None)?;
        for cell in self.0.cells() {
            if seen.insert(cell.column.clone()) {
                map.serialize_entry(&cell.column, &cell.value)?;
            }
        }
        map.end()
    }
}

pub(crate) fn place(place: &Place) -> JsonPlace<'_> {
    JsonPlace { file: &place.file, line: place.line, column: place.column }
}

pub(crate) fn finding(finding: &Finding) -> JsonFinding<'_> {
    JsonFinding {
        rule: finding.rule.name(),
        spec: finding.spec.map(|spec| spec.to_string()),
        severity: finding.severity.to_string(),
        message: &finding.message,
        help: finding.help.as_deref(),
        place: place(&finding.place),
        path: finding.path.as_deref(),
        repeats: finding.repeats,
        expected: &finding.expected,
        about_value: about_value(finding),
    }
}

fn about_value(finding: &Finding) -> Option<JsonAboutValue<'_>> {
    if finding.values.is_empty() {
        return None;
    }
    Some(JsonAboutValue {
        code_list: finding.code_list.as_deref(),
        values: Each(&finding.values, value),
        suggestions: &finding.suggestions,
        fix: finding.fix.as_deref(),
    })
}

fn value(pair: &ColumnValue) -> JsonValue<'_> {
    JsonValue { column: &pair.column, value: &pair.value }
}

fn binding(binding: &Binding) -> JsonBinding<'_> {
    JsonBinding {
        line: binding.line,
        column: binding.column,
        path: &binding.path,
        origin: binding.origin.to_string(),
        code_list: &binding.code_list,
        constraining: binding.constraining,
        values: Each(&binding.values, value),
        status: binding.status.to_string(),
        valid: binding.valid,
        entries: Each(&binding.entries, JsonEntry),
    }
}

fn unchecked(entry: &Unchecked, hint_style: HintStyle) -> JsonUnchecked<'_> {
    let Unchecked { reason, ref name, count, allowed, ref examples, .. } = *entry;
    JsonUnchecked {
        reason: reason.name(),
        name,
        count,
        allowed,
        examples,
        help: entry.help(hint_style),
        place: place(&entry.place),
    }
}

fn unchecked_item(item: &UncheckedItem) -> JsonUncheckedItem<'_> {
    let UncheckedItem { line, column, ref path, reason, ref name, ref value, allowed } = *item;
    JsonUncheckedItem {
        line,
        column,
        path,
        reason: reason.name(),
        name,
        value: value.as_deref(),
        allowed,
    }
}

fn enumerated(enumerated: &EnumeratedValue) -> JsonEnumerated<'_> {
    let EnumeratedValue { line, column, ref path, ref type_name, ref value, valid } = *enumerated;
    JsonEnumerated { line, column, path, r#type: type_name, value, valid }
}

fn document(document: &Document) -> JsonDocument<'_> {
    let (known, gone) = (document.known(), document.gone());
    let shows_bindings = document.kept_bindings.is_some();
    JsonDocument {
        file: &document.file,
        valid: document.is_valid(),
        complete: document.is_complete(),
        structure: document.structure.map(|verdict| match verdict {
            StructureValidity::Valid => "valid",
            StructureValidity::Invalid => "invalid",
            StructureValidity::NotJudged => "not-judged",
        }),
        findings: document.findings(),
        omitted: document.listed.counts.omitted,
        baseline: (known + gone > 0).then_some(JsonBaselineCounts { known, gone }),
        bindings: document.kept_bindings.as_deref().map(|bindings| Each(bindings, binding)),
        enumerated: shows_bindings.then(|| Each(document.enumerated_values(), enumerated)),
        unchecked: shows_bindings.then(|| Each(document.unchecked_items(), unchecked_item)),
    }
}

fn schema_binding(binding: &SchemaBinding) -> JsonSchemaBinding<'_> {
    let SchemaBinding { component, code_list, columns, constraining, entries, .. } = binding;
    JsonSchemaBinding {
        component,
        place: place(&binding.place),
        code_list,
        columns,
        constraining: *constraining,
        entries: *entries,
    }
}

fn report(report: &Report) -> JsonReport<'_> {
    let summary = report.summary();
    JsonReport {
        version: VERSION,
        command: report.inventory.as_ref().map(|_| "check"),
        valid: summary.errors == 0,
        error: report.failure.as_deref(),
        summary: JsonSummary {
            documents: summary.documents,
            invalid_documents: summary.invalid_documents,
            unjudged_documents: summary.unjudged_documents,
            bindings: summary.bindings,
            invalid_bindings: summary.invalid_bindings,
            skipped_bindings: summary.skipped_bindings,
            enumerated: summary.enumerated,
            invalid_enumerated: summary.invalid_enumerated,
            structures: summary.structures,
            invalid_structures: summary.invalid_structures,
            unjudged_structures: summary.unjudged_structures,
            json_structures: summary.json_structures,
            unchecked: summary.unchecked,
            incomplete_documents: summary.incomplete_documents,
            errors: summary.errors,
            warnings: summary.warnings,
            notes: summary.notes,
            allowed: summary.allowed,
            omitted: summary.omitted,
            baseline: summary
                .has_baseline
                .then_some(JsonBaselineCounts { known: summary.known, gone: summary.gone }),
        },
        findings: report.set_findings().collect(),
        schema_bindings: report
            .shown_schema_bindings()
            .map(|bindings| Each(bindings, schema_binding)),
        unbound_codes: report.shown_unbound_codes().map(|codes| Each(codes, unbound_codes::json)),
        unchecked: report.unchecked().iter().map(|gap| unchecked(gap, report.hint_style)).collect(),
        documents: Each(&report.documents, document),
    }
}

/// Gives the same JSON as [`ReportFormat::Json`](crate::ReportFormat::Json).
impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        report(self).serialize(serializer)
    }
}

/// Gives the same JSON as a finding in [`ReportFormat::Json`](crate::ReportFormat::Json).
impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        finding(self).serialize(serializer)
    }
}

pub(super) fn write(report: &Report, out: &mut dyn io::Write) -> io::Result<()> {
    write_pretty(report, out)
}

/// Indented JSON, and a line end.
pub(crate) fn write_pretty(value: &impl Serialize, out: &mut dyn io::Write) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}
