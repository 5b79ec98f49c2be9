//! Genericode 1.0 lists, and those in the 0.4 namespace (Rules 6-1 to 6-5).
//!
//! Elements below the root are known by their local names, since generators often qualify them.

mod audit;
mod columns;
mod grammar;
mod rows;
mod write;

pub(super) use write::write;

use crate::finding::{Citation, Fault, Finding, Rule};
use crate::formats::reading::{Contents, Context, Described, Identity, Mode};
use crate::source::{Limit, Limits, Location, with_stack};
use crate::table::{About, Extent, Reference, Table};
use crate::text::trim;
use crate::xml::{Element, Event, ExpandedName, Reader, XML};

pub(crate) const NAMESPACE: &str = "http://docs.oasis-open.org/codelist/ns/genericode/1.0/";
const OLD_NAMESPACE: &str = "http://genericode.org/2006/ns/CodeList/0.4/";

pub(super) fn is_root(root: &ExpandedName) -> bool {
    [NAMESPACE, OLD_NAMESPACE].contains(&root.namespace.as_str())
        && ["CodeList", "CodeListSet", "ColumnSet"].contains(&root.local.as_str())
}

/// A document up to its rows.
struct Header {
    location: Location,
    file: String,
    /// With the children that come before `SimpleCodeList`.
    root: Element,
    has_rows: bool,
}

impl Header {
    /// Leaves `reader` at the start of `SimpleCodeList`, or at the end of the root.
    fn read(location: &Location, reader: &mut Reader<'_>) -> Result<Self, Fault> {
        reader.next(false)?;
        let mut header = Self {
            location: location.clone(),
            file: reader.file().to_owned(),
            root: Element::opened(reader),
            has_rows: false,
        };
        while !header.has_rows && reader.next(false)? == Event::Start {
            header.has_rows = reader.name().local == "SimpleCodeList";
            if !header.has_rows {
                header.root.children.push(Element::read(reader)?);
            }
        }
        Ok(header)
    }

    fn open(location: &Location, limits: &Limits) -> Result<Self, Fault> {
        let file = location.to_string();
        Self::read(
            location,
            &mut Reader::new(
                location.open_within(limits, Limit::ListSize)?.reader,
                &file,
                limits,
                None,
            ),
        )
    }

    fn about(&self) -> About {
        let Some(identification) = self.root.child("Identification") else {
            return About::default();
        };
        let text = |local: &str| identification.child_text(local).map(str::to_owned);
        About {
            name: text("ShortName"),
            long_name: text("LongName"),
            version: text("Version"),
            canonical_uri: text("CanonicalUri"),
            version_uri: text("CanonicalVersionUri"),
            location_uris: texts(identification, "LocationUri").collect(),
            ..About::default()
        }
    }

