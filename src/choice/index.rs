//! An index of the schema documents in a set's packages, by namespace.

use std::cmp::Reverse;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::available::PackagedFiles;
use super::local_copies::LocalCopies;
use crate::schema::{
    DirectiveKind, DocumentCache, GlobalKind, LoadStatus, SchemaDiagnostic, SchemaDocument,
    SchemaFile, reachable_from,
};
use crate::source::{FileIdentity, Location};
use crate::text::nearest;

/// The packages' top-level documents, and the files that could not be read.
#[derive(Debug)]
pub(crate) struct SchemaIndex<T> {
    /// In the order of their [`FileRank`]s.
    pub top_level: Vec<TopLevelDocument<T>>,
    /// One diagnostic for each file that cannot be used.
    pub broken: Vec<SchemaDiagnostic>,
    /// The locations of the broken files, in the same order.
    broken_files: Vec<Location>,
    /// The numbers of each namespace's top-level documents.
    by_namespace: HashMap<String, Vec<usize>>,
    /// The files that are constraint schemas.
    constraints: HashSet<FileIdentity>,
    pub(super) copies: LocalCopies,
}

/// How much a file is preferred, by its path alone. The least is preferred.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct FileRank {
    is_constraint: bool,
    is_wsdl: bool,
    depth: usize,
    uri: String,
}

impl FileRank {
    fn of(file: &Location, constraints: &HashSet<FileIdentity>) -> Self {
        Self {
            is_constraint: is_among(constraints, file),
            is_wsdl: file.has_ending(".wsdl"),
            depth: file.depth(),
            uri: file.as_uri().to_owned(),
        }
    }
}

/// A document that no other document includes.
#[derive(Debug)]
pub(crate) struct TopLevelDocument<T> {
    pub document: Arc<SchemaDocument<T>>,
    /// The document itself, and all that it includes.
    pub members: Vec<Arc<SchemaDocument<T>>>,
}

/// A top-level document that declares some element, and the member that has the declaration.
pub(super) struct DeclaringDocument<'s, T> {
    pub top_level: usize,
    pub document: &'s SchemaDocument<T>,
}

/// The name of a global element that a top-level document declares.
pub(super) struct SimilarElement<'s> {
    pub namespace: &'s str,
    pub local: &'s str,
}

