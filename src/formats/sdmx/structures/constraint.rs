//! Reads a constraint on the data that is allowed: a `ContentConstraint` or a `DataConstraint`.

use hashbrown::HashSet;

use crate::formats::sdmx::element::{is_true, reference, validity};
use crate::formats::sdmx::extension::cascade;
use crate::formats::sdmx::urn::Urn;
use crate::table::{Cascade, CodeSelection, SelectedCodes, ValidityPeriod};
use crate::text::{printable_name, quote, trim};
use crate::value::read_boolean;
use crate::xml::OwnedElement;

/// What else a constraint can be attached to. No URN of a component leads to these.
const OTHER_TARGETS: &str = "DataProvider ProvisionAgreement DataSet MetadataSet MetadataStructure \
    Metadataflow SimpleDataSource QueryableDataSource";

/// The attributes of every maintainable artefact in 2.1.
const ATTRIBUTES: &str = "id urn uri version validFrom validTo agencyID isFinal \
    isExternalReference serviceURL structureURL";

/// The codes that the components of some data structures or dataflows are allowed.
#[derive(Debug)]
pub(super) struct Constraint {
    /// The URNs of the data structures and dataflows that it constrains.
    pub attachments: Vec<String>,
    /// Whether this is an external reference, without its regions and key sets.
    pub is_stub: bool,
    /// Whether it may be attached to anything, since it does not say to what, or not readably.
    pub has_unknown_attachment: bool,
    pub validity: ValidityPeriod,
    pub regions: Vec<CubeRegion>,
    /// The components that its key sets name.
    pub keyed_components: HashSet<String>,
    /// A fault that leaves it unclear which codes are allowed.
    pub ambiguity: Option<String>,
}

/// The data whose components have values from each of `members`.
#[derive(Debug)]
pub(super) struct CubeRegion {
    pub is_included: bool,
    pub members: Vec<MemberSelection>,
}

/// The values that one component has within a region.
#[derive(Debug)]
pub(super) struct MemberSelection {
    pub component: String,
    /// `None` for a `TimeRange`.
    pub selection: Option<CodeSelection>,
    pub removes_prefix: bool,
    /// Whether it, or one of its values, has `validFrom` or `validTo`.
    pub has_periods: bool,
}

impl Constraint {
    /// `None` if the constraint only says what data exists.
    pub fn read(element: &OwnedElement) -> Option<Self> {
        let is_stub = is_true(element, "isExternalReference")
            && element.child("CubeRegion").or(element.child("DataKeySet")).is_none();
        // 2.1 has `type`, which is Actual by default. 3.0 has `role`. In 3.1, all are Allowed.
        let is_role =
            |name: &str| ["type", "role"].iter().any(|own| own.eq_ignore_ascii_case(name));
        let role = element.attributes.iter().find(|given| is_role(&given.name.local));
        let is_actual_by_default = role.is_none() && element.name.local == "ContentConstraint";
        // An unknown attribute may be a misspelled `type`.
        let unknown = unknown_attribute(element, ATTRIBUTES).filter(|_| is_actual_by_default);
        if role
            .map_or(is_actual_by_default && unknown.is_none(), |role| trim(&role.value) == "Actual")
        {
            return None;
        }
        let targets: Vec<_> =
            element.children_named("ConstraintAttachment").flat_map(|to| &to.children).collect();
        let others = targets.iter().filter(|to| is_among(&to.name.local, OTHER_TARGETS)).count();
        let attachments: Vec<_> = targets.iter().copied().filter_map(attachment).collect();
        let readable = attachments.len() + others;
        let keys = element.children_named("DataKeySet").flat_map(OwnedElement::descendants);
        let keyed = keys.filter(|part| is_member(part)).filter_map(|part| part.attribute("id"));
        Some(Self {
            has_unknown_attachment: readable == 0 || readable < targets.len(),
            attachments,
            is_stub,
            validity: validity(element),
            regions: element.children_named("CubeRegion").map(region).collect(),
            keyed_components: keyed.map(|id| trim(id).to_owned()).collect(),
            ambiguity: unknown.or_else(|| ambiguity(element)),
        })
    }
}

