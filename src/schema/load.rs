//! Finding and reading the documents that make up the schema.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;

use super::model::{Globals, Model};
use super::parse::parse;
use super::source::SchemaSource;
use super::syntax::{Directive, DirectiveKind, Global, Syntax};
use crate::catalog::{CatalogEntry, Catalogs, Family, builtin_catalogs, path_spelling};
use crate::finding::{Fault, Finding, FoldedFindings, Place, Rule};
use crate::source::{FileIdentity, Limit, Limits, Location, decode_head};
use crate::text::quote;
use crate::xml::{Node, Tree, XSD, XSI, root_element, tag_place};

/// Where the search for documents starts.
pub(crate) struct Roots<'a> {
    /// Documents that the user named. All of them count.
    pub named: &'a [Location],
    /// Whether each schema that the catalogs map counts, and not only those that are imported.
    pub mapped: bool,
    /// Documents that a package names. They count unless their namespace is taken.
    pub packaged: &'a [Location],
}

/// One file. `T` is what the caller takes from its tree.
#[derive(Debug)]
pub(crate) struct SchemaDocument<T> {
    pub source: Arc<SchemaSource>,
    pub extract: T,
    pub(super) syntax: Syntax,
    pub location: Location,

    /// Where each directive led.
    pub(super) targets: Vec<Option<usize>>,
    warnings: Vec<Finding>,
}

/// A document as a part of the schema. One without a target namespace can be several.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Part {
    pub document: usize,
    pub namespace: String,
}

#[derive(Debug)]
pub(crate) struct Documents<T> {
    pub documents: Vec<SchemaDocument<T>>,
    pub parts: Vec<Part>,
    /// The documents that count in their own right, and not because another includes them.
    pub heads: Vec<usize>,
    /// Documents that are left out, since their namespace was taken.
    pub shadowed: Vec<usize>,
    /// Whether every document that one of them names was found.
    pub is_whole: bool,
    /// What only `check` reports.
    pub audits: Vec<Finding>,
    pub voice: crate::voice::Voice,
}

/// So few files are not worth starting threads for.
const FEW: usize = 3;

