//! Opening an IEPD: finding its catalogs, schemas and samples, through its manifest if it has one.

use hashbrown::HashSet;

use crate::catalog::{
    CatalogOrigin, CatalogSource, is_catalog, path_spelling_warning, report_unusable,
};
use crate::choice::{RuleCandidate, RuleLanguage};
use crate::finding::{Fault, Finding, FoldedFindings, Rule, Severity};
use crate::source::{FileIdentity, Limits, Location};
use crate::text::{printable_name, quote_all};
use crate::xml::{Tree, TreeElement, root_element};

const MANIFEST_NAMES: [&str; 2] = ["mpd-catalog.xml", "iepd-catalog.xml"];
const CATALOG_NAME: &str = "xml-catalog.xml";

/// The manifest's element for the schemas that restrict the package's other schemas further.
const CONSTRAINT_SET: &str = "ConstraintSchemaDocumentSet";

/// The manifest's namespaces start with these. Versions 3.0 and 5.0 are in use.
const MANIFEST_STEMS: [&str; 2] = [
    "http://reference.niem.gov/niem/resource/mpd/catalog/",
    "http://reference.niem.gov/niem/resource/iepd/catalog/",
];

/// The files of an IEPD, by their role.
#[derive(Debug, Default)]
pub(crate) struct Package {
    pub catalogs: Vec<CatalogSource>,
    pub schemas: Vec<Location>,
    pub samples: Vec<Location>,
    /// The files that may be Schematron or JSON Schema.
    pub rules: Vec<RuleCandidate>,
    /// The lexical identities of the constraint schemas, and of their catalogs.
    pub constraints: HashSet<FileIdentity>,
    /// Every file in the package.
    pub files: Vec<Location>,
    pub has_manifest: bool,
}

/// The role that a manifest gives a file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ManifestRole {
    Catalog,
    Schema,
    Sample,
    Rules(RuleLanguage),
    /// Rules in any language, which may be prose.
    BusinessRules,
    Other,
}

impl ManifestRole {
    fn of(element: &str) -> Self {
        match element {
            "XMLCatalog" => Self::Catalog,
            "IEPSampleXMLDocument" => Self::Sample,
            "BusinessRulesArtifact" => Self::BusinessRules,
            _ if element.starts_with("Schematron") => Self::Rules(RuleLanguage::Schematron),
            _ if element.starts_with("JSONSchema") => Self::Rules(RuleLanguage::JsonSchema),
            _ if element.ends_with("SchemaDocument") => Self::Schema,
            _ => Self::Other,
        }
    }

    /// Whether it is an error if a file of this role is missing.
    fn is_needed(self) -> bool {
        matches!(self, Self::Catalog | Self::Schema | Self::Sample)
    }
}

pub(crate) fn is_manifest_namespace(namespace: &str) -> bool {
    MANIFEST_STEMS.iter().any(|stem| namespace.starts_with(stem))
}

/// Whether a file's name says that it is a schema, or a WSDL that may hold some.
pub(crate) fn has_schemas(file: &Location) -> bool {
    file.has_ending(".xsd") || file.has_ending(".wsdl")
}

/// The files under `top` that lie in a folder named as NIEM 2 names that of constraint schemas.
pub(crate) fn in_constraint_folders(
    top: &Location,
    files: &[Location],
) -> impl Iterator<Item = FileIdentity> {
    let is_constraint_folder = |name: &str| {
        let name = name.to_ascii_lowercase();
        name.strip_prefix("constraint").is_some_and(|rest| {
            ["", "s", "schema", "schemas"]
                .contains(&rest.trim_start_matches("%20").trim_start_matches(['-', '_']))
        })
    };
    let is_inside = move |file: &&Location| {
        let path = file.as_uri().strip_prefix(top.as_uri()).unwrap_or_default();
        path.rsplit('/').skip(1).any(is_constraint_folder)
    };
    files.iter().filter(is_inside).map(Location::lexical_identity)
}

