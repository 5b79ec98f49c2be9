//! Steps 3 to 5 for one start: collecting its documents and linking them.

use std::collections::BTreeSet;
use std::sync::{Arc, PoisonError};

use hashbrown::{HashMap, HashSet};

use super::collect::{DocumentCollector, ExcludedFiles};
use super::compiled::{CompiledSchema, LinkedSchema};
use super::stated::{Parallelism, StatedFiles};
use super::{AvailableSchemas, RuleLanguage, SchemaStart};
use crate::binding::Annotations;
use crate::catalog::Catalogs;
use crate::finding::{Fault, Finding, Rule};
use crate::schema::{
    CollectedDocuments, LoadStatus, SchemaDiagnostic, SchemaDocument, UsedDocument,
};
use crate::source::Location;
use crate::text::quote;

/// All that linking depends on. Starts with equal keys share one [`LinkedSchema`], so it must not
/// matter which of them a message asks for first.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct LinkKey {
    used: Vec<UsedDocumentKey>,
    diagnosed: BTreeSet<String>,
    unreadable: BTreeSet<String>,
}

/// Identifies a `UsedDocument` across collections, by the document's address in the cache.
#[derive(Debug, PartialEq, Eq, Hash)]
struct UsedDocumentKey {
    address: usize,
    namespace: String,
}

impl LinkKey {
    fn of(documents: &CollectedDocuments<Annotations>) -> Self {
        let key = |used: &UsedDocument| UsedDocumentKey {
            address: Arc::as_ptr(&documents.documents[used.document]).addr(),
            namespace: used.namespace.clone(),
        };
        let diagnostics = documents.diagnostics.iter();
        Self {
            used: documents.used_documents.iter().map(key).collect(),
            diagnosed: diagnostics.filter_map(|diagnostic| diagnostic.namespace.clone()).collect(),
            unreadable: documents.unreadable.iter().cloned().collect(),
        }
    }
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
            match self.collect(start, &mut self.collector(start, catalogs, &excluded)) {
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
            let mut collector = self.collector(start, catalogs, &excluded);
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
                Ok(linked) => {
                    let mut compiled = CompiledSchema::new(linked, reachable, &all);
                    compiled.catalogs = collector.locator.catalogs.unless_ordered_as(catalogs);
                    return Ok(compiled);
                }
                Err(fault) if excluded.contains_key(&fault.place.file) => return Err(fault),
                Err(fault) => excluded.insert(fault.place.file.clone(), fault),
            };
        }
    }

    fn start_document(&self, start: SchemaStart) -> Option<&Arc<SchemaDocument<Annotations>>> {
        match start {
            SchemaStart::Stated(declarer) => declarer.map(|number| &self.stated.documents[number]),
            SchemaStart::TopLevel(top_level) => Some(&self.index.top_level[top_level].document),
        }
    }

    /// A collector that uses the catalogs nearest to the start.
    fn collector<'a>(
        &'a self,
        start: SchemaStart,
        catalogs: &Catalogs,
        excluded: &'a ExcludedFiles,
    ) -> DocumentCollector<'a, Annotations> {
        let nearby = catalogs.near(self.start_document(start).map(|document| &document.location));
        let mut collector =
            DocumentCollector::new(&self.cache, nearby, &self.index.copies, excluded);
        // The stated schema starts with the named files, and so has them already.
        if let SchemaStart::TopLevel(_) = start {
            collector.locator.named = self.named_by_namespace();
        }
        collector
    }

    /// The first named file of each namespace. A schema inside a WSDL is often a stub, and does not count.
    fn named_by_namespace(&self) -> HashMap<String, Location> {
        let mut named = HashMap::new();
        for location in &self.stated_files.named {
            for document in self.cache.get(location).documents() {
                if !document.is_embedded() && !document.only_imports() {
                    named.entry_ref(document.namespace()).or_insert_with(|| location.clone());
                }
            }
        }
        named
    }

    /// The document of a start, and all that its own imports and includes lead to.
    pub(super) fn documents_of(
        &self,
        start: SchemaStart,
        catalogs: &Catalogs,
    ) -> CollectedDocuments<Annotations> {
        let excluded = ExcludedFiles::new();
        let mut collector = self.collector(start, catalogs, &excluded);
        if let Some(document) = self.start_document(start) {
            collector.start_from(document, &self.index);
        }
        collector.documents()
    }

    /// A manifest may list several subsets of a namespace. Those that the start imports go first.
    fn stated_files_for(&self, start: SchemaStart) -> StatedFiles {
        let mut files = self.stated_files.clone();
        if !files.in_manifest.is_empty() && self.stated.shadowed().next().is_some() {
            let own = self.documents_of(start, &self.catalogs);
            let used = own.used_documents.iter().map(|used| &own.documents[used.document]);
            let used: HashSet<_> = used.map(|document| document.location.identity()).collect();
            files.in_manifest.sort_by_cached_key(|file| !used.contains(&file.identity()));
        }
        files
    }

    /// Runs steps 3 and 4. Returns only the documents of step 3; `collector` keeps those of both.
    fn collect(
        &self,
        start: SchemaStart,
        collector: &mut DocumentCollector<'_, Annotations>,
    ) -> Result<CollectedDocuments<Annotations>, Fault> {
        let start_document = self.start_document(start);
        match start {
            SchemaStart::Stated(_) => {
                let files = self.stated_files_for(start);
                collector.start_from_stated(&files, Parallelism::OnThisThread)?;
            }
            SchemaStart::TopLevel(top_level) => {
                collector.start_from(&self.index.top_level[top_level].document, &self.index);
            }
        }
        let reachable = collector.documents();
        let named: Vec<_> =
            self.stated_files.named.iter().map(|location| self.cache.get(location)).collect();
        let named = named.iter().flat_map(|file| file.documents());
        let stated = self.stated.top_level.iter().map(|&number| &self.stated.documents[number]);
        // The stated documents of the root's namespace come first, since the catalog that maps them
        // may not be among those nearest to the start.
        let of_root = stated.clone().filter(|document| {
            start_document.is_some_and(|start| start.namespace() == document.namespace())
        });
        let packaged = self.index.nearest_to(start_document.map(|document| &document.location));
        collector.add_further_namespaces(named.chain(of_root), packaged.chain(stated));
        Ok(reachable)
    }

    fn link(
        &self,
        documents: &CollectedDocuments<Annotations>,
    ) -> Result<Arc<LinkedSchema>, Fault> {
        // Each start reaches the namespaces in another order. Within one, the order is kept.
        let mut documents = documents.clone();
        documents.used_documents.sort_by(|one, other| one.namespace.cmp(&other.namespace));
        let slot = Arc::clone(
            self.linked_schemas
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .entry(LinkKey::of(&documents))
                .or_default(),
        );
        slot.get_or_init(|| LinkedSchema::of(&documents, &self.site_bindings).map(Arc::new)).clone()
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
