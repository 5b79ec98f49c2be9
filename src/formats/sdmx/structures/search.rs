//! Follows the URN of a component or concept to the URN of its list, and finds its constraints.

use std::sync::Arc;

use hashbrown::HashMap;

use super::{Artefact, ArtefactContent, Component, ComponentKind, Representation};
use crate::finding::{Finding, Place, Rule, Severity};
use crate::formats::sdmx::urn::{MODEL_PREFIX, PREFIX, Urn, WildcardUrn};
use crate::source::Location;
use crate::text::{printable_name, quote, quote_all, same_folded_or_nearest};

/// The URN of a dimension, attribute, measure or concept, or our own form for a dataflow's
/// component: `…Dataflow=AGENCY:ID(VERSION).COMPONENT`.
pub(crate) struct ComponentUrn<'a> {
    /// The URN of the data structure, concept scheme or dataflow.
    pub parent: String,
    /// `None` in a dataflow, where the component may be of any kind.
    kind: Option<ComponentKind>,
    id: &'a str,
}

impl<'a> ComponentUrn<'a> {
    pub fn of(identifier: &'a str) -> Option<Self> {
        let Urn { class, agency, id, version, item } = Urn::parse_any(identifier)?;
        let kind = ComponentKind::named(class);
        let parent = match kind {
            Some(ComponentKind::Concept) => "conceptscheme.ConceptScheme",
            Some(_) => "datastructure.DataStructure",
            None if class == "Dataflow" => "datastructure.Dataflow",
            None => return None,
        };
        let parent = format!("{MODEL_PREFIX}{parent}={agency}:{id}({version})");
        Some(Self { parent, kind, id: item? })
    }
}

/// A component that has a list.
pub(crate) struct CodedComponent<'a> {
    /// Its URN, with an exact version. Equal URNs have equal constraints.
    pub urn: String,
    /// The URN of its list, and the file that refers to that list.
    pub list: &'a str,
    pub file: &'a Location,
    pub warnings: Vec<Finding>,
    pub(super) id: String,
    /// All the components of its data structure.
    pub(super) siblings: &'a HashMap<String, Component>,
    pub(super) constraints: Vec<&'a Artefact>,
}

/// Why a component has no list that is known.
pub(crate) struct SearchFailure {
    pub reason: String,
    /// The URN of a structure that another file might have.
    pub missing: Option<String>,
}

impl From<String> for SearchFailure {
    fn from(reason: String) -> Self {
        Self { reason, missing: None }
    }
}

/// A search through the structures of some files. Of two with one URN, the earlier is used.
pub(crate) struct StructureSearch<'a> {
    artefacts: Vec<&'a Artefact>,
    warnings: Vec<Finding>,
}

impl Artefact {
    /// `AGENCY:ID(VERSION)`.
    pub(super) fn name(&self) -> String {
        printable_name(self.urn.split_once('=').map_or(&*self.urn, |(_, body)| body))
    }

    /// Whether this refers to a list, which is read by other means.
    pub fn is_list_reference(&self) -> bool {
        self.urn.starts_with(PREFIX)
    }

    /// The URN in each `Enumeration`, with the place of its component or concept.
    pub fn enumerations(&self) -> impl Iterator<Item = (&str, &Place)> {
        self.components().into_iter().flat_map(HashMap::values).filter_map(|component| {
            let Representation::Enumeration(list) = &component.representation else { return None };
            Some((list.as_str(), &component.place))
        })
    }

    fn components(&self) -> Option<&HashMap<String, Component>> {
        if let ArtefactContent::Components(by_id) = &self.content { Some(by_id) } else { None }
    }

    fn is_stub(&self) -> bool {
        match &self.content {
            ArtefactContent::Constraint(constraint) => constraint.is_stub,
            content => matches!(content, ArtefactContent::Stub),
        }
    }
}

impl<'a> StructureSearch<'a> {
    pub fn new(files: &'a [Arc<[Artefact]>]) -> Self {
        let mut artefacts: Vec<_> = files.iter().flat_map(|file| file.iter()).collect();
        artefacts.sort_by_key(|artefact| artefact.is_stub());
        Self { artefacts, warnings: Vec::new() }
    }

    /// Whether the files have the structure that `reference` means, and not only a stub of it.
    pub fn has(&self, reference: &str) -> bool {
        self.meant_by(reference).is_some_and(|artefact| !artefact.is_stub())
    }