/// The files that a manifest names only in its constraint sets, singly or by their folder.
fn stated_constraints(
    root: TreeElement<'_>,
    manifest: &Location,
    files: &[Location],
) -> Vec<FileIdentity> {
    let (mut constraints, mut others) = (Vec::new(), HashSet::new());
    for node in root.descendants() {
        let Some(pointer) = node.attributes().find(|attribute| attribute.local() == "pathURI")
        else {
            continue;
        };
        let target = manifest.join(pointer.value());
        if node.local() == CONSTRAINT_SET
            || node.ancestors().any(|outer| outer.local() == CONSTRAINT_SET)
        {
            let folder = format!("{}/", target.as_uri().trim_end_matches('/'));
            let inside = files.iter().filter(|file| file.as_uri().starts_with(&folder));
            constraints.extend(inside.chain([&target]).map(Location::lexical_identity));
        } else {
            others.insert(target.lexical_identity());
        }
    }
    constraints.retain(|file| !others.contains(file));
    constraints
}

fn is_named(file: &Location, names: &[&str]) -> bool {
    names.contains(&file.file_name().to_lowercase().as_str())
}

/// Whether a file's name says that it is a manifest or a catalog.
pub(crate) fn describes_package(file: &Location) -> bool {
    is_named(file, &MANIFEST_NAMES) || is_named(file, &[CATALOG_NAME])
}

/// The manifests in the fewest folders.
fn outermost_manifests(files: &[Location]) -> Vec<Location> {
    let named = files.iter().filter(|file| is_named(file, &MANIFEST_NAMES));
    let depth = named.clone().map(Location::depth).min();
    named.filter(|file| Some(file.depth()) == depth).cloned().collect()
}

/// A file's path from the top of its package, since a whole path may be too long to quote.
fn relative_path(top: &Location, file: &Location) -> String {
    let file = file.to_string();
    file.strip_prefix(&top.to_string()).unwrap_or(&file).to_owned()
}

impl Package {
    /// Opens a folder, a ZIP or a manifest. Findings that only `check` reports go to `audits`.
    pub fn open(
        given: &Location,
        limits: &Limits,
        findings: &mut FoldedFindings,
        audits: &mut FoldedFindings,
    ) -> Result<Self, Fault> {
        let is_manifest = given.has_ending(".xml");
        let top = if given.is_folder() {
            given.clone()
        } else if is_manifest {
            given.join(".")
        } else {
            given.open_zip_on_disk(limits)?
        };
        let mut package = Self { files: top.files_with_warnings(findings)?, ..Self::default() };
        let manifests =
            if is_manifest { vec![given.clone()] } else { outermost_manifests(&package.files) };
        for manifest in &manifests {
            match package.open_manifest(manifest, limits, findings, audits) {
                Ok(()) => package.has_manifest = true,
                Err(fault) if manifest.is_file() && is_named(manifest, &MANIFEST_NAMES) => {
                    let is_usable = |file| has_schemas(file) || is_named(file, &[CATALOG_NAME]);
                    if is_manifest && !package.files.iter().any(is_usable) {
                        return Err(fault);
                    }
                    report_unusable("manifest", &fault, findings, audits);
                }
                Err(fault) => return Err(fault),
            }
        }
        package.rules.extend(package.files.iter().filter_map(RuleCandidate::by_ending));
        package.constraints.extend(in_constraint_folders(&top, &package.files));
        package.find_catalogs();
        package.put_constraints_last();
        let lacks = match (manifests.is_empty(), package.has_manifest) {
            (true, _) => "the package has no manifest",
            (false, true) => "the manifest names no catalog that exists",
            (false, false) => "the manifest cannot be used",
        };
        findings.extend(package.outermost_catalogs(&top).map(|catalogs| {
            let message = format!("{lacks}, so its outermost catalogs are used: {catalogs}");
            Finding::new(Rule::NoManifest, given.place(), message)
        }));
        Ok(package)
    }

    fn open_manifest(
        &mut self,
        manifest: &Location,
        limits: &Limits,
        findings: &mut FoldedFindings,
        audits: &mut FoldedFindings,
    ) -> Result<(), Fault> {
        let tree = Tree::read(manifest, limits)?;
        findings.extend(tree.warnings.iter().cloned());
        tree.with_root(|root| {
            self.constraints.extend(stated_constraints(root, manifest, &self.files));
            self.read_manifest(root, manifest, findings, audits)
        })??;
        // A pointer to another kind of document is the manifest's fault, and not a catalog's.
        self.catalogs.retain(|CatalogSource { location, .. }| {
            let is_other = root_element(location, limits).is_ok_and(|root| !is_catalog(&root.name));
            if is_other {
                let message = format!("{location} is not an XML catalog");
                let fault = Finding::new(Rule::InvalidCatalog, manifest.place(), message)
                    .advise("correct the pathURI");
                report_unusable("XMLCatalog in", &fault, findings, audits);
            }
            !is_other
        });
        Ok(())
    }

