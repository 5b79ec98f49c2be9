//! Holds the cells of one sheet, and turns them into a table.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use calamine::Dimensions;

use super::styles::{Font, TextRun};
use crate::finding::{Fault, Finding, Place, Rule, Severity};
use crate::formats::context::ListReadContext;
use crate::formats::sheet::{
    AffectedRows, TOP_ROWS, TopRow, clean_and_check, count_titles, no_header_at, report_titles,
};
use crate::hint_style::HintedSetting;
use crate::source::Limit;
use crate::table::{Column, Table};
use crate::text::quote;

/// The non-blank rows of a sheet. Rows and columns count from 0.
#[derive(Default)]
pub(super) struct SheetGrid {
    pub rows: BTreeMap<u32, SheetRow>,
    pub hidden_columns: Vec<RangeInclusive<u32>>,
}

#[derive(Default)]
pub(super) struct SheetRow {
    /// The non-empty cells, by column.
    pub cells: BTreeMap<u32, SheetCell>,
    pub is_hidden: bool,
}

/// A cell's text, split by font.
#[derive(Clone, Default)]
pub(super) struct SheetCell {
    /// The text that is neither struck out nor superscript.
    pub text: String,
    struck: String,
    superscript: String,
}

pub(super) fn line_of(row: u32) -> u64 {
    u64::from(row) + 1
}

impl SheetCell {
    pub fn new(text: String) -> Self {
        Self { text, ..Self::default() }
    }

    /// Moves struck-out and superscript text out of `text`. `font` is the cell's font, and `runs`
    /// is the cell's rich text, if any.
    pub fn split_by_font(&mut self, font: Font, runs: &[TextRun]) {
        if font == Font::Plain && runs.iter().all(|run| run.font.is_none_or(|own| own == font)) {
            return;
        }
        let whole = [TextRun { text: std::mem::take(&mut self.text), font: None }];
        for run in if runs.is_empty() { &whole[..] } else { runs } {
            let part = match run.font.unwrap_or(font) {
                Font::Plain => &mut self.text,
                Font::Struck => &mut self.struck,
                Font::Superscript => &mut self.superscript,
            };
            part.push_str(&run.text);
        }
        self.text = self.text.trim().to_owned();
    }

    fn is_struck_out(&self) -> bool {
        self.text.is_empty() && !self.struck.is_empty()
    }
}

impl SheetRow {
    fn text(&self, column: u32) -> &str {
        self.cells.get(&column).map_or("", |cell| &cell.text)
    }

    fn is_blank(&self) -> bool {
        self.cells.values().all(|cell| cell.text.trim().is_empty())
    }
}

impl SheetGrid {
    /// Copies each vertically merged cell into all the non-blank rows that it spans.
    pub fn fill_merged(
        &mut self,
        merged: &[Dimensions],
        file: &str,
        cx: &mut ListReadContext<'_>,
    ) -> Result<(), Fault> {
        let (mut down, mut across, mut size) =
            (AffectedRows::default(), AffectedRows::default(), 0);
        for &Dimensions { start: (top, left), end: (bottom, right) } in merged {
            let Some(row) = self.rows.get(&top) else { continue };
            let Some(cell) = row.cells.get(&left).cloned() else { continue };
            // A cell that is alone in its row is a title, heading or note, and is reported as one.
            if right > left && row.cells.len() > 1 {
                across.add(line_of(top), &cell.text);
            }
            if bottom <= top {
                continue;
            }
            down.add(line_of(top), &cell.text);
            for (_, row) in self.rows.range_mut(top + 1..=bottom) {
                size += size_of::<SheetCell>()
                    + cell.text.len()
                    + cell.struck.len()
                    + cell.superscript.len();
                if !cx.limits.allows(Limit::ZipSize, size) {
                    let place = Place::on_line(file, line_of(top));
                    return Err(cx.limits.exceeded(Limit::ZipSize, "the text of the sheet", place));
                }
                row.cells.insert(left, cell.clone());
            }
        }
        let help = "unmerge them, and fill each";
        let what = "merged cells stand in each of their rows";
        let note = down.finding(Rule::CellFormatting, file, what, help);
        cx.findings.extend(note.map(|note| note.with_severity(Severity::Note).with_help(None)));
        let what = "merged cells stand only in the first of their columns";
        cx.findings.extend(across.finding(Rule::CellFormatting, file, what, help));
        Ok(())
    }

