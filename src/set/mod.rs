//! The validation set: everything that is loaded before the first message.
//!
//! `SetSources` holds the files that the user named, and `ClassifiedSources` sorts them by kind.
//! `ValidationSet` is the result: the registry of lists, the available schemas with the site's
//! bindings (`Bind`), the JSON-LD contexts and the options.

mod allowances;
mod bind;
mod classify;
mod column_types;
mod contexts;
mod globals;
mod sources;

use std::sync::Arc;

pub(crate) use allowances::{Allowances, WrittenAllowance};
pub use bind::Bind;
pub(crate) use classify::ListFile;
pub(crate) use globals::{GlobalIndex, GlobalName};
pub(crate) use sources::{Input, ListInput, SetSources};

use crate::binding::SiteBinding;
use crate::catalog::Catalogs;
use crate::choice::{AvailableSchemas, StatedFiles};
pub(crate) use crate::choice::{CompiledSchema, SchemaStart};
use crate::finding::{
    Fault, Finding, FoldedFindings, ListedFindings, RepeatHandling, ReportPolicy,
};
use crate::formats::niem_version_of;
use crate::niem::NiemVersion;
use crate::registry::{ListsNeeded, Registry, UnusedListWarning};
use crate::source::{Limits, Location};
pub(crate) use contexts::ContextResolver;
use contexts::ContextStore;

/// The settings that say how messages are judged.
#[derive(Clone, Debug, Default)]
pub(crate) struct SetOptions {
    pub policy: ReportPolicy,
    pub limits: Limits,
    pub show_bindings: bool,
    pub judges_structure: bool,
    pub skips_empty_lists: bool,
    pub judges_payloads: bool,
    pub allowed_unchecked: Vec<WrittenAllowance>,
}

/// The lists, schemas and settings that messages are validated against. All threads share it.
#[derive(Debug)]
pub(crate) struct ValidationSet {
    pub registry: Registry,
    pub schemas: Arc<AvailableSchemas>,
    pub contexts: ContextStore,
    pub policy: Arc<ReportPolicy>,
    pub show_bindings: bool,
    pub judges_structure: bool,
    pub skips_empty_lists: bool,
    pub judges_payloads: bool,
    pub allowances: Allowances,
    /// The findings from loading, which every message's report includes.
    load_findings: Arc<ListedFindings>,
    /// The same findings, for a message whose warnings are denied.
    denied_load_findings: Arc<ListedFindings>,
    pub near_misses: Arc<Vec<UnusedListWarning>>,
    pub for_check: CheckInputs,
}

/// The parts of a set that only `check` needs.
#[derive(Debug)]
pub(crate) struct CheckInputs {
    /// The findings from opening the packages and catalogs.
    pub findings: Vec<Finding>,
    /// Findings that `validate` omits, or reports with a lower severity.
    pub audits: Vec<Finding>,
    pub lists: Vec<ListFile>,
    /// The files, folders and ZIPs that were supplied for the identifiers that their lists declare.
    pub supplied: Vec<Location>,
    /// The packages that have no catalog, as they were named.
    pub without_catalog: Vec<Location>,
    pub samples: Vec<Location>,
    /// The ZIPs that lie in packages and folders.
    pub archives: Vec<Location>,
    /// Whether the user or a manifest names the schema. A catalog that was only found does not
    /// count.
    pub has_stated_schema: bool,
    /// False if the catalogs are only the fallback ones, which `check` then leaves alone.
    pub has_own_catalogs: bool,
}

/// The lists of a set, without the cost of its schema.
pub(crate) struct LoadedLists {
    pub registry: Registry,
    /// The schema documents that the set names or its packages hold.
    pub schemas: Vec<Location>,
}

pub(crate) fn load_lists(
    sources: SetSources,
    needed: ListsNeeded,
    limits: &Limits,
    findings: &mut FoldedFindings,
) -> Result<LoadedLists, Fault> {
    let mut audits = FoldedFindings::default();
    let mut classified = sources.classify(limits, findings, &mut audits)?;
    let mut registry = registry(&mut classified, needed, limits, findings, &mut audits)?;
    let schemas = [classified.schemas, classified.packaged.schemas].concat();
    registry.niem_version = niem_version_of(schemas.iter(), limits)
        .or(NiemVersion::latest_of(registry.catalogs.uri_names()));
    Ok(LoadedLists { registry, schemas })
}

