//! One document's schema: the documents in its company, linked and bound.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::unchosen::shadowed_warnings;
use crate::binding::{Annotations, BoundSchema, SiteBinding};
use crate::finding::{Fault, Finding, FoldedFindings, Repeats};
use crate::schema::{Concern, Documents, Gravity};
use crate::xml::NamespaceId;

/// What linking makes of some documents. Companies that have the same ones share it.
#[derive(Debug)]
pub(crate) struct Linkage {
    pub bound: BoundSchema,
    pub findings: Vec<Finding>,
    /// What only `check` reports.
    pub audits: Vec<Finding>,
}

impl Linkage {
    pub(super) fn of(
        documents: &Documents<Annotations>,
        site: &[SiteBinding],
    ) -> Result<Self, Fault> {
        let (mut findings, mut audits) =
            (FoldedFindings::new(Repeats::Keep), FoldedFindings::new(Repeats::Keep));
        let bound = BoundSchema::new(documents, site, &mut findings, &mut audits)?;
        Ok(Self { bound, findings: findings.into_vec(), audits: audits.into_vec() })
    }
}

#[derive(Debug)]
pub(crate) struct Company {
    pub linkage: Arc<Linkage>,
    /// The documents that it starts with and that they lead to, without the package's further ones.
    pub own: Documents<Annotations>,
    /// Everything that is wrong with it, in gathering and in linking.
    pub concerns: Vec<Concern>,
    /// Where a further document does not get what it imports. That is no fault of the package's.
    substitutes: Vec<Concern>,
    /// By namespace, the namespaces that its documents import.
    imports: HashMap<String, Vec<String>>,
}

impl Company {
    pub(super) fn new(
        linkage: Arc<Linkage>,
        own: Documents<Annotations>,
        whole: &Documents<Annotations>,
    ) -> Self {
        let (mut imports, mut namespaces): (HashMap<_, Vec<_>>, HashMap<_, _>) = Default::default();
        for part in &whole.parts {
            let document = &whole.documents[part.document];
            imports
                .entry(part.namespace.clone())
                .or_default()
                .extend(document.imports().map(str::to_owned));
            namespaces
                .entry(document.source.text().file.as_str())
                .or_insert(part.namespace.as_str());
        }
        namespaces.extend(
            whole
                .shadowed()
                .map(|document| (document.source.text().file.as_str(), document.namespace())),
        );
        let mut concerns = whole.concerns.clone();
        for finding in
            linkage.findings.iter().cloned().chain(shadowed_warnings(whole, &linkage.bound.schema))
        {
            let namespace =
                namespaces.get(finding.place.file.as_str()).map(|&namespace| namespace.to_owned());
            concerns.push(Concern { finding, namespace, gravity: Gravity::Remark });
        }
        Self { linkage, own, concerns, substitutes: whole.substitutes.clone(), imports }
    }

    #[inline]
    pub fn bound(&self) -> &BoundSchema {
        &self.linkage.bound
    }

    /// The concerns of the namespaces that a message uses, and of those that they import.
    pub fn concerns_of(&self, used: impl Iterator<Item = NamespaceId>) -> Vec<&Concern> {
        if self.concerns.is_empty() && self.substitutes.is_empty() {
            return Vec::new();
        }
        let names = &self.bound().schema.names;
        let (mut waiting, mut needed): (Vec<_>, _) =
            (used.map(|id| names.uri(id)).collect(), HashSet::new());
        let is_used = |concern: &&Concern| {
            concern.namespace.as_deref().is_some_and(|namespace| waiting.contains(&namespace))
        };
        let substitutes: Vec<_> = self.substitutes.iter().filter(is_used).collect();
        while let Some(namespace) = waiting.pop() {
            if needed.insert(namespace) {
                waiting
                    .extend(self.imports.get(namespace).into_iter().flatten().map(String::as_str));
            }
        }
        let is_needed = |concern: &&Concern| match &concern.namespace {
            Some(namespace) => needed.contains(namespace.as_str()),
            None => concern.gravity != Gravity::Broken,
        };
        self.concerns.iter().filter(is_needed).chain(substitutes).collect()
    }
}
