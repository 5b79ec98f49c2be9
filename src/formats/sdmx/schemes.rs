//! Reads a concept, category or organisation scheme as a list.

use super::conformance::ConformanceChecker;
use super::element::{code_parent, urn_body};
use super::items::{Item, with_items};
use super::list::{ReadExtent, empty_table, finish_list, id_key, item, note_dropped};
use super::urn::MODEL_PREFIX;
use crate::finding::Fault;
use crate::source::{Limit, with_stack};
use crate::table::Table;
use crate::xml::{Event, OwnedElement, Reader, TextMode};

/// A class of item scheme, named by the class of its items.
#[derive(Clone, Copy)]
pub(super) struct SchemeClass {
    package: &'static str,
    item: &'static str,
}

impl SchemeClass {
    pub fn of_element(local: &str) -> Option<Self> {
        let (package, item) = match local {
            "ConceptScheme" => ("conceptscheme", "Concept"),
            "CategoryScheme" => ("categoryscheme", "Category"),
            "AgencyScheme" => ("base", "Agency"),
            "DataProviderScheme" => ("base", "DataProvider"),
            "DataConsumerScheme" => ("base", "DataConsumer"),
            "MetadataProviderScheme" => ("base", "MetadataProvider"),
            "OrganisationUnitScheme" => ("base", "OrganisationUnit"),
            _ => return None,
        };
        Some(Self { package, item })
    }
}

/// Collects the items of one scheme.
struct SchemeReader<'a, 'b, 'c> {
    /// The URN of an item, without its id.
    urn_start: String,
    items: Vec<Item>,
    /// The bytes of all paths. Each level of categories repeats the ids above it.
    size: usize,
    checker: &'a mut ConformanceChecker<'b, 'c>,
}

pub(super) fn read(
    reader: &mut Reader<'_>,
    class: SchemeClass,
    extent: ReadExtent,
    checker: &mut ConformanceChecker<'_, '_>,
) -> Result<Table, Fault> {
    let mut scheme = OwnedElement::from_start_tag(reader);
    let start = format!("{MODEL_PREFIX}{}.{}", class.package, class.item);
    let body = urn_body(&scheme);
    let mut table = empty_table(&scheme, format!("{start}Scheme={body}"), checker.file);
    table.keys.push(id_key());
    table.is_item_scheme = true;
    let urn_start = format!("{start}={body}.");
    let mut collector = SchemeReader { urn_start, items: Vec::new(), size: 0, checker };
    while reader.next(TextMode::Skip)? == Event::Start {
        if extent == ReadExtent::FirstItem && !collector.items.is_empty() {
            reader.skip_element()?;
            continue;
        }
        let child = OwnedElement::read(reader)?;
        note_dropped(&child, &mut table);
        if child.name.local == class.item {
            collector.add(&child, None)?;
        } else {
            scheme.children.push(child);
        }
    }
    collector.checker.check_flag_spelling(&scheme);
    collector.checker.check_children(&scheme, &[class.item]);
    finish_list(&scheme, &collector.items, &mut table);
    with_items(table, &collector.items, collector.checker.cx.limits)
}

impl SchemeReader<'_, '_, '_> {
    /// Adds an item and those inside it. `outer` is the path of the category that holds it.
    fn add(&mut self, element: &OwnedElement, outer: Option<&str>) -> Result<(), Fault> {
        let parts = ["Parent", "CoreRepresentation", "ISOConceptReference", "Contact", "Category"];
        self.checker.check_item(element, &parts);
        let Some(id) = element.attribute("id") else { return Ok(()) };
        let path = outer.map_or_else(|| id.to_owned(), |outer| format!("{outer}.{id}"));
        // The path is held as the code, the parent and the URN.
        self.size += 3 * path.len() + self.urn_start.len();
        let limits = self.checker.cx.limits;
        if !limits.allows(Limit::ListSize, self.size) {
            let place = element.place(self.checker.file);
            return Err(limits.exceeded(Limit::ListSize, "the table", place));
        }
        let built = || format!("{}{path}", self.urn_start);
        let urn = element.attribute("urn").map_or_else(built, str::to_owned);
        self.items.push(item(element, &path, outer.or_else(|| code_parent(element)), Some(urn)));
        for inner in element.children_named("Category") {
            with_stack(|| self.add(inner, Some(&path)))?;
        }
        Ok(())
    }
}
