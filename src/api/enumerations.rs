//! The enumerations of a validator's schemas, as code lists that can be browsed.

use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashSet;

use crate::finding::{Fault, Place};
use crate::formats::documentation;
use crate::source::Limits;
use crate::table::{Column, Table};
use crate::xml::{TreeElement, XSD};
use crate::{Availability, CodeList, KnownList, Validator};

impl Validator {
    /// The enumerations in the set's schemas, each as a list with the columns `code` and
    /// `definition`. They are read on each call.
    ///
    /// An identifier is `{namespace}Name`, with the name of the type or else of the declaration
    /// around it. Where documents give one name different values, `#2`, `#3` and so on follow.
    /// These identifiers cannot be bound.
    pub fn enumerations(&self) -> Vec<KnownList> {
        let mut by_name = BTreeMap::<String, Vec<Table>>::new();
        let mut seen = HashSet::new();
        for (namespace, document) in self.set.schemas.all_documents() {
            let source = &document.source;
            if !seen.insert(Arc::as_ptr(source)) || !source.text().text.contains("enumeration") {
                continue;
            }
            // The document was parsed when the set was loaded, so this cannot fail.
            let _ = source.tree().with_root(|root| {
                for restriction in root.descendants().filter(|node| facets(*node).next().is_some())
                {
                    let table = table_of(restriction, &self.set.registry.limits);
                    let mut around = restriction.ancestors();
                    let own = around.find_map(|node| node.attribute("targetNamespace"));
                    let name = format!("{{{}}}{}", own.unwrap_or(namespace), table.name());
                    let known = by_name.entry(name).or_default();
                    if !known.iter().any(|other| codes(other).eq(codes(&table))) {
                        known.push(table);
                    }
                }
            });
        }
        by_name.into_iter().flat_map(|(name, tables)| numbered(name, tables)).collect()
    }
}

fn facets(restriction: TreeElement<'_>) -> impl Iterator<Item = TreeElement<'_>> {
    restriction.children().filter(|child| child.is(XSD, "enumeration"))
}

fn codes(table: &Table) -> impl Iterator<Item = &str> {
    (0..table.cells.len()).map(|row| table.cells.text(row, 0))
}

fn table_of(restriction: TreeElement<'_>, limits: &Limits) -> Table {
    let source = restriction.source();
    let columns = ["code", "definition"].map(Column::named).into();
    let mut table = Table::new(Place::in_file(&source.file), columns);
    table.metadata.name =
        restriction.ancestors().find_map(|node| node.attribute("name")).map(str::to_owned);
    // The list serves only for browsing, so it may be cut short at a limit.
    let _: Result<_, Fault> = facets(restriction).try_for_each(|facet| {
        let definition = documentation(facet);
        let row = [facet.attribute("value"), definition.as_deref()];
        table.cells.push(row, source.line(facet.offset()), &source.file, limits)
    });
    table
}

fn numbered(name: String, tables: Vec<Table>) -> impl Iterator<Item = KnownList> {
    (1..).zip(tables).map(move |(number, table)| KnownList {
        identifier: if number == 1 { name.clone() } else { format!("{name}#{number}") },
        is_bound: false,
        availability: Availability::Loaded(CodeList::of_table(table)),
    })
}
