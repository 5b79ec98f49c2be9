//! The code lists, value lists and hierarchies of an SDMX-ML 2.1, 3.0 or 3.1 structure message.

use crate::finding::{Fault, Finding, Place, Rule};
use crate::formats::reading::{Context, is_english, not_a_list};
use crate::source::{Limit, Limits, Location, with_stack};
use crate::table::{About, Cascade, Cells, Column, Extension, Key, Member, Selection, Table};
use crate::text::{quote, trim};
use crate::value::{Builtin, ValueType, read_boolean};
use crate::xml::{Element, Event, ExpandedName, Reader, XML};

const URN: &str = "urn:sdmx:org.sdmx.infomodel.codelist.";
const COLUMNS: [&str; 5] = ["code", "definition", "description", "subclass-of", "uri"];
const TRANSLATION: &str = "definition@";

/// One code, as the columns have it.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub code: String,
    pub names: Vec<Name>,
    pub description: Option<String>,
    pub parent: Option<String>,
    pub urn: Option<String>,
    pub line: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Name {
    language: String,
    text: String,
}

pub(in crate::formats) fn is_root(root: &ExpandedName) -> bool {
    let rest = root.namespace.strip_prefix("http://www.sdmx.org/resources/sdmxml/schemas/");
    matches!(rest, Some("v2_1/message" | "v3_0/message" | "v3_1/message"))
}

pub(in crate::formats) fn read(
    location: &Location,
    cx: &mut Context<'_>,
) -> Result<Vec<Table>, Fault> {
    let file = location.to_string();
    let mut reader = Reader::new(
        location.open_within(cx.limits, Limit::ListSize)?.reader,
        &file,
        cx.limits,
        None,
    );
    let mut tables = Vec::new();
    loop {
        match reader.next(false)? {
            Event::Finish => break,
            // Elsewhere, elements of these names are references, and have no id.
            Event::Start if reader.plain_attribute("id").is_some() => match reader.name().local {
                "Codelist" | "GeographicCodelist" | "GeoGridCodelist" => {
                    tables.push(read_list(&mut reader, "Codelist", cx)?)
                }
                "ValueList" => tables.push(read_list(&mut reader, "ValueList", cx)?),
                "Hierarchy" => tables.push(read_list(&mut reader, "Hierarchy", cx)?),
                "HierarchicalCodelist" => tables.extend(read_old_hierarchies(
                    &Element::read(&mut reader)?,
                    &file,
                    cx.limits,
                )?),
                _ => {}
            },
            _ => {}
        }
    }
    cx.findings.extend(reader.encoding_warning());
    let mut urns = hashbrown::HashSet::new();
    for table in tables.iter().filter(|table| table.absent_rows.is_none()) {
        let lapse =
            |message: String| Finding::new(Rule::ListStructure, table.place.clone(), message);
        if !urns.insert(table.about.canonical_uri.clone()) {
            cx.lapse(
                lapse(format!("an earlier list has the URN of {}", table.name()))
                    .advise("the first that is whole is used"),
            );
        }
        let is_moment = |text: &&String| {
            [Builtin::DateTime, Builtin::Date].into_iter().any(|of| ValueType::from(of).reads(text))
        };
        for text in table
            .about
            .valid_from
            .iter()
            .chain(&table.about.valid_to)
            .filter(|text| !is_moment(text))
        {
            cx.lapse(
                lapse(format!("the validity {} is no date, and is ignored", quote(text)))
                    .advise("write it as 2024-12-31T00:00:00"),
            );
        }
    }
    if tables.is_empty() {
        return Err(not_a_list(
            location.place(),
            "this SDMX message holds no code list",
            "it needs a Codelist, a ValueList or a Hierarchy",
        ));
    }
    Ok(tables)
}

/// `AGENCY:ID(VERSION)`, as URNs have it.
fn urn_body(element: &Element) -> String {
    let attribute = |name: &str, default| trim(element.attribute(name).unwrap_or(default));
    format!(
        "{}:{}({})",
        attribute("agencyID", ""),
        attribute("id", ""),
        attribute("version", "1.0")
    )
}

