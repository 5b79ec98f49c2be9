//! The `check` command: judging a set's catalogs, schemas, lists and bindings, without a message.
//!
//! `SchemaCoverage` picks the schemas to check, and `files` the lists. `cells`, `ranges` and
//! `hierarchy` check each list; `bindings` and `reach` each binding; `legality` the schema itself.
//! `imports` rates the missing schema files, and `catalog_entries` drafts a missing catalog.
//! `unbound` lists the codes that nothing checks.

mod bindings;
mod catalog_entries;
mod cells;
mod coverage;
mod files;
mod hierarchy;
mod imports;
#[cfg(feature = "xsd")]
mod legality;
mod ranges;
mod reach;
mod unbound;

use hashbrown::HashSet;

use crate::catalog::{CatalogOrder, Catalogs};
use crate::choice::CompiledSchema;
use crate::finding::{
    Finding, FoldedFindings, ListedFindings, Place, RepeatHandling, Rule, Severity,
};
use crate::hint_style::HintStyle;
use crate::report::CheckInventory;
use crate::set::ValidationSet;
use coverage::SchemaCoverage;

/// The findings of `check`, and counts of what was checked.
pub(crate) struct CheckResult {
    pub listed: ListedFindings,
    pub inventory: CheckInventory,
    /// Whether any catalog, schema or list file was there to check.
    pub has_files: bool,
}

/// Checks everything except the samples, which are validated as messages.
pub(crate) fn check(set: &ValidationSet) -> CheckResult {
    let mut findings = FoldedFindings::new(set.policy.repeats_while_collecting());
    let (catalogs, coverage) = (&set.registry.catalogs, SchemaCoverage::of(set));
    let of_catalogs = audit_catalogs(set, catalogs);
    // Loading warns of a mapped schema that is missing; the catalog's own finding says the same.
    let absent: HashSet<_> = catalogs.absent_entries().map(|entry| &entry.place).collect();
    let is_said = |finding: &Finding| {
        finding.rule == Rule::UnresolvedSchema && absent.contains(&finding.place)
    };
    findings.extend(from_loading(set, &coverage).into_iter().filter(|finding| !is_said(finding)));
    findings.extend(of_catalogs);
    findings.extend(unopened_archives(set));
    if set.judges_structure {
        findings.extend(illegalities(set, &coverage));
    }
    let lists = files::check_lists(set, &coverage, &mut findings);
    findings.extend(catalog_entries::missing_catalog(set, &coverage));
    let mut shown = Vec::new();
    for checked in &coverage.schemas {
        shown.extend(bindings::check_bindings(set, checked, &mut findings));
    }
    let inventory = CheckInventory {
        catalogs: if set.for_check.has_own_catalogs { catalogs.file_count() } else { 0 },
        schemas: coverage.files.len(),
        lists: lists.unwrap_or(0),
        bindings: shown.len(),
        baseline_files: HashSet::new(),
        schema_bindings: set.show_bindings.then_some(shown),
        unbound_codes: set
            .show_bindings
            .then(|| unbound::unbound_codes(&coverage, set.schemas.prefixes())),
    };
    if let (0, Some(&first)) = (inventory.bindings, coverage.files.first()) {
        let finding =
            Finding::new(Rule::NoBindings, Place::in_file(first), "no schema has a clsa binding");
        findings.push(
            finding
                .with_severity(Severity::Note)
                .advise("only cli attributes in messages will bind values"),
        );
    }
    let has_files = inventory.catalogs + inventory.schemas > 0 || lists.is_some();
    CheckResult {
        listed: ListedFindings::of_set(findings.into_vec(), &set.policy),
        inventory,
        has_files,
    }
}

/// Enough compiled schemas that every document of the set is in one of them.
pub(crate) fn covering_schemas(set: &ValidationSet) -> Vec<&CompiledSchema> {
    SchemaCoverage::of(set).schemas.iter().map(|checked| checked.compiled).collect()
}

fn audit_catalogs(set: &ValidationSet, catalogs: &Catalogs) -> Vec<Finding> {
    let mut findings = FoldedFindings::new(RepeatHandling::Keep);
    if set.for_check.has_own_catalogs {
        let order = if set.for_check.has_stated_schema {
            CatalogOrder::Stated
        } else {
            CatalogOrder::Discovered
        };
        catalogs.audit(order, &mut findings);
    }
    findings.into_vec()
}

/// The findings from loading. An audit replaces the finding of the same rule and place, since
/// `check` may rate as an error what `validate` only warns of.
fn from_loading(set: &ValidationSet, coverage: &SchemaCoverage<'_>) -> Vec<Finding> {
    let audits = || set.for_check.audits.iter().chain(&coverage.audits);
    let restated: HashSet<_> = audits().map(|audit| (audit.rule, &audit.place)).collect();
    let findings = set.for_check.findings.iter().chain(&coverage.findings);
    let standing = findings.filter(|finding| !restated.contains(&(finding.rule, &finding.place)));
    standing
        .chain(audits())
        .chain(set.near_misses.iter().map(|miss| &miss.finding))
        .cloned()
        .collect()
}

#[cfg(feature = "xsd")]
fn illegalities(set: &ValidationSet, coverage: &SchemaCoverage<'_>) -> Vec<Finding> {
    let mut violations = Vec::<Finding>::new();
    for checked in &coverage.schemas {
        for found in legality::violations(checked.compiled, &set.registry.limits) {
            let is_same = |known: &Finding| {
                *known == found
                    || (found.rule == Rule::UncheckedFile && known.message == found.message)
            };
            if !violations.iter().any(is_same) {
                violations.push(found);
            }
        }
    }
    violations
}

#[cfg(not(feature = "xsd"))]
fn illegalities(_: &ValidationSet, coverage: &SchemaCoverage<'_>) -> Vec<Finding> {
    let unchecked = |&file: &&str| {
        Finding::new(
            Rule::UncheckedFile,
            Place::in_file(file),
            "whether the schema is legal XSD 1.0 was not checked",
        )
        .advise("that needs the crate's xsd feature")
    };
    coverage.files.first().map(unchecked).into_iter().collect()
}

fn unopened_archives(set: &ValidationSet) -> impl Iterator<Item = Finding> {
    let help = match set.policy.hint_style {
        HintStyle::Library => "to check it, name it with Builder::source",
        HintStyle::CommandLine => "to check it, name it on the command line",
    };
    let archives = set.for_check.archives.iter();
    archives.map(move |file| {
        Finding::new(Rule::UncheckedFile, file.place(), "this ZIP was not opened").advise(help)
    })
}
