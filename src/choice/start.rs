//! Step 2: the document from which a root's schema starts.

use super::Schemas;
use crate::finding::Fault;
use crate::text::{bare, quote};

/// Where a schema starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    /// With the number of the stated document that declares the root, if one does.
    Stated(Option<usize>),
    Head(usize),
}

impl Schemas {
    /// The schema that declares a root, if one does.
    pub fn declaring(&self, namespace: &str, local: &str) -> Option<Start> {
        match self.stated_declarer(namespace, local) {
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

    /// The number of the stated document that declares a global element.
    fn stated_declarer(&self, namespace: &str, local: &str) -> Option<usize> {
        let parts = self.stated.parts.iter().filter(|part| part.namespace == namespace);
        parts
            .map(|part| part.document)
            .find(|&number| self.stated.documents[number].elements().contains(local))
    }
}
