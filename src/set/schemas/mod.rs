//! The schemas of a set, and which of them judges a root. Each is built once, when it is needed.

mod rivals;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hashbrown::{HashMap, HashSet};

use super::company::{Company, Linkage};
use crate::binding::{Annotations, SiteBinding};
use crate::catalog::Catalogs;
use crate::finding::{Fault, Finding};
use crate::schema::{
    Banned, Composer, Concern, Documents, Gravity, Library, Part, PrefixTable, Reading, Roots,
    SchemaDocument, Shelf,
};
use crate::source::{Limits, Location};
use crate::text::{bare, quote};

type Slot<T> = OnceLock<Result<T, Fault>>;
type SharedLinkage = Arc<Slot<Arc<Linkage>>>;
type Document = SchemaDocument<Annotations>;

#[derive(Debug)]
pub(crate) struct Schemas {
    library: Library<Annotations>,
    roots: Roots,
    /// What the options, the catalogs and the manifests state.
    stated: Documents<Annotations>,
    /// Empty unless the set has a package.
    shelf: Shelf<Annotations>,
    /// The bindings from outside, which every schema takes as far as it has their names.
    pub site: Vec<SiteBinding>,
    prefixes: OnceLock<PrefixTable>,
    /// The stated schema, topped up from near each of its documents; the last is from near none.
    stated_companies: Vec<Slot<Company>>,
    /// By the heads of the shelf.
    head_companies: Vec<Slot<Company>>,
    /// By two heads whose own texts are the same, whether those that they lead to differ.
    import_differences: Mutex<HashMap<[usize; 2], bool>>,
    /// What [`Schemas::preload`] has found.
    faults: OnceLock<Vec<Finding>>,
    /// By the addresses and namespaces of their parts.
    linkages: Mutex<HashMap<Vec<PartKey>, SharedLinkage>>,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct PartKey {
    address: usize,
    namespace: String,
}

/// Where a schema starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    /// With the number of the stated document that declares the root, if one does.
    Stated(Option<usize>),
    Head(usize),
}

