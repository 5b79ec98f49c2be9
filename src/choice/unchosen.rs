//! Warnings about documents that were not chosen, and that might have given another verdict.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::rank::Preference;
use super::{AvailableSchemas, SchemaStart};
use crate::binding::Annotations;
use crate::catalog::{Catalogs, IdentifierKind};
use crate::finding::{Finding, Rule};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::schema::{CollectedDocuments, Schema, SchemaDocument};
use crate::source::{Limit, Location};
use crate::text::printable_name;

impl AvailableSchemas {
    /// The warning that other candidates declare this root too, and differ from the chosen
    /// document.
    pub fn ambiguity_warning(
        &self,
        namespace: &str,
        local: &str,
        catalogs: &Catalogs,
    ) -> Option<Finding> {
        let Some(ranking) = self.ranking(namespace, local) else {
            let only = self.best_candidate(namespace, local)?;
            return self.ambiguity(only, namespace, local, None);
        };
        let warning = ranking.warning.get_or_init(|| {
            let others = self.differing(ranking.winner, &ranking.losers, catalogs);
            self.ambiguity(ranking.winner.top_level, namespace, local, others)
        });
        warning.clone()
    }

    fn ambiguity(
        &self,
        chosen: usize,
        namespace: &str,
        local: &str,
        others: Option<String>,
    ) -> Option<Finding> {
        let chosen = &self.index.top_level[chosen].document;
        let broken = self.index.broken_preferred_to(namespace, chosen).map(|broken| {
            format!("{} cannot be read, and may declare it too", broken.finding.place.brief())
        });
        let reason = broken.into_iter().chain(others).reduce(|one, other| one + "; " + &other)?;
        let message = format!("this schema judges {}, but {reason}", printable_name(local));
        let help = format!(
            "name the right one with {}",
            self.stated.hint_style.name(HintedSetting::Schema)
        );
        Some(Finding::new(Rule::AmbiguousSchema, chosen.location.place(), message).with_help(help))
    }

    /// Names the files of the losers that differ from the winner, and says why it won.
    fn differing(
        &self,
        winner: Preference,
        losers: &[Preference],
        catalogs: &Catalogs,
    ) -> Option<String> {
        let document = |one: Preference| &self.index.top_level[one.top_level].document;
        let collect =
            |one: Preference| self.documents_of(SchemaStart::TopLevel(one.top_level), catalogs);
        let (chosen, chosen_documents) = (document(winner), collect(winner));
        let mut files = HashSet::<_>::from([chosen.location.lexical_identity()]);
        let (mut others, mut reasons) = (Vec::new(), Vec::new());
        for &loser in losers.iter().filter(|loser| loser.is_constraint == winner.is_constraint) {
            let other = document(loser);
            let documents = collect(loser);
            let differing = differing_namespaces(&chosen_documents, &documents);
            let differs = !differing.is_empty() || self.lists_differ(chosen, other, catalogs);
            if !differs || !files.insert(other.location.lexical_identity()) {
                continue;
            }
            let part = match differing.contains(chosen.namespace()) {
                _ if differing.is_empty() => " (in its code lists)",
                false => " (in what it imports)",
                true if other.is_copy_of(chosen) => " (in what it includes)",
                true => "",
            };
            others.push(format!("{}{part}", other.location));
            let reason = self.why_preferred(winner, loser);
            if !reasons.contains(&reason) {
                reasons.push(reason);
            }
        }
        (!others.is_empty()).then(|| {
            let (others, reasons) = (others.join(", "), reasons.join(", and "));
            format!("others that differ declare it too: {others}; it was chosen since {reasons}")
        })
    }

    /// Whether the catalogs nearest to two schemas map one identifier to lists with different texts.
    fn lists_differ(
        &self,
        one: &SchemaDocument<Annotations>,
        other: &SchemaDocument<Annotations>,
        catalogs: &Catalogs,
    ) -> bool {
        let [own, others] = [one, other].map(|schema| catalogs.near(Some(&schema.location)).own);
        let text = |file: &Location| {
            let mut bytes = file.read(&self.cache.limits, Limit::ListSize).ok()?;
            bytes.retain(|&byte| byte != b'\r');
            Some(bytes)
        };
        own.uri_entries().any(|entry| {
            let mapped = others.resolve(IdentifierKind::Uri, &entry.name);
            mapped.and_then(|found| found.target).is_some_and(|file| {
                file.lexical_identity() != entry.target.lexical_identity()
                    && !self.cache.is_schema(&file)
                    && text(&file) != text(&entry.target)
            })
        })
    }

    /// The warning for an element that the message's schema lacks, but an unused document declares.
    pub fn unused_declaration_warning(&self, namespace: &str, local: &str) -> Option<Finding> {
        let declarer = self.index.candidates(namespace, local).next()?;
        let message = "this schema declares an element that a message has, but is not used, \
                       since another has its namespace";
        Some(unused(declarer.document, message, self.stated.hint_style))
    }
}

/// The namespaces that both schemas have, but from different texts. A document that only imports
/// and includes others makes no difference.
fn differing_namespaces<'d>(
    one: &'d CollectedDocuments<Annotations>,
    other: &'d CollectedDocuments<Annotations>,
) -> HashSet<&'d str> {
    let [one, other] = [one, other].map(|schema| {
        let mut by_namespace: HashMap<_, Vec<_>> = HashMap::new();
        for used in &schema.used_documents {
            let document =
                Some(&schema.documents[used.document]).filter(|own| own.has_components());
            by_namespace.entry(used.namespace.as_str()).or_default().extend(document);
        }
        by_namespace
    });
    let has_all = |own: &[&Arc<SchemaDocument<_>>], others: &[&Arc<SchemaDocument<_>>]| {
        others.iter().all(|other| own.iter().any(|own| own.is_copy_of(other)))
    };
    let differing = one.iter().filter(|&(namespace, own)| {
        other.get(namespace).is_some_and(|others| !has_all(own, others) || !has_all(others, own))
    });
    differing.map(|(&namespace, _)| namespace).collect()
}

/// Warnings for the documents that are unused because an earlier one has their namespace, and that
/// would have added a binding or a component to `schema`.
pub(crate) fn shadowed_warnings(
    documents: &CollectedDocuments<Annotations>,
    schema: &Schema,
) -> Vec<Finding> {
    let missed = documents
        .shadowed()
        .filter(|document| document.extract.has_bindings() || document.could_add_to(schema));
    let message = "this schema is not used, since an earlier one has its namespace";
    missed.map(|document| unused(document, message, documents.hint_style)).collect()
}

fn unused(document: &SchemaDocument<Annotations>, message: &str, hint_style: HintStyle) -> Finding {
    let help = format!(
        "its types and bindings go unchecked; join the two with xs:include, or name it with {}",
        hint_style.name(HintedSetting::Schema)
    );
    Finding::new(Rule::ShadowedSchema, document.location.place(), message).with_help(help)
}