/// The URN of the data structure or dataflow that a child of `ConstraintAttachment` names.
fn attachment(target: &OwnedElement) -> Option<String> {
    let class = target.name.local.as_str();
    let is_sound = |urn: &String| Urn::parse_any(urn).is_some_and(|urn| urn.class == class);
    reference(target, class)
        .filter(|urn| is_among(class, "DataStructure Dataflow") && is_sound(urn))
}

fn is_member(element: &OwnedElement) -> bool {
    matches!(element.name.local.as_str(), "KeyValue" | "Attribute" | "Component")
}

fn is_included(element: &OwnedElement) -> bool {
    element.attribute("include").and_then(read_boolean) != Some(false)
}

fn region(element: &OwnedElement) -> CubeRegion {
    let members = element.children.iter().filter(|child| is_member(child)).map(member);
    CubeRegion { is_included: is_included(element), members: members.collect() }
}

fn member(element: &OwnedElement) -> MemberSelection {
    let selected = |value: &OwnedElement| SelectedCodes {
        pattern: trim(&value.text).to_owned(),
        cascade: cascade(value).unwrap_or(Cascade::None),
    };
    let mut values: Vec<_> = element.children_named("Value").map(selected).collect();
    // Without values, the component is present or absent whatever its value.
    if values.is_empty() {
        values.push(SelectedCodes { pattern: "%".to_owned(), cascade: Cascade::None });
    }
    let selection = if is_included(element) { CodeSelection::Only } else { CodeSelection::AllBut };
    MemberSelection {
        component: trim(element.attribute("id").unwrap_or_default()).to_owned(),
        selection: element.child("TimeRange").is_none().then(|| selection(values)),
        removes_prefix: is_true(element, "removePrefix"),
        has_periods: element.descendants().any(|part| !validity(part).is_unlimited()),
    }
}

/// The first unknown element, attribute or flag. Ignoring one could admit wrong codes.
fn ambiguity(constraint: &OwnedElement) -> Option<String> {
    const PARTS: &str = "Annotations Link Name Description ConstraintAttachment ReleaseCalendar \
        ReferencePeriod DataKeySet MetadataKeySet CubeRegion MetadataTargetRegion";
    let in_member = |member: &OwnedElement| {
        let in_value = |value: &OwnedElement| {
            unknown_child(value, "")
                .or_else(|| unknown_attribute(value, "cascadeValues validFrom validTo"))
        };
        unknown_child(member, "Value TimeRange")
            .or_else(|| unknown_attribute(member, "id include removePrefix validFrom validTo"))
            .or_else(|| member.children_named("Value").find_map(in_value))
    };
    if !is_among(&constraint.name.local, "ContentConstraint DataConstraint") {
        return Some(format!("<{}> is no element of SDMX", printable_name(&constraint.name.local)));
    }
    unknown_child(constraint, PARTS).or_else(|| {
        constraint.children_named("CubeRegion").find_map(|region| {
            unknown_child(region, "Annotations KeyValue Attribute Component")
                .or_else(|| unknown_attribute(region, "include"))
                .or_else(|| region.children.iter().filter(|c| is_member(c)).find_map(in_member))
        })
    })
}

fn is_among(name: &str, known: &str) -> bool {
    known.split(' ').any(|known| known == name)
}

fn unknown_child(element: &OwnedElement, known: &str) -> Option<String> {
    let child = element.children.iter().find(|child| !is_among(&child.name.local, known))?;
    let name = printable_name(&child.name.local);
    Some(format!("<{name}> does not belong in <{}>", element.name.local))
}

fn unknown_attribute(element: &OwnedElement, known: &str) -> Option<String> {
    let mut plain = element.attributes.iter().filter(|given| given.name.namespace.is_empty());
    let wrong = plain.find(|given| match given.name.local.as_str() {
        name if !is_among(name, known) => true,
        "include" | "removePrefix" => read_boolean(&given.value).is_none(),
        "cascadeValues" => cascade(element).is_none(),
        _ => false,
    })?;
    let name = printable_name(&wrong.name.local);
    Some(format!("<{}> cannot have {name}={}", element.name.local, quote(&wrong.value)))
}