impl<T: Send + Sync> SchemaIndex<T> {
    pub(super) fn new(packaged: &PackagedFiles, cache: &DocumentCache<T>) -> Self {
        let PackagedFiles { schemas, xml_files, constraints, .. } = packaged;
        let copies = LocalCopies::new([&schemas[..], xml_files].concat(), constraints.clone());
        cache.read_ahead(schemas.iter());
        let (mut documents, mut broken, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        let mut broken_files = Vec::new();
        for location in schemas {
            let file = cache.get(location);
            if !seen.insert(Arc::as_ptr(&file).addr()) {
                continue;
            }
            if let SchemaFile::Broken { fault, namespace } = &*file {
                broken_files.push(location.clone());
                broken.push(SchemaDiagnostic {
                    finding: (**fault).clone(),
                    namespace: namespace.clone(),
                    status: LoadStatus::Broken,
                });
            }
            documents.extend(file.documents().iter().cloned());
        }
        documents.extend(saved_as_xml(xml_files, &documents, cache));
        documents.sort_by_cached_key(|document| FileRank::of(&document.location, constraints));
        let top_levels = top_level_among(documents, &copies, cache);
        let mut by_namespace: HashMap<_, Vec<_>> = HashMap::new();
        for (number, top_level) in top_levels.iter().enumerate() {
            by_namespace.entry(top_level.document.namespace().to_owned()).or_default().push(number);
        }
        let constraints = constraints.clone();
        Self { top_level: top_levels, broken, broken_files, by_namespace, constraints, copies }
    }
}

/// The sound schemas among the `.xml` files, for the namespaces that have no `.xsd` file.
fn saved_as_xml<T: Send + Sync>(
    xml_files: &[Location],
    others: &[Arc<SchemaDocument<T>>],
    cache: &DocumentCache<T>,
) -> Vec<Arc<SchemaDocument<T>>> {
    let of_xsd_files = others.iter().filter(|other| !other.is_embedded());
    let namespaces: HashSet<_> = of_xsd_files.map(|other| other.namespace()).collect();
    let schemas = xml_files.iter().filter(|file| cache.is_schema(file));
    let documents = schemas.flat_map(|file| cache.get(file).documents().to_vec());
    documents.filter(|document| !namespaces.contains(document.namespace())).collect()
}

pub(super) fn is_among(files: &HashSet<FileIdentity>, file: &Location) -> bool {
    !files.is_empty() && files.contains(&file.lexical_identity())
}

/// The documents that `document` includes or redefines, without the help of a catalog.
fn included_by<T: Send + Sync>(
    document: &SchemaDocument<T>,
    copies: &LocalCopies,
    cache: &DocumentCache<T>,
) -> Vec<Arc<SchemaDocument<T>>> {
    let includes =
        document.directives().iter().filter(|directive| directive.kind != DirectiveKind::Import);
    let files = includes.filter_map(|directive| {
        let file = document.location.join(directive.location.as_ref()?);
        if file.is_file() {
            return Some(file);
        }
        file.in_other_case().or_else(|| copies.find(document, directive, cache))
    });
    files.filter_map(|file| cache.get(&file).documents().first().cloned()).collect()
}

fn top_level_among<T: Send + Sync>(
    mut documents: Vec<Arc<SchemaDocument<T>>>,
    copies: &LocalCopies,
    cache: &DocumentCache<T>,
) -> Vec<TopLevelDocument<T>> {
    let mut numbers: HashMap<_, _> = documents
        .iter()
        .enumerate()
        .map(|(number, document)| (Arc::as_ptr(document), number))
        .collect();
    // An included file joins the documents whatever its ending.
    let mut includes: Vec<Vec<usize>> = Vec::new();
    while let Some(document) = documents.get(includes.len()) {
        let parts = included_by(document, copies, cache).into_iter().map(|part| {
            *numbers.entry(Arc::as_ptr(&part)).or_insert_with(|| {
                documents.push(part);
                documents.len() - 1
            })
        });
        includes.push(parts.collect());
    }
    let included: HashSet<_> = includes.iter().flatten().copied().collect();
    // Of documents that include each other, the first counts as top-level.
    let mut order: Vec<_> = (0..documents.len()).collect();
    order.sort_by_key(|number| included.contains(number));
    let (mut top_levels, mut covered) = (Vec::new(), HashSet::new());
    for number in order {
        if !covered.contains(&number) {
            let members = reachable_from(number, |member| includes[member].clone());
            covered.extend(members.iter().copied());
            top_levels.push(members);
        }
    }
    top_levels.sort_by_key(|members| members[0]);
    let top_level = |members: Vec<usize>| TopLevelDocument {
        document: Arc::clone(&documents[members[0]]),
        members: members.into_iter().map(|member| Arc::clone(&documents[member])).collect(),
    };
    top_levels.into_iter().map(top_level).collect()
}

impl<T> SchemaIndex<T> {
    pub fn documents(&self) -> impl Iterator<Item = &Arc<SchemaDocument<T>>> {
        self.top_level.iter().flat_map(|top_level| &top_level.members)
    }

    pub(super) fn is_constraint(&self, file: &Location) -> bool {
        is_among(&self.constraints, file)
    }

    /// The top-level documents that declare a global element, in the order of the index.
    pub(super) fn candidates(
        &self,
        namespace: &str,
        local: &str,
    ) -> impl Iterator<Item = DeclaringDocument<'_, T>> {
        self.by_namespace.get(namespace).into_iter().flatten().filter_map(move |&top_level| {
            let document = self.top_level[top_level]
                .members
                .iter()
                .find(|member| member.elements().contains(local))?;
            Some(DeclaringDocument { top_level, document })
        })
    }