fn empty_table(element: &Element, class: &str, built_urn: String, file: &str) -> Table {
    let attribute = |name: &str| {
        element.attribute(name).map(trim).filter(|text| !text.is_empty()).map(str::to_owned)
    };
    let flag = |name: &str| element.attribute(name).and_then(read_boolean) == Some(true);

    let mut table =
        Table::new(Place::on_line(file, element.position.line), COLUMNS.map(Column::named).into());
    table.is_hierarchy = class == "Hierarchy";
    table.about = About {
        name: attribute("id"),
        long_name: None,
        version: attribute("version"),
        canonical_uri: attribute("urn").or(Some(built_urn)),
        version_uri: None,
        location_uris: Vec::from_iter(attribute("uri")),
        valid_from: attribute("validFrom"),
        valid_to: attribute("validTo"),
        is_partial: flag("isPartial"),
    };
    // A value list and a hierarchy may repeat a code.
    table.keys.extend((class == "Codelist").then(|| Key { id: "id".to_owned(), columns: vec![0] }));
    table.absent_rows = flag("isExternalReference")
        .then(|| "is only an external reference, with metadata and no codes".to_owned());
    table
}

fn read_list(reader: &mut Reader<'_>, class: &str, cx: &mut Context<'_>) -> Result<Table, Fault> {
    let mut list = Element::opened(reader);
    let body = urn_body(&list);
    let mut table = empty_table(&list, class, format!("{URN}{class}={body}"), reader.file());
    let mut items = Vec::new();
    while reader.next(false)? == Event::Start {
        let child = Element::read(reader)?;
        if child.descendants().any(|element| element.name.local == "Annotations") {
            table.note_unmodelled("annotations");
        }
        match child.name.local.as_str() {
            "Code" | "GeoFeatureSetCode" | "GeoGridCode" | "ValueItem" => {
                let Some(id) = child.attribute("id") else {
                    cx.lapse(Finding::new(
                        Rule::ListStructure,
                        child.place(reader.file()),
                        "this code has no id, and is ignored",
                    ));
                    continue;
                };
                if child.name.local.starts_with("Geo") {
                    table.note_unmodelled("the geography of the codes");
                }
                let built = (class == "Codelist").then(|| format!("{URN}Code={body}.{id}"));
                let parent = child.child("Parent").and_then(|parent| {
                    parent.child("Ref").map_or(Some(trim(&parent.text)), |r| r.attribute("id"))
                });
                items.push(item(
                    &child,
                    id,
                    parent,
                    child.attribute("urn").map(str::to_owned).or(built),
                ));
            }
            "HierarchicalCode" => hierarchy_items(&child, None, &mut items),
            "CodelistExtension" => table.extensions.push(extension(&child, reader.file(), cx)),
            _ => list.children.push(child),
        }
    }
    // Eurostat marks lists as external references, and gives some or all of their codes too.
    if !items.is_empty() && table.absent_rows.take().is_some() {
        table.about.is_partial = true;
    }
    table.about.long_name = preferred(&names(&list, "Name")).map(str::to_owned);
    with_items(table, &items, cx.limits)
}

/// In 2.1, hierarchies stand inside a `HierarchicalCodelist`.
fn read_old_hierarchies(outer: &Element, file: &str, limits: &Limits) -> Result<Vec<Table>, Fault> {
    let read = |hierarchy: &Element| {
        let urn = format!(
            "{URN}Hierarchy={}.{}",
            urn_body(outer),
            hierarchy.attribute("id").unwrap_or_default()
        );
        let mut items = Vec::new();
        hierarchy.all("HierarchicalCode").for_each(|code| hierarchy_items(code, None, &mut items));
        let (mut table, around) = (
            empty_table(hierarchy, "Hierarchy", urn, file),
            empty_table(outer, "Hierarchy", String::new(), file).about,
        );
        table.about = About {
            valid_from: around.valid_from,
            valid_to: around.valid_to,
            version: around.version,
            ..table.about
        };
        with_items(table, &items, limits)
    };
    outer.all("Hierarchy").map(read).collect()
}

fn names(element: &Element, local: &str) -> Vec<Name> {
    // SDMX's schema makes English the default.
    let name = |child: &Element| Name {
        language: child.attribute_in(XML, "lang").unwrap_or("en").to_owned(),
        text: trim(&child.text).to_owned(),
    };
    element.all(local).map(name).collect()
}

fn preferred(names: &[Name]) -> Option<&str> {
    names
        .iter()
        .find(|name| is_english(&name.language))
        .or(names.first())
        .map(|name| name.text.as_str())
}

fn item(element: &Element, code: &str, parent: Option<&str>, urn: Option<String>) -> Item {
    Item {
        code: code.to_owned(),
        names: names(element, "Name"),
        description: preferred(&names(element, "Description")).map(str::to_owned),
        parent: parent.filter(|parent| !parent.is_empty()).map(str::to_owned),
        urn,
        line: element.position.line,
    }
}

