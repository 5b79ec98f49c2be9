//! Ranking the top-level documents that declare one root.
//!
//! Evidence comes before a file's path: see `Preference`. A root with one candidate is not ranked.
//! Of several, only as many are compiled as it takes to find one that resolves in full.

use std::sync::{Arc, OnceLock, PoisonError};

use super::index::DeclaringDocument;
use super::{AvailableSchemas, SchemaStart};
use crate::binding::Annotations;
use crate::catalog::IdentifierKind;
use crate::finding::{Finding, Rule};
use crate::schema::{LoadStatus, SchemaDiagnostic};
use crate::xml::ExpandedName;

/// How fully a root's schema resolves, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum SchemaCompleteness {
    Full,
    /// An import or include leads nowhere, but every component that is referred to is there.
    MissingDocuments,
    MissingComponents,
    Broken,
}

/// What ranks a candidate, with the weightiest field first. The least is preferred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Preference {
    pub is_constraint: bool,
    /// Whether the root's declaration is inside a WSDL, where it is often only a stub.
    is_embedded: bool,
    /// `Full` for a candidate that lost before it was compiled.
    resolution: SchemaCompleteness,
    /// Whether neither the stated schema nor the candidate's own catalog leads to it.
    is_unlisted: bool,
    /// Its number in the index, which is ordered by depth and path.
    pub top_level: usize,
}

/// The candidates for one root.
#[derive(Debug)]
pub(super) struct RankedCandidates {
    pub winner: Preference,
    pub losers: Vec<Preference>,
    pub warning: OnceLock<Option<Finding>>,
}

impl RankedCandidates {
    /// Whether catalogs lead to more than one, apart from constraint schemas.
    pub fn has_several_listed(&self) -> bool {
        let all = self.losers.iter().chain([&self.winner]);
        all.filter(|one| !one.is_unlisted && !one.is_constraint).count() > 1
    }
}

impl AvailableSchemas {
    /// The number of the top-level document that is preferred for a root.
    pub(super) fn best_candidate(&self, namespace: &str, local: &str) -> Option<usize> {
        match self.ranking(namespace, local) {
            Some(ranking) => Some(ranking.winner.top_level),
            None => Some(self.index.candidates(namespace, local).next()?.top_level),
        }
    }

    /// `None` unless the root has several candidates.
    pub(super) fn ranking(&self, namespace: &str, local: &str) -> Option<Arc<RankedCandidates>> {
        self.index.candidates(namespace, local).nth(1)?;
        let rankings = || self.rankings.lock().unwrap_or_else(PoisonError::into_inner);
        let name = ExpandedName { namespace: namespace.to_owned(), local: local.to_owned() };
        if let Some(known) = rankings().get(&name) {
            return Some(Arc::clone(known));
        }
        let ranking = Arc::new(self.rank(namespace, local));
        Some(Arc::clone(rankings().entry(name).or_insert(ranking)))
    }

    fn rank(&self, namespace: &str, local: &str) -> RankedCandidates {
        let stated =
            self.stated_declarer(namespace, local).map(|number| &*self.stated.documents[number]);
        let preference = |candidate: DeclaringDocument<'_, Annotations>| Preference {
            is_constraint: self.index.is_constraint(&candidate.document.location),
            is_embedded: candidate.document.is_embedded(),
            resolution: SchemaCompleteness::Full,
            is_unlisted: !stated.is_some_and(|stated| std::ptr::eq(stated, candidate.document))
                && !self.is_mapped(candidate.top_level),
            top_level: candidate.top_level,
        };
        let mut ranked: Vec<_> = self.index.candidates(namespace, local).map(preference).collect();
        // Compiling can only lower a rank, so the winner is the first to keep its place.
        loop {
            ranked.sort_unstable();
            let resolution = self.resolution_of_top_level(ranked[0].top_level);
            if std::mem::replace(&mut ranked[0].resolution, resolution) == resolution {
                let winner = ranked.remove(0);
                return RankedCandidates { winner, losers: ranked, warning: OnceLock::new() };
            }
        }
    }

    /// Whether the catalogs nearest to a top-level document map its namespace to it.
    fn is_mapped(&self, top_level: usize) -> bool {
        let document = &self.index.top_level[top_level].document;
        let catalogs = self.catalogs.near(Some(&document.location)).own;
        let mapped = catalogs.resolve(IdentifierKind::Uri, document.namespace());
        mapped
            .and_then(|mapped| mapped.target)
            .is_some_and(|file| file.identity() == document.location.identity())
    }

    pub(super) fn resolution_of_top_level(&self, top_level: usize) -> SchemaCompleteness {
        *self.resolutions[top_level].get_or_init(|| {
            let namespace = self.index.top_level[top_level].document.namespace();
            self.resolution(SchemaStart::TopLevel(top_level), namespace)
        })
    }

    /// Only the root's namespace counts, with those that it imports.
    pub(super) fn resolution(&self, start: SchemaStart, namespace: &str) -> SchemaCompleteness {
        let Ok(compiled) = self.compiled(start, &self.catalogs) else {
            return SchemaCompleteness::Broken;
        };
        let root = compiled.bound().schema.names.find_namespace(namespace);
        let of_diagnostic = |diagnostic: &SchemaDiagnostic| match diagnostic.status {
            LoadStatus::Broken => SchemaCompleteness::Broken,
            _ if diagnostic.finding.rule == Rule::MissingComponent => {
                SchemaCompleteness::MissingComponents
            }
            LoadStatus::Missing => SchemaCompleteness::MissingDocuments,
            LoadStatus::Loaded => SchemaCompleteness::Full,
        };
        // These are the faults before step 4, which makes up for an import only by a guess.
        let own = match start {
            SchemaStart::TopLevel(_) => &compiled.reachable.diagnostics[..],
            SchemaStart::Stated(_) => &[],
        };
        let diagnostics = compiled.diagnostics_for(root.into_iter()).into_iter().chain(own);
        diagnostics.map(of_diagnostic).max().unwrap_or(SchemaCompleteness::Full)
    }

    /// Why `winner` is preferred to `loser`, as a clause about the winner.
    pub(super) fn why_preferred(&self, winner: Preference, loser: Preference) -> &'static str {
        const XSD_FIRST: &str = "an .xsd comes before a WSDL";
        let [own, others] =
            [winner, loser].map(|one| &self.index.top_level[one.top_level].document);
        if winner.is_embedded != loser.is_embedded {
            XSD_FIRST
        } else if winner.resolution == SchemaCompleteness::Full
            && loser.resolution != SchemaCompleteness::Full
        {
            "it resolves in full"
        } else if winner.resolution < loser.resolution {
            "it resolves more fully"
        } else if winner.is_unlisted != loser.is_unlisted {
            "a catalog or the manifest leads to it"
        } else if own.is_embedded() != others.is_embedded() {
            XSD_FIRST
        } else if own.location.depth() < others.location.depth() {
            "it is in fewer folders"
        } else {
            "it is first by path"
        }
    }
}
