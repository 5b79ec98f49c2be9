//! The SDMX structures that are no lists, but say which codes a component takes.
//!
//! `read_structures` gives a file's `Artefact`s. It is a pass of its own, so a file that serves
//! only for its lists does not pay for it. A `StructureSearch` follows a `ComponentUrn` through
//! them to a `CodedComponent`, whose `Constraint`s then narrow its list.

mod constraint;
mod narrow;
mod read;
mod search;

use hashbrown::HashMap;

pub(super) use read::{artefact_urn, structure_package};
pub(crate) use read::{read_structures, why_no_structure_message};
pub(crate) use search::{CodedComponent, ComponentUrn, SearchFailure, StructureSearch};

use crate::finding::Place;
use crate::source::Location;

/// A data structure, dataflow, concept scheme or constraint.
#[derive(Debug)]
pub(crate) struct Artefact {
    urn: String,
    place: Place,
    file: Location,
    /// The `structureURL` of an external reference.
    pub structure_url: Option<String>,
    content: ArtefactContent,
}

#[derive(Debug)]
enum ArtefactContent {
    /// An external reference, whose content is in another file.
    Stub,
    /// The components of a data structure, or the concepts of a scheme, by id.
    Components(HashMap<String, Component>),
    /// A dataflow, with the URN of its data structure.
    Dataflow(String),
    Constraint(constraint::Constraint),
}

/// A dimension, attribute, measure or concept.
#[derive(Debug)]
struct Component {
    kind: ComponentKind,
    /// The URN in `ConceptIdentity`.
    concept: Option<String>,
    representation: Representation,
    place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum ComponentKind {
    Dimension,
    Attribute,
    Measure,
    Concept,
}

impl ComponentKind {
    /// `name` is that of an element, or of a class in a URN.
    fn named(name: &str) -> Option<Self> {
        match name {
            "Dimension" | "TimeDimension" | "MeasureDimension" => Some(Self::Dimension),
            "Attribute" | "DataAttribute" | "ReportingYearStartDay" => Some(Self::Attribute),
            "Measure" | "PrimaryMeasure" => Some(Self::Measure),
            "Concept" => Some(Self::Concept),
            _ => None,
        }
    }

    fn name_in_urns(self) -> &'static str {
        match self {
            Self::Dimension => "Dimension",
            Self::Attribute => "DataAttribute",
            Self::Measure => "Measure",
            Self::Concept => "Concept",
        }
    }
}

/// A `LocalRepresentation` or `CoreRepresentation`.
#[derive(Debug)]
enum Representation {
    Absent,
    /// The URN of a list.
    Enumeration(String),
    TextFormat,
    /// It has neither of the two, or its reference is incomplete.
    Unreadable,
}
