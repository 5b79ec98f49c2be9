//! Steps 3 to 5 for one start: collecting its documents and linking them.

use std::sync::{Arc, PoisonError};

use hashbrown::HashSet;

use super::collect::{DocumentCollector, ExcludedFiles};
use super::compiled::{CompiledSchema, LinkedSchema};
use super::stated::Parallelism;
use super::{AvailableSchemas, RuleLanguage, SchemaStart};
use crate::binding::Annotations;
use crate::catalog::Catalogs;
use crate::finding::{Fault, Finding, Rule};
use crate::schema::{CollectedDocuments, LoadStatus, SchemaDiagnostic, UsedDocument};
use crate::text::quote;

/// Identifies a `UsedDocument` across collections, by the document's address in the cache.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct UsedDocumentKey {
    address: usize,
    namespace: String,
}

impl AvailableSchemas {
    /// The schema of a start, compiled on first use.
    pub fn compiled(
        &self,
        start: SchemaStart,
        catalogs: &Catalogs,
    ) -> Result<&CompiledSchema, Fault> {
        let slot = match start {
            SchemaStart::Stated(declarer) => {
                &self.stated_schemas[declarer.unwrap_or(self.stated.documents.len())]
            }
            SchemaStart::TopLevel(top_level) => &self.top_level_schemas[top_level],
        };
        slot.get_or_init(|| self.build(start, catalogs)).as_ref().map_err(Clone::clone)
    }

    /// Reads every document that any root's schema needs, without waiting for a message. Returns
    /// the findings on broken and missing documents.
    pub fn preload(&self, catalogs: &Catalogs) -> &[Finding] {
        for language in RuleLanguage::ALL {
            self.rule_files.of(language, &self.cache.limits);
        }
        self.preload_findings.get_or_init(|| self.collect_all(catalogs))
    }

    fn collect_all(&self, catalogs: &Catalogs) -> Vec<Finding> {
        let mut diagnostics = [&self.stated.diagnostics[..], &self.index.broken].concat();
        let excluded = ExcludedFiles::new();
        let top_levels = (0..self.index.top_level.len()).map(SchemaStart::TopLevel);
        for start in top_levels.chain(self.has_choice().then_some(SchemaStart::Stated(None))) {
            match self.collect(start, &mut DocumentCollector::new(&self.cache, catalogs, &excluded))
            {
                Ok(reachable) => diagnostics.extend(reachable.diagnostics),
                Err(fault) => {
                    diagnostics.push(SchemaDiagnostic {
                        finding: *fault,
                        namespace: None,
                        status: LoadStatus::Broken,
                    });
                }
            }
        }
        diagnostics.retain(|diagnostic| diagnostic.status != LoadStatus::Loaded);
        let mut seen = HashSet::new();
        diagnostics.retain(|diagnostic| seen.insert(diagnostic.finding.clone()));
        diagnostics.into_iter().map(|diagnostic| diagnostic.finding).collect()
    }

    fn build(&self, start: SchemaStart, catalogs: &Catalogs) -> Result<CompiledSchema, Fault> {
        if !self.has_choice() {
            let broken = self
                .stated
                .diagnostics
                .iter()
                .find(|diagnostic| diagnostic.status == LoadStatus::Broken);
            if let Some(diagnostic) = broken {
                return Err(diagnostic.finding.clone().into());
            }
            return Ok(CompiledSchema::new(
                Arc::new(LinkedSchema::of(&self.stated, &self.site_bindings)?),
                self.stated.clone(),
                &self.stated,
            ));
        }
        // A circular definition must stop only the messages that need its file. So each file that
        // fails to link is excluded, and the schema is collected again.
        let mut excluded = ExcludedFiles::new();
        loop {
            let mut collector = DocumentCollector::new(&self.cache, catalogs, &excluded);
            let reachable = self.collect(start, &mut collector)?;
            let mut all = collector.documents();
            for broken in &self.index.broken {
                if let Some(namespace) =
                    broken.namespace.as_ref().filter(|uri| !collector.has_namespace(uri))
                {
                    note_unreadable(&mut all, namespace, &broken.finding);
                }
            }
            match self.link(&all) {
                Ok(linked) => return Ok(CompiledSchema::new(linked, reachable, &all)),
                Err(fault) if excluded.contains_key(&fault.place.file) => return Err(fault),
                Err(fault) => excluded.insert(fault.place.file.clone(), fault),
            };
        }
    }

    /// Runs steps 3 and 4. Returns only the documents of step 3; `collector` keeps those of both.
    fn collect(
        &self,
        start: SchemaStart,
        collector: &mut DocumentCollector<'_, Annotations>,
    ) -> Result<CollectedDocuments<Annotations>, Fault> {
        let start_document = match start {
            SchemaStart::Stated(declarer) => {
                collector.start_from_stated(&self.stated_files, Parallelism::OnThisThread)?;
                declarer.map(|number| &self.stated.documents[number])
            }
            SchemaStart::TopLevel(top_level) => {
                collector.start_from(&self.index.top_level[top_level].document);
                Some(&self.index.top_level[top_level].document)
            }
        };
        let reachable = collector.documents();
        let named: Vec<_> =
            self.stated_files.named.iter().map(|location| self.cache.get(location)).collect();
        let named = named.iter().flat_map(|file| file.documents());
        let packaged =
            self.index.nearest_to(start_document.map(|start_document| &start_document.location));
        let stated = self.stated.top_level.iter().map(|&number| &self.stated.documents[number]);
        collector.add_further_namespaces(named.chain(packaged).chain(stated));
        Ok(reachable)
    }

    fn link(
        &self,
        documents: &CollectedDocuments<Annotations>,
    ) -> Result<Arc<LinkedSchema>, Fault> {
        let key = |used: &UsedDocument| UsedDocumentKey {
            address: Arc::as_ptr(&documents.documents[used.document]).addr(),
            namespace: used.namespace.clone(),
        };
        let mut keys: Vec<_> = documents.used_documents.iter().map(key).collect();
        keys.sort_unstable();
        let slot = Arc::clone(
            self.linked_schemas
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .entry(keys)
                .or_default(),
        );
        slot.get_or_init(|| LinkedSchema::of(documents, &self.site_bindings).map(Arc::new)).clone()
    }
}

/// Records a broken file that no import leads to, and that step 4 would have added for its namespace.
fn note_unreadable(
    documents: &mut CollectedDocuments<Annotations>,
    namespace: &str,
    fault: &Finding,
) {
    let message = format!("the schema of {} cannot be read: {}", quote(namespace), fault.message);
    let finding = Finding::new(Rule::UnresolvedSchema, fault.place.clone(), message)
        .advise("its types and bindings go unchecked; correct the file");
    documents.diagnostics.push(SchemaDiagnostic {
        finding,
        namespace: Some(namespace.to_owned()),
        status: LoadStatus::Missing,
    });
    documents.unreadable.push(namespace.to_owned());
}
