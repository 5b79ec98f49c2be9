//! Reads a hierarchy as a list of the codes that it refers to.

use hashbrown::HashMap;

use super::element::{filled_attribute, local_reference, reference, urn_body, validity};
use super::items::{ExtraCell, Item, LEVEL, with_items};
use super::list::{empty_table, finish_list, item, note_dropped};
use super::urn::PREFIX as URN;
use crate::finding::Fault;
use crate::source::{Limits, with_stack};
use crate::table::Table;
use crate::text::trim;
use crate::xml::OwnedElement;

/// The `AGENCY:ID(VERSION)` of each list that a `HierarchicalCodelist` of 2.1 includes, by alias.
pub(super) type Aliases = HashMap<String, String>;

/// In 2.1, hierarchies stand inside a `HierarchicalCodelist`, which has their version and validity.
pub(super) fn read_hierarchical_codelist(
    outer: &OwnedElement,
    file: &str,
    limits: &Limits,
) -> Result<Vec<Table>, Fault> {
    let alias = |list: &OwnedElement| {
        let urn = reference(list, "Codelist")?;
        Some((trim(list.attribute("alias")?).to_owned(), urn.split_once('=')?.1.to_owned()))
    };
    let aliases = outer.children_named("IncludedCodelist").filter_map(alias).collect();
    let mut tables = Vec::new();
    for hierarchy in outer.children_named("Hierarchy") {
        let id = hierarchy.attribute("id").unwrap_or_default();
        let urn = format!("{URN}Hierarchy={}.{id}", urn_body(outer));
        let mut table = empty_table(hierarchy, urn, file);
        table.metadata.version = filled_attribute(outer, "version");
        table.metadata.validity = validity(outer);
        let items = hierarchy_items(hierarchy, &aliases);
        finish_list(hierarchy, &items, &mut table);
        note_dropped(hierarchy, &mut table);
        tables.push(with_items(table, &items, limits)?);
    }
    Ok(tables)
}

pub(super) fn hierarchy_items(hierarchy: &OwnedElement, aliases: &Aliases) -> Vec<Item> {
    let levels = std::iter::successors(hierarchy.child("Level"), |level| level.child("Level"));
    let levels = levels.map(|level| level.attribute("id").unwrap_or_default()).collect();
    let mut reader = HierarchyReader { levels, aliases, items: Vec::new() };
    hierarchy.children_named("HierarchicalCode").for_each(|top| reader.add(top, None, 0));
    reader.items
}

/// Collects the codes of one hierarchy.
struct HierarchyReader<'a> {
    /// The ids of the levels, from the top down.
    levels: Vec<&'a str>,
    aliases: &'a Aliases,
    items: Vec<Item>,
}

impl HierarchyReader<'_> {
    /// `depth` is the index of the level below the parent's. A code that names no level is on it.
    fn add(&mut self, node: &OwnedElement, parent: Option<&str>, depth: usize) {
        let named = node.child("Level").and_then(local_reference);
        let depth = self.levels.iter().position(|&level| Some(level) == named).unwrap_or(depth);
        let target = node.child("Code").or(node.child("CodeID"));
        let by_ref = target.and_then(|code| code.child("Ref")?.attribute("id"));
        let urn = target.and_then(|code| reference(code, "Code")).or_else(|| {
            let list = self.aliases.get(node.child_text("CodelistAliasRef")?)?;
            Some(format!("{URN}Code={list}.{}", by_ref?))
        });
        let in_urn = urn.as_deref().map(|urn| urn.rsplit_once(").").map_or(urn, |(_, code)| code));
        let code = by_ref.or(in_urn);
        if let Some(code) = code {
            let mut item = item(node, code, parent, urn.clone());
            let level = named.or(self.levels.get(depth).copied());
            let text = level.map_or_else(|| (depth + 1).to_string(), str::to_owned);
            item.extra_cells.push(ExtraCell { column: LEVEL.to_owned(), text });
            self.items.push(item);
        }
        for child in node.children_named("HierarchicalCode") {
            with_stack(|| self.add(child, code.or(parent), depth + 1));
        }
    }
}