    /// The nearest `.xsd` that declares all that a WSDL's schema does, which is then only a stub.
    pub(super) fn in_place_of_stub(
        &self,
        stub: &SchemaDocument<T>,
    ) -> Option<&Arc<SchemaDocument<T>>> {
        let declares_all = |full: &&TopLevelDocument<T>| {
            [GlobalKind::Element, GlobalKind::Attribute, GlobalKind::Type].into_iter().all(|kind| {
                let names: HashSet<_> =
                    full.members.iter().flat_map(|member| member.globals(kind)).collect();
                stub.globals(kind).all(|name| names.contains(name))
            })
        };
        let numbers = self.by_namespace.get(stub.namespace()).filter(|_| stub.has_components())?;
        (numbers.iter().map(|&number| &self.top_level[number]))
            .filter(|full| {
                !full.document.is_embedded() && !self.is_constraint(&full.document.location)
            })
            .filter(declares_all)
            .map(|full| &full.document)
            .min_by_key(|full| Reverse(full.location.folders_shared_with(&stub.location)))
    }

    /// A broken file of the same namespace that is preferred to `document`. It would have been
    /// chosen instead, if it declares the root.
    pub fn broken_preferred_to(
        &self,
        namespace: &str,
        document: &SchemaDocument<T>,
    ) -> Option<&SchemaDiagnostic> {
        let rank = |file: &Location| FileRank::of(file, &self.constraints);
        let is_preferred = |&(diagnostic, file): &(&SchemaDiagnostic, &Location)| {
            diagnostic.namespace.as_deref() == Some(namespace)
                && rank(file) < rank(&document.location)
        };
        self.broken
            .iter()
            .zip(&self.broken_files)
            .find(is_preferred)
            .map(|(diagnostic, _)| diagnostic)
    }

    /// Every top-level document, ordered by how many folders it shares with `start`, most first.
    /// The schemas in WSDLs come after the others. Constraint schemas come last, unless `start` is one.
    pub fn nearest_to(
        &self,
        start: Option<&Location>,
    ) -> impl Iterator<Item = &Arc<SchemaDocument<T>>> {
        let mut top_levels: Vec<_> =
            self.top_level.iter().map(|top_level| &top_level.document).collect();
        let avoids_constraints = !start.is_some_and(|start| self.is_constraint(start));
        top_levels.sort_by_cached_key(|document| {
            let shared = start.map(|start| document.location.folders_shared_with(start));
            let is_avoided = avoids_constraints && self.is_constraint(&document.location);
            (is_avoided, document.is_embedded(), Reverse(shared))
        });
        top_levels.into_iter()
    }

    /// The element that an undeclared root was probably meant to be: the same local name in the
    /// most similar namespace, or else a similar local name in the root's namespace.
    pub(super) fn similar(&self, namespace: &str, local: &str) -> Option<SimilarElement<'_>> {
        let mut declaring_namespaces: Vec<_> = self
            .by_namespace
            .keys()
            .map(String::as_str)
            .filter(|uri| self.candidates(uri, local).next().is_some())
            .collect();
        declaring_namespaces.sort_by_cached_key(|&uri| {
            (strsim::levenshtein(uri, &crate::text::truncate(namespace, 300)), uri)
        });
        let (namespace, local) = match declaring_namespaces.first() {
            Some(&uri) => (uri, local),
            None => {
                let (uri, top_levels) = self.by_namespace.get_key_value(namespace)?;
                let members =
                    top_levels.iter().flat_map(|&top_level| &self.top_level[top_level].members);
                let mut names: Vec<_> =
                    members.flat_map(|member| member.elements()).map(|name| &**name).collect();
                names.sort_unstable();
                (uri.as_str(), nearest(local, names)?)
            }
        };
        let document = self.candidates(namespace, local).next()?.document;
        Some(SimilarElement { namespace, local: document.elements().get(local)? })
    }

    /// The preferred top-level document of a namespace.
    pub fn first_of_namespace(&self, namespace: &str) -> Option<usize> {
        self.by_namespace.get(namespace)?.first().copied()
    }

    /// The namespace that an unknown one was probably meant to be.
    pub fn similar_namespace(&self, namespace: &str) -> Option<&str> {
        // One publisher's namespaces share most of their text, so only a few edits may part them.
        const MAX_EDITS: usize = 4;
        nearest(namespace, self.top_level.iter().map(|top_level| top_level.document.namespace()))
            .filter(|meant| {
                strsim::osa_distance(&namespace.to_lowercase(), &meant.to_lowercase()) <= MAX_EDITS
            })
    }
}
