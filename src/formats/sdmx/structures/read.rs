//! Reads the data structures, dataflows, concept schemes and constraints of a structure message.

use hashbrown::HashMap;

use super::constraint::Constraint;
use super::{Artefact, ArtefactContent, Component, ComponentKind, Representation};
use crate::finding::Fault;
use crate::formats::sdmx::element::{
    is_root, is_true, misspelled_class, reference, structure_url, urn_body,
};
use crate::formats::sdmx::urn::{MODEL_PREFIX, Urn};
use crate::source::{Limit, Limits, Location};
use crate::text::trim;
use crate::xml::{Event, OwnedElement, Reader, TextMode, root_element};

/// The package of SDMX's model that has the constraints.
const CONSTRAINTS: &str = "registry";

/// The package of SDMX's model that has this class, if it is one of the structures that are read.
pub(in crate::formats::sdmx) fn structure_package(class: &str) -> Option<&'static str> {
    match class {
        "DataStructure" | "Dataflow" => Some("datastructure"),
        "ConceptScheme" => Some("conceptscheme"),
        "ContentConstraint" | "DataConstraint" => Some(CONSTRAINTS),
        _ => None,
    }
}

pub(in crate::formats::sdmx) fn artefact_urn(element: &OwnedElement, package: &str) -> String {
    format!("{MODEL_PREFIX}{package}.{}={}", element.name.local, urn_body(element))
}

/// Why [`read_structures`] does not look into a file, as the end of a sentence about it.
pub(crate) fn why_no_structure_message(location: &Location, limits: &Limits) -> Option<String> {
    match root_element(location, limits) {
        Ok(root) if is_root(&root.name) => None,
        Ok(_) => Some("is not SDMX-ML 2.1, 3.0 or 3.1".to_owned()),
        Err(fault) => Some(format!("cannot be read as SDMX-ML: {}", fault.message)),
    }
}

/// The structures of a file, with the external references to its lists. A file that is not SDMX-ML
/// has none.
pub(crate) fn read_structures(
    location: &Location,
    limits: &Limits,
) -> Result<Vec<Artefact>, Fault> {
    let mut artefacts = Vec::new();
    if why_no_structure_message(location, limits).is_some() {
        return Ok(artefacts);
    }
    let file = location.to_string();
    let opened = location.open_within(limits, Limit::ListSize)?;
    let mut reader = Reader::new(opened.reader, &file, limits);
    loop {
        match reader.next(TextMode::Skip)? {
            Event::Finish => return Ok(artefacts),
            Event::Start if reader.unqualified_attribute("id").is_some() => {
                // A misspelled constraint is kept, so that its components can warn of it.
                let misspelled =
                    misspelled_class(&reader).filter(|class| class.ends_with("Constraint"));
                let class = misspelled.unwrap_or(reader.name().local);
                let (element, package) = match structure_package(class) {
                    Some(package) => (OwnedElement::read(&mut reader)?, package),
                    None if reader.unqualified_attribute("structureURL").is_some() => {
                        (OwnedElement::from_start_tag(&reader), "codelist")
                    }
                    None => continue,
                };
                artefacts.extend(content(&element, package, &file).map(|content| Artefact {
                    urn: artefact_urn(&element, package),
                    place: element.place(&file),
                    file: location.clone(),
                    structure_url: structure_url(&element),
                    content,
                }));
            }
            _ => {}
        }
    }
}

/// `None` for a constraint that only says what data exists.
fn content(element: &OwnedElement, package: &str, file: &str) -> Option<ArtefactContent> {
    let content = match element.name.local.as_str() {
        "DataStructure" => {
            let lists = element.children_named("DataStructureComponents").flat_map(|c| &c.children);
            components(lists.flat_map(|list| &list.children), file)
        }
        "ConceptScheme" => components(element.children.iter(), file),
        "Dataflow" => {
            let structure = element.child("Structure");
            structure.and_then(|to| reference(to, "DataStructure")).map(ArtefactContent::Dataflow)
        }
        _ if package == CONSTRAINTS => {
            Some(ArtefactContent::Constraint(Constraint::read(element)?))
        }
        _ => None,
    };
    Some(content.unwrap_or_else(|| match is_true(element, "isExternalReference") {
        true => ArtefactContent::Stub,
        false => ArtefactContent::Components(HashMap::new()),
    }))
}

fn components<'a>(
    elements: impl Iterator<Item = &'a OwnedElement>,
    file: &str,
) -> Option<ArtefactContent> {
    let mut by_id = HashMap::new();
    for element in elements {
        let Some(kind) = ComponentKind::named(&element.name.local) else { continue };
        let concept = element.child("ConceptIdentity").and_then(|to| reference(to, "Concept"));
        // A component without an id has a fixed one, or else that of its concept.
        let default_id = || match element.name.local.as_str() {
            "TimeDimension" => Some("TIME_PERIOD"),
            "PrimaryMeasure" => Some("OBS_VALUE"),
            _ => Urn::parse_any(concept.as_deref()?)?.item,
        };
        let Some(id) = element.attribute("id").map(trim).or_else(default_id) else { continue };
        by_id.entry(id.to_owned()).or_insert(Component {
            kind,
            concept,
            representation: representation(element),
            place: element.place(file),
        });
    }
    (!by_id.is_empty()).then_some(ArtefactContent::Components(by_id))
}

fn representation(component: &OwnedElement) -> Representation {
    let given = component.child("LocalRepresentation").or(component.child("CoreRepresentation"));
    let Some(given) = given.filter(|given| !given.children.is_empty()) else {
        // A misspelled representation must not leave the concept's wider list in its place.
        let is_misspelled = |child: &OwnedElement| {
            given.is_none() && child.descendants().any(|part| part.name.local == "Enumeration")
        };
        return match component.children.iter().any(is_misspelled) {
            true => Representation::Unreadable,
            false => Representation::Absent,
        };
    };
    let is_measures = component.name.local == "MeasureDimension";
    match given.child("Enumeration") {
        Some(list) => reference(list, if is_measures { "ConceptScheme" } else { "Codelist" })
            .map_or(Representation::Unreadable, Representation::Enumeration),
        None if given.child("TextFormat").is_some() => Representation::TextFormat,
        None => Representation::Unreadable,
    }
}
