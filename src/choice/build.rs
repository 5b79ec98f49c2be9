//! Steps 3 to 5 for one start: collecting its documents and linking them, once.

use std::sync::{Arc, PoisonError};

use hashbrown::HashSet;

use super::collect::{Banned, Composer};
use super::compiled::{Company, Linkage};
use super::stated::Reading;
use super::{Schemas, Start};
use crate::binding::Annotations;
use crate::catalog::Catalogs;
use crate::finding::{Fault, Finding, Rule};
use crate::schema::{Concern, Documents, Gravity, Part};
use crate::text::quote;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct PartKey {
    address: usize,
    namespace: String,
}

impl Schemas {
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
                    note_unreadable(&mut whole, namespace, &broken.finding);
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

/// Records a broken file that no import leads to, and that step 4 would have added for its namespace.
fn note_unreadable(documents: &mut Documents<Annotations>, namespace: &str, fault: &Finding) {
    let message = format!("the schema of {} cannot be read: {}", quote(namespace), fault.message);
    let finding = Finding::new(Rule::UnresolvedSchema, fault.place.clone(), message)
        .advise("its types and bindings go unchecked; correct the file");
    documents.concerns.push(Concern {
        finding,
        namespace: Some(namespace.to_owned()),
        gravity: Gravity::Absent,
    });
    documents.unreadable.push(namespace.to_owned());
}
