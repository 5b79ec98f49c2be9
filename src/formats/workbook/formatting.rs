//! Reads the formatting that `calamine` does not give: fonts, and hidden rows and columns.

use std::ops::RangeInclusive;

use hashbrown::HashMap;

use super::grid::SheetGrid;
use super::styles::{
    Font, TextRun, cell_fonts, for_each_element, for_each_element_among, rich_strings, runs,
};
use crate::finding::Fault;
use crate::source::{Limits, Location};
use crate::xml::OwnedElement;

/// A workbook's fonts and rich text, and where its sheets are stored.
pub(super) struct WorkbookFormatting {
    /// The part that holds each sheet, by the sheet's name.
    sheets: HashMap<String, Location>,
    /// The font of each cell style.
    fonts: Vec<Font>,
    /// The shared strings that are rich text, by index.
    rich_strings: HashMap<usize, Vec<TextRun>>,
}

impl WorkbookFormatting {
    /// `parts` are the files in the workbook's ZIP, whose root folder is `archive_root`.
    pub fn read(
        archive_root: &Location,
        parts: &[Location],
        limits: &Limits,
    ) -> Result<Self, Fault> {
        let part =
            |name: &str| parts.iter().find(|part| part.file_name().eq_ignore_ascii_case(name));
        let required =
            |name: &str| part(name).cloned().unwrap_or_else(|| archive_root.join_path(name));
        let workbook = required("workbook.xml");
        let mut targets = HashMap::new();
        for_each_element(&required("workbook.xml.rels"), "Relationship", limits, |relation| {
            if let (Some(id), Some(target)) =
                (relation.attribute("Id"), relation.attribute("Target"))
            {
                let target = match target.strip_prefix('/') {
                    Some(from_root) => archive_root.join(from_root),
                    None => workbook.join(target),
                };
                targets.insert(id.to_owned(), target.in_other_case().unwrap_or(target));
            }
        })?;
        let mut sheets = HashMap::new();
        for_each_element(&workbook, "sheet", limits, |sheet| {
            let id = sheet.attributes.iter().find(|attribute| attribute.name.local == "id");
            let target = id.and_then(|id| targets.get(&id.value));
            if let (Some(name), Some(target)) = (sheet.attribute("name"), target) {
                sheets.insert(name.to_owned(), target.clone());
            }
        })?;
        let fonts = part("styles.xml").map(|part| cell_fonts(part, limits)).transpose()?;
        let rich = part("sharedStrings.xml").map(|part| rich_strings(part, limits)).transpose()?;
        Ok(Self {
            sheets,
            fonts: fonts.unwrap_or_default(),
            rich_strings: rich.unwrap_or_default(),
        })
    }

    pub fn part_of(&self, sheet: &str) -> Option<&Location> {
        self.sheets.get(sheet)
    }

    /// Applies the formatting to `grid`, which has the values of the sheet stored in `part`.
    pub fn apply(
        &self,
        part: &Location,
        grid: &mut SheetGrid,
        limits: &Limits,
    ) -> Result<(), Fault> {
        // A row or cell without a reference follows the one before it.
        let mut next_row = 0_u32;
        for_each_element_among(part, &["col", "row"], limits, |element| {
            if element.name.local == "col" {
                return grid.hidden_columns.extend(hidden_columns(&element));
            }
            let written =
                element.attribute("r").and_then(|r| r.parse::<u32>().ok()?.checked_sub(1));
            let number = written.unwrap_or(next_row);
            next_row = number.saturating_add(1);
            let Some(row) = grid.rows.get_mut(&number) else { return };
            row.is_hidden = is_hidden(&element, "ht");
            let mut next_column = 0_u32;
            for cell in element.children_named("c") {
                let column = cell.attribute("r").and_then(column_of).unwrap_or(next_column);
                next_column = column.saturating_add(1);
                if let Some(value) = row.cells.get_mut(&column) {
                    value.split_by_font(self.font_of(cell), &self.runs_of(cell));
                }
            }
        })
    }

    fn font_of(&self, cell: &OwnedElement) -> Font {
        let style = cell.attribute("s").and_then(|style| style.parse().ok()).unwrap_or(0_usize);
        self.fonts.get(style).copied().unwrap_or(Font::Plain)
    }

    fn runs_of(&self, cell: &OwnedElement) -> Vec<TextRun> {
        if cell.attribute("t") != Some("s") {
            return cell.child("is").map(runs).unwrap_or_default();
        }
        let number = cell.child_text("v").and_then(|number| number.parse::<usize>().ok());
        number.and_then(|number| self.rich_strings.get(&number)).cloned().unwrap_or_default()
    }
}

/// Whether a `row` or `col` element is hidden. `size` is its attribute for the height or width.
fn is_hidden(element: &OwnedElement, size: &str) -> bool {
    matches!(element.attribute("hidden"), Some("1" | "true"))
        || element.attribute(size).and_then(|size| size.parse().ok()) == Some(0.0)
}

/// The columns that a `col` element hides, from 0.
fn hidden_columns(col: &OwnedElement) -> Option<RangeInclusive<u32>> {
    let end = |name| col.attribute(name)?.parse::<u32>().ok()?.checked_sub(1);
    is_hidden(col, "width").then_some(end("min")?..=end("max")?)
}

/// The column of a reference such as `AB12`, from 0.
fn column_of(reference: &str) -> Option<u32> {
    let mut letters = reference.bytes().take_while(u8::is_ascii_alphabetic);
    let number = letters.try_fold(0_u32, |number, letter| {
        number.checked_mul(26)?.checked_add(u32::from(letter.to_ascii_uppercase() - b'A') + 1)
    });
    number?.checked_sub(1)
}