impl Schemas {
    /// `packaged` are all the schema and WSDL files of the set's packages.
    pub(super) fn load(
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

    /// The schema that declares a root, if one does.
    pub fn declaring(&self, namespace: &str, local: &str) -> Option<Start> {
        match self.stated.declarer(namespace, local) {
            Some(number) => Some(Start::Stated(self.has_choice().then_some(number))),
            None => Some(Start::Head(self.shelf.declarers(namespace, local).next()?.head)),
        }
    }

    /// The schema for a root that none declares: the one in which most of its message may be known.
    /// The error is that of a broken file which might have declared it.
    pub fn fallback(&self, namespace: &str, local: &str) -> Result<Start, Fault> {
        let of_namespace = self.of_namespace(namespace)?;
        let meant = self.shelf.similar(namespace, local);
        Ok(meant
            .and_then(|meant| self.declaring(meant.namespace, meant.local))
            .unwrap_or(of_namespace))
    }

    /// The same, without a search for the name that was meant.
    pub fn of_namespace(&self, namespace: &str) -> Result<Start, Fault> {
        let mut broken = self.shelf.broken.iter();
        match broken.find(|broken| broken.namespace.as_deref() == Some(namespace)) {
            Some(broken) => Err(broken.finding.clone().into()),
            None => Ok(self.shelf.head_of(namespace).map_or(Start::Stated(None), Start::Head)),
        }
    }

    /// What a package offers in place of a root that it does not declare.
    pub fn suggest(&self, namespace: &str, local: &str) -> Option<String> {
        if let Some(meant) = self.shelf.similar(namespace, local) {
            return Some(format!(
                "did you mean {}, in the namespace {}?",
                bare(meant.local),
                quote(meant.namespace)
            ));
        }
        let meant = self.shelf.similar_namespace(namespace).filter(|&meant| meant != namespace)?;
        Some(format!("did you mean the namespace {}?", quote(meant)))
    }

    pub fn company(&self, start: Start, catalogs: &Catalogs) -> Result<&Company, Fault> {
        let slot = match start {
            Start::Stated(declarer) => {
                &self.stated_companies[declarer.unwrap_or(self.stated.documents.len())]
            }
            Start::Head(head) => &self.head_companies[head],
        };
        slot.get_or_init(|| self.build(start, catalogs)).as_ref().map_err(Clone::clone)
    }

    /// Reads the documents that some root's schema would read when it is first needed. Returns the
    /// findings on those that are broken or missing.
    pub fn preload(&self, catalogs: &Catalogs) -> &[Finding] {
        self.faults.get_or_init(|| self.compose_all(catalogs))
    }

    fn compose_all(&self, catalogs: &Catalogs) -> Vec<Finding> {
        let mut concerns = [&self.stated.concerns[..], &self.shelf.broken].concat();
        let banned = Banned::new();
        let heads = (0..self.shelf.heads.len()).map(Start::Head);
        for start in heads.chain(self.has_choice().then_some(Start::Stated(None))) {
            match self.compose(start, &mut Composer::new(&self.library, catalogs, &banned)) {
                Ok(own) => concerns.extend(own.concerns),
                Err(fault) => {
                    concerns.push(Concern {
                        finding: *fault,
                        namespace: None,
                        gravity: Gravity::Broken,
                    });
                }
            }
        }
        concerns.retain(|concern| concern.gravity != Gravity::Remark);
        let mut seen = HashSet::new();
        concerns.retain(|concern| seen.insert(concern.finding.clone()));
        concerns.into_iter().map(|concern| concern.finding).collect()
    }

    fn build(&self, start: Start, catalogs: &Catalogs) -> Result<Company, Fault> {
        if !self.has_choice() {
            let broken =
                self.stated.concerns.iter().find(|concern| concern.gravity == Gravity::Broken);
            if let Some(concern) = broken {
                return Err(concern.finding.clone().into());
            }
            return Ok(Company::new(
                Arc::new(Linkage::of(&self.stated, &self.site)?),
                self.stated.clone(),
                &self.stated,
            ));
        }
        // A document with a cycle stops only the messages that need it, so it is left out in turn.
        let mut banned = Banned::new();
        loop {
            let mut composer = Composer::new(&self.library, catalogs, &banned);
            let own = self.compose(start, &mut composer)?;
            let mut whole = composer.documents();
            for broken in &self.shelf.broken {
                if let Some(namespace) =
                    broken.namespace.as_ref().filter(|uri| !composer.has_namespace(uri))
                {
                    whole.note_unreadable(namespace, &broken.finding);
                }
            }
            match self.link(&whole) {
                Ok(linkage) => return Ok(Company::new(linkage, own, &whole)),
                Err(fault) if banned.contains_key(&fault.place.file) => return Err(fault),
                Err(fault) => banned.insert(fault.place.file.clone(), fault),
            };
        }
    }

    /// Returns the documents as they were before those of further namespaces were added.
    fn compose(
        &self,
        start: Start,
        composer: &mut Composer<'_, Annotations>,
    ) -> Result<Documents<Annotations>, Fault> {
        let home = match start {
            Start::Stated(declarer) => {
                composer.start_from_roots(&self.roots, Reading::OnThisThread)?;
                declarer.map(|number| &self.stated.documents[number])
            }
            Start::Head(head) => {
                composer.start_from(&self.shelf.heads[head].document);
                Some(&self.shelf.heads[head].document)
            }
        };
        let own = composer.documents();
        let named: Vec<_> =
            self.roots.named.iter().map(|location| self.library.get(location)).collect();
        let named = named.iter().flat_map(|file| file.documents());
        let packaged = self.shelf.nearest_to(home.map(|home| &home.location));
        let stated = self.stated.heads.iter().map(|&number| &self.stated.documents[number]);
        composer.top_up(named.chain(packaged).chain(stated));
        Ok(own)
    }

    fn link(&self, documents: &Documents<Annotations>) -> Result<Arc<Linkage>, Fault> {
        let key = |part: &Part| PartKey {
            address: Arc::as_ptr(&documents.documents[part.document]).addr(),
            namespace: part.namespace.clone(),
        };
        let mut parts: Vec<_> = documents.parts.iter().map(key).collect();
        parts.sort_unstable();
        let slot = Arc::clone(
            self.linkages.lock().unwrap_or_else(PoisonError::into_inner).entry(parts).or_default(),
        );
        slot.get_or_init(|| Linkage::of(documents, &self.site).map(Arc::new)).clone()
    }
}
