//! Texts in several languages. In every kind of list, each translation is a column `NAME@LANG`.

use std::collections::BTreeMap;

use crate::finding::Fault;
use crate::source::Limits;
use crate::table::{Cells, Column, Table};

/// A text with its language tag.
#[derive(Clone, Debug)]
pub(super) struct Translation {
    pub language: String,
    pub text: String,
}

/// Whether a language tag is `en`, with or without subtags.
pub(super) fn is_english(tag: &str) -> bool {
    tag.split('-').next().is_some_and(|language| language.eq_ignore_ascii_case("en"))
}

/// The English translation, or else the first.
pub(super) fn preferred(texts: &[Translation]) -> Option<&Translation> {
    texts.iter().find(|text| is_english(&text.language)).or(texts.first())
}

pub(super) fn preferred_text(texts: &[Translation]) -> Option<&str> {
    preferred(texts).map(|translation| translation.text.as_str())
}

/// An `xml:lang` attribute after a space, or nothing. `tag` is a well-formed language tag.
pub(super) fn language_attribute(tag: Option<&str>) -> String {
    tag.map(|tag| format!(" xml:lang=\"{tag}\"")).unwrap_or_default()
}

/// The language of a column's cells: the one in its name, its own, or the list's.
pub(super) fn column_language(table: &Table, column: usize) -> Option<&str> {
    let column = &table.columns[column];
    let in_name = column.name.rsplit_once('@').map(|(_, tag)| tag);
    let tags = [in_name, column.language.as_deref(), table.metadata.language.as_deref()];
    tags.into_iter().flatten().find(|tag| is_language_tag(tag))
}

/// The language of `column`, if it is a translation of the column `name`.
pub(super) fn language_of<'a>(column: &'a Column, name: &str) -> Option<&'a str> {
    column.name.strip_prefix(name)?.strip_prefix('@').filter(|tag| is_language_tag(tag))
}

/// Whether `tag` is well-formed by RFC 5646, section 2.1. The registry is not consulted.
pub(super) fn is_language_tag(tag: &str) -> bool {
    let tag = tag.to_ascii_lowercase();
    let subtags: Vec<_> = tag.split('-').collect();
    let is_subtag = |subtag: &&str| {
        (1..=8).contains(&subtag.len()) && subtag.bytes().all(|byte| byte.is_ascii_alphanumeric())
    };
    let is_word = |subtag: &str| subtag.bytes().all(|byte| byte.is_ascii_alphabetic());
    subtags.iter().all(is_subtag)
        && match subtags[..] {
            // Private-use tags, and the irregular grandfathered tags.
            ["x" | "i", _, ..] | ["en", "gb", "oed"] | ["sgn", _, _] => true,
            // Longer primary subtags are reserved, and are more likely a language's name.
            [language, ref rest @ ..] => {
                (2..=3).contains(&language.len()) && is_word(language) && is_tag_tail(rest)
            }
            [] => false,
        }
}

/// Whether the subtags after the primary language are in order: extended languages, a script, a
/// region, variants, and then extensions.
fn is_tag_tail(subtags: &[&str]) -> bool {
    let count = subtags.iter().take_while(|subtag| subtag.len() > 1).count();
    let (plain, extensions) = subtags.split_at(count);
    let rank = |subtag: &&str| {
        let digits = subtag.bytes().filter(u8::is_ascii_digit).count();
        match (subtag.len(), digits) {
            (3, 0) => Some(0),
            (4, 0) => Some(1),
            (2, 0) | (3, 3) => Some(2),
            (4, _) if subtag.starts_with(|c: char| c.is_ascii_digit()) => Some(3),
            (5.., _) => Some(3),
            _ => None,
        }
    };
    let Some(ranks) = plain.iter().map(rank).collect::<Option<Vec<u8>>>() else { return false };
    let follows = |pair: &[u8]| pair[0] < pair[1] || matches!(pair, [0, 0] | [3, 3]);
    let private = extensions.iter().position(|&subtag| subtag == "x");
    let (public, private) = extensions.split_at(private.unwrap_or(extensions.len()));
    ranks.windows(2).all(follows)
        && public.split(|subtag| subtag.len() == 1).skip(1).all(|values| !values.is_empty())
        && private.len() != 1
}

/// The translations of a table's cells, gathered until all their languages are known.
#[derive(Default)]
pub(super) struct TranslationCollector {
    /// For each column and language, the texts by row.
    columns: BTreeMap<TranslatedColumn, BTreeMap<usize, String>>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct TranslatedColumn {
    column: usize,
    language: String,
}

impl TranslationCollector {
    /// Records the translations of one cell. Of two texts in one language, the first is kept.
    pub fn add(&mut self, row: usize, column: usize, texts: &[Translation]) {
        for Translation { language, text } in texts.iter().filter(|t| !t.language.is_empty()) {
            let key = TranslatedColumn { column, language: language.clone() };
            self.columns.entry(key).or_default().entry(row).or_insert_with(|| text.clone());
        }
    }

    /// Adds a column `NAME@LANG` for each translated column and language. If the table already has
    /// such a column, only its null cells are filled.
    pub fn add_to(self, table: &mut Table, limits: &Limits) -> Result<(), Fault> {
        if self.columns.is_empty() {
            return Ok(());
        }
        let width = table.columns.len();
        let mut texts = vec![BTreeMap::new(); width];
        for (TranslatedColumn { column, language }, by_row) in self.columns {
            let original = &table.columns[column];
            let name = format!("{}@{language}", original.name);
            if let Some(own) = table.columns[..width].iter().position(|own| own.name == name) {
                texts[own] = by_row;
                continue;
            }
            let (value_type, facets) = (original.value_type, original.facets.clone());
            table.columns.push(Column { value_type, facets, ..Column::named(&name) });
            texts.push(by_row);
        }
        let mut cells = Cells::new(texts.len());
        for row in 0..table.cells.len() {
            let own = table.cells.row(row).chain(std::iter::repeat(None));
            let all =
                own.zip(&texts).map(|(own, texts)| own.or(texts.get(&row).map(String::as_str)));
            cells.push(all, table.cells.line(row), &table.place.file, limits)?;
        }
        table.cells = cells;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::is_language_tag;

    #[test]
    fn language_tags_follow_the_grammar() {
        for good in
            "de EN-us zh-yue-Hant-HK de-1901 es-419 sl-rozaj-biske en-u-ca-x-a x-a".split(' ')
        {
            assert!(is_language_tag(good), "{good}");
        }
        for bad in " e en_US en- german 12 en-US-GB en-US-Latn en-u en-x en-a-b-cc dé".split(' ') {
            assert!(!is_language_tag(bad), "{bad}");
        }
    }
}
