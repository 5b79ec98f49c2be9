//! Collecting the stated schema: the files that the user, the catalogs and the manifests name.

use std::sync::Arc;

use hashbrown::HashSet;

use super::collect::{DocumentCollector, UnresolvedImport, missing_document, why_unusable};
use crate::catalog::CatalogEntry;
use crate::finding::{Fault, Finding, Rule};
use crate::schema::SchemaFile;
use crate::source::Location;

/// The files from which the stated schema starts.
#[derive(Clone, Debug, Default)]
pub(crate) struct StatedFiles {
    /// Schema and WSDL files that the user named. All are used, even two of one namespace.
    pub named: Vec<Location>,
    /// Whether every schema that the catalogs map is used, and not only the imported ones.
    pub includes_mapped: bool,
    /// Documents that a manifest names. Each is used unless its namespace already has a document.
    pub in_manifest: Vec<Location>,
}

/// Whether files may be read on other threads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Parallelism {
    Parallel,
    /// Used while a message is validated. A thread that waits for parallel reads may take up
    /// another message that needs the schema which it is compiling, and would deadlock.
    OnThisThread,
}

impl<T: Send + Sync> DocumentCollector<'_, T> {
    /// Fails only if a file that the user named cannot be used.
    pub fn start_from_stated(
        &mut self,
        stated_files: &StatedFiles,
        parallelism: Parallelism,
    ) -> Result<(), Fault> {
        let cache = self.locator.cache;
        let catalogs = self.locator.catalogs.own.clone();
        let entries = catalogs.uri_entries();
        let mapped: Vec<_> = entries
            .filter(|entry| stated_files.includes_mapped && cache.is_schema(&entry.target))
            .collect();
        if parallelism == Parallelism::Parallel {
            let others = mapped.iter().map(|entry| &entry.target).chain(&stated_files.in_manifest);
            cache.read_ahead(
                stated_files.named.iter().chain(others.filter(|location| location.is_file())),
            );
        }
        self.use_named(&stated_files.named)?;
        let mut without_namespace = Vec::new();
        self.use_mapped(mapped, &mut without_namespace);
        for location in &stated_files.in_manifest {
            self.use_file(&cache.get(location), &mut without_namespace);
        }
        self.follow_breadth_first(parallelism);
        // A document without a namespace is used by itself only if no document has included it.
        for number in without_namespace {
            if self.found.used_documents.iter().all(|used| used.document != number) {
                self.use_document(number, None, 1);
                self.follow_breadth_first(parallelism);
            }
        }
        Ok(())
    }

    fn use_named(&mut self, named: &[Location]) -> Result<(), Fault> {
        let (mut waiting, mut seen): (Vec<_>, _) =
            (named.iter().rev().cloned().collect(), HashSet::new());
        while let Some(location) = waiting.pop() {
            if !seen.insert(location.identity()) {
                continue;
            }
            let file = self.locator.cache.get(&location);
            let (documents, imports) = match &*file {
                SchemaFile::Schemas { documents, imports } => (documents, imports),
                SchemaFile::Broken { fault, .. } => return Err(fault.clone()),
                SchemaFile::Other => {
                    let finding = Finding::new(
                        Rule::InvalidSchema,
                        location.place(),
                        "this is not an XML Schema document",
                    );
                    return Err(finding
                        .advise("its root must be xs:schema, or that of a WSDL 1.1 or 2.0 file")
                        .into());
                }
            };
            for document in documents {
                if let Some(number) = self.register(document) {
                    self.use_document(number, None, 1);
                }
            }
            for import in imports.iter().rev() {
                if import.is_file() {
                    waiting.push(import.clone());
                } else {
                    let message = format!("the import {import} {}", import.why_absent());
                    self.found.diagnostics.push(missing_document(location.place(), message, ""));
                }
            }
        }
        Ok(())
    }

    fn use_mapped(&mut self, mapped: Vec<&CatalogEntry>, without_namespace: &mut Vec<usize>) {
        let cache = self.locator.cache;
        let file_of =
            |entry: &CatalogEntry| entry.target.is_file().then(|| cache.get(&entry.target));
        // A document that a catalog maps by its namespace goes first. One that is mapped by a
        // location may be only an included part of its namespace.
        let is_mapped_by_namespace = |entry: &&CatalogEntry| {
            file_of(entry).is_some_and(|file| {
                file.documents().iter().any(|found| found.namespace() == entry.name)
            })
        };
        let (by_namespace, others): (Vec<_>, Vec<_>) =
            mapped.into_iter().partition(is_mapped_by_namespace);
        for entry in by_namespace.into_iter().chain(others) {
            match file_of(entry).as_deref() {
                Some(SchemaFile::Broken { fault, namespace }) => {
                    self.report_broken(fault, Some(namespace.as_ref().unwrap_or(&entry.name)))
                }
                Some(file @ SchemaFile::Schemas { .. }) => self.use_file(file, without_namespace),
                Some(SchemaFile::Other) | None => {
                    let message =
                        format!("the schema {} {}", entry.target, why_unusable(&entry.target));
                    self.unresolved.push(UnresolvedImport {
                        wanted: entry.name.clone(),
                        diagnostic: missing_document(entry.place.clone(), message, &entry.name),
                    });
                }
            }
        }
    }

    fn use_file(&mut self, file: &SchemaFile<T>, without_namespace: &mut Vec<usize>) {
        if let SchemaFile::Broken { fault, namespace } = file {
            self.report_broken(fault, namespace.as_deref());
        }
        for document in file.documents() {
            match self.register(document) {
                Some(number) if document.namespace().is_empty() => without_namespace.push(number),
                Some(number) => self.use_if_first(number, 1),
                None => {}
            }
        }
    }

    /// Follows directives level by level, so that the files of one level can be read in parallel.
    fn follow_breadth_first(&mut self, parallelism: Parallelism) {
        while !self.waiting.is_empty() {
            let level = std::mem::take(&mut self.waiting);
            let documents: Vec<_> = level
                .iter()
                .map(|waiting| Arc::clone(&self.found.documents[waiting.used.document]))
                .collect();
            let mut located = Vec::new();
            for document in &documents {
                located.extend(
                    document
                        .directives()
                        .iter()
                        .map(|directive| self.locator.locate(document, directive)),
                );
            }
            if parallelism == Parallelism::Parallel {
                self.locator
                    .cache
                    .read_ahead(located.iter().flatten().filter(|location| location.is_file()));
            }
            let mut located = located.into_iter();
            for (waiting, document) in level.iter().zip(&documents) {
                let directives = document.directives().iter().zip(&mut located);
                let targets = directives
                    .map(|(directive, location)| self.follow(waiting, directive, location))
                    .collect();
                self.found.targets[waiting.used.document] = targets;
            }
        }
    }
}
