//! What code lists, hierarchies and the other item schemes share: their metadata and their items.

use super::annotations;
use super::element::{filled_attribute, is_true, names, structure_url, validity};
use super::items::{COLUMNS, Item};
use crate::finding::Place;
use crate::formats::translations::preferred;
use crate::table::{Column, ListKey, ListMetadata, Table};
use crate::xml::OwnedElement;

/// The classes of SDMX's model that are read as lists.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ListClass {
    Codelist,
    ValueList,
    Hierarchy,
}

impl ListClass {
    pub fn of_element(local: &str) -> Option<Self> {
        match local {
            "Codelist" | "GeographicCodelist" | "GeoGridCodelist" => Some(Self::Codelist),
            "ValueList" => Some(Self::ValueList),
            "Hierarchy" => Some(Self::Hierarchy),
            _ => None,
        }
    }

    pub fn name_in_urns(self) -> &'static str {
        match self {
            Self::Codelist => "Codelist",
            Self::ValueList => "ValueList",
            Self::Hierarchy => "Hierarchy",
        }
    }
}

/// How much of each list is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::formats) enum ReadExtent {
    Whole,
    /// Enough to tell the list's identifiers, and whether it has entries.
    FirstItem,
}

pub(super) fn id_key() -> ListKey {
    ListKey { id: "id".to_owned(), columns: vec![0] }
}

pub(super) fn empty_table(element: &OwnedElement, built_urn: String, file: &str) -> Table {
    let attribute = |name: &str| filled_attribute(element, name);
    let mut table =
        Table::new(Place::on_line(file, element.position.line), COLUMNS.map(Column::named).into());
    table.is_hierarchy = element.name.local == "Hierarchy";
    table.structure_url = structure_url(element);
    table.metadata = ListMetadata {
        name: attribute("id"),
        long_name: None,
        language: None,
        version: attribute("version"),
        agency: attribute("agencyID"),
        canonical_uri: attribute("urn").or(Some(built_urn)),
        version_uri: None,
        location_uris: Vec::from_iter(attribute("uri")),
        validity: validity(element),
        is_partial: is_true(element, "isPartial"),
    };
    if is_true(element, "isExternalReference") {
        table.why_no_rows =
            Some("is only an external reference, with metadata and no codes".to_owned());
    }
    table
}

/// Completes the metadata of `table`, once the list's names and items are known.
pub(super) fn finish_list(list: &OwnedElement, items: &[Item], table: &mut Table) {
    if list.child("Description").is_some() || list.children_named("Name").count() > 1 {
        table.note_dropped_content("the list's description and translated names");
    }
    // Eurostat marks lists as external references, and gives some or all of their codes too.
    if !items.is_empty() && table.why_no_rows.is_some() {
        table.why_no_rows = None;
        table.metadata.is_partial = true;
    }
    if let Some(name) = preferred(&names(list, "Name")) {
        table.metadata.long_name = Some(name.text.clone());
        table.metadata.language = Some(name.language.clone());
    }
}

pub(super) fn note_dropped(element: &OwnedElement, table: &mut Table) {
    element
        .descendants()
        .filter_map(dropped_part)
        .for_each(|what| table.note_dropped_content(what));
}

/// Names the content of `element` that a `Table` cannot hold, so a conversion can report its loss.
fn dropped_part(element: &OwnedElement) -> Option<&'static str> {
    match element.name.local.as_str() {
        "Annotations" => Some("annotations, apart from one text of each on a code"),
        "CoreRepresentation" => Some("the representations of the concepts"),
        "Contact" => Some("contacts"),
        "Link" => Some("links"),
        "Level" => Some("the names and formats of the levels"),
        "GeoFeatureSetCode" | "GeoGridCode" => Some("the geography of the codes"),
        "HierarchicalCode" => Some("the ids that codes have in the hierarchy"),
        _ => element.attribute("uri").map(|_| "the uri attributes of codes"),
    }
}

pub(super) fn item(
    element: &OwnedElement,
    code: &str,
    parent: Option<&str>,
    urn: Option<String>,
) -> Item {
    Item {
        code: code.to_owned(),
        names: names(element, "Name"),
        descriptions: names(element, "Description"),
        validity: validity(element),
        parent: parent.filter(|parent| !parent.is_empty()).map(str::to_owned),
        urn,
        line: element.position.line,
        extra_cells: annotations::cells(element),
        prefix_length: 0,
    }
}
