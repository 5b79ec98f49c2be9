//! What `check` says of the imports and includes whose files are missing.
//!
//! `choice` has resolved them as it does for a message. This module only rates the outcome, since an
//! author also needs to know where other validators would fail.

use crate::binding::Annotations;
use crate::catalog::is_builtin;
use crate::choice::CompiledSchema;
use crate::finding::{Finding, Place, Rule, Severity};
use crate::schema::{CollectedDocuments, Directive, DirectiveKind, LoadStatus, SchemaDocument};
use crate::set::ValidationSet;
use crate::source::Location;
use crate::xml::tag_place;

type Documents = CollectedDocuments<Annotations>;

/// An import or include whose `schemaLocation` is a path.
struct LocalDirective<'d> {
    directive: &'d Directive,
    named: Location,
    place: Place,
}

/// The findings from collecting the start's documents.
pub(super) fn findings(set: &ValidationSet, compiled: &CompiledSchema) -> Vec<Finding> {
    let (own, linked) = (&compiled.reachable, &compiled.bound().documents);
    let used = own.used_numbers().into_iter().map(|number| &*own.documents[number]);
    let local: Vec<_> = used.flat_map(local_directives).collect();
    let mut findings: Vec<_> = local
        .iter()
        .filter(|local| !local.named.is_file())
        .filter_map(|local| {
            if serving(local.directive, linked).is_some_and(is_builtin) {
                return Some(replaced(local, "niemcl's built-in copy"));
            }
            // Only a file system that ignores letter case finds this file.
            let respelled = local.named.in_other_case()?.lexical_identity();
            let is_used =
                own.documents.iter().any(|one| one.location.lexical_identity() == respelled);
            let is_reported = own.diagnostics.iter().any(|one| one.finding.place == local.place);
            (is_used && !is_reported).then(|| replaced(local, "that file"))
        })
        .collect();
    for diagnostic in &own.diagnostics {
        let finding = &diagnostic.finding;
        if diagnostic.status != LoadStatus::Missing {
            findings.push(finding.clone());
            continue;
        }
        let local = local.iter().find(|local| set.judges_structure && local.place == finding.place);
        // A document of a further namespace may serve an import that led nowhere.
        let is_missing = compiled.diagnostics.iter().any(|other| other.finding == *finding);
        findings.extend(match local {
            Some(_) if is_missing => Some(finding.clone().with_severity(Severity::Error).advise(
                "other validators will refuse the schema; correct the schemaLocation, or add the file",
            )),
            Some(local) => {
                serving(local.directive, linked).map(|copy| replaced(local, &copy.to_string()))
            }
            None => is_missing.then(|| finding.clone()),
        });
    }
    findings
}

fn local_directives(
    document: &SchemaDocument<Annotations>,
) -> impl Iterator<Item = LocalDirective<'_>> {
    document.directives().iter().filter_map(|directive| {
        let named = document.location.join(directive.location.as_deref()?);
        let place = || tag_place(document.source.text(), directive.offset);
        named.is_local().then(|| LocalDirective { directive, named, place: place() })
    })
}

/// The file that the schema uses for an imported namespace.
fn serving<'d>(directive: &Directive, linked: &'d Documents) -> Option<&'d Location> {
    let mut used = linked.used_documents.iter().filter(|_| directive.kind == DirectiveKind::Import);
    let first = used.find(|used| used.namespace == directive.namespace)?;
    Some(&linked.documents[first.document].location)
}

fn replaced(local: &LocalDirective<'_>, copy: &str) -> Finding {
    let why = if local.named.is_file() {
        "is not the schema of this namespace".to_owned()
    } else {
        local.named.why_absent()
    };
    let message = format!("{} {why}, so {copy} is used", local.named);
    Finding::new(Rule::UnresolvedSchema, local.place.clone(), message).advise(
        "other validators will fail on this import; correct the schemaLocation, or add the file",
    )
}
