//! Opening an IEPD: finding its catalogs, schemas and samples, through its manifest if it has one.

use hashbrown::HashSet;

use crate::catalog::path_spelling_warning;
use crate::choice::{RuleCandidate, RuleLanguage};
use crate::finding::{Fault, Finding, FoldedFindings, Rule, Severity};
use crate::source::{FileIdentity, Limits, Location};
use crate::text::{printable_name, quote_all};
use crate::xml::{Tree, TreeElement};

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
    pub catalogs: Vec<Location>,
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

/// Of the files with one of these names, those in the fewest folders.
fn outermost<'a>(files: &'a [Location], names: &[&str]) -> Vec<&'a Location> {
    let named =
        files.iter().filter(|file| names.contains(&file.file_name().to_lowercase().as_str()));
    let depth = named.clone().map(Location::depth).min();
    named.filter(|file| Some(file.depth()) == depth).collect()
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
        let files = top.files()?;
        let mut package = Self::default();
        let manifests = if is_manifest { vec![given] } else { outermost(&files, &MANIFEST_NAMES) };
        for manifest in &manifests {
            let tree = Tree::read(manifest, limits)?;
            findings.extend(tree.warnings.iter().cloned());
            tree.with_root(|root| {
                package.constraints.extend(stated_constraints(root, manifest, &files));
                package.read_manifest(root, manifest, findings, audits)
            })??;
        }
        if package.catalogs.is_empty() {
            package.catalogs = outermost(&files, &[CATALOG_NAME]).into_iter().cloned().collect();
            let lacks = if manifests.is_empty() {
                "the package has no manifest"
            } else {
                "the manifest names no catalog that exists"
            };
            let message = format!(
                "{lacks}, so its outermost catalogs are used: {}",
                quote_all(package.catalogs.iter().map(|catalog| relative_path(&top, catalog)))
            );
            if !package.catalogs.is_empty() {
                findings.push(Finding::new(Rule::NoManifest, given.place(), message));
            }
        }
        package.rules.extend(files.iter().filter_map(RuleCandidate::by_ending));
        package.constraints.extend(in_constraint_folders(&top, &files));
        package.put_constraints_last();
        Ok(Self { has_manifest: !manifests.is_empty(), files, ..package })
    }

    /// The first document of a namespace is the one that is used.
    fn put_constraints_last(&mut self) {
        for files in [&mut self.catalogs, &mut self.schemas] {
            files.sort_by_cached_key(|file| self.constraints.contains(&file.lexical_identity()));
        }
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
            ManifestRole::Catalog => self.catalogs.push(file),
            ManifestRole::Schema => self.schemas.push(file),
            ManifestRole::Sample => self.samples.push(file),
            ManifestRole::Rules(language) => self.rules.push(RuleCandidate::stated(file, language)),
            ManifestRole::BusinessRules => self.rules.extend(RuleCandidate::in_any_language(&file)),
            ManifestRole::Other => {}
        }
    }
}
