//! The schema that a set states: its named documents, and those of its catalogs and manifests.

use std::sync::Arc;

use hashbrown::HashSet;

use super::collect::{Composer, Unmet, absent, why_unusable};
use crate::catalog::CatalogEntry;
use crate::finding::{Fault, Finding, Rule};
use crate::schema::SchemaFile;
use crate::source::Location;

/// Where the search for documents starts.
#[derive(Debug, Default)]
pub(crate) struct Roots {
    /// Documents and WSDL files that the user named. All of them count.
    pub named: Vec<Location>,
    /// Whether each schema that the catalogs map counts, and not only those that are imported.
    pub mapped: bool,
    /// Documents that a manifest names. They count unless their namespace is taken.
    pub packaged: Vec<Location>,
}

/// Whether files may be read on other threads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    Parallel,
    /// A thread that waits for its pool may be given a message, which could need this very schema.
    OnThisThread,
}

impl<T: Send + Sync> Composer<'_, T> {
    /// The error is about a file that the user named.
    pub fn start_from_roots(&mut self, roots: &Roots, reading: Reading) -> Result<(), Fault> {
        let library = self.locator.library;
        let entries = self.locator.catalogs.uri_entries();
        let mapped: Vec<_> =
            entries.filter(|entry| roots.mapped && library.is_schema(&entry.target)).collect();
        if reading == Reading::Parallel {
            let others = mapped.iter().map(|entry| &entry.target).chain(&roots.packaged);
            library
                .read_ahead(roots.named.iter().chain(others.filter(|location| location.is_file())));
        }
        self.admit_named(&roots.named)?;
        let mut without_namespace = Vec::new();
        self.admit_mapped(mapped, &mut without_namespace);
        for location in &roots.packaged {
            self.admit_file(&library.get(location), &mut without_namespace);
        }
        self.follow_wide(reading);
        // A document without a namespace counts by itself only if nothing has included it.
        for number in without_namespace {
            if self.found.parts.iter().all(|part| part.document != number) {
                self.admit(number, None, 1);
                self.follow_wide(reading);
            }
        }
        Ok(())
    }

    fn admit_named(&mut self, named: &[Location]) -> Result<(), Fault> {
        let (mut waiting, mut seen): (Vec<_>, _) =
            (named.iter().rev().cloned().collect(), HashSet::new());
        while let Some(location) = waiting.pop() {
            if !seen.insert(location.identity()) {
                continue;
            }
            let file = self.locator.library.get(&location);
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
                        .advise("its root must be xs:schema, or WSDL 1.1's definitions")
                        .into());
                }
            };
            for document in documents {
                if let Some(number) = self.enrol(document) {
                    self.admit(number, None, 1);
                }
            }
            for import in imports.iter().rev() {
                if import.is_file() {
                    waiting.push(import.clone());
                } else {
                    let message = format!("the import {import} {}", import.why_absent());
                    self.found.concerns.push(absent(location.place(), message, ""));
                }
            }
        }
        Ok(())
    }

    fn admit_mapped(&mut self, mapped: Vec<&CatalogEntry>, without_namespace: &mut Vec<usize>) {
        let library = self.locator.library;
        let file_of =
            |entry: &CatalogEntry| entry.target.is_file().then(|| library.get(&entry.target));
        // What is mapped by its namespace is the whole of it; by a location, perhaps a part.
        let is_whole = |entry: &&CatalogEntry| {
            file_of(entry).is_some_and(|file| {
                file.documents().iter().any(|found| found.namespace() == entry.name)
            })
        };
        let (wholes, others): (Vec<_>, Vec<_>) = mapped.into_iter().partition(is_whole);
        for entry in wholes.into_iter().chain(others) {
            match file_of(entry).as_deref() {
                Some(SchemaFile::Broken { fault, namespace }) => {
                    self.report_broken(fault, Some(namespace.as_ref().unwrap_or(&entry.name)))
                }
                Some(file @ SchemaFile::Schemas { .. }) => self.admit_file(file, without_namespace),
                Some(SchemaFile::Other) | None => {
                    let message =
                        format!("the schema {} {}", entry.target, why_unusable(&entry.target));
                    self.unmet.push(Unmet {
                        wanted: entry.name.clone(),
                        concern: absent(entry.place.clone(), message, &entry.name),
                    });
                }
            }
        }
    }

    fn admit_file(&mut self, file: &SchemaFile<T>, without_namespace: &mut Vec<usize>) {
        if let SchemaFile::Broken { fault, namespace } = file {
            self.report_broken(fault, namespace.as_deref());
        }
        for document in file.documents() {
            match self.enrol(document) {
                Some(number) if document.namespace().is_empty() => without_namespace.push(number),
                Some(number) => self.admit_if_first(number, 1),
                None => {}
            }
        }
    }

    /// Follows the directives of all the waiting parts, then those of the parts that they led to.
    fn follow_wide(&mut self, reading: Reading) {
        while !self.waiting.is_empty() {
            let parts = std::mem::take(&mut self.waiting);
            let documents: Vec<_> = parts
                .iter()
                .map(|waiting| Arc::clone(&self.found.documents[waiting.part.document]))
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
            if reading == Reading::Parallel {
                self.locator
                    .library
                    .read_ahead(located.iter().flatten().filter(|location| location.is_file()));
            }
            let mut located = located.into_iter();
            for (waiting, document) in parts.iter().zip(&documents) {
                let directives = document.directives().iter().zip(&mut located);
                let targets = directives
                    .map(|(directive, location)| self.follow(waiting, directive, location))
                    .collect();
                self.found.targets[waiting.part.document] = targets;
            }
        }
    }
}
