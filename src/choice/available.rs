//! The schemas of a set, and which of them judges a root. Each is built once, when it is needed.

use std::sync::{Arc, Mutex, OnceLock};

use hashbrown::HashMap;

use super::build::PartKey;
use super::collect::{Banned, Composer};
use super::compiled::{Company, Linkage};
use super::index::Shelf;
use super::stated::{Reading, Roots};
use crate::binding::{Annotations, SiteBinding};
use crate::catalog::Catalogs;
use crate::finding::{Fault, Finding};
use crate::schema::{Documents, Library, PrefixTable, SchemaDocument};
use crate::source::{Limits, Location};

type Slot<T> = OnceLock<Result<T, Fault>>;
type SharedLinkage = Arc<Slot<Arc<Linkage>>>;
type Document = SchemaDocument<Annotations>;

#[derive(Debug)]
pub(crate) struct Schemas {
    pub(super) library: Library<Annotations>,
    pub(super) roots: Roots,
    /// What the options, the catalogs and the manifests state.
    pub(super) stated: Documents<Annotations>,
    /// Empty unless the set has a package.
    pub(super) shelf: Shelf<Annotations>,
    /// The bindings from outside, which every schema takes as far as it has their names.
    pub site: Vec<SiteBinding>,
    prefixes: OnceLock<PrefixTable>,
    /// The stated schema, topped up from near each of its documents; the last is from near none.
    pub(super) stated_companies: Vec<Slot<Company>>,
    /// By the heads of the shelf.
    pub(super) head_companies: Vec<Slot<Company>>,
    /// By two heads whose own texts are the same, whether those that they lead to differ.
    pub(super) import_differences: Mutex<HashMap<[usize; 2], bool>>,
    /// What [`Schemas::preload`] has found.
    pub(super) faults: OnceLock<Vec<Finding>>,
    /// By the addresses and namespaces of their parts.
    pub(super) linkages: Mutex<HashMap<Vec<PartKey>, SharedLinkage>>,
}

impl Schemas {
    /// `packaged` are all the schema and WSDL files of the set's packages.
    pub fn load(
        roots: Roots,
        packaged: &[Location],
        catalogs: &Catalogs,
        limits: &Limits,
    ) -> Result<Self, Fault> {
        let (library, banned) = (Library::new(*limits, Annotations::extract), Banned::new());
        let shelf = Shelf::new(packaged, &library);
        let mut composer = Composer::new(&library, catalogs, &banned);
        composer.start_from_roots(&roots, Reading::Parallel)?;
        let stated = composer.documents();
        Ok(Self {
            stated_companies: (0..=stated.documents.len()).map(|_| Slot::new()).collect(),
            head_companies: shelf.heads.iter().map(|_| Slot::new()).collect(),
            import_differences: Mutex::default(),
            faults: OnceLock::new(),
            linkages: Mutex::default(),
            site: Vec::new(),
            prefixes: OnceLock::new(),
            library,
            roots,
            stated,
            shelf,
        })
    }

    /// Whether a message's root chooses among several schemas. If not, the stated one judges all.
    pub fn has_choice(&self) -> bool {
        !self.shelf.heads.is_empty() || !self.shelf.broken.is_empty()
    }

    pub fn is_empty(&self) -> bool {
        !self.has_choice() && self.stated.parts.is_empty()
    }

    pub fn shelf(&self) -> &Shelf<Annotations> {
        &self.shelf
    }

    /// Every document that some message could be judged by, with the namespace that it has there.
    /// One may come twice.
    pub fn parts(&self) -> impl Iterator<Item = (&str, &Document)> {
        let stated = self
            .stated
            .parts
            .iter()
            .map(|part| (part.namespace.as_str(), &*self.stated.documents[part.document]));
        let shelved = self.shelf.heads.iter().flat_map(|head| {
            head.members.iter().map(|member| (head.document.namespace(), &**member))
        });
        stated.chain(shelved)
    }

    pub fn prefixes(&self) -> &PrefixTable {
        self.prefixes.get_or_init(|| PrefixTable::of(self.parts().map(|(_, document)| document)))
    }
}