type Extractor<'a, T> = &'a (dyn Fn(Node<'_>) -> T + Sync);

struct Loader<'a, T> {
    found: Documents<T>,
    /// The number of each file that was read; `None` if it is no schema.
    numbers: HashMap<FileIdentity, Option<usize>>,
    /// The identity of each spelling of those files. Finding one takes many system calls.
    identities: HashMap<FileIdentity, FileIdentity>,
    /// The first document of each namespace.
    owners: HashMap<String, usize>,
    admitted: HashSet<Part>,
    /// Parts whose directives are still to be followed.
    waiting: Vec<Waiting>,
    /// Documents without a namespace that a catalog or a package names.
    deferred: Vec<usize>,
    unresolved: Vec<Unresolved>,
    catalogs: &'a Catalogs,
    builtin: Option<Catalogs>,
    limits: &'a Limits,
    extractor: Extractor<'a, T>,
}

struct Waiting {
    part: Part,
    /// The length of the chain of documents that led to it.
    links: usize,
}

struct Unresolved {
    /// For an import, its namespace, which another import may yet supply.
    namespace: Option<String>,
    finding: Finding,
}

impl<T: Send> Documents<T> {
    pub fn load(
        roots: &Roots<'_>,
        catalogs: &Catalogs,
        limits: &Limits,
        extractor: Extractor<'_, T>,
        findings: &mut FoldedFindings,
    ) -> Result<Self, Fault> {
        let mut loader = Loader {
            found: Self {
                documents: Vec::new(),
                parts: Vec::new(),
                heads: Vec::new(),
                shadowed: Vec::new(),
                is_whole: true,
                audits: Vec::new(),
                voice: limits.voice,
            },
            numbers: HashMap::new(),
            identities: HashMap::new(),
            owners: HashMap::new(),
            admitted: HashSet::new(),
            waiting: Vec::new(),
            deferred: Vec::new(),
            unresolved: Vec::new(),
            catalogs,
            builtin: None,
            limits,
            extractor,
        };
        loader.admit_roots(roots)?;
        loader.follow_all()?;
        // A document without a namespace counts by itself only if nothing has included it.
        for number in std::mem::take(&mut loader.deferred) {
            if loader.found.parts.iter().all(|part| part.document != number) {
                loader.admit(number, None, 1);
                loader.follow_all()?;
            }
        }
        let Loader { mut found, owners, unresolved, .. } = loader;
        let mut reported = HashSet::new();
        let is_news = |missing: &Unresolved| {
            missing
                .namespace
                .as_ref()
                .is_none_or(|uri| !owners.contains_key(uri) && reported.insert(uri.clone()))
        };
        let missing: Vec<_> = unresolved.into_iter().filter(is_news).collect();
        found.is_whole = missing.is_empty();
        findings.extend(missing.into_iter().map(|missing| missing.finding));
        let used: HashSet<_> = found.parts.iter().map(|part| part.document).collect();
        found.shadowed =
            (0..found.documents.len()).filter(|number| !used.contains(number)).collect();
        for (_, document) in
            found.documents.iter_mut().enumerate().filter(|(number, _)| used.contains(number))
        {
            findings.extend(std::mem::take(&mut document.warnings));
        }
        Ok(found)
    }
}

impl<T> SchemaDocument<T> {
    /// Whether it declares something that `schema` lacks, or includes documents that might.
    pub fn could_add_to(&self, schema: &Model) -> bool {
        let is_missing = |global: &Global| {
            let name = schema.names.find_expanded(&self.syntax.target_namespace, &global.name);
            name.is_none_or(|name| schema.globals(name) == Globals::default())
        };
        let mut directives = self.syntax.directives.iter();
        self.syntax.globals.iter().any(is_missing)
            || directives.any(|directive| directive.kind != DirectiveKind::Import)
    }

    /// Each `schemaLocation` as it is written, with the number of the document that it led to.
    #[cfg(feature = "xsd")]
    pub fn links(&self) -> impl Iterator<Item = (&str, usize)> {
        let written = self.syntax.directives.iter().map(|directive| directive.location.as_deref());
        written.zip(&self.targets).filter_map(|(location, target)| location.zip(*target))
    }
}

/// Whether a file that a catalog maps is a schema. One named like a schema is held to be one.
fn is_schema(location: &Location, limits: &Limits) -> bool {
    let starts_like_xml =
        || location.head().is_ok_and(|head| decode_head(&head).trim_start().starts_with('<'));
    location.has_ending(".xsd")
        || (starts_like_xml()
            && root_element(location, limits).is_ok_and(|root| root.name.namespace == XSD))
}

fn unresolved(place: Place, message: String) -> Finding {
    let finding = Finding::new(Rule::UnresolvedSchema, place, message);
    finding.advise("its types and bindings go unchecked; map it to a local copy in a catalog")
}

impl<T: Send> Loader<'_, T> {
    fn admit_roots(&mut self, roots: &Roots<'_>) -> Result<(), Fault> {
        let mapped: Vec<_> = self
            .catalogs
            .uri_entries()
            .filter(|entry| roots.mapped && is_schema(&entry.target, self.limits))
            .collect();
        let present = mapped
            .iter()
            .map(|entry| &entry.target)
            .chain(roots.packaged)
            .filter(|location| location.is_file());
        self.read_all(roots.named.iter().chain(present))?;
        for location in roots.named {
            let not_a_schema = || {
                Finding::new(
                    Rule::InvalidSchema,
                    location.place(),
                    "this is not an XML Schema document",
                )
                .advise("its root must be xs:schema")
            };
            let number = self.number_of(location).ok_or_else(not_a_schema)?;
            self.admit(number, None, 1);
        }
        // What is mapped by its namespace is the whole of it; by a location, perhaps a part.
        let is_whole = |entry: &&CatalogEntry| {
            self.number_of(&entry.target).is_some_and(|number| {
                self.found.documents[number].syntax.target_namespace == entry.name
            })
        };
        let (wholes, others): (Vec<_>, Vec<_>) = mapped.into_iter().partition(is_whole);
        for entry in wholes.into_iter().chain(others) {
            match self.number_of(&entry.target) {
                Some(number) => self.admit_root(number),
                None => {
                    let finding = unresolved(
                        entry.place.clone(),
                        format!("the schema {} {}", entry.target, why_unusable(&entry.target)),
                    );
                    self.unresolved
                        .push(Unresolved { namespace: Some(entry.name.clone()), finding });
                }
            }
        }
        for location in roots.packaged {
            self.number_of(location).into_iter().for_each(|number| self.admit_root(number));
        }
        Ok(())
    }

    fn number_of(&self, location: &Location) -> Option<usize> {
        *self.numbers.get(self.identities.get(&location.spelling())?)?
    }

    /// Reads, on all cores, those files that have not been read.
    fn read_all<'l>(&mut self, locations: impl Iterator<Item = &'l Location>) -> Result<(), Fault> {
        let fresh: Vec<_> = locations
            .filter(|location| {
                let identity = self
                    .identities
                    .entry(location.spelling())
                    .or_insert_with(|| location.identity());
                self.numbers.try_insert(identity.clone(), None).is_ok()
            })
            .collect();
        let (limits, extractor) = (self.limits, self.extractor);
        let read = |location: &&Location| read_document(location, limits, extractor);

        let documents: Vec<_> = if fresh.len() > FEW {
            fresh.par_iter().with_max_len(1).map(read).collect()
        } else {
            fresh.iter().map(read).collect()
        };
        for document in documents {
            if let Some(document) = document? {
                self.numbers.insert(
                    self.identities[&document.location.spelling()].clone(),
                    Some(self.found.documents.len()),
                );
                self.found.documents.push(document);
            }
        }
        Ok(())
    }

    fn admit_root(&mut self, number: usize) {
        if self.found.documents[number].syntax.target_namespace.is_empty() {
            return self.deferred.push(number);
        }
        self.admit_if_first(number, 1);
    }

    fn follow_all(&mut self) -> Result<(), Fault> {
        while !self.waiting.is_empty() {
            self.follow_directives()?;
        }
        Ok(())
    }

    /// The first source of a namespace wins.
    fn admit_if_first(&mut self, number: usize, links: usize) {
        let namespace = &self.found.documents[number].syntax.target_namespace;
        if namespace.is_empty() || !self.owners.contains_key(namespace) {
            self.admit(number, None, links);
        }
    }

    /// A document without a namespace takes that of the one that includes it.
    fn admit(&mut self, document: usize, includer: Option<&str>, links: usize) {
        let own = self.found.documents[document].syntax.target_namespace.as_str();
        let part = Part {
            document,
            namespace: includer.filter(|_| own.is_empty()).unwrap_or(own).to_owned(),
        };
        if self.admitted.insert(part.clone()) {
            self.owners.entry(part.namespace.clone()).or_insert(document);
            self.waiting.push(Waiting { part: part.clone(), links });
            self.found.parts.push(part);
            self.found.heads.extend(includer.is_none().then_some(document));
        }
    }

    /// Follows the directives of all the waiting parts.
    fn follow_directives(&mut self) -> Result<(), Fault> {
        let parts = std::mem::take(&mut self.waiting);
        let mut located = Vec::new();
        for Waiting { part, .. } in &parts {
            for index in 0..self.found.documents[part.document].syntax.directives.len() {
                located.push(self.locate(part.document, index)?);
            }
        }
        self.read_all(located.iter().flatten().filter(|location| location.is_file()))?;
        let mut located = located.into_iter();
        for Waiting { part, links } in parts {
            let count = self.found.documents[part.document].syntax.directives.len();
            let targets =
                located.by_ref().take(count).enumerate().map(|(index, location)| {
                    self.follow(&part, index, location.as_ref(), links + 1)
                });
            self.found.documents[part.document].targets = targets.collect::<Result<_, _>>()?;
        }
        Ok(())
    }

    /// By namespace through the catalogs, by location through the catalogs, as a relative path,
    /// and last among the built-in schemas. Failing all, the place that was most likely meant.
    fn locate(&mut self, document: usize, index: usize) -> Result<Option<Location>, Fault> {
        let document = &self.found.documents[document];
        let directive = &document.syntax.directives[index];
        let relative = directive.location.as_ref().map(|written| document.location.join(written));
        let place = || tag_place(document.source.text(), directive.offset);
        self.found.audits.extend(
            directive
                .location
                .iter()
                .zip(&relative)
                .find_map(|(written, target)| path_spelling(written, target, place)),
        );
        let namespace = Some(directive.namespace.as_str())
            .filter(|uri| directive.kind == DirectiveKind::Import && !uri.is_empty());
        // One URI can be both a namespace and a list's identifier.
        let could_serve = |target: &Location| !target.is_file() || is_schema(target, self.limits);
        let mapped = |family, name: Option<&str>| {
            self.catalogs.resolve(family, name?)?.target.filter(could_serve)
        };
        let (written, absolute) =
            (directive.location.as_deref(), relative.as_ref().map(Location::as_uri));
        let candidates = [
            (Family::Uri, namespace),
            (Family::System, written),
            (Family::Uri, written),
            (Family::System, absolute),
            (Family::Uri, absolute),
        ];
        let mut first = None;
        for candidate in candidates
            .into_iter()
            .filter_map(|(family, name)| mapped(family, name))
            .chain(relative.clone())
        {
            if candidate.is_file() {
                return Ok(Some(candidate));
            }
            first.get_or_insert(candidate);
        }
        let Some(namespace) = namespace.filter(|uri| !self.owners.contains_key(*uri)) else {
            return Ok(first);
        };
        let builtin = match &self.builtin {
            Some(builtin) => builtin,
            None => self.builtin.insert(builtin_catalogs()?),
        };
        Ok(builtin.resolve(Family::Uri, namespace).and_then(|resolved| resolved.target).or(first))
    }

    /// Admits what a directive leads to, and returns the document that serves it.
    fn follow(
        &mut self,
        part: &Part,
        index: usize,
        location: Option<&Location>,
        links: usize,
    ) -> Result<Option<usize>, Fault> {
        let number = location.and_then(|location| self.number_of(location));
        let document = &self.found.documents[part.document];
        let Directive { kind, namespace, offset, .. } = &document.syntax.directives[index];
        let place = || tag_place(document.source.text(), *offset);
        let is_import = *kind == DirectiveKind::Import;
        let Some(number) = number else {
            let of = if is_import { format!(" of {}", quote(namespace)) } else { String::new() };
            let why = location.map_or("has no location, and no catalog maps it".to_owned(), |l| {
                format!("at {l} {}", why_unusable(l))
            });
            let missing = Unresolved {
                namespace: is_import.then(|| namespace.clone()),
                finding: unresolved(place(), format!("the schema{of} {why}")),
            };
            // Validators know these two namespaces themselves.
            self.unresolved.extend(
                (!is_import || ![XSD, XSI].contains(&namespace.as_str())).then_some(missing),
            );
            return Ok(None);
        };
        if !self.limits.allows(Limit::Chain, links) {
            return Err(self.limits.exceeded(
                Limit::Chain,
                "this chain of imports and includes",
                place(),
            ));
        }
        let found = &self.found.documents[number];
        let (wanted, own) =
            (if is_import { namespace } else { &part.namespace }, &found.syntax.target_namespace);
        if own != wanted && (is_import || !own.is_empty()) {
            let message = format!(
                "{} is the schema of {}, not of {}",
                found.location,
                quote(own),
                quote(wanted)
            );
            self.unresolved.push(Unresolved {
                namespace: is_import.then(|| wanted.clone()),
                finding: unresolved(place(), message),
            });
        }
        if !is_import {
            self.admit(number, Some(&part.namespace), links);
            return Ok(Some(number));
        }
        let owner = self.owners.get(own).copied().filter(|_| !own.is_empty());
        self.admit_if_first(number, links);
        Ok(owner.or(Some(number)))
    }
}

fn why_unusable(location: &Location) -> String {
    if location.is_file() {
        "is not an XML Schema document".to_owned()
    } else {
        location.why_absent()
    }
}

/// `None` for well-formed XML that is no schema.
fn read_document<T>(
    location: &Location,
    limits: &Limits,
    extractor: Extractor<'_, T>,
) -> Result<Option<SchemaDocument<T>>, Fault> {
    let tree = Tree::read(location, limits)?;
    let mut warnings = tree.warnings.clone();
    let read = tree.walk(|root| {
        root.is(XSD, "schema").then(|| (parse(root, &mut warnings), extractor(root)))
    })?;
    Ok(read.map(|(syntax, extract)| SchemaDocument {
        source: Arc::new(SchemaSource::new(tree)),
        extract,
        syntax,
        location: location.clone(),
        targets: Vec::new(),
        warnings,
    }))
}
