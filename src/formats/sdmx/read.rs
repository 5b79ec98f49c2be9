//! Finds the lists of an SDMX-ML structure message, and reads its code lists and value lists.

use hashbrown::HashSet;

use super::conformance::ConformanceChecker;
use super::element::{code_parent, misspelled_class, urn_body};
use super::hierarchy::{Aliases, hierarchy_items, read_hierarchical_codelist};
use super::items::{Item, with_items};
use super::list::{ListClass, ReadExtent, empty_table, finish_list, id_key, item, note_dropped};
use super::schemes::{self, SchemeClass};
use super::structures::{artefact_urn, structure_package};
use super::unsupported::unsupported_xml;
use super::urn::PREFIX as URN;
use super::version::SdmxVersion;
use super::{extension, grammar};
use crate::finding::{Fault, Finding, Rule};
use crate::formats::context::{ListReadContext, ReadMode, not_a_list, unsupported_sdmx_fault};
use crate::source::{Limit, Location};
use crate::table::Table;
use crate::text::{printable_name, quote};
use crate::value::{Builtin, ValueType};
use crate::xml::{Event, OwnedElement, Reader, TextMode};

/// What has been found in a message so far.
#[derive(Default)]
struct MessageContents {
    lists: Vec<Table>,
    /// A `structure_entry` for each data structure, dataflow and constraint.
    structures: Vec<Table>,
    /// The elements that were meant as lists or structures, and are misspelled.
    misspellings: Vec<Finding>,
}

pub(in crate::formats) fn read(
    location: &Location,
    extent: ReadExtent,
    cx: &mut ListReadContext<'_>,
) -> Result<Vec<Table>, Fault> {
    let (file, limits) = (location.to_string(), cx.limits);
    let open = || -> Result<_, Fault> {
        Ok(Reader::new(location.open_within(limits, Limit::ListSize)?.reader, &file, limits))
    };
    let mut reader = open()?;
    reader.next(TextMode::Skip)?;
    if let Some(name) = unsupported_xml(&OwnedElement::from_start_tag(&reader).name) {
        return Err(unsupported_sdmx_fault(location, name));
    }
    if cx.mode == ReadMode::Check {
        grammar::check_document(&mut open()?, cx.findings)?;
    }
    let version = SdmxVersion::of_namespace(reader.name().namespace);
    let mut checker = ConformanceChecker { file: &file, version, cx };
    let mut contents = MessageContents::default();
    loop {
        match reader.next(TextMode::Skip)? {
            Event::Finish => break,
            // Without an id, an element with the name of a list is only a reference to one.
            Event::Start if reader.unqualified_attribute("id").is_some() => {
                contents.add(&mut reader, extent, &mut checker)?;
            }
            _ => {}
        }
    }
    cx.findings.extend(reader.encoding_warning());
    check_urns_and_validity(&contents.lists, cx);
    contents.into_tables(location, cx)
}

impl MessageContents {
    /// Reads the current element, if it is a list.
    fn add(
        &mut self,
        reader: &mut Reader<'_>,
        extent: ReadExtent,
        checker: &mut ConformanceChecker<'_, '_>,
    ) -> Result<(), Fault> {
        let name = reader.name().local;
        if let Some(class) = ListClass::of_element(name) {
            self.lists.push(read_list(reader, class, extent, checker)?);
        } else if let Some(class) = SchemeClass::of_element(name) {
            self.lists.push(schemes::read(reader, class, extent, checker)?);
        } else if let Some(package) = structure_package(name) {
            self.structures.extend(self.lists.is_empty().then(|| structure_entry(reader, package)));
        } else if name == "HierarchicalCodelist" {
            let outer = OwnedElement::read(reader)?;
            checker.check_hierarchical_codelist(&outer);
            self.lists.extend(read_hierarchical_codelist(&outer, checker.file, checker.cx.limits)?);
        } else if let Some(meant) = misspelled_class(reader) {
            let message = format!("<{}> is no element of SDMX", printable_name(name));
            let finding = Finding::new(Rule::ListStructure, reader.tag_place(), message);
            self.misspellings.push(finding.with_help(format!("did you mean {}?", quote(meant))));
        }
        Ok(())
    }

    fn into_tables(
        mut self,
        location: &Location,
        cx: &mut ListReadContext<'_>,
    ) -> Result<Vec<Table>, Fault> {
        let is_empty = self.lists.is_empty() && self.structures.is_empty();
        // In `check`, the grammar has reported the misspellings, and no entry needs to be supplied.
        if cx.mode == ReadMode::Use {
            if is_empty && !self.misspellings.is_empty() {
                return Err(self.misspellings.swap_remove(0).into());
            }
            self.misspellings.into_iter().for_each(|finding| cx.report_always(finding));
            if self.lists.is_empty() {
                self.lists = self.structures;
            }
        }
        if is_empty {
            let help = "it needs a list, a scheme, a data structure, a dataflow or a constraint";
            return Err(not_a_list(location.place(), "this SDMX message holds no code list", help));
        }
        Ok(self.lists)
    }
}

/// A table without rows for a data structure, dataflow or constraint. By these, a file that has no
/// list can be supplied.
fn structure_entry(reader: &Reader<'_>, package: &str) -> Table {
    let element = OwnedElement::from_start_tag(reader);
    let mut table = empty_table(&element, artefact_urn(&element, package), reader.file());
    table.why_no_rows = Some(format!("is a {}, which has no codes of its own", element.name.local));
    table.structure_url = None;
    table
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

fn read_list(
    reader: &mut Reader<'_>,
    class: ListClass,
    extent: ReadExtent,
    checker: &mut ConformanceChecker<'_, '_>,
) -> Result<Table, Fault> {
    let file = checker.file;
    let mut list = OwnedElement::from_start_tag(reader);
    let body = urn_body(&list);
    let urn = format!("{URN}{}={body}", class.name_in_urns());
    let mut table = empty_table(&list, urn, file);
    // A value list and a hierarchy may repeat a code.
    table.keys.extend((class == ListClass::Codelist).then(id_key));
    let mut items = Vec::new();
    while reader.next(TextMode::Skip)? == Event::Start {
        if extent == ReadExtent::FirstItem && !items.is_empty() {
            reader.skip_element()?;
            continue;
        }
        let child = OwnedElement::read(reader)?;
        note_dropped(&child, &mut table);
        match child.name.local.as_str() {
            "Code" | "GeoFeatureSetCode" | "GeoGridCode" | "ValueItem" => {
                checker.check_code(&child, class, &list);
                items.extend(code(&child, (class == ListClass::Codelist).then_some(&body)));
            }
            "CodelistExtension" => {
                table.extensions.push(extension::read(&child, file, checker.cx));
            }
            _ => list.children.push(child),
        }
    }
    checker.check_list(&list, class);
    items.extend(hierarchy_items(&list, &Aliases::new()));
    finish_list(&list, &items, &mut table);
    with_items(table, &items, checker.cx.limits)
}

/// `list` is the code list's `AGENCY:ID(VERSION)`. It is `None` for a value list, whose items have
/// no URNs.
fn code(element: &OwnedElement, list: Option<&String>) -> Option<Item> {
    let id = element.attribute("id")?;
    let built = || list.map(|body| format!("{URN}Code={body}.{id}"));
    let urn = element.attribute("urn").map(str::to_owned).or_else(built);
    Some(item(element, id, code_parent(element), urn))
}