    pub fn find(mut self, urn: &ComponentUrn<'_>) -> Result<CodedComponent<'a>, SearchFailure> {
        let parent = self.follow(&urn.parent, None)?;
        let structure = match &parent.content {
            ArtefactContent::Dataflow(structure) => self.follow(structure, Some(&parent.place))?,
            _ => parent,
        };
        let (mut owner, siblings) = self.owner_of(structure, urn.id)?;
        let mut component = &siblings[urn.id];
        if urn.kind.is_some_and(|kind| kind != component.kind) {
            let class = component.kind.name_in_urns();
            return Err(format!("the URN of {} has the class {class}", quote(urn.id)).into());
        }
        let class = urn.kind.map_or("Dataflow", ComponentKind::name_in_urns);
        let package = if class == "Concept" { "conceptscheme" } else { "datastructure" };
        let body = parent.urn.split_once('=').map_or("", |(_, body)| body);
        if matches!(component.representation, Representation::Absent)
            && let Some(concept) = component.concept.as_deref().and_then(ComponentUrn::of)
        {
            let scheme = self.follow(&concept.parent, Some(&component.place))?;
            let (scheme, concepts) = self.owner_of(scheme, concept.id)?;
            (owner, component) = (scheme, &concepts[concept.id]);
        }
        Ok(CodedComponent {
            urn: format!("{MODEL_PREFIX}{package}.{class}={body}.{}", urn.id),
            list: list_of(component, urn.id)?,
            file: &owner.file,
            id: urn.id.to_owned(),
            siblings,
            constraints: match urn.kind {
                Some(ComponentKind::Concept) => Vec::new(),
                _ => self.constraints_on([structure, parent]),
            },
            warnings: self.warnings,
        })
    }

    /// The structure with this URN, or the latest that its wildcard allows. The last resort takes
    /// `1.0` and `1.0.0` for one version, as SDMX's own samples do.
    fn meant_by(&self, reference: &str) -> Option<&'a Artefact> {
        let urns = self.artefacts.iter().map(|artefact| artefact.urn.as_str());
        let exact = WildcardUrn::of(reference).map_or(Some(reference), |any| any.latest(urns))?;
        let with_urn = |urn: &str| self.artefacts.iter().copied().find(|known| known.urn == urn);
        with_urn(exact).or_else(|| {
            let start = exact.strip_suffix(')')?;
            with_urn(&format!("{start}.0)"))
                .or_else(|| with_urn(&format!("{})", start.strip_suffix(".0")?)))
        })
    }

    /// Like `meant_by`, for a structure that must be there. `from` is the place of the reference.
    fn follow(
        &mut self,
        reference: &str,
        from: Option<&Place>,
    ) -> Result<&'a Artefact, SearchFailure> {
        let missing = |reason| SearchFailure { reason, missing: Some(reference.to_owned()) };
        let found = self.meant_by(reference);
        let is_other_version =
            |found: &Artefact| found.urn != reference && WildcardUrn::of(reference).is_none();
        match (found, from) {
            (Some(found), _) if found.is_stub() => Err(missing(format!(
                "{} is only an external reference to {}",
                found.place.brief(),
                found.name()
            ))),
            (Some(found), _) if !is_other_version(found) => Ok(found),
            (Some(found), Some(from)) => {
                let message =
                    format!("no file has {}, so {} is used", quote(reference), found.name());
                let finding = Finding::new(Rule::DanglingReference, from.clone(), message);
                let finding = finding.citing(None).with_severity(Severity::Warning);
                self.warnings.push(finding.advise("write the version as the structure has it"));
                Ok(found)
            }
            _ => Err(missing(format!("no supplied or mapped file has {}", quote(reference)))),
        }
    }

    /// The copy of `structure` that has the component `id`, since each may be partial.
    fn owner_of(
        &self,
        structure: &'a Artefact,
        id: &str,
    ) -> Result<(&'a Artefact, &'a HashMap<String, Component>), SearchFailure> {
        let copies = self.artefacts.iter().copied().filter(|copy| copy.urn == structure.urn);
        let mut copies = copies.filter_map(|copy| Some((copy, copy.components()?)));
        copies.find(|(_, components)| components.contains_key(id)).ok_or_else(|| {
            let mut ids: Vec<_> =
                structure.components().into_iter().flat_map(|c| c.keys()).collect();
            ids.sort_unstable();
            let others = match same_folded_or_nearest(id, ids.iter().map(|id| id.as_str())) {
                Some(meant) => format!(", but it has {}", quote(meant)),
                None if ids.is_empty() => String::new(),
                None => format!(", only {}", quote_all(ids)),
            };
            format!("{} has no {}{others}", structure.name(), quote(id)).into()
        })
    }

    /// The constraints that are attached to one of `targets`, or that might be.
    fn constraints_on(&mut self, targets: [&Artefact; 2]) -> Vec<&'a Artefact> {
        let is_target = |reference: &String| {
            targets.iter().any(|target| {
                // Most attachments are to other structures, and need no search.
                reference.split('(').next() == target.urn.split('(').next()
                    && self.meant_by(reference).is_some_and(|meant| meant.urn == target.urn)
            })
        };
        let (mut first_copies, mut applied, mut notes) = (HashMap::new(), Vec::new(), Vec::new());
        for &artefact in &self.artefacts {
            let ArtefactContent::Constraint(constraint) = &artefact.content else { continue };
            let first = *first_copies.entry(artefact.urn.as_str()).or_insert(artefact);
            let is_beside = || targets.iter().any(|to| to.place.file == artefact.place.file);
            if !constraint.attachments.iter().any(is_target)
                && !(constraint.has_unknown_attachment && is_beside())
            {
                continue;
            }
            if std::ptr::eq(first, artefact) {
                applied.push(artefact);
            } else if !constraint.is_stub && first.place != artefact.place {
                notes.push(unused_copy_note(artefact, first));
            }
        }
        self.warnings.extend(notes);
        applied
    }
}

fn unused_copy_note(unused: &Artefact, used: &Artefact) -> Finding {
    let (name, place) = (unused.name(), used.place.brief());
    let message =
        format!("this copy of the constraint {name} is not used, since {place} takes its place");
    Finding::new(Rule::UnusedList, unused.place.clone(), message)
        .with_severity(Severity::Note)
        .advise("if the two differ, supply only the one that you mean")
}

fn list_of<'a>(component: &'a Component, id: &str) -> Result<&'a str, String> {
    let problem = match &component.representation {
        Representation::Enumeration(list) => return Ok(list),
        Representation::Absent => "has no representation, and so no list",
        Representation::TextFormat => "is represented by a text format, and not by a list",
        Representation::Unreadable => "has a representation that cannot be read",
    };
    Err(format!("{}, at {}, {problem}", quote(id), component.place.brief()))
}
