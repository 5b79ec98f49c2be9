//! All the schema documents of a set's packages, from which each message's schema is chosen.

use std::cmp::Reverse;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use crate::schema::{
    Concern, DirectiveKind, Gravity, Library, SchemaDocument, SchemaFile, closure,
};
use crate::source::Location;
use crate::text::nearest;

#[derive(Debug)]
pub(crate) struct Shelf<T> {
    /// The shallowest first, and then by path.
    pub heads: Vec<Head<T>>,
    /// The files that cannot be used.
    pub broken: Vec<Concern>,
    /// Where those are, in the same order.
    broken_files: Vec<Location>,
    by_namespace: HashMap<String, Vec<usize>>,
}

/// A document that no other includes.
#[derive(Debug)]
pub(crate) struct Head<T> {
    pub document: Arc<SchemaDocument<T>>,
    /// Itself, and all that it includes.
    pub members: Vec<Arc<SchemaDocument<T>>>,
}

/// A head that declares some element, and the document in which it does.
pub(super) struct Declarer<'s, T> {
    pub head: usize,
    pub document: &'s SchemaDocument<T>,
}

/// A global element of some head.
pub(super) struct Similar<'s> {
    pub namespace: &'s str,
    pub local: &'s str,
}

impl<T: Send + Sync> Shelf<T> {
    pub fn new(files: &[Location], library: &Library<T>) -> Self {
        library.read_ahead(files.iter());
        let (mut documents, mut broken, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        let mut broken_files = Vec::new();
        for location in files {
            let file = library.get(location);
            if !seen.insert(Arc::as_ptr(&file).addr()) {
                continue;
            }
            if let SchemaFile::Broken { fault, namespace } = &*file {
                broken_files.push(location.clone());
                broken.push(Concern {
                    finding: (**fault).clone(),
                    namespace: namespace.clone(),
                    gravity: Gravity::Broken,
                });
            }
            documents.extend(file.documents().iter().cloned());
        }
        documents.sort_by_cached_key(|document| {
            (document.location.depth(), document.location.as_uri().to_owned())
        });
        let heads = heads_among(&documents, library);
        let mut by_namespace: HashMap<_, Vec<_>> = HashMap::new();
        for (number, head) in heads.iter().enumerate() {
            by_namespace.entry(head.document.namespace().to_owned()).or_default().push(number);
        }
        Self { heads, broken, broken_files, by_namespace }
    }
}

fn heads_among<T: Send + Sync>(
    documents: &[Arc<SchemaDocument<T>>],
    library: &Library<T>,
) -> Vec<Head<T>> {
    let numbers: HashMap<_, _> = documents
        .iter()
        .enumerate()
        .map(|(number, document)| (Arc::as_ptr(document), number))
        .collect();
    let included_by = |document: &Arc<SchemaDocument<T>>| -> Vec<usize> {
        let includes = document
            .directives()
            .iter()
            .filter(|directive| directive.kind != DirectiveKind::Import);
        let files = includes
            .filter_map(|directive| directive.location.as_ref())
            .map(|written| document.location.join(written));
        let files =
            files.filter_map(|file| if file.is_file() { Some(file) } else { file.in_other_case() });
        files
            .filter_map(|file| {
                numbers.get(&Arc::as_ptr(library.get(&file).documents().first()?)).copied()
            })
            .collect()
    };
    let includes: Vec<_> = documents.iter().map(included_by).collect();
    let included: HashSet<_> = includes.iter().flatten().copied().collect();
    // Of documents that include each other, the first is their head.
    let mut order: Vec<_> = (0..documents.len()).collect();
    order.sort_by_key(|number| included.contains(number));
    let (mut heads, mut covered) = (Vec::new(), HashSet::new());
    for number in order {
        if !covered.contains(&number) {
            let members = closure(number, |member| includes[member].clone());
            covered.extend(members.iter().copied());
            heads.push(members);
        }
    }
    heads.sort_by_key(|members| members[0]);
    let head = |members: Vec<usize>| Head {
        document: Arc::clone(&documents[members[0]]),
        members: members.into_iter().map(|member| Arc::clone(&documents[member])).collect(),
    };
    heads.into_iter().map(head).collect()
}

impl<T> Shelf<T> {
    pub fn documents(&self) -> impl Iterator<Item = &Arc<SchemaDocument<T>>> {
        self.heads.iter().flat_map(|head| &head.members)
    }

    /// The heads that declare a global element, the best first.
    pub(super) fn declarers(
        &self,
        namespace: &str,
        local: &str,
    ) -> impl Iterator<Item = Declarer<'_, T>> {
        self.by_namespace.get(namespace).into_iter().flatten().filter_map(move |&head| {
            let document =
                self.heads[head].members.iter().find(|member| member.elements().contains(local))?;
            Some(Declarer { head, document })
        })
    }

    /// A broken file of the same namespace that would have been chosen before `document`.
    pub fn broken_above(&self, namespace: &str, document: &SchemaDocument<T>) -> Option<&Concern> {
        let is_above = |(concern, file): &(&Concern, &Location)| {
            concern.namespace.as_deref() == Some(namespace)
                && file.depth() < document.location.depth()
        };
        self.broken.iter().zip(&self.broken_files).find(is_above).map(|(concern, _)| concern)
    }

    /// Every head, those first that share the most folders with `home`.
    pub fn nearest_to(
        &self,
        home: Option<&Location>,
    ) -> impl Iterator<Item = &Arc<SchemaDocument<T>>> {
        let mut heads: Vec<_> = self.heads.iter().map(|head| &head.document).collect();
        heads.sort_by_cached_key(|document| {
            Reverse(home.map(|home| document.location.folders_shared_with(home)))
        });
        heads.into_iter()
    }

    /// The element that an undeclared root was probably meant to be: its name in the most similar
    /// namespace, or a similar name in its own.
    pub(super) fn similar(&self, namespace: &str, local: &str) -> Option<Similar<'_>> {
        let mut homes: Vec<_> = self
            .by_namespace
            .keys()
            .map(String::as_str)
            .filter(|uri| self.declarers(uri, local).next().is_some())
            .collect();
        homes.sort_by_cached_key(|&uri| {
            (strsim::levenshtein(uri, &crate::text::cut(namespace, 300)), uri)
        });
        let (namespace, local) = match homes.first() {
            Some(&home) => (home, local),
            None => {
                let (home, heads) = self.by_namespace.get_key_value(namespace)?;
                let members = heads.iter().flat_map(|&head| &self.heads[head].members);
                let mut names: Vec<_> =
                    members.flat_map(|member| member.elements()).map(|name| &**name).collect();
                names.sort_unstable();
                (home.as_str(), nearest(local, names)?)
            }
        };
        let document = self.declarers(namespace, local).next()?.document;
        Some(Similar { namespace, local: document.elements().get(local)? })
    }

    /// The first head of a namespace.
    pub fn head_of(&self, namespace: &str) -> Option<usize> {
        self.by_namespace.get(namespace)?.first().copied()
    }

    /// The namespace that an unknown one was probably meant to be.
    pub fn similar_namespace(&self, namespace: &str) -> Option<&str> {
        nearest(namespace, self.heads.iter().map(|head| head.document.namespace()))
    }
}