    /// The table of the sheet `name`; `None` if the sheet shows nothing.
    pub fn into_table(
        mut self,
        name: &str,
        file: &str,
        cx: &mut ListReadContext<'_>,
    ) -> Result<Option<Table>, Fault> {
        let Some(header_row) = self.header_row(file, cx)? else { return Ok(None) };
        self.rows = self.rows.split_off(&header_row);
        self.report_formatting(file, cx);
        let used = used_columns(self.rows.values());
        let Some((_, names)) = self.rows.pop_first() else { return Ok(None) };
        let header = Place::on_line(file, line_of(header_row));
        let columns = used.iter().map(|&column| Column::from_header_cell(names.text(column)));
        let mut table = Table::new(header.clone(), columns.collect());
        table.metadata.name = Some(name.to_owned());
        cx.options.mark_code_column(&mut table);
        let code_column = used.get(table.code_column());
        for (&number, row) in &self.rows {
            let code = code_column.and_then(|column| row.cells.get(column));
            if !row.is_blank() && !code.is_some_and(SheetCell::is_struck_out) {
                let texts = used.iter().map(|&column| Some(row.text(column)));
                table.cells.push(texts, line_of(number), file, cx.limits)?;
            }
        }
        clean_and_check(&mut table, &header, cx)?;
        self.report_hidden_codes(&table, &used, cx);
        Ok(Some(table))
    }

    /// Warns if values are matched against a column that readers of the sheet do not see, unless
    /// the user chose it. `used` has the sheet's column for each column of the table.
    fn report_hidden_codes(&self, table: &Table, used: &[u32], cx: &mut ListReadContext<'_>) {
        let is_hidden = |column: &usize| {
            let in_sheet = used.get(*column);
            in_sheet.is_some_and(|at| self.hidden_columns.iter().any(|span| span.contains(at)))
        };
        let mut warn = |what: &str, column: usize, help: &str| {
            let name = quote(&table.columns[column].name);
            let message = format!("{what} are taken from the hidden column {name}");
            let finding = Finding::new(Rule::CellFormatting, table.place.clone(), message);
            cx.findings.push(finding.advise(help));
        };
        let ends: Vec<_> = table.end_columns().map(|end| end.column).collect();
        let code = table.code_column();
        if cx.options.code_column.is_none() && is_hidden(&code) && !ends.contains(&code) {
            let setting = cx.limits.hint_style.name(HintedSetting::CodeColumn);
            warn("the codes", code, &format!("show it, or name the codes' column with {setting}"));
        }
        for end in ends.into_iter().filter(is_hidden) {
            warn("the ends of ranges", end, "show it, or delete it");
        }
    }

    fn header_row(&self, file: &str, cx: &mut ListReadContext<'_>) -> Result<Option<u32>, Fault> {
        let mut shown = self.rows.iter().filter(|(_, row)| !row.is_blank()).peekable();
        if let (Some(line), Some(_)) = (cx.options.header_row, shown.peek()) {
            let given = shown.map(|(&number, _)| number).find(|&number| line_of(number) == line);
            return given.map(Some).ok_or_else(|| no_header_at(line, file));
        }
        let top: Vec<_> = shown.take(TOP_ROWS).collect();
        let used = used_columns(top.iter().map(|&(_, row)| row));
        let dense = |&(&number, row): &(&u32, &SheetRow)| TopRow {
            line: line_of(number),
            cells: used.iter().map(|&column| row.text(column).to_owned()).collect(),
        };
        let rows: Vec<_> = top.iter().map(dense).collect();
        let titles = count_titles(&rows, cx.options);
        report_titles(&rows[..titles], file, cx);
        Ok(top.get(titles).map(|&(&number, _)| number))
    }

    fn report_formatting(&self, file: &str, cx: &mut ListReadContext<'_>) {
        let [mut struck, mut superscripts, mut hidden] = <[AffectedRows; 3]>::default();
        for (&number, row) in &self.rows {
            let line = line_of(number);
            let parts = |part: fn(&SheetCell) -> &str| {
                let parts = row.cells.values().map(part).filter(|text| !text.trim().is_empty());
                parts.collect::<Vec<_>>()
            };
            let struck_parts = parts(|cell| &cell.struck);
            if !struck_parts.is_empty() {
                struck.add(line, &struck_parts.join(", "));
            }
            for cell in row.cells.values().filter(|cell| !cell.superscript.trim().is_empty()) {
                superscripts.add(line, &format!("{}^{}", cell.text, cell.superscript));
            }
            if row.is_hidden && !row.is_blank() {
                hidden.add(line, &parts(|cell| &cell.text).join(", "));
            }
        }
        for (affected, what, help) in [
            (
                struck,
                "struck-out text is left out, and with a struck-out code its row",
                "delete it, or clear the strikethrough if it still holds",
            ),
            (
                superscripts,
                "superscript text, such as a footnote mark, is left out",
                "delete it, or write it on the line if it is part of the cell",
            ),
            (
                hidden,
                "hidden rows are read like the others",
                "delete those that are no entries, and show the rest",
            ),
        ] {
            cx.findings.extend(affected.finding(Rule::CellFormatting, file, what, help));
        }
    }
}

/// The columns in which some row shows text, in order.
fn used_columns<'a>(rows: impl Iterator<Item = &'a SheetRow>) -> Vec<u32> {
    let cells = rows.flat_map(|row| &row.cells).filter(|(_, cell)| !cell.text.trim().is_empty());
    cells.map(|(&column, _)| column).collect::<BTreeSet<_>>().into_iter().collect()
}
