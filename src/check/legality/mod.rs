//! Whether the schema itself is legal XSD 1.0, as judged by the `xsd-schema` crate.
//!
//! `compile` gives the crate the documents that `choice` chose. `restrictions` keeps it from
//! judging the content models that it is known to get wrong.

mod compile;
mod restrictions;

use hashbrown::HashSet;

use crate::binding::Annotations;
use crate::choice::CompiledSchema;
use crate::finding::{Finding, Rule, Severity};
use crate::schema::{CollectedDocuments, LoadStatus, reachable_from};
use crate::source::Limits;
use crate::text::quote;
use compile::{Objection, first_objection};

type Documents = CollectedDocuments<Annotations>;

/// The first violation in the start and what it imports. The crate reports no more than one.
pub(super) fn violations(compiled: &CompiledSchema, limits: &Limits) -> Vec<Finding> {
    let (bound, starts) = (compiled.bound(), &compiled.reachable.used_documents);
    let documents = &bound.documents;
    let mut needed = HashSet::new();
    for start in starts {
        if !needed.contains(start.namespace.as_str()) {
            needed.extend(with_imports(&start.namespace, documents));
        }
    }
    let Some(objection) = first_objection(bound, &needed, limits) else { return Vec::new() };
    let unloaded = documents.diagnostics.iter().filter(|found| found.status != LoadStatus::Loaded);
    let missing: Vec<_> = unloaded
        .filter_map(|diagnostic| diagnostic.namespace.as_deref())
        .filter(|namespace| needed.contains(namespace))
        .collect();
    if missing.is_empty() {
        return vec![illegal(objection)];
    }
    // A missing document must not hide a fault of the namespaces that do without it.
    needed.retain(|namespace| {
        !with_imports(namespace, documents).iter().any(|import| missing.contains(import))
    });
    match first_objection(bound, &needed, limits) {
        Some(certain) if certain == objection => vec![illegal(certain)],
        certain => {
            certain.map(illegal).into_iter().chain([doubtful(objection, &missing)]).collect()
        }
    }
}

/// The namespace, and all that its documents import, directly or not.
fn with_imports<'d>(namespace: &'d str, documents: &'d Documents) -> Vec<&'d str> {
    reachable_from(namespace, |namespace| {
        let own = documents.used_documents.iter().filter(|used| used.namespace == namespace);
        own.flat_map(|used| documents.documents[used.document].imports()).collect()
    })
}

fn illegal(Objection { place, reason }: Objection) -> Finding {
    Finding::new(Rule::InvalidSchema, place, format!("the schema is not legal XSD 1.0: {reason}"))
        .advise("other validators may refuse it; correct this, and check again for the next fault")
}

/// The finding for an objection to a schema that lacks the documents of some namespaces.
fn doubtful(Objection { place, reason }: Objection, missing: &[&str]) -> Finding {
    let is_cause = |namespace: &&&str| {
        reason.contains("src-resolve") && reason.contains(&format!("{{{namespace}}}"))
    };
    let Some(namespace) = missing.iter().find(is_cause) else {
        let message = format!("the schema is not known to be legal XSD 1.0: {reason}");
        return Finding::new(Rule::InvalidSchema, place, message)
            .with_severity(Severity::Warning)
            .advise("a document that it needs is missing, which may be the cause; map that to a local copy in a catalog");
    };
    let message = format!(
        "whether the schemas that need {} are legal XSD 1.0 was not checked",
        quote(namespace)
    );
    Finding::new(Rule::UncheckedFile, place, message)
        .with_severity(Severity::Note)
        .advise("a document of that namespace is missing or broken; supply it, and check again")
}
