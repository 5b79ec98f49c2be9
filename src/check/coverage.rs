//! Which schemas `check` judges, so that each document is checked once, with its own imports.

use hashbrown::HashSet;

use super::imports;
use crate::binding::AttachedBinding;
use crate::catalog::is_builtin;
use crate::choice::{CompiledSchema, SchemaStart, shadowed_warnings};
use crate::finding::{Finding, Rule, Severity};
use crate::schema::LoadStatus;
use crate::set::ValidationSet;

/// A schema to check, and its files that no earlier schema has covered.
pub(super) struct CheckedSchema<'s> {
    pub compiled: &'s CompiledSchema,
    files: HashSet<&'s str>,
    /// The site's bindings in this schema that no earlier schema has covered.
    site_bindings: Vec<usize>,
}

/// Schemas that together cover every document of a set, and the findings from compiling them.
#[derive(Default)]
pub(super) struct SchemaCoverage<'s> {
    pub schemas: Vec<CheckedSchema<'s>>,
    /// All the files, in the order in which they were met.
    pub files: Vec<&'s str>,
    pub findings: Vec<Finding>,
    /// Findings that `validate` omits, or reports with a lower severity.
    pub audits: Vec<Finding>,
    covered: HashSet<&'s str>,
    covered_site: HashSet<usize>,
}

impl CheckedSchema<'_> {
    pub fn covers(&self, file: &str) -> bool {
        self.files.contains(file)
    }

    /// The bindings that this schema is the first to cover.
    pub fn bindings(&self) -> impl Iterator<Item = &AttachedBinding> {
        self.compiled.bound().bindings.iter().filter(|binding| match binding.site_index {
            Some(number) => self.site_bindings.contains(&number),
            None => self.covers(&binding.declaration.place.file),
        })
    }
}

impl<'s> SchemaCoverage<'s> {
    pub fn of(set: &'s ValidationSet) -> Self {
        let (mut coverage, index) = (Self::default(), set.schemas.index());
        if set.for_check.has_stated_schema || !set.schemas.has_choice() {
            coverage.add(set, SchemaStart::Stated(None));
        }
        // Documents that nothing imports come first, since their schemas cover most of the others.
        let imported: HashSet<_> = index
            .documents()
            .filter(|document| !document.only_imports())
            .flat_map(|document| document.imports())
            .collect();
        let mut top_level: Vec<_> =
            index.top_level.iter().map(|head| &head.document).enumerate().collect();
        top_level.sort_by_key(|(_, document)| {
            (document.only_imports(), imported.contains(document.namespace()))
        });
        for (number, document) in top_level {
            if !coverage.covered.contains(document.source.text().file.as_str()) {
                coverage.add(set, SchemaStart::TopLevel(number));
            }
        }
        coverage.findings.extend(
            index.broken.iter().map(|broken| broken.finding.clone().with_severity(Severity::Error)),
        );
        let mut seen = HashSet::new();
        coverage.findings.retain(|finding| seen.insert(finding.clone()));
        // A missing file is one cause, however many documents import it.
        let mut missing = HashSet::new();
        coverage.findings.retain(|finding| {
            finding.rule != Rule::UnresolvedSchema || missing.insert(finding.message.clone())
        });
        coverage
    }

    fn add(&mut self, set: &'s ValidationSet, start: SchemaStart) {
        let compiled = match set.compiled_schema(start) {
            Ok(compiled) => compiled,
            Err(fault) => return self.findings.push(*fault),
        };
        let (own, mut files) = (&compiled.reachable, HashSet::new());
        for document in own.used_numbers().into_iter().map(|number| &own.documents[number]) {
            let file = document.source.text().file.as_str();
            if self.covered.insert(file) {
                files.insert(file);
                self.files.extend((!is_builtin(&document.location)).then_some(file));
            }
        }
        let is_new = |finding: &&Finding| {
            files.contains(finding.place.file.as_str())
                || !self.covered.contains(finding.place.file.as_str())
        };
        self.findings.extend(imports::findings(set, compiled).iter().filter(is_new).cloned());
        let broken = compiled
            .diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.status == LoadStatus::Broken);
        self.findings.extend(broken.map(|diagnostic| diagnostic.finding.clone()));
        let is_of_site = |finding: &Finding| {
            set.schemas.site_bindings.iter().any(|site| site.declaration.place == finding.place)
        };
        let is_own =
            |finding: &&Finding| files.contains(finding.place.file.as_str()) || is_of_site(finding);
        self.findings.extend(compiled.linked.findings.iter().filter(is_own).cloned());
        self.findings.extend(shadowed_warnings(own, &compiled.bound().schema));
        self.audits
            .extend(own.audits.iter().chain(&compiled.linked.audits).filter(is_own).cloned());
        let site = compiled.bound().bindings.iter().filter_map(|binding| binding.site_index);
        let site = site.filter(|&number| self.covered_site.insert(number)).collect();
        self.schemas.push(CheckedSchema { compiled, files, site_bindings: site });
    }
}
