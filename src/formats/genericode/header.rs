//! The part of a genericode document before its rows: identification, columns and references.

use crate::finding::{Citation, Fault};
use crate::source::{Limit, Limits, Location, with_stack};
use crate::table::{ListMetadata, ListReference};
use crate::text::trim;
use crate::xml::{Event, ExpandedName, OwnedElement, Reader, TextMode, XML};

pub(in crate::formats) const NAMESPACE: &str =
    "http://docs.oasis-open.org/codelist/ns/genericode/1.0/";
pub(super) const NAMESPACE_0_4: &str = "http://genericode.org/2006/ns/CodeList/0.4/";

pub(in crate::formats) fn is_root(root: &ExpandedName) -> bool {
    [NAMESPACE, NAMESPACE_0_4].contains(&root.namespace.as_str())
        && ["CodeList", "CodeListSet", "ColumnSet"].contains(&root.local.as_str())
}

/// A document up to its rows.
pub(super) struct Header {
    pub location: Location,
    pub file: String,
    /// The root element, with only the children that come before `SimpleCodeList`.
    pub root: OwnedElement,
    pub has_rows: bool,
}

impl Header {
    /// Leaves `reader` at the start of `SimpleCodeList`, or at the end of the root.
    pub fn read(location: &Location, reader: &mut Reader<'_>) -> Result<Self, Fault> {
        reader.next(TextMode::Skip)?;
        let mut header = Self {
            location: location.clone(),
            file: reader.file().to_owned(),
            root: OwnedElement::from_start_tag(reader),
            has_rows: false,
        };
        while !header.has_rows && reader.next(TextMode::Skip)? == Event::Start {
            header.has_rows = reader.name().local == "SimpleCodeList";
            if !header.has_rows {
                header.root.children.push(OwnedElement::read(reader)?);
            }
        }
        Ok(header)
    }

    pub fn open(location: &Location, limits: &Limits) -> Result<Self, Fault> {
        let file = location.to_string();
        Self::read(
            location,
            &mut Reader::new(location.open_within(limits, Limit::ListSize)?.reader, &file, limits),
        )
    }

    pub fn metadata(&self) -> ListMetadata {
        let Some(identification) = self.root.child("Identification") else {
            return ListMetadata::default();
        };
        let text = |local: &str| identification.child_text(local).map(str::to_owned);
        ListMetadata {
            name: text("ShortName"),
            long_name: text("LongName"),
            language: identification
                .child("LongName")
                .and_then(|name| name.attribute_in(XML, "lang"))
                .map(str::to_owned),
            version: text("Version"),
            agency: identification.child("Agency").and_then(|agency| {
                let names = ["LongName", "ShortName", "Identifier"];
                names.into_iter().find_map(|local| texts(agency, local).next())
            }),
            canonical_uri: text("CanonicalUri"),
            version_uri: text("CanonicalVersionUri"),
            location_uris: texts(identification, "LocationUri").collect(),
            ..ListMetadata::default()
        }
    }

    /// Reads a reference to another document. `outer` is the base URI of the parent of `element`.
    pub fn reference(&self, outer: &Location, element: &OwnedElement) -> ListReference {
        let base = apply_xml_base(outer, element);
        let is_set = element.name.local == "CodeListSetRef";
        ListReference {
            identifiers: ["CanonicalVersionUri", "CanonicalUri", "LocationUri"]
                .into_iter()
                .flat_map(|local| texts(element, local))
                .collect(),
            locations: texts(element, "LocationUri").map(|uri| base.join(&uri)).collect(),
            is_set,
            citation: Some(Citation::Genericode(if is_set { 47 } else { 3 })),
            place: element.place(&self.file),
        }
    }

    /// The base URI inside `set`, which is the root or a child of the root.
    pub fn base_in(&self, set: &OwnedElement) -> Location {
        let base = apply_xml_base(&self.location, &self.root);
        if std::ptr::eq(set, &self.root) { base } else { apply_xml_base(&base, set) }
    }

    pub fn set_members(&self) -> Vec<ListReference> {
        self.member_elements().into_iter().map(|(_, reference)| reference).collect()
    }

    /// The references of a set and of the sets inside it, each with the element that states it.
    pub fn member_elements(&self) -> Vec<(&OwnedElement, ListReference)> {
        let mut members = Vec::new();
        self.add_members(&self.root, &self.base_in(&self.root), &mut members);
        members
    }

    fn add_members<'a>(
        &self,
        set: &'a OwnedElement,
        base: &Location,
        members: &mut Vec<(&'a OwnedElement, ListReference)>,
    ) {
        for child in &set.children {
            match child.name.local.as_str() {
                "CodeListRef" | "CodeListSetRef" => {
                    members.push((child, self.reference(base, child)));
                }
                "CodeListSet" => {
                    with_stack(|| self.add_members(child, &apply_xml_base(base, child), members))
                }
                _ => {}
            }
        }
    }
}

/// `outer`, changed by the `xml:base` of `element` if it has one.
fn apply_xml_base(outer: &Location, element: &OwnedElement) -> Location {
    element.attribute_in(XML, "base").map_or_else(|| outer.clone(), |base| outer.join(base))
}

fn texts<'a>(parent: &'a OwnedElement, local: &'a str) -> impl Iterator<Item = String> {
    parent
        .children_named(local)
        .map(|child| trim(&child.text).to_owned())
        .filter(|text| !text.is_empty())
}
