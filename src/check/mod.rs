//! Judging a set before any message exists.

mod bindings;
mod cells;
mod files;
mod hierarchy;
#[cfg(feature = "xsd")]
mod legality;
mod ranges;
mod reach;

use crate::finding::{CappedFindings, Finding, FoldedFindings, Listed, Repeats, Rule, Severity};
use crate::report::Inventory;
use crate::set::Set;
use crate::source::{Limit, Location};
use crate::voice::Voice;

pub(crate) struct Checked {
    pub listed: Listed,
    pub inventory: Inventory,
}

/// Everything but the samples, which are messages.
pub(crate) fn check(set: &Set) -> Checked {
    let mut findings = FoldedFindings::new(set.policy.repeats());
    let catalogs = &set.registry.catalogs;
    let mut of_catalogs = FoldedFindings::new(Repeats::Keep);
    if set.for_check.has_own_catalogs {
        catalogs.audit(&mut of_catalogs);
    }
    let of_catalogs = of_catalogs.into_vec();
    // Loading warns of a mapped schema that is missing; the catalog's own finding says the same.
    let said: hashbrown::HashSet<_> = of_catalogs
        .iter()
        .filter(|other| other.rule != Rule::PathSpelling)
        .map(|other| other.place.clone())
        .collect();
    let is_said = |finding: &&Finding| {
        finding.rule == Rule::UnresolvedSchema && said.contains(&finding.place)
    };
    findings.extend(set.for_check.findings.iter().filter(|finding| !is_said(finding)).cloned());
    findings.extend(of_catalogs);
    findings.extend(unchecked_files(set));
    if set.judges_structure {
        findings.extend(illegality(set));
    }
    let lists = files::check_lists(set, &mut findings);
    let shown = bindings::check_bindings(set, &mut findings);
    let inventory = Inventory {
        catalogs: if set.for_check.has_own_catalogs { catalogs.file_count() } else { 0 },
        schemas: set.for_check.schemas.len(),
        lists,
        bindings: shown.len(),
        shown: set.show_bindings.then_some(shown),
    };
    if let (0, Some(first)) = (inventory.bindings, set.for_check.schemas.first()) {
        let finding = Finding::new(Rule::NoBindings, first.place(), "no schema has a clsa binding");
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

#[cfg(feature = "xsd")]
fn illegality(set: &Set) -> Option<Finding> {
    legality::objection(&set.for_check.documents, &set.registry.limits)
}

#[cfg(not(feature = "xsd"))]
fn illegality(set: &Set) -> Option<Finding> {
    let message = "whether the schema is legal XSD 1.0 was not checked";
    let finding =
        Finding::new(Rule::UncheckedFile, set.for_check.schemas.first()?.place(), message);
    Some(finding.advise("that needs the crate's xsd feature"))
}

fn unchecked_files(set: &Set) -> impl Iterator<Item = Finding> {
    let loaded: hashbrown::HashSet<_> =
        set.for_check.schemas.iter().map(Location::identity).collect();
    let has_bindings = |file: &Location| {
        let bytes = file.read(&set.registry.limits, Limit::SchemaSize).unwrap_or_default();
        memchr::memmem::find(&bytes, b"codeListURI=").is_some()
    };
    let help = match set.policy.voice {
        Voice::Library => "to check it, name it with Builder::source",
        Voice::Program => "to check it, name it on the command line",
    };
    set.for_check.other_files.iter().filter_map(move |file| {
        let message = if file.has_ending(".zip") {
            "this ZIP was not opened"
        } else if !loaded.contains(&file.identity()) && has_bindings(file) {
            "this schema has bindings, but neither the manifest nor a catalog leads to it"
        } else {
            return None;
        };
        Some(Finding::new(Rule::UncheckedFile, file.place(), message).advise(help))
    })
}
