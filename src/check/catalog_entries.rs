//! The catalog that a package with bindings and no catalog needs.

use super::coverage::{CheckedSchema, SchemaCoverage};
use crate::finding::{Finding, Rule, Severity};
use crate::formats::{DeclaredContents, identify};
use crate::registry::{ListNames, list_files};
use crate::set::ValidationSet;
use crate::source::{Limits, Location};
use crate::text::count;
use crate::xml::escape;

/// A list file of the package, with what shows which list it is.
struct PackagedList {
    /// The URI reference from the package's folder.
    path: String,
    identifiers: Vec<String>,
    names: ListNames,
}

/// A note with one `uri` entry for each bound list that nothing leads to.
pub(super) fn missing_catalog(
    set: &ValidationSet,
    coverage: &SchemaCoverage<'_>,
) -> Option<Finding> {
    let (registry, package) = (&set.registry, set.for_check.without_catalog.first()?);
    let mut unmapped: Vec<_> = (coverage.schemas.iter().flat_map(CheckedSchema::bindings))
        .filter(|binding| binding.site_index.is_none())
        .map(|binding| binding.declaration.list.as_str())
        .filter(|list| !registry.is_external(list) && !registry.is_supplied(list))
        .filter(|list| registry.locate(list).is_none())
        .collect();
    unmapped.sort_unstable();
    unmapped.dedup();
    if unmapped.is_empty() || set.for_check.has_own_catalogs {
        return None;
    }
    let top = if package.is_folder() {
        package.clone()
    } else {
        package.open_zip_on_disk(&registry.limits).unwrap_or_else(|_| package.join("."))
    };
    let files = list_files(&top, &registry.limits).unwrap_or_default();
    let lists: Vec<_> =
        files.iter().filter_map(|file| PackagedList::of(file, &top, &registry.limits)).collect();
    let entry = |identifier: &&str| {
        let path = likeliest(identifier, &lists).map_or("FILE", |list| &list.path);
        format!("<uri name=\"{}\" uri=\"{}\"/>", escape(identifier), escape(path))
    };
    let message = format!(
        "the package binds {}, and has no catalog",
        count(unmapped.len(), "unresolved code list")
    );
    let help = format!(
        "add xml-catalog.xml at its top, with each list's file as the uri: \
         <catalog xmlns=\"urn:oasis:names:tc:entity:xmlns:xml:catalog\"> {} </catalog>",
        unmapped.iter().map(entry).collect::<Vec<_>>().join(" ")
    );
    let finding = Finding::new(Rule::UnresolvedCodeList, package.place(), message);
    Some(finding.with_severity(Severity::Note).with_help(help))
}

/// The file that declares the identifier, or else one with a name like it.
fn likeliest<'l>(identifier: &str, lists: &'l [PackagedList]) -> Option<&'l PackagedList> {
    let mut names = ListNames::default();
    names.add_last_segment(identifier);
    let declaring = lists.iter().find(|list| list.identifiers.iter().any(|own| own == identifier));
    declaring.or_else(|| lists.iter().find(|list| list.names.intersects(&names)))
}

impl PackagedList {
    fn of(file: &Location, package: &Location, limits: &Limits) -> Option<Self> {
        let DeclaredContents::Lists(lists) = identify(file, limits).ok()? else { return None };
        let path = file.as_uri().strip_prefix(package.as_uri())?.trim_start_matches('/');
        let mut names = ListNames::default();
        names.add_last_segment(&file.file_name());
        let identifiers = lists.iter().flat_map(|list| list.metadata.identifiers());
        Some(Self {
            path: path.to_owned(),
            identifiers: identifiers.map(str::to_owned).collect(),
            names,
        })
    }
}
