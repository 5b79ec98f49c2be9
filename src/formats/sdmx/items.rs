//! Converts between SDMX's items and the rows of a table.

use std::borrow::Cow;

use crate::finding::Fault;
use crate::formats::translations::{
    Translation, TranslationCollector, column_language, language_of, preferred_text,
};
use crate::source::Limits;
use crate::table::{Cells, Column, Table, ValidityPeriod};

pub(super) const COLUMNS: [&str; 5] = ["code", "definition", "description", "subclass-of", "uri"];
const DEFINITION: usize = 1;
const DESCRIPTION: usize = 2;
pub(super) const LEVEL: &str = "level";
/// The start of the names of the annotations' columns.
pub(super) const ANNOTATION: &str = "annotation";

/// Every row has a cell in every column, so a list whose annotations each have a type of their own
/// must not get a column for each.
const MAX_EXTRA_COLUMNS: usize = 64;

/// One code of a code list, value list or hierarchy, or one item of a scheme.
#[derive(Clone, Debug)]
pub(super) struct Item {
    pub code: String,
    pub names: Vec<Translation>,
    pub descriptions: Vec<Translation>,
    pub parent: Option<String>,
    pub urn: Option<String>,
    pub validity: ValidityPeriod,
    pub line: u64,
    pub extra_cells: Vec<ExtraCell>,
    /// How many bytes of `code` are the prefix of an extension.
    pub prefix_length: usize,
}

/// A cell in a column that only some lists have: a level, or an annotation.
#[derive(Clone, Debug)]
pub(super) struct ExtraCell {
    pub column: String,
    pub text: String,
}

impl Item {
    /// Its cell in an extra column. Several annotations of one type are joined.
    fn extra_cell(&self, column: &str) -> Option<Cow<'_, str>> {
        let cells = self.extra_cells.iter().filter(|cell| cell.column == column);
        let texts = cells.map(|cell| Cow::from(&cell.text));
        texts.reduce(|all, next| Cow::Owned(all.into_owned() + "; " + &next))
    }
}

/// The names of the items' extra columns, in the order in which they first occur.
fn extra_columns<'a>(items: &'a [Item], table: &mut Table) -> Vec<&'a str> {
    let mut names = Vec::from_iter(table.is_hierarchy.then_some(LEVEL));
    for cell in items.iter().flat_map(|item| &item.extra_cells) {
        if names.contains(&cell.column.as_str()) {
            continue;
        }
        if names.len() == MAX_EXTRA_COLUMNS {
            table.note_dropped_content("the annotations of further types");
            break;
        }
        names.push(&cell.column);
    }
    names
}

/// `table`, with `items` as its rows and a column for each of their languages.
pub(super) fn with_items(
    mut table: Table,
    items: &[Item],
    limits: &Limits,
) -> Result<Table, Fault> {
    table.columns.truncate(COLUMNS.len());
    let extra = extra_columns(items, &mut table);
    table.columns.extend(extra.iter().map(|name| Column::named(name)));
    table.cells = Cells::new(table.columns.len());
    table.periods.clear();
    table.prefix_lengths.clear();
    let mut translations = TranslationCollector::default();
    for (row, item) in items.iter().enumerate() {
        let cells = [
            Some(item.code.as_str()),
            preferred_text(&item.names),
            preferred_text(&item.descriptions),
            item.parent.as_deref(),
            item.urn.as_deref(),
        ];
        let extra_cells: Vec<_> = extra.iter().map(|name| item.extra_cell(name)).collect();
        let cells = cells.into_iter().chain(extra_cells.iter().map(Option::as_deref));
        table.cells.push(cells, item.line, &table.place.file, limits)?;
        if item.prefix_length > 0 {
            table.prefix_lengths.insert(row, item.prefix_length);
        }
        translations.add(row, DEFINITION, &item.names);
        translations.add(row, DESCRIPTION, &item.descriptions);
        if !item.validity.is_unlimited() {
            table.periods.insert(row, item.validity.clone());
        }
    }
    translations.add_to(&mut table, limits)?;
    Ok(table)
}

/// A column of text, with the columns of its translations.
pub(super) struct TextColumns<'a> {
    table: &'a Table,
    /// The column without a language in its name.
    pub plain: Option<usize>,
    plain_language: &'a str,
    /// Each `NAME@LANG` column, with its language.
    pub translated: Vec<(usize, &'a str)>,
}

impl<'a> TextColumns<'a> {
    pub fn of(table: &'a Table, plain: Option<usize>) -> Self {
        let name = plain.map(|column| table.columns[column].name.as_str());
        let columns = table.columns.iter().enumerate();
        let translated = columns.filter_map(|(at, column)| Some((at, language_of(column, name?)?)));
        // SDMX's schema makes English the default.
        let plain_language = plain.and_then(|at| column_language(table, at)).unwrap_or("en");
        Self { table, plain, plain_language, translated: translated.collect() }
    }

    pub fn texts(&self, row: usize) -> Vec<Translation> {
        let cell = |column| Some(self.table.cells.text(row, column)).filter(|c| !c.is_empty());
        let text = |language: &str, text: &str| Translation {
            language: language.to_owned(),
            text: text.to_owned(),
        };
        let translated = self.translated.iter();
        let mut texts: Vec<_> = translated
            .filter_map(|&(column, language)| Some(text(language, cell(column)?)))
            .collect();
        match self.plain.and_then(cell) {
            // Without English, the text that came first stays the preferred one.
            Some(plain) if texts.iter().any(|known| known.text == plain) => {
                texts.sort_by_key(|known| known.text != plain);
            }
            Some(plain) if texts.iter().all(|known| known.language != self.plain_language) => {
                texts.insert(0, text(self.plain_language, plain));
            }
            _ => {}
        }
        texts
    }
}

/// The rows of a list of any kind, as items.
pub(super) fn items_of(table: &Table) -> Vec<Item> {
    let [_, definition, description, parent, urn] = COLUMNS.map(|name| table.column_named(name));
    let [names, descriptions] = [definition, description].map(|at| TextColumns::of(table, at));
    let is_extra =
        |name: &str| name.starts_with(ANNOTATION) || (table.is_hierarchy && name == LEVEL);
    let columns = 0..table.columns.len();
    let extra: Vec<_> = columns.filter(|&column| is_extra(&table.columns[column].name)).collect();
    let item = |row: usize| {
        let cell = |column: Option<usize>| {
            table.cells.get(row, column?).filter(|cell| !cell.is_empty()).map(str::to_owned)
        };
        let extra_cell = |&column: &usize| {
            let text = cell(Some(column))?;
            Some(ExtraCell { column: table.columns[column].name.clone(), text })
        };
        Item {
            code: table.cells.text(row, table.code_column()).to_owned(),
            names: names.texts(row),
            descriptions: descriptions.texts(row),
            parent: cell(parent),
            urn: cell(urn),
            validity: table.periods.get(&row).cloned().unwrap_or_default(),
            line: table.cells.line(row),
            extra_cells: extra.iter().filter_map(extra_cell).collect(),
            prefix_length: table.prefix_lengths.get(&row).copied().unwrap_or_default(),
        }
    };
    (0..table.cells.len()).map(item).collect()
}
