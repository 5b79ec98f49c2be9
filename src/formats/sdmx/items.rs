//! Converts between SDMX's items and the rows of a table.

use crate::finding::Fault;
use crate::formats::translations::{
    Translation, TranslationCollector, language_of, preferred_text,
};
use crate::source::Limits;
use crate::table::{Cells, Table, ValidityPeriod};

pub(super) const COLUMNS: [&str; 5] = ["code", "definition", "description", "subclass-of", "uri"];
const DEFINITION: usize = 1;
const DESCRIPTION: usize = 2;

/// One code of a code list, value list or hierarchy.
#[derive(Clone, Debug)]
pub(super) struct Item {
    pub code: String,
    pub names: Vec<Translation>,
    pub descriptions: Vec<Translation>,
    pub parent: Option<String>,
    pub urn: Option<String>,
    pub validity: ValidityPeriod,
    pub line: u64,
}

/// `table`, with `items` as its rows and a column for each of their languages.
pub(super) fn with_items(
    mut table: Table,
    items: &[Item],
    limits: &Limits,
) -> Result<Table, Fault> {
    table.columns.truncate(COLUMNS.len());
    table.cells = Cells::new(COLUMNS.len());
    table.periods.clear();
    let mut translations = TranslationCollector::default();
    for (row, item) in items.iter().enumerate() {
        let cells = [
            Some(item.code.as_str()),
            preferred_text(&item.names),
            preferred_text(&item.descriptions),
            item.parent.as_deref(),
            item.urn.as_deref(),
        ];
        table.cells.push(cells, item.line, &table.place.file, limits)?;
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
    /// Each `NAME@LANG` column, with its language.
    pub translated: Vec<(usize, &'a str)>,
}

impl<'a> TextColumns<'a> {
    pub fn of(table: &'a Table, plain: Option<usize>) -> Self {
        let name = plain.map(|column| table.columns[column].name.as_str());
        let columns = table.columns.iter().enumerate();
        let translated = columns.filter_map(|(at, column)| Some((at, language_of(column, name?)?)));
        Self { table, plain, translated: translated.collect() }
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
            Some(plain) if texts.iter().all(|known| known.language != "en") => {
                let language = self.plain.and_then(|at| self.table.columns[at].language.as_deref());
                texts.insert(0, text(language.unwrap_or("en"), plain));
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
    let item = |row: usize| {
        let cell = |column: Option<usize>| {
            table.cells.get(row, column?).filter(|cell| !cell.is_empty()).map(str::to_owned)
        };
        Item {
            code: table.cells.text(row, table.code_column()).to_owned(),
            names: names.texts(row),
            descriptions: descriptions.texts(row),
            parent: cell(parent),
            urn: cell(urn),
            validity: table.periods.get(&row).cloned().unwrap_or_default(),
            line: table.cells.line(row),
        }
    };
    (0..table.cells.len()).map(item).collect()
}