fn hierarchy_items(node: &Element, parent: Option<&str>, items: &mut Vec<Item>) {
    let target = node.child("Code").or(node.child("CodeID"));
    let urn = target
        .and_then(|code| code.child_text("URN").or(Some(trim(&code.text))))
        .filter(|urn| !urn.is_empty());
    let by_ref = target.and_then(|code| code.child("Ref")?.attribute("id"));
    let code = by_ref.or(urn.map(|urn| urn.rsplit_once(").").map_or(urn, |(_, code)| code)));
    items.extend(code.map(|code| item(node, code, parent, urn.map(str::to_owned))));
    for child in node.all("HierarchicalCode") {
        with_stack(|| hierarchy_items(child, code.or(parent), items));
    }
}

fn extension(element: &Element, file: &str, cx: &mut Context<'_>) -> Extension {
    let mut member = |value: &Element| Member {
        pattern: trim(&value.text).to_owned(),
        cascade: match value
            .attribute("cascadeValues")
            .map(|text| trim(text).to_lowercase())
            .as_deref()
        {
            Some("true" | "1") => Cascade::WithDescendants,
            Some("excluderoot") => Cascade::DescendantsOnly,
            None | Some("false" | "0") => Cascade::None,
            Some(other) => {
                let message = format!("cascadeValues is {}, and is taken as false", quote(other));
                cx.lapse(
                    Finding::new(Rule::ListStructure, value.place(file), message)
                        .advise("write true, false or excluderoot"),
                );
                Cascade::None
            }
        },
    };
    let mut members = |local: &str| {
        element
            .child(local)
            .map(|selection| selection.all("MemberValue").map(&mut member).collect())
    };
    let inclusive = members("InclusiveCodeSelection").map(Selection::Only);
    Extension {
        list: element.child_text("Codelist").unwrap_or_default().to_owned(),
        prefix: element.attribute("prefix").unwrap_or_default().to_owned(),
        selection: inclusive.unwrap_or_else(|| {
            Selection::AllBut(members("ExclusiveCodeSelection").unwrap_or_default())
        }),
        place: element.place(file),
    }
}

/// `table`, with `items` as its rows and a column for each of their languages.
pub(crate) fn with_items(
    mut table: Table,
    items: &[Item],
    limits: &Limits,
) -> Result<Table, Fault> {
    let languages: std::collections::BTreeSet<_> =
        items.iter().flat_map(|item| &item.names).map(|name| name.language.as_str()).collect();
    table.columns.truncate(COLUMNS.len());
    table.columns.extend(
        languages.iter().map(|language| Column::named(&format!("{TRANSLATION}{language}"))),
    );
    table.cells = Cells::new(table.columns.len());
    for item in items {
        let fixed = [
            Some(item.code.as_str()),
            preferred(&item.names),
            item.description.as_deref(),
            item.parent.as_deref(),
            item.urn.as_deref(),
        ];
        let name_in = |language: &&str| {
            item.names.iter().find(|name| name.language == *language).map(|name| name.text.as_str())
        };
        table.cells.push(
            fixed.into_iter().chain(languages.iter().map(name_in)),
            item.line,
            &table.place.file,
            limits,
        )?;
    }
    Ok(table)
}

/// The rows of a list of any kind, as items.
pub(crate) fn items_of(table: &Table) -> Vec<Item> {
    let [_, definition, description, parent, urn] = COLUMNS.map(|name| table.column_named(name));
    let item = |row: usize| {
        let cell = |column: Option<usize>| {
            table.cells.get(row, column?).filter(|cell| !cell.is_empty()).map(str::to_owned)
        };
        let name = |(index, column): (usize, &Column)| {
            Some(Name {
                language: column.name.strip_prefix(TRANSLATION)?.to_owned(),
                text: cell(Some(index))?,
            })
        };
        let mut names: Vec<_> = table.columns.iter().enumerate().filter_map(name).collect();
        match cell(definition) {
            Some(text) if names.is_empty() => names.push(Name { language: "en".to_owned(), text }),
            // Without English, the name that came first stays the definition.
            Some(text) => names.sort_by_key(|name| name.text != text),
            None => {}
        }
        let code = table.cells.text(row, table.code_column()).to_owned();
        Item {
            code,
            names,
            description: cell(description),
            parent: cell(parent),
            urn: cell(urn),
            line: table.cells.line(row),
        }
    };
    (0..table.cells.len()).map(item).collect()
}