    /// Adds the catalogs that no manifest names.
    fn find_catalogs(&mut self) {
        let named: HashSet<_> =
            self.catalogs.iter().map(|catalog| catalog.location.identity()).collect();
        let found = self.files.iter().filter(|file| is_named(file, &[CATALOG_NAME]));
        let rank =
            |file: &Location| (self.constraints.contains(&file.lexical_identity()), file.depth());
        let outermost = found.clone().map(rank).min().filter(|_| named.is_empty());
        for file in found.filter(|file| !named.contains(&file.identity())) {
            let is_outermost = Some(rank(file)) == outermost;
            let origin = if is_outermost { CatalogOrigin::Outermost } else { CatalogOrigin::Inner };
            self.catalogs.push(CatalogSource::new(file.clone(), origin));
        }
    }

    /// The paths of the catalogs that stand in for a manifest's, quoted.
    fn outermost_catalogs(&self, top: &Location) -> Option<String> {
        let outermost =
            self.catalogs.iter().filter(|catalog| catalog.origin == CatalogOrigin::Outermost);
        let paths = quote_all(outermost.map(|catalog| relative_path(top, &catalog.location)));
        (!paths.is_empty()).then_some(paths)
    }

    /// The first document of a namespace is the one that is used.
    fn put_constraints_last(&mut self) {
        let is_constraint = |file: &Location| self.constraints.contains(&file.lexical_identity());
        for catalog in &mut self.catalogs {
            catalog.is_constraint = is_constraint(&catalog.location);
        }
        self.catalogs.sort_by_key(|catalog| catalog.is_constraint);
        self.schemas.sort_by_cached_key(is_constraint);
    }

    /// Whether it has a catalog or a schema, and so is more than a folder of files.
    pub fn is_package(&self) -> bool {
        !self.catalogs.is_empty() || !self.schemas.is_empty() || self.files.iter().any(has_schemas)
    }

    fn read_manifest(
        &mut self,
        root: TreeElement<'_>,
        manifest: &Location,
        findings: &mut FoldedFindings,
        audits: &mut FoldedFindings,
    ) -> Result<(), Fault> {
        if !is_manifest_namespace(root.namespace()) {
            let finding = Finding::new(
                Rule::InvalidCatalog,
                root.place(),
                "this is not an MPD or IEPD catalog",
            );
            return Err(finding
                .with_help(format!(
                    "its root must be in the namespace {}3.0/ or {}5.0/",
                    MANIFEST_STEMS[0], MANIFEST_STEMS[1]
                ))
                .into());
        }
        let mut seen = HashSet::new();
        for node in root.descendants() {
            let Some(pointer) = node.attributes().find(|attribute| attribute.local() == "pathURI")
            else {
                continue;
            };
            let (kind, target) = (node.local(), manifest.join(pointer.value()));
            if !seen.insert((kind, target.identity())) {
                continue;
            }
            let place = || pointer.value_place();
            audits.extend(path_spelling_warning(pointer.value(), &target, place));
            let role = ManifestRole::of(kind);
            if target.is_file() {
                self.add(role, target);
            } else if role.is_needed() || (target.is_local() && !target.is_folder()) {
                let message =
                    format!("the {} {target} {}", printable_name(kind), target.why_absent());
                let finding = Finding::new(Rule::DanglingReference, place(), message)
                    .advise("correct the pathURI, or add the file to the package");
                let warning = finding.clone().with_severity(Severity::Warning);
                // Validation warns of a missing catalog now, and of a schema if a message needs it.
                if role == ManifestRole::Catalog {
                    findings.push(warning.clone());
                }
                audits.push(if role.is_needed() { finding } else { warning });
            }
        }
        Ok(())
    }

    fn add(&mut self, role: ManifestRole, file: Location) {
        match role {
            ManifestRole::Catalog => {
                self.catalogs.push(CatalogSource::new(file, CatalogOrigin::Manifest))
            }
            ManifestRole::Schema => self.schemas.push(file),
            ManifestRole::Sample => self.samples.push(file),
            ManifestRole::Rules(language) => self.rules.push(RuleCandidate::stated(file, language)),
            ManifestRole::BusinessRules => self.rules.extend(RuleCandidate::in_any_language(&file)),
            ManifestRole::Other => {}
        }
    }
}
