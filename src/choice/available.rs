//! Step 1: the schema documents of a set, from which each root's schema is chosen.

use std::sync::{Arc, Mutex, OnceLock};

use hashbrown::{HashMap, HashSet};

use super::build::LinkKey;
use super::collect::{DocumentCollector, ExcludedFiles};
use super::compiled::{CompiledSchema, LinkedSchema};
use super::index::SchemaIndex;
use super::other_rules::{RuleCandidate, RuleFiles};
use super::rank::{RankedCandidates, SchemaCompleteness};
use super::stated::{Parallelism, StatedFiles};
use crate::binding::{Annotations, SiteBinding};
use crate::catalog::Catalogs;
use crate::finding::{Fault, Finding};
use crate::schema::{CollectedDocuments, DocumentCache, PrefixTable, SchemaDocument};
use crate::source::{FileIdentity, Limits, Location};
use crate::xml::ExpandedName;

/// A value that is built on first use, or the fault that prevented it.
type BuiltOnce<T> = OnceLock<Result<T, Fault>>;
type SharedLinkedSchema = Arc<BuiltOnce<Arc<LinkedSchema>>>;
type AnnotatedDocument = SchemaDocument<Annotations>;

/// The files of a set's packages, and of its folders of schemas.
#[derive(Default)]
pub(crate) struct PackagedFiles {
    /// Every schema and WSDL file.
    pub schemas: Vec<Location>,
    /// The `.xml` files. One may be a schema that was saved under that ending.
    pub xml_files: Vec<Location>,
    /// The lexical identities of the files in `schemas` that are constraint schemas.
    pub constraints: HashSet<FileIdentity>,
    pub rules: Vec<RuleCandidate>,
}

/// All the schema documents of a set, and the schemas that have been compiled from them.
#[derive(Debug)]
pub(crate) struct AvailableSchemas {
    pub(super) cache: DocumentCache<Annotations>,
    pub(super) stated_files: StatedFiles,
    pub(super) catalogs: Catalogs,
    /// The stated schema: the documents that the options, catalogs and manifests lead to.
    pub(super) stated: CollectedDocuments<Annotations>,
    /// Empty unless the set has a package or a folder of schemas.
    pub(super) index: SchemaIndex<Annotations>,
    pub(super) rule_files: RuleFiles,
    /// The site's bindings. Each compiled schema takes those whose components it declares.
    pub site_bindings: Vec<SiteBinding>,
    prefixes: OnceLock<PrefixTable>,
    /// The schemas that start from the stated schema, indexed by the number of the document that
    /// declares the root, since step 4 prefers files near that document. The last entry is for
    /// `SchemaStart::Stated(None)`.
    pub(super) stated_schemas: Vec<BuiltOnce<CompiledSchema>>,
    /// The schemas that start from a top-level document, indexed by its number.
    pub(super) top_level_schemas: Vec<BuiltOnce<CompiledSchema>>,
    /// For each stated document, whether a package's own documents replace the stated schema for
    /// its roots, since they supply components that it lacks.
    pub(super) is_replaced: Vec<OnceLock<bool>>,
    /// How fully each top-level document resolves, indexed by its number.
    pub(super) resolutions: Vec<OnceLock<SchemaCompleteness>>,
    /// The rankings of the roots that have several candidates.
    pub(super) rankings: Mutex<HashMap<ExpandedName, Arc<RankedCandidates>>>,
    /// The result of [`Self::preload`].
    pub(super) preload_findings: OnceLock<Vec<Finding>>,
    /// Keyed by the documents used, so that starts with the same documents link them only once.
    pub(super) linked_schemas: Mutex<HashMap<LinkKey, SharedLinkedSchema>>,
}

impl AvailableSchemas {
    pub fn load(
        stated_files: StatedFiles,
        packaged: PackagedFiles,
        catalogs: &Catalogs,
        limits: &Limits,
    ) -> Result<Self, Fault> {
        let (cache, excluded) =
            (DocumentCache::new(*limits, Annotations::extract), ExcludedFiles::new());
        let index = SchemaIndex::new(&packaged, &cache);
        let mut collector =
            DocumentCollector::new(&cache, catalogs.near(None), &index.copies, &excluded);
        collector.start_from_stated(&stated_files, Parallelism::Parallel)?;
        let stated = collector.documents();
        Ok(Self {
            stated_schemas: (0..=stated.documents.len()).map(|_| BuiltOnce::new()).collect(),
            top_level_schemas: index.top_level.iter().map(|_| BuiltOnce::new()).collect(),
            is_replaced: stated.documents.iter().map(|_| OnceLock::new()).collect(),
            resolutions: index.top_level.iter().map(|_| OnceLock::new()).collect(),
            rankings: Mutex::default(),
            catalogs: catalogs.clone(),
            preload_findings: OnceLock::new(),
            linked_schemas: Mutex::default(),
            rule_files: RuleFiles::new(packaged.rules),
            site_bindings: Vec::new(),
            prefixes: OnceLock::new(),
            cache,
            stated_files,
            stated,
            index,
        })
    }

    /// Whether the index has any file, so that the schema depends on the root's name. If not, the
    /// stated schema judges every root.
    pub fn has_choice(&self) -> bool {
        !self.index.top_level.is_empty() || !self.index.broken.is_empty()
    }

    pub fn is_empty(&self) -> bool {
        !self.has_choice() && self.stated.used_documents.is_empty()
    }

    pub fn index(&self) -> &SchemaIndex<Annotations> {
        &self.index
    }

    /// Every document that could judge a message, with its effective namespace. A document may be
    /// listed twice.
    pub fn all_documents(&self) -> impl Iterator<Item = (&str, &AnnotatedDocument)> {
        let stated = self
            .stated
            .used_documents
            .iter()
            .map(|used| (used.namespace.as_str(), &*self.stated.documents[used.document]));
        let indexed = self.index.top_level.iter().flat_map(|top_level| {
            top_level.members.iter().map(|member| (top_level.document.namespace(), &**member))
        });
        stated.chain(indexed)
    }

    pub fn prefixes(&self) -> &PrefixTable {
        self.prefixes
            .get_or_init(|| PrefixTable::of(self.all_documents().map(|(_, document)| document)))
    }
}
