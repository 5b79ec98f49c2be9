//! Collecting the documents of one schema by following imports and includes.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::index::SchemaIndex;
use super::local_copies::LocalCopies;
use super::locate::{Locator, Precedence, builtin_schema, imported_namespace};
use crate::catalog::{NearbyCatalogs, path_spelling_warning};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::hint_style::HintedSetting;
use crate::schema::{
    CollectedDocuments, Directive, DirectiveKind, DocumentCache, LoadStatus, SchemaDiagnostic,
    SchemaDocument, SchemaFile, UsedDocument,
};
use crate::source::{Limit, Location, with_stack};
use crate::text::quote;
use crate::xml::{XSD, XSI, tag_place};

/// Files that failed to link and are left out of the next attempt, by their names in findings.
pub(super) type ExcludedFiles = HashMap<String, Fault>;

/// Builds the `CollectedDocuments` of one schema. An import gets the first document of its
/// namespace. Named and included files are always added.
pub(super) struct DocumentCollector<'a, T> {
    pub(super) locator: Locator<'a, T>,
    pub(super) found: CollectedDocuments<T>,
    excluded: &'a ExcludedFiles,
    /// Each document's number in `found`, by the document's address.
    numbers: HashMap<usize, usize>,
    /// The first document of each namespace.
    first_by_namespace: HashMap<String, usize>,
    already_used: HashSet<UsedDocument>,
    /// Documents whose directives are still to be followed.
    pub(super) waiting: Vec<PendingDocument>,
    /// Imports that failed. Each is reported only if no other document supplies its namespace.
    pub(super) unresolved: Vec<UnresolvedImport>,
    /// In step 4, an import is not followed if its namespace already has a document.
    is_adding_further: bool,
}

/// A used document whose directives are still to be followed.
pub(super) struct PendingDocument {
    pub used: UsedDocument,
    /// The length of the chain of imports and includes that led to the document.
    chain_length: usize,
}

/// An import or catalog entry that led to no document of the wanted namespace.
pub(super) struct UnresolvedImport {
    pub wanted: String,
    pub diagnostic: SchemaDiagnostic,
}

pub(super) fn missing_document(place: Place, message: String, namespace: &str) -> SchemaDiagnostic {
    let finding = Finding::new(Rule::UnresolvedSchema, place, message);
    SchemaDiagnostic {
        finding: finding
            .advise("its types and bindings go unchecked; map it to a local copy in a catalog"),
        namespace: Some(namespace.to_owned()),
        status: LoadStatus::Missing,
    }
}

pub(super) fn why_unusable(location: &Location) -> String {
    if location.is_file() {
        "is not an XML Schema document".to_owned()
    } else {
        location.why_absent()
    }
}

impl<'a, T: Send + Sync> DocumentCollector<'a, T> {
    pub fn new(
        cache: &'a DocumentCache<T>,
        catalogs: NearbyCatalogs,
        copies: &'a LocalCopies,
        excluded: &'a ExcludedFiles,
    ) -> Self {
        Self {
            locator: Locator {
                cache,
                catalogs,
                copies,
                precedence: Precedence::Catalogs,
                named: HashMap::new(),
            },
            found: CollectedDocuments::new(cache.limits.hint_style),
            excluded,
            numbers: HashMap::new(),
            first_by_namespace: HashMap::new(),
            already_used: HashSet::new(),
            waiting: Vec::new(),
            unresolved: Vec::new(),
            is_adding_further: false,
        }
    }

    /// Collects a top-level document and all that it imports and includes. As in other validators,
    /// imports are followed depth first.
    pub fn start_from(&mut self, document: &Arc<SchemaDocument<T>>, index: &SchemaIndex<T>) {
        self.locator.precedence = Precedence::OwnLocation;
        // The schemas of one WSDL import each other without a location.
        let file = self.locator.cache.get(&document.location);
        let siblings = file.documents().iter().map(|sibling| {
            let is_of_other_namespace = sibling.namespace() != document.namespace();
            is_of_other_namespace
                .then(|| index.in_place_of_stub(sibling))
                .flatten()
                .unwrap_or(sibling)
        });
        for sibling in std::iter::once(document).chain(siblings) {
            if let Some(number) = self.register(sibling) {
                self.use_document(number, None, 1);
            }
        }
        self.follow_depth_first();
    }

