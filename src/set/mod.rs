//! The validation set: everything that is worked out before the first message.

mod sort;
mod sources;

use std::sync::Arc;

use hashbrown::HashSet;

pub(crate) use sort::ListFile;
pub(crate) use sources::{Input, ListInput, Sources};

use crate::binding::{Annotations, BoundSchema};
use crate::catalog::{Catalogs, is_builtin};
use crate::finding::{CappedFindings, Fault, Finding, FoldedFindings, Listed, Policy, Repeats};
use crate::registry::{NearMiss, Registry};
use crate::schema::{Documents, Roots};
use crate::source::{Limits, Location};

/// How to judge, apart from what against.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub policy: Policy,
    pub limits: Limits,
    pub show_bindings: bool,
    pub judges_structure: bool,
}

#[derive(Debug)]
pub(crate) struct Set {
    pub registry: Registry,
    pub bound: BoundSchema,
    pub policy: Arc<Policy>,
    pub show_bindings: bool,
    pub judges_structure: bool,
    /// The findings from loading, as every message's report has them.
    pub listed: Arc<Listed>,
    pub near_misses: Arc<Vec<NearMiss>>,
    pub for_check: ForCheck,
}

/// What only `check` needs.
#[derive(Debug)]
pub(crate) struct ForCheck {
    /// All the findings from loading, those that `validate` leaves out included.
    pub findings: Vec<Finding>,
    pub lists: Vec<ListFile>,
    pub samples: Vec<Location>,
    /// The ZIPs and schemas that lie in packages and folders, whether or not they are used.
    pub other_files: Vec<Location>,
    pub schemas: Vec<Location>,
    pub documents: Documents<Annotations>,
    /// False if the catalogs are only a fallback, and so not what the user asked about.
    pub has_own_catalogs: bool,
}

/// The lists of a set, without the cost of its schema.
pub(crate) fn load_lists(
    sources: Sources,
    limits: &Limits,
    findings: &mut FoldedFindings,
) -> Result<Registry, Fault> {
    registry(&mut sources.sort(limits, findings, &mut FoldedFindings::default())?, limits, findings)
}

fn registry(
    sorted: &mut sort::Sorted,
    limits: &Limits,
    findings: &mut FoldedFindings,
) -> Result<Registry, Fault> {
    let catalogs = Catalogs::load(&sorted.catalogs, limits, findings)?;
    let mut registry = Registry::new(catalogs, std::mem::take(&mut sorted.external), *limits);
    registry.supply(std::mem::take(&mut sorted.supplies), findings)?;
    Ok(registry)
}

impl Set {
    pub fn load(sources: Sources, options: Options) -> Result<Self, Fault> {
        let Options { policy, limits, show_bindings, judges_structure } = options;
        let (mut findings, mut audits) =
            (FoldedFindings::new(Repeats::Keep), FoldedFindings::new(Repeats::Keep));
        let mut sorted = sources.sort(&limits, &mut findings, &mut audits)?;
        let registry = registry(&mut sorted, &limits, &mut findings)?;
        let roots = Roots {
            named: &sorted.schemas,
            mapped: sorted.has_own_catalogs,
            packaged: &sorted.packaged_schemas,
        };
        let mut documents = Documents::load(
            &roots,
            &registry.catalogs,
            &limits,
            &Annotations::extract,
            &mut findings,
        )?;
        audits.extend(std::mem::take(&mut documents.audits));
        let bound = BoundSchema::new(&documents, &mut findings, &mut audits)?;

        let lists = bound.bindings.iter().map(|binding| binding.declared.list.as_str());
        let lists = lists.chain(bound.default_lists.iter().map(|list| list.identifier.as_str()));
        let near_misses = registry.near_misses(&lists.collect::<Vec<_>>());
        let (policy, findings) = (Arc::new(policy), findings.into_vec());
        let listed = Arc::new(fold_and_cap(&findings, &policy));
        let mut findings = with_audits(findings, audits.into_vec());
        findings.extend(near_misses.iter().map(|miss| miss.finding.clone()));
        let schemas = documents
            .documents
            .iter()
            .map(|document| document.location.clone())
            .filter(|location| !is_builtin(location))
            .collect();
        let for_check = ForCheck {
            findings,
            lists: sorted.lists,
            samples: sorted.samples,
            other_files: sorted.other_files,
            schemas,
            has_own_catalogs: sorted.has_own_catalogs,
            documents,
        };
        let near_misses = Arc::new(near_misses);
        Ok(Self {
            registry,
            bound,
            policy,
            show_bindings,
            judges_structure,
            listed,
            near_misses,
            for_check,
        })
    }
}

fn fold_and_cap(findings: &[Finding], policy: &Arc<Policy>) -> Listed {
    let mut folded = FoldedFindings::new(policy.repeats());
    folded.extend(findings.iter().cloned());
    let mut capped = CappedFindings::new(policy);
    capped.extend(folded.into_vec());
    capped.finish()
}

/// What `validate` can go on without may be an error to `check`, so an audit replaces its finding.
fn with_audits(mut findings: Vec<Finding>, audits: Vec<Finding>) -> Vec<Finding> {
    let restated: HashSet<_> =
        audits.iter().map(|audit| (audit.rule, audit.place.clone())).collect();
    findings.retain(|finding| !restated.contains(&(finding.rule, finding.place.clone())));
    findings.extend(audits);
    findings
}
