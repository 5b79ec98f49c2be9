//! The compiled schema for one root, and which of its diagnostics go in a message's report.

use std::sync::{Arc, OnceLock};

use hashbrown::{HashMap, HashSet};

use super::other_rules::RuleFile;
use super::unchosen::shadowed_warnings;
use crate::binding::{Annotations, BoundSchema, SiteBinding};
use crate::catalog::Catalogs;
use crate::finding::{Fault, Finding, FoldedFindings, RepeatHandling};
use crate::schema::{CollectedDocuments, LoadStatus, SchemaDiagnostic, SchemaDocument};
use crate::xml::NamespaceId;

/// The components and bindings of some documents. Starts that collect the same documents share it.
#[derive(Debug)]
pub(crate) struct LinkedSchema {
    pub bound: BoundSchema,
    pub findings: Vec<Finding>,
    /// What only `check` reports.
    pub audits: Vec<Finding>,
}

impl LinkedSchema {
    pub(super) fn of(
        documents: &CollectedDocuments<Annotations>,
        site: &[SiteBinding],
    ) -> Result<Self, Fault> {
        let (mut findings, mut audits) =
            (FoldedFindings::new(RepeatHandling::Keep), FoldedFindings::new(RepeatHandling::Keep));
        let bound = BoundSchema::new(documents, site, &mut findings, &mut audits)?;
        Ok(Self { bound, findings: findings.into_vec(), audits: audits.into_vec() })
    }
}

/// The schema that judges a root, with the diagnostics from collecting and linking it.
#[derive(Debug)]
pub(crate) struct CompiledSchema {
    pub linked: Arc<LinkedSchema>,
    /// The catalogs for this schema's lists, if the nearest come in another order than the set's.
    pub catalogs: Option<Catalogs>,
    /// The start and all that it imports and includes, without the further namespaces of step 4.
    pub reachable: CollectedDocuments<Annotations>,
    /// The diagnostics of all the documents, including those of further namespaces.
    pub diagnostics: Vec<SchemaDiagnostic>,
    /// Warnings for imports whose `schemaLocation` was passed over, because the namespace already
    /// had a different document. Only step 4 causes them, so `check` does not report them.
    redirected_imports: Vec<SchemaDiagnostic>,
    /// For each namespace, the namespaces that its documents import.
    imports: HashMap<String, Vec<String>>,
    /// The documents that were linked, including those of further namespaces.
    documents: Vec<Arc<SchemaDocument<Annotations>>>,
    embedded_rules: OnceLock<Vec<RuleFile>>,
}

impl CompiledSchema {
    pub(super) fn new(
        linked: Arc<LinkedSchema>,
        reachable: CollectedDocuments<Annotations>,
        all: &CollectedDocuments<Annotations>,
    ) -> Self {
        let (mut imports, mut namespaces): (HashMap<_, Vec<_>>, HashMap<_, _>) = Default::default();
        for used in &all.used_documents {
            let document = &all.documents[used.document];
            imports
                .entry(used.namespace.clone())
                .or_default()
                .extend(document.imports().map(str::to_owned));
            namespaces
                .entry(document.source.text().file.as_str())
                .or_insert(used.namespace.as_str());
        }
        namespaces.extend(
            all.shadowed()
                .map(|document| (document.source.text().file.as_str(), document.namespace())),
        );
        let mut diagnostics = without_repeated_causes(all);
        for finding in
            linked.findings.iter().cloned().chain(shadowed_warnings(all, &linked.bound.schema))
        {
            let namespace =
                namespaces.get(finding.place.file.as_str()).map(|&namespace| namespace.to_owned());
            diagnostics.push(SchemaDiagnostic { finding, namespace, status: LoadStatus::Loaded });
        }
        Self {
            linked,
            catalogs: None,
            reachable,
            diagnostics,
            redirected_imports: all.redirected_imports.clone(),
            imports,
            documents: all
                .used_numbers()
                .into_iter()
                .map(|number| Arc::clone(&all.documents[number]))
                .collect(),
            embedded_rules: OnceLock::new(),
        }
    }

    pub(super) fn uses(&self, document: &SchemaDocument<Annotations>) -> bool {
        self.documents.iter().any(|own| std::ptr::eq(&**own, document))
    }

    /// The documents that have Schematron rules in their annotations.
    pub(super) fn embedded_rules(&self) -> &[RuleFile] {
        self.embedded_rules.get_or_init(|| {
            self.documents.iter().filter_map(|document| RuleFile::embedded_in(document)).collect()
        })
    }

    #[inline]
    pub fn bound(&self) -> &BoundSchema {
        &self.linked.bound
    }

    /// The namespace, if `diagnostic` says that an imported namespace has no document.
    pub fn absent_namespace<'d>(&self, diagnostic: &'d SchemaDiagnostic) -> Option<&'d String> {
        let absent = &self.bound().schema.absent_namespaces;
        let is_missing = diagnostic.status == LoadStatus::Missing;
        diagnostic.namespace.as_ref().filter(|&namespace| is_missing && absent.contains(namespace))
    }

    /// The diagnostics of the namespaces that a message uses, and of all that these import,
    /// directly or not. A diagnostic of no known namespace is included unless its document is
    /// broken.
    pub fn diagnostics_for(
        &self,
        used: impl Iterator<Item = NamespaceId>,
    ) -> Vec<&SchemaDiagnostic> {
        if self.diagnostics.is_empty() && self.redirected_imports.is_empty() {
            return Vec::new();
        }
        let names = &self.bound().schema.names;
        let (mut waiting, mut needed): (Vec<_>, _) =
            (used.map(|id| names.uri(id)).collect(), HashSet::new());
        let is_used = |diagnostic: &&SchemaDiagnostic| {
            diagnostic.namespace.as_deref().is_some_and(|namespace| waiting.contains(&namespace))
        };
        let redirected: Vec<_> = self.redirected_imports.iter().filter(is_used).collect();
        while let Some(namespace) = waiting.pop() {
            if needed.insert(namespace) {
                waiting
                    .extend(self.imports.get(namespace).into_iter().flatten().map(String::as_str));
            }
        }
        let is_needed = |diagnostic: &&SchemaDiagnostic| match &diagnostic.namespace {
            Some(namespace) => needed.contains(namespace.as_str()),
            None => diagnostic.status != LoadStatus::Broken,
        };
        self.diagnostics.iter().filter(is_needed).chain(redirected).collect()
    }
}

/// If a namespace's only document is unreadable, keeps that diagnostic, which comes last, and drops
/// those of the imports that failed because of it.
fn without_repeated_causes(all: &CollectedDocuments<Annotations>) -> Vec<SchemaDiagnostic> {
    let mut reported = HashSet::new();
    let mut is_kept = |diagnostic: &SchemaDiagnostic| match &diagnostic.namespace {
        Some(uri) if diagnostic.status == LoadStatus::Missing && all.unreadable.contains(uri) => {
            reported.insert(uri.clone())
        }
        _ => true,
    };
    let mut kept: Vec<_> =
        all.diagnostics.iter().rev().filter(|one| is_kept(one)).cloned().collect();
    kept.reverse();
    kept
}