fn registry(
    classified: &mut classify::ClassifiedSources,
    needed: ListsNeeded,
    limits: &Limits,
    findings: &mut FoldedFindings,
    audits: &mut FoldedFindings,
) -> Result<Registry, Fault> {
    let catalogs = Catalogs::load(&classified.catalogs, limits, findings, audits)?;
    let mut registry = Registry::new(catalogs, std::mem::take(&mut classified.external), *limits);
    registry.add_inputs(std::mem::take(&mut classified.supplies), needed, findings)?;
    Ok(registry)
}

impl ValidationSet {
    pub fn load(sources: SetSources, options: SetOptions) -> Result<Self, Fault> {
        let SetOptions { policy, limits, .. } = options;
        let (mut findings, mut audits) =
            (FoldedFindings::new(RepeatHandling::Keep), FoldedFindings::new(RepeatHandling::Keep));
        let mut classified = sources.classify(&limits, &mut findings, &mut audits)?;
        let mut registry =
            registry(&mut classified, ListsNeeded::All, &limits, &mut findings, &mut audits)?;
        let stated_files = StatedFiles {
            named: classified.schemas,
            includes_mapped: classified.has_own_catalogs,
            in_manifest: classified.manifest_schemas,
        };
        let mut schemas =
            AvailableSchemas::load(stated_files, classified.packaged, &registry.catalogs, &limits)?;
        schemas.site_bindings = resolve_binds(&classified.binds, &schemas, &limits)?;
        let schemas = schemas.share_with(&mut registry);
        let contexts = ContextStore::load(&classified.contexts, &registry, &mut findings)?;
        let (policy, findings) = (Arc::new(policy), findings.into_vec());
        let mut lists: Vec<_> =
            schemas.all_documents().flat_map(|(_, document)| document.extract.lists()).collect();
        lists.extend(schemas.site_bindings.iter().map(|site| site.declaration.list.as_str()));
        let mut listed = findings.clone();
        // If one schema judges all messages, its diagnostics are known now and go in every report.
        if !schemas.has_choice() {
            let compiled = schemas.compiled(SchemaStart::Stated(None), &registry.catalogs)?;
            lists
                .extend(compiled.bound().default_lists.iter().map(|list| list.identifier.as_str()));
            listed.extend(compiled.diagnostics.iter().map(|diagnostic| diagnostic.finding.clone()));
        }
        Ok(Self {
            near_misses: Arc::new(registry.unused_list_warnings(&lists)),
            load_findings: Arc::new(fold_and_cap(&listed, &policy)),
            denied_load_findings: Arc::new(fold_and_cap(&listed, &policy.denying_warnings())),
            for_check: CheckInputs {
                findings,
                audits: audits.into_vec(),
                lists: classified.lists,
                supplied: classified.supplied,
                without_catalog: classified.without_catalog,
                samples: classified.samples,
                archives: classified.archives,
                has_stated_schema: classified.has_stated_schema,
                has_own_catalogs: classified.has_own_catalogs,
            },
            allowances: Allowances::resolve(
                &options.allowed_unchecked,
                &schemas,
                limits.hint_style,
            )?,
            registry,
            schemas,
            policy,
            show_bindings: options.show_bindings,
            judges_structure: options.judges_structure,
            skips_empty_lists: options.skips_empty_lists,
            judges_payloads: options.judges_payloads,
            contexts,
        })
    }

    /// The findings from loading, as they are reported under one message's policy.
    pub fn load_findings(&self, policy: &ReportPolicy) -> &Arc<ListedFindings> {
        if policy.deny_warnings == self.policy.deny_warnings {
            &self.load_findings
        } else {
            &self.denied_load_findings
        }
    }

    pub fn compiled_schema(&self, start: SchemaStart) -> Result<&CompiledSchema, Fault> {
        self.schemas.compiled(start, &self.registry.catalogs)
    }
}

fn resolve_binds(
    binds: &[Bind],
    schemas: &AvailableSchemas,
    limits: &Limits,
) -> Result<Vec<SiteBinding>, Fault> {
    if binds.is_empty() {
        return Ok(Vec::new());
    }
    let globals = GlobalIndex::of(schemas);
    binds.iter().map(|bind| bind.resolve(&globals, limits.hint_style)).collect()
}

fn fold_and_cap(findings: &[Finding], policy: &Arc<ReportPolicy>) -> ListedFindings {
    let findings = findings.iter().map(|finding| policy.hide_paths(finding.clone()));
    ListedFindings::of_set(findings.collect(), policy)
}
