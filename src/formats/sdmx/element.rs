//! Reads the attributes and children that many of SDMX's elements share.

use super::urn::MODEL_PREFIX;
use crate::formats::translations::Translation;
use crate::table::ValidityPeriod;
use crate::text::{nearest, trim};
use crate::value::read_boolean;
use crate::xml::{ExpandedName, OwnedElement, Reader, XML};

/// The elements that are read as lists or as structures.
const CLASSES: &str = "Codelist GeographicCodelist GeoGridCodelist ValueList Hierarchy \
    HierarchicalCodelist ConceptScheme CategoryScheme AgencyScheme DataProviderScheme \
    DataConsumerScheme MetadataProviderScheme OrganisationUnitScheme DataStructure Dataflow \
    ContentConstraint DataConstraint";

pub(in crate::formats) fn is_root(root: &ExpandedName) -> bool {
    let rest = root.namespace.strip_prefix("http://www.sdmx.org/resources/sdmxml/schemas/");
    matches!(rest, Some("v2_1/message" | "v3_0/message" | "v3_1/message"))
}

pub(super) fn validity(element: &OwnedElement) -> ValidityPeriod {
    ValidityPeriod {
        from: filled_attribute(element, "validFrom"),
        to: filled_attribute(element, "validTo"),
    }
}

/// `AGENCY:ID(VERSION)`, as URNs have it.
pub(super) fn urn_body(element: &OwnedElement) -> String {
    let attribute = |name: &str, default| trim(element.attribute(name).unwrap_or(default));
    format!(
        "{}:{}({})",
        attribute("agencyID", ""),
        attribute("id", ""),
        attribute("version", "1.0")
    )
}

pub(super) fn filled_attribute(element: &OwnedElement, name: &str) -> Option<String> {
    element.attribute(name).map(trim).filter(|text| !text.is_empty()).map(str::to_owned)
}

pub(super) fn is_true(element: &OwnedElement, flag: &str) -> bool {
    element.attribute(flag).and_then(read_boolean) == Some(true)
}

/// Where an external reference says that its content is.
pub(super) fn structure_url(element: &OwnedElement) -> Option<String> {
    filled_attribute(element, "structureURL").filter(|_| is_true(element, "isExternalReference"))
}

pub(super) fn names(element: &OwnedElement, local: &str) -> Vec<Translation> {
    // SDMX's schema makes English the default.
    let name = |child: &OwnedElement| Translation {
        language: child.attribute_in(XML, "lang").unwrap_or("en").to_owned(),
        text: trim(&child.text).to_owned(),
    };
    element.children_named(local).map(name).collect()
}

pub(super) fn code_parent(element: &OwnedElement) -> Option<&str> {
    element.child("Parent").and_then(local_reference)
}

/// The id that a `Parent` or a `Level` names: the element's text, or in 2.1 the `id` of its `Ref`.
pub(super) fn local_reference(element: &OwnedElement) -> Option<&str> {
    element.child("Ref").map_or(Some(trim(&element.text)), |target| target.attribute("id"))
}

/// The class that the current start tag was meant to have, if its name is a misspelling of one.
pub(super) fn misspelled_class(reader: &Reader<'_>) -> Option<&'static str> {
    let name = reader.name().local;
    // Some classes that are not read have names close to those that are.
    let is_other = name.starts_with("Metadata") || name.ends_with("Map");
    reader.unqualified_attribute("agencyID").filter(|_| !is_other)?;
    nearest(name, CLASSES.split(' ')).filter(|&meant| meant != name)
}

/// The URN that an element refers to: by its text, or in 2.1 by a `Ref` or a `URN`. `class` is for
/// a `Ref` that names none.
pub(super) fn reference(element: &OwnedElement, class: &str) -> Option<String> {
    let by_ref = element.child("Ref").and_then(|target| {
        let attribute = |name| target.attribute(name).map(trim);
        let class = attribute("class").unwrap_or(class);
        let (agency, id) = (attribute("agencyID")?, attribute("id")?);
        let package = match class {
            "Concept" | "ConceptScheme" => "conceptscheme",
            "DataStructure" | "Dataflow" => "datastructure",
            _ => "codelist",
        };
        let body = if matches!(class, "Concept" | "Code") {
            let version = attribute("maintainableParentVersion").unwrap_or("1.0");
            format!("{agency}:{}({version}).{id}", attribute("maintainableParentID")?)
        } else {
            urn_body(target)
        };
        Some(format!("{MODEL_PREFIX}{package}.{class}={body}"))
    });
    let written = element.child_text("URN").unwrap_or(trim(&element.text));
    by_ref.or_else(|| (!written.is_empty()).then(|| written.to_owned()))
}