    /// Step 4: adds each document whose namespace has none yet. Of two, the earlier wins.
    pub fn add_further_namespaces<'d>(
        &mut self,
        named: impl Iterator<Item = &'d Arc<SchemaDocument<T>>>,
        found: impl Iterator<Item = &'d Arc<SchemaDocument<T>>>,
    ) where
        T: 'd,
    {
        self.locator.precedence = Precedence::OwnLocation;
        self.is_adding_further = true;
        named.for_each(|document| self.add_further(document));
        let (without_namespace, found): (Vec<_>, Vec<_>) =
            found.partition(|document| document.namespace().is_empty());
        found.into_iter().for_each(|document| self.add_further(document));
        self.follow_depth_first();
        for document in without_namespace {
            if !self.is_stray(document) {
                self.add_further(document);
            }
        }
        self.follow_depth_first();
    }

    fn add_further(&mut self, document: &Arc<SchemaDocument<T>>) {
        if !self.has_namespace(document.namespace())
            && !document.only_imports()
            && let Some(number) = self.register(document)
        {
            self.use_document(number, None, 1);
        }
    }

    /// Whether nothing in the schema could lead to this document, which has no namespace. Every
    /// unqualified attribute is in no namespace too, and must not be judged by such a document.
    fn is_stray(&self, document: &SchemaDocument<T>) -> bool {
        let has_wildcard =
            || self.found.documents.iter().any(|own| own.has_wildcard_for_no_namespace());
        !self.unresolved.iter().any(|import| import.wanted.is_empty())
            && !document.has_substitutes()
            && (document.elements().is_empty() || !has_wildcard())
    }

    pub fn has_namespace(&self, namespace: &str) -> bool {
        self.first_by_namespace.contains_key(namespace)
    }

    /// The documents collected so far, with their diagnostics.
    pub fn documents(&self) -> CollectedDocuments<T> {
        let mut documents = self.found.clone();
        let mut reported = HashSet::new();
        let unresolved = self.unresolved.iter().filter(|unresolved| {
            !self.has_namespace(&unresolved.wanted) && reported.insert(&unresolved.wanted)
        });
        documents.diagnostics.extend(unresolved.map(|unresolved| unresolved.diagnostic.clone()));
        for document in
            documents.used_numbers().into_iter().map(|number| &self.found.documents[number])
        {
            let namespace =
                Some(document.namespace().to_owned()).filter(|own| self.has_namespace(own));
            let as_diagnostic = |finding: &Finding| SchemaDiagnostic {
                finding: finding.clone(),
                namespace: namespace.clone(),
                status: LoadStatus::Loaded,
            };
            documents.diagnostics.extend(document.warnings.iter().map(as_diagnostic));
        }
        documents
    }

    /// Gives a document its number, without making it part of the schema. `None` if it is excluded.
    pub(super) fn register(&mut self, document: &Arc<SchemaDocument<T>>) -> Option<usize> {
        if let Some(fault) = self.excluded.get(&document.source.text().file) {
            self.report_broken(fault, Some(document.namespace()));
            return None;
        }
        let found = &mut self.found;
        Some(*self.numbers.entry(Arc::as_ptr(document).addr()).or_insert_with(|| {
            found.documents.push(Arc::clone(document));
            found.targets.push(Vec::new());
            found.documents.len() - 1
        }))
    }

    pub(super) fn report_broken(&mut self, fault: &Finding, namespace: Option<&str>) {
        let diagnostic = SchemaDiagnostic {
            finding: fault.clone(),
            namespace: namespace.map(str::to_owned),
            status: LoadStatus::Broken,
        };
        self.found.diagnostics.push(diagnostic);
    }

    /// Uses a document unless another already has its namespace.
    pub(super) fn use_if_first(&mut self, number: usize, chain_length: usize) {
        let namespace = self.found.documents[number].namespace();
        if namespace.is_empty() || !self.first_by_namespace.contains_key(namespace) {
            self.use_document(number, None, chain_length);
        }
    }

    /// Makes a document part of the schema. A chameleon document, which has no target namespace,
    /// takes the `includer`'s.
    pub(super) fn use_document(
        &mut self,
        number: usize,
        includer: Option<&str>,
        chain_length: usize,
    ) {
        let document = &self.found.documents[number];
        let own = document.namespace();
        let used = UsedDocument {
            document: number,
            namespace: includer.filter(|_| own.is_empty()).unwrap_or(own).to_owned(),
        };
        if !self.already_used.insert(used.clone()) {
            return;
        }
        if !document.only_imports() {
            self.first_by_namespace.entry(used.namespace.clone()).or_insert(number);
        }
        self.waiting.push(PendingDocument { used: used.clone(), chain_length });
        self.found.used_documents.push(used);
        self.found.top_level.extend(includer.is_none().then_some(number));
    }

    fn follow_depth_first(&mut self) {
        for waiting in std::mem::take(&mut self.waiting) {
            let document = Arc::clone(&self.found.documents[waiting.used.document]);
            let mut targets = Vec::new();
            for directive in document.directives() {
                let serving = imported_namespace(directive)
                    .filter(|_| self.is_adding_further)
                    .and_then(|uri| self.first_by_namespace.get(uri).copied());
                targets.push(match serving {
                    Some(serving) => {
                        self.report_redirected_import(&waiting.used, directive, serving);
                        Some(serving)
                    }
                    None => {
                        self.follow(&waiting, directive, self.locator.locate(&document, directive))
                    }
                });
                with_stack(|| self.follow_depth_first());
            }
            self.found.targets[waiting.used.document] = targets;
        }
    }

    /// Warns if an import's `schemaLocation` names one document, but the schema already uses
    /// `serving` for that namespace, and their texts differ.
    fn report_redirected_import(
        &mut self,
        importer: &UsedDocument,
        directive: &Directive,
        serving: usize,
    ) {
        let (documents, cache) = (&self.found.documents, self.locator.cache);
        let (document, serving) = (&documents[importer.document], &documents[serving]);
        let named = directive.location.as_deref().map(|written| document.location.join(written));
        let Some(named) = named.filter(|named| cache.has_file(named)) else { return };
        let differs = |meant: &Arc<SchemaDocument<T>>| {
            meant.namespace() == serving.namespace() && !meant.is_copy_of(serving)
        };
        if !cache.get(&named).documents().iter().any(differs) {
            return;
        }
        let message =
            format!("this import of {named} is served by {}, which differs", serving.location);
        let help = format!(
            "a message has one schema for each namespace; name the right one with {}",
            self.found.hint_style.name(HintedSetting::Schema)
        );
        let place = tag_place(document.source.text(), directive.offset);
        self.found.redirected_imports.push(SchemaDiagnostic {
            finding: Finding::new(Rule::ShadowedSchema, place, message).with_help(help),
            namespace: Some(importer.namespace.clone()),
            status: LoadStatus::Loaded,
        });
    }

    /// Follows one import or include. Returns the number of the document that the schema uses for
    /// it: an earlier one, if the imported namespace already has a document.
    pub(super) fn follow(
        &mut self,
        from: &PendingDocument,
        directive: &Directive,
        located: Option<Location>,
    ) -> Option<usize> {
        let document = Arc::clone(&self.found.documents[from.used.document]);
        let place = || tag_place(document.source.text(), directive.offset);
        if let Some(written) = &directive.location {
            self.found.audits.extend(path_spelling_warning(
                written,
                &document.location.join(written),
                place,
            ));
        }
        let file = self.file_for(directive, located.clone());
        let is_import = directive.kind == DirectiveKind::Import;
        let wanted = if is_import { &directive.namespace } else { &from.used.namespace };
        if let Some(SchemaFile::Broken { fault, .. }) = file.as_deref() {
            self.report_broken(fault, Some(wanted));
            return None;
        }
        if let Some(warning) = located.as_ref().and_then(|used| {
            self.locator.copies.broken_copy_warning(used, &document, directive, self.locator.cache)
        }) {
            let (namespace, status) = (Some(wanted.clone()), LoadStatus::Loaded);
            self.found.diagnostics.push(SchemaDiagnostic { finding: warning, namespace, status });
        }
        let candidates = file.as_deref().map_or(&[][..], SchemaFile::documents);
        let Some(target) =
            candidates.iter().find(|found| found.namespace() == wanted).or(candidates.first())
        else {
            self.report_unresolved(
                &from.used,
                directive,
                place(),
                why_not_found(directive, located.as_ref()),
            );
            return None;
        };
        let limits = &self.locator.cache.limits;
        if !limits.allows(Limit::Chain, from.chain_length + 1) {
            self.report_broken(
                &limits.exceeded(Limit::Chain, "this chain of imports and includes", place()),
                Some(wanted),
            );
            return None;
        }
        self.use_target(from, directive, target, place)
    }

    /// The file that was located, or else the built-in schema of the imported namespace.
    fn file_for(
        &self,
        directive: &Directive,
        located: Option<Location>,
    ) -> Option<Arc<SchemaFile<T>>> {
        let cache = self.locator.cache;
        let builtin = || {
            imported_namespace(directive)
                .filter(|uri| !self.has_namespace(uri))
                .and_then(builtin_schema)
        };
        let file = located.filter(|file| cache.has_file(file)).or_else(builtin)?;
        Some(cache.get(&file))
    }

    /// Adds `target` to the schema, unless it is imported and its namespace already has a document.
    /// Returns the number of the document that the schema uses for the directive.
    fn use_target(
        &mut self,
        from: &PendingDocument,
        directive: &Directive,
        target: &Arc<SchemaDocument<T>>,
        place: impl Fn() -> Place,
    ) -> Option<usize> {
        let is_import = directive.kind == DirectiveKind::Import;
        let wanted = if is_import { &directive.namespace } else { &from.used.namespace };
        let own = target.namespace();
        if own != wanted && (is_import || !own.is_empty()) {
            let message = format!(
                "{} is the schema of {}, not of {}",
                target.location,
                quote(own),
                quote(wanted)
            );
            self.report_unresolved(&from.used, directive, place(), message);
        }
        let number = self.register(target)?;
        if !is_import {
            self.use_document(number, Some(&from.used.namespace), from.chain_length + 1);
            return Some(number);
        }
        let serving = self.first_by_namespace.get(own).copied().filter(|_| !own.is_empty());
        self.use_if_first(number, from.chain_length + 1);
        serving.or(Some(number))
    }

    fn report_unresolved(
        &mut self,
        from: &UsedDocument,
        directive: &Directive,
        place: Place,
        message: String,
    ) {
        if directive.kind != DirectiveKind::Import {
            self.found.diagnostics.push(missing_document(place, message, &from.namespace));
        // The `xs` and `xsi` namespaces are built in, and need no document.
        } else if ![XSD, XSI].contains(&directive.namespace.as_str()) {
            let wanted = directive.namespace.clone();
            self.unresolved.push(UnresolvedImport {
                diagnostic: missing_document(place, message, &wanted),
                wanted,
            });
        }
    }
}

fn why_not_found(directive: &Directive, located: Option<&Location>) -> String {
    let of_namespace = match directive.kind {
        DirectiveKind::Import => format!(" of {}", quote(&directive.namespace)),
        _ => String::new(),
    };
    match located {
        Some(location) => {
            format!("the schema{of_namespace} at {location} {}", why_unusable(location))
        }
        None => format!("the schema{of_namespace} has no location, and no catalog maps it"),
    }
}