    /// What `element` refers to. `outer` is the base of the element around it.
    fn reference(&self, outer: &Location, element: &Element) -> Reference {
        let base = based(outer, element);
        let is_set = element.name.local == "CodeListSetRef";
        Reference {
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

    /// The base inside the root, or inside `set`, which is the root or its child.
    fn base_in(&self, set: &Element) -> Location {
        let base = based(&self.location, &self.root);
        if std::ptr::eq(set, &self.root) { base } else { based(&base, set) }
    }

    fn set_members(&self) -> Vec<Reference> {
        let mut members = Vec::new();
        self.add_members(&self.root, &self.base_in(&self.root), &mut members);
        members
    }

    fn add_members(&self, set: &Element, base: &Location, members: &mut Vec<Reference>) {
        for child in &set.children {
            match child.name.local.as_str() {
                "CodeListRef" | "CodeListSetRef" => members.push(self.reference(base, child)),
                "CodeListSet" => {
                    with_stack(|| self.add_members(child, &based(base, child), members))
                }
                _ => {}
            }
        }
    }
}

fn based(outer: &Location, element: &Element) -> Location {
    element.attribute_in(XML, "base").map_or_else(|| outer.clone(), |base| outer.join(base))
}

fn texts<'a>(parent: &'a Element, local: &'a str) -> impl Iterator<Item = String> {
    parent.all(local).map(|child| trim(&child.text).to_owned()).filter(|text| !text.is_empty())
}

pub(super) fn identify(location: &Location, limits: &Limits) -> Result<Identity, Fault> {
    let file = location.to_string();
    let opened = location.open_within(limits, Limit::ListSize)?;
    let mut reader = Reader::new(opened.reader, &file, limits, None);
    let header = Header::read(location, &mut reader)?;
    if header.root.name.local == "CodeListSet" {
        return Ok(Identity::Set(header.set_members()));
    }
    let extent = if !header.has_rows {
        Extent::Metadata
    } else if ends_without_rows(&mut reader) {
        Extent::Empty
    } else {
        Extent::Whole
    };
    Ok(Identity::Lists(vec![Described { about: header.about(), extent }]))
}

/// Reads up to the first row. A fault is left for whoever reads the list.
fn ends_without_rows(reader: &mut Reader<'_>) -> bool {
    loop {
        match reader.next(false) {
            Ok(Event::Finish) => return true,
            Ok(Event::Start) if reader.name().local == "Row" => return false,
            Ok(_) => {}
            Err(_) => return false,
        }
    }
}

pub(super) fn read(location: &Location, cx: &mut Context<'_>) -> Result<Contents, Fault> {
    let file = location.to_string();
    let limits = cx.limits;
    let open = || {
        location
            .open_within(limits, Limit::ListSize)
            .map(|opened| Reader::new(opened.reader, &file, limits, None))
    };
    if cx.mode == Mode::Check {
        audit::audit(&mut open()?, cx.findings)?;
    }
    let mut reader = open()?;
    let header = Header::read(location, &mut reader)?;
    let contents = match header.root.name.local.as_str() {
        "CodeListSet" => Contents::Set(header.set_members()),
        "ColumnSet" => columns::resolve(header, cx).map(|_| Contents::Columns)?,
        _ => Contents::Lists(vec![read_list(header, &mut reader, cx)?]),
    };
    reader.finish()?;
    cx.findings.extend(reader.encoding_warning());
    Ok(contents)
}

fn read_list(
    header: Header,
    reader: &mut Reader<'_>,
    cx: &mut Context<'_>,
) -> Result<Table, Fault> {
    let (about, has_rows, place) = (header.about(), header.has_rows, header.location.place());
    let root_place = header.root.place(&header.file);
    let holds = |local: &str| header.root.descendants().any(|element| element.name.local == local);
    let extras =
        [holds("Annotation").then_some("annotations"), holds("Agency").then_some("the agency")];
    let has_key = holds("Key") || holds("KeyRef");
    let set = columns::resolve(header, cx)?;
    let mut table =
        Table::new(place, set.columns.iter().map(|defined| defined.column.clone()).collect());
    extras.into_iter().flatten().for_each(|what| table.note_unmodelled(what));
    table.about = about;
    table.keys = set.keys;
    if !has_rows {
        table.absent_rows = Some("has metadata only, and no SimpleCodeList".to_owned());
        return Ok(table);
    }
    if table.columns.is_empty() {
        let finding = Finding::new(
            Rule::GenericodeStructure,
            root_place,
            "no columns are defined before the rows",
        );
        return Err(finding.advise("put a ColumnSet with a Column before SimpleCodeList").into());
    }
    if table.keys.is_empty() && !has_key {
        cx.audit(|| {
            let finding = Finding::new(Rule::MissingKey, root_place, "the list has no Key");
            finding
                .citing(Citation::Genericode(1))
                .advise("add a Key, with a ColumnRef to the codes' column, to the ColumnSet")
        });
    }
    rows::read(reader, &set.columns, &mut table, cx)?;
    Ok(table)
}
