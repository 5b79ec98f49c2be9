//! Codes as SDMX has them, to and from the rows of a table.

use crate::finding::Fault;
use crate::formats::reading::is_english;
use crate::source::Limits;
use crate::table::{Cells, Column, Table};

pub(super) const COLUMNS: [&str; 5] = ["code", "definition", "description", "subclass-of", "uri"];
const TRANSLATION: &str = "definition@";

/// One code, as the columns have it.
#[derive(Clone, Debug)]
pub(super) struct Item {
    pub code: String,
    pub names: Vec<Translation>,
    pub description: Option<String>,
    pub parent: Option<String>,
    pub urn: Option<String>,
    pub line: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Translation {
    pub language: String,
    pub text: String,
}

pub(super) fn preferred(names: &[Translation]) -> Option<&str> {
    names
        .iter()
        .find(|name| is_english(&name.language))
        .or(names.first())
        .map(|name| name.text.as_str())
}

/// `table`, with `items` as its rows and a column for each of their languages.
pub(super) fn with_items(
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
pub(super) fn items_of(table: &Table) -> Vec<Item> {
    let [_, definition, description, parent, urn] = COLUMNS.map(|name| table.column_named(name));
    let item = |row: usize| {
        let cell = |column: Option<usize>| {
            table.cells.get(row, column?).filter(|cell| !cell.is_empty()).map(str::to_owned)
        };
        let name = |(index, column): (usize, &Column)| {
            Some(Translation {
                language: column.name.strip_prefix(TRANSLATION)?.to_owned(),
                text: cell(Some(index))?,
            })
        };
        let mut names: Vec<_> = table.columns.iter().enumerate().filter_map(name).collect();
        match cell(definition) {
            Some(text) if names.is_empty() => {
                names.push(Translation { language: "en".to_owned(), text })
            }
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
