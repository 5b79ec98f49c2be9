//! Reads the code lists, value lists and hierarchies of an SDMX-ML structure message.

use hashbrown::HashSet;

use super::conformance::{self, ConformanceChecker, SdmxVersion};
use super::extension;
use super::items::{COLUMNS, Item, with_items};
use super::urn::PREFIX as URN;
use crate::finding::{Fault, Finding, Place, Rule};
use crate::formats::context::{ListReadContext, not_a_list};
use crate::formats::translations::{Translation, preferred_text};
use crate::source::{Limit, Limits, Location, with_stack};
use crate::table::{Column, ListKey, ListMetadata, Table, ValidityPeriod};
use crate::text::{quote, trim};
use crate::value::{Builtin, ValueType, read_boolean};
use crate::xml::{Event, ExpandedName, OwnedElement, Reader, TextMode, XML};

/// The classes of SDMX's model that are read as lists.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ListClass {
    Codelist,
    ValueList,
    Hierarchy,
}

impl ListClass {
    fn of_element(local: &str) -> Option<Self> {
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

pub(in crate::formats) fn is_root(root: &ExpandedName) -> bool {
    let rest = root.namespace.strip_prefix("http://www.sdmx.org/resources/sdmxml/schemas/");
    matches!(rest, Some("v2_1/message" | "v3_0/message" | "v3_1/message"))
}

pub(in crate::formats) fn read(
    location: &Location,
    cx: &mut ListReadContext<'_>,
) -> Result<Vec<Table>, Fault> {
    let file = location.to_string();
    let opened = location.open_within(cx.limits, Limit::ListSize)?;
    let mut reader = Reader::new(opened.reader, &file, cx.limits);
    let mut tables = Vec::new();
    reader.next(TextMode::Skip)?;
    let version =
        if reader.name().namespace.contains("/v2_1/") { SdmxVersion::V2 } else { SdmxVersion::V3 };
    loop {
        match reader.next(TextMode::Skip)? {
            Event::Finish => break,
            // Without an id, an element with one of these names is only a reference to a list.
            Event::Start if reader.unqualified_attribute("id").is_some() => {
                if let Some(class) = ListClass::of_element(reader.name().local) {
                    tables.push(read_list(&mut reader, class, version, cx)?);
                } else if reader.name().local == "HierarchicalCodelist" {
                    let outer = OwnedElement::read(&mut reader)?;
                    ConformanceChecker { file: &file, version, cx }
                        .check_hierarchical_codelist(&outer);
                    tables.extend(read_hierarchical_codelist(&outer, &file, cx.limits)?);
                }
            }
            _ => {}
        }
    }
    cx.findings.extend(reader.encoding_warning());
    check_urns_and_validity(&tables, cx);
    if tables.is_empty() {
        return Err(not_a_list(
            location.place(),
            "this SDMX message holds no code list",
            "it needs a Codelist, a ValueList or a Hierarchy",
        ));
    }
    Ok(tables)
}

/// Reports URNs that repeat, and periods of validity that cannot be read.
fn check_urns_and_validity(tables: &[Table], cx: &mut ListReadContext<'_>) {
    let is_date = |text: &str| {
        [Builtin::DateTime, Builtin::Date]
            .into_iter()
            .any(|of| ValueType::from(of).is_lexically_valid(text))
    };
    let mut urns = HashSet::new();
    for table in tables.iter().filter(|table| table.why_no_rows.is_none()) {
        if !urns.insert(&table.metadata.canonical_uri) {
            let message = format!("an earlier list has the URN of {}", table.name());
            let finding = Finding::new(Rule::ListStructure, table.place.clone(), message);
            cx.report_always(finding.advise("the first that is whole is used"));
        }
        let of_rows = table.periods.iter().map(|(&row, period)| (table.row_place(row), period));
        for (place, period) in of_rows.chain([(table.place.clone(), &table.metadata.validity)]) {
            let finding_for =
                |message: String| Finding::new(Rule::ListStructure, place.clone(), message);
            for text in period.ends().filter(|text| !is_date(text)) {
                let message = format!("the validity {} is no date, and is ignored", quote(text));
                cx.report_always(finding_for(message).advise("write it as 2024-12-31T00:00:00"));
            }
            if period.ends_before_it_starts() {
                cx.report_in_check(|| {
                    finding_for("validTo is before validFrom".to_owned()).advise("correct one")
                });
            }
        }
    }
}

fn validity(element: &OwnedElement) -> ValidityPeriod {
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

fn filled_attribute(element: &OwnedElement, name: &str) -> Option<String> {
    element.attribute(name).map(trim).filter(|text| !text.is_empty()).map(str::to_owned)
}

fn empty_table(element: &OwnedElement, class: ListClass, built_urn: String, file: &str) -> Table {
    let attribute = |name: &str| filled_attribute(element, name);
    let flag = |name: &str| element.attribute(name).and_then(read_boolean) == Some(true);

    let mut table =
        Table::new(Place::on_line(file, element.position.line), COLUMNS.map(Column::named).into());
    table.is_hierarchy = class == ListClass::Hierarchy;
    table.metadata = ListMetadata {
        name: attribute("id"),
        long_name: None,
        version: attribute("version"),
        agency: attribute("agencyID"),
        canonical_uri: attribute("urn").or(Some(built_urn)),
        version_uri: None,
        location_uris: Vec::from_iter(attribute("uri")),
        validity: validity(element),
        is_partial: flag("isPartial"),
    };
    // A value list and a hierarchy may repeat a code.
    if class == ListClass::Codelist {
        table.keys.push(ListKey { id: "id".to_owned(), columns: vec![0] });
    }
    if flag("isExternalReference") {
        table.why_no_rows =
            Some("is only an external reference, with metadata and no codes".to_owned());
    }
    table
}

fn read_list(
    reader: &mut Reader<'_>,
    class: ListClass,
    version: SdmxVersion,
    cx: &mut ListReadContext<'_>,
) -> Result<Table, Fault> {
    let file = reader.file().to_owned();
    let mut checker = ConformanceChecker { file: &file, version, cx };
    let mut list = OwnedElement::from_start_tag(reader);
    let body = urn_body(&list);
    let urn = format!("{URN}{}={body}", class.name_in_urns());
    let mut table = empty_table(&list, class, urn, &file);
    let mut items = Vec::new();
    while reader.next(TextMode::Skip)? == Event::Start {
        let child = OwnedElement::read(reader)?;
        child
            .descendants()
            .filter_map(dropped_part)
            .for_each(|what| table.note_dropped_content(what));
        match child.name.local.as_str() {
            "Code" | "GeoFeatureSetCode" | "GeoGridCode" | "ValueItem" => {
                checker.check_code(&child, class, &list);
                items.extend(code(&child, (class == ListClass::Codelist).then_some(&body)));
            }
            "CodelistExtension" => {
                checker.check_extension(&child);
                table.extensions.push(extension::read(&child, &file, checker.cx));
            }
            _ => list.children.push(child),
        }
    }
    checker.check_list(&list, class);
    list.children_named("HierarchicalCode").for_each(|top| hierarchy_items(top, None, &mut items));
    if list.child("Description").is_some() || list.children_named("Name").count() > 1 {
        table.note_dropped_content("the list's description and translated names");
    }
    // Eurostat marks lists as external references, and gives some or all of their codes too.
    if !items.is_empty() && table.why_no_rows.is_some() {
        table.why_no_rows = None;
        table.metadata.is_partial = true;
    }
    table.metadata.long_name = preferred_text(&names(&list, "Name")).map(str::to_owned);
    with_items(table, &items, cx.limits)
}

/// Names the content of `element` that a `Table` cannot hold, so a conversion can report its loss.
fn dropped_part(element: &OwnedElement) -> Option<&'static str> {
    match element.name.local.as_str() {
        "Annotations" => Some("annotations"),
        "Link" => Some("links"),
        "Level" => Some("the levels of the hierarchy"),
        "GeoFeatureSetCode" | "GeoGridCode" => Some("the geography of the codes"),
        "HierarchicalCode" => Some("the ids that codes have in the hierarchy"),
        _ => element.attribute("uri").map(|_| "the uri attributes of codes"),
    }
}

/// `list` is the code list's `AGENCY:ID(VERSION)`. It is `None` for a value list, whose items have
/// no URNs.
fn code(element: &OwnedElement, list: Option<&String>) -> Option<Item> {
    let id = element.attribute("id")?;
    let built = || list.map(|body| format!("{URN}Code={body}.{id}"));
    let parent = element.child("Parent").and_then(conformance::local_reference);
    Some(item(element, id, parent, element.attribute("urn").map(str::to_owned).or_else(built)))
}

/// In 2.1, hierarchies stand inside a `HierarchicalCodelist`, which has their version and validity.
fn read_hierarchical_codelist(
    outer: &OwnedElement,
    file: &str,
    limits: &Limits,
) -> Result<Vec<Table>, Fault> {
    let mut tables = Vec::new();
    for hierarchy in outer.children_named("Hierarchy") {
        let id = hierarchy.attribute("id").unwrap_or_default();
        let urn = format!("{URN}Hierarchy={}.{id}", urn_body(outer));
        let mut table = empty_table(hierarchy, ListClass::Hierarchy, urn, file);
        table.metadata.version = filled_attribute(outer, "version");
        table.metadata.validity = validity(outer);
        table.metadata.long_name = preferred_text(&names(hierarchy, "Name")).map(str::to_owned);
        hierarchy
            .descendants()
            .filter_map(dropped_part)
            .for_each(|what| table.note_dropped_content(what));
        let mut items = Vec::new();
        for code in hierarchy.children_named("HierarchicalCode") {
            hierarchy_items(code, None, &mut items);
        }
        tables.push(with_items(table, &items, limits)?);
    }
    Ok(tables)
}

fn names(element: &OwnedElement, local: &str) -> Vec<Translation> {
    // SDMX's schema makes English the default.
    let name = |child: &OwnedElement| Translation {
        language: child.attribute_in(XML, "lang").unwrap_or("en").to_owned(),
        text: trim(&child.text).to_owned(),
    };
    element.children_named(local).map(name).collect()
}

fn item(element: &OwnedElement, code: &str, parent: Option<&str>, urn: Option<String>) -> Item {
    Item {
        code: code.to_owned(),
        names: names(element, "Name"),
        descriptions: names(element, "Description"),
        validity: validity(element),
        parent: parent.filter(|parent| !parent.is_empty()).map(str::to_owned),
        urn,
        line: element.position.line,
    }
}

fn hierarchy_items(node: &OwnedElement, parent: Option<&str>, items: &mut Vec<Item>) {
    let target = node.child("Code").or(node.child("CodeID"));
    let urn = target
        .and_then(|code| code.child_text("URN").or(Some(trim(&code.text))))
        .filter(|urn| !urn.is_empty());
    let by_ref = target.and_then(|code| code.child("Ref")?.attribute("id"));
    let code = by_ref.or(urn.map(|urn| urn.rsplit_once(").").map_or(urn, |(_, code)| code)));
    if let Some(code) = code {
        items.push(item(node, code, parent, urn.map(str::to_owned)));
    }
    for child in node.children_named("HierarchicalCode") {
        with_stack(|| hierarchy_items(child, code.or(parent), items));
    }
}
