//! Judging a set before any message exists.

mod bindings;
mod cells;
mod files;
mod hierarchy;
#[cfg(feature = "xsd")]
mod legality;
mod ranges;
mod reach;
mod schemas;

use hashbrown::HashSet;

use crate::catalog::{Catalogs, Order};
use crate::choice::Company;
use crate::finding::{
    CappedFindings, Finding, FoldedFindings, Listed, Place, Repeats, Rule, Severity,
};
use crate::report::Inventory;
use crate::set::Set;
use crate::voice::Voice;
use schemas::Survey;

pub(crate) struct Checked {
    pub listed: Listed,
    pub inventory: Inventory,
}

/// Everything but the samples, which are messages.
pub(crate) fn check(set: &Set) -> Checked {
    let mut findings = FoldedFindings::new(set.policy.repeats());
    let (catalogs, survey) = (&set.registry.catalogs, Survey::of(set));
    let of_catalogs = audit_catalogs(set, catalogs);
    // Loading warns of a mapped schema that is missing; the catalog's own finding says the same.
    let absent: HashSet<_> = catalogs.absent_entries().map(|entry| &entry.place).collect();
    let is_said = |finding: &Finding| {
        finding.rule == Rule::UnresolvedSchema && absent.contains(&finding.place)
    };
    findings.extend(from_loading(set, &survey).into_iter().filter(|finding| !is_said(finding)));
    findings.extend(of_catalogs);
    findings.extend(unopened_archives(set));
    if set.judges_structure {
        findings.extend(illegalities(set, &survey));
    }
    let lists = files::check_lists(set, &survey, &mut findings);
    let mut shown = Vec::new();
    for judged in &survey.schemas {
        shown.extend(bindings::check_bindings(set, judged, &mut findings));
    }
    let inventory = Inventory {
        catalogs: if set.for_check.has_own_catalogs { catalogs.file_count() } else { 0 },
        schemas: survey.files.len(),
        lists,
        bindings: shown.len(),
        shown: set.show_bindings.then_some(shown),
    };
    if let (0, Some(&first)) = (inventory.bindings, survey.files.first()) {
        let finding =
            Finding::new(Rule::NoBindings, Place::in_file(first), "no schema has a clsa binding");
        findings.push(
            finding
                .with_severity(Severity::Note)
                .advise("only cli attributes in messages will bind values"),
        );
    }
    let mut capped = CappedFindings::new(&set.policy);
    capped.extend(findings.into_vec());
    Checked { listed: capped.finish(), inventory }
}

/// Enough of a set's schemas to have every document in one of them.
pub(crate) fn companies(set: &Set) -> Vec<&Company> {
    Survey::of(set).schemas.iter().map(|judged| judged.company).collect()
}

fn audit_catalogs(set: &Set, catalogs: &Catalogs) -> Vec<Finding> {
    let mut findings = FoldedFindings::new(Repeats::Keep);
    if set.for_check.has_own_catalogs {
        let order = if set.for_check.has_stated_schema { Order::Stated } else { Order::Found };
        catalogs.audit(order, &mut findings);
    }
    findings.into_vec()
}

/// What `validate` can go on without may be an error to `check`, so an audit replaces its finding.
fn from_loading(set: &Set, survey: &Survey<'_>) -> Vec<Finding> {
    let audits = || set.for_check.audits.iter().chain(&survey.audits);
    let restated: HashSet<_> = audits().map(|audit| (audit.rule, &audit.place)).collect();
    let findings = set.for_check.findings.iter().chain(&survey.findings);
    let standing = findings.filter(|finding| !restated.contains(&(finding.rule, &finding.place)));
    standing
        .chain(audits())
        .chain(set.near_misses.iter().map(|miss| &miss.finding))
        .cloned()
        .collect()
}

#[cfg(feature = "xsd")]
fn illegalities(set: &Set, survey: &Survey<'_>) -> Vec<Finding> {
    let mut objections = Vec::new();
    for judged in &survey.schemas {
        let objection = legality::objection(&judged.company.own, &set.registry.limits);
        objections.extend(objection.filter(|objection| !objections.contains(objection)));
    }
    objections
}

#[cfg(not(feature = "xsd"))]
fn illegalities(_: &Set, survey: &Survey<'_>) -> Vec<Finding> {
    let unchecked = |&file: &&str| {
        Finding::new(
            Rule::UncheckedFile,
            Place::in_file(file),
            "whether the schema is legal XSD 1.0 was not checked",
        )
        .advise("that needs the crate's xsd feature")
    };
    survey.files.first().map(unchecked).into_iter().collect()
}

fn unopened_archives(set: &Set) -> impl Iterator<Item = Finding> {
    let help = match set.policy.voice {
        Voice::Library => "to check it, name it with Builder::source",
        Voice::Program => "to check it, name it on the command line",
    };
    let archives = set.for_check.archives.iter();
    archives.map(move |file| {
        Finding::new(Rule::UncheckedFile, file.place(), "this ZIP was not opened").advise(help)
    })
}
