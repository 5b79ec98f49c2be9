//! Reads the visible sheets of a workbook into tables.

use std::io::{self, Cursor};

use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::cell_text::cell_text;
use super::formatting::WorkbookFormatting;
use super::grid::{SheetCell, SheetGrid, line_of};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::formats::context::{ListReadContext, not_a_list};
use crate::source::{Archive, Limit, Location, unreadable};
use crate::table::Table;
use crate::text::{quote, quote_all};

const SAVE_AS_XLSX: &str = "save it as an .xlsx workbook without a password, or as CSV";

/// A sheet's cells, before formatting is applied.
struct SheetValues {
    grid: SheetGrid,
    /// Whether some cell is stored without a value. Such a cell may be a formula without a result.
    has_valueless_cell: bool,
}

struct Workbook<'a> {
    xlsx: Xlsx<Cursor<Vec<u8>>>,
    file: &'a str,
}

pub(in crate::formats) fn read(
    location: &Location,
    cx: &mut ListReadContext<'_>,
) -> Result<Vec<Table>, Fault> {
    let file = location.to_string();
    let bytes = location.read(cx.limits, Limit::ListSize)?;
    if !bytes.starts_with(b"PK") {
        // `calamine` does not give an .xls file's number formats, so leading zeros would be lost.
        let message = "this is an old or encrypted Office file";
        return Err(not_a_list(location.place(), message, SAVE_AS_XLSX));
    }
    // Unpacking each part once applies the ZIP limits to the workbook.
    let archive = Archive::of_file(location, cx.limits)?;
    for path in archive.paths() {
        archive.read(path)?;
    }
    let archive_root = Location::zip_root(archive);
    let parts = archive_root.files()?;
    let xlsx = Xlsx::new(Cursor::new(bytes)).map_err(unreadable_workbook(&file))?;
    let mut workbook = Workbook { xlsx, file: &file };
    let mut tables = Vec::new();
    let formatting = WorkbookFormatting::read(&archive_root, &parts, cx.limits)?;
    let mut sheets = workbook.visible_sheets();
    // Only the selected sheet is read, so that problems on other sheets are not reported.
    if let Some(selected) = &cx.options.select {
        if !sheets.contains(selected) {
            return Err(no_such_sheet(selected, &sheets, location.place()));
        }
        sheets = vec![selected.clone()];
    }
    for sheet in sheets {
        let mut values = workbook.values(&sheet, cx)?;
        let lost = || unreadable_workbook(&file)(XlsxError::WorksheetNotFound(sheet.clone()));
        formatting.apply(
            formatting.part_of(&sheet).ok_or_else(lost)?,
            &mut values.grid,
            cx.limits,
        )?;
        let merged =
            workbook.xlsx.merge_cells_by_sheet_name(&sheet).map_err(unreadable_workbook(&file))?;
        values.grid.fill_merged(&merged, &file, cx)?;
        // calamine gives a cell's format or its formula, never both, so formulas take a second parse.
        if values.has_valueless_cell {
            workbook.report_formulas_without_results(&sheet, cx)?;
        }
        tables.extend(values.grid.into_table(&sheet, &file, cx)?);
    }
    if tables.is_empty() {
        let message = "the workbook has no visible sheet with cells";
        return Err(not_a_list(location.place(), message, "put the list on a sheet"));
    }
    Ok(tables)
}

fn no_such_sheet(wanted: &str, sheets: &[String], place: Place) -> Fault {
    let message = format!("the workbook has no visible sheet {}", quote(wanted));
    let finding = Finding::new(Rule::UnresolvedCodeList, place, message).citing(None);
    finding.with_help(format!("its sheets are {}", quote_all(sheets))).into()
}

fn unreadable_workbook(file: &str) -> impl Fn(XlsxError) -> Fault {
    move |error| unreadable(file, &io::Error::other(error)).advise(SAVE_AS_XLSX).into()
}

fn row_place(file: &str, row: u32) -> Place {
    Place::on_line(file, line_of(row))
}

fn read_as_empty(what: &str, sheet: &str, place: Place) -> Finding {
    let message = format!("{what}, on the sheet {}, is read as empty", quote(sheet));
    Finding::new(Rule::LossyConversion, place, message)
}

impl Workbook<'_> {
    fn visible_sheets(&self) -> Vec<String> {
        let sheets = self.xlsx.sheets_metadata().iter();
        sheets
            .filter(|sheet| {
                sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
            })
            .map(|sheet| sheet.name.clone())
            .collect()
    }

    fn values(&mut self, sheet: &str, cx: &mut ListReadContext<'_>) -> Result<SheetValues, Fault> {
        let file = self.file;
        let mut values = SheetValues { grid: SheetGrid::default(), has_valueless_cell: false };
        let mut cells =
            self.xlsx.worksheet_cells_reader(sheet).map_err(unreadable_workbook(file))?;
        let formats: Vec<_> = cells
            .styles()
            .iter()
            .map(|style| style.number_format.as_ref().map(|f| f.format_code.clone()))
            .collect();
        let mut size = 0;
        while let Some((cell, style)) =
            cells.next_cell_with_style_id().map_err(unreadable_workbook(file))?
        {
            let (row, column) = cell.get_position();
            let data = Data::from(cell.get_value().clone());
            values.has_valueless_cell |= data == Data::Empty;
            if let Data::Error(error) = &data {
                let message =
                    format!("a cell of the sheet {} holds the error {error}", quote(sheet));
                let finding = Finding::new(Rule::LossyConversion, row_place(file, row), message);
                cx.findings.push(finding.advise("correct its formula"));
            }
            let text = cell_text(data, formats.get(style).and_then(Option::as_deref));
            // Many cells can share one long string.
            size += text.len();
            if !cx.limits.allows(Limit::ZipSize, size) {
                let place = row_place(file, row);
                return Err(cx.limits.exceeded(Limit::ZipSize, "the text of the sheet", place));
            }
            if !text.is_empty() {
                values.grid.rows.entry(row).or_default().cells.insert(column, SheetCell::new(text));
            }
        }
        Ok(values)
    }

    fn report_formulas_without_results(
        &mut self,
        sheet: &str,
        cx: &mut ListReadContext<'_>,
    ) -> Result<(), Fault> {
        let mut cells =
            self.xlsx.worksheet_cells_reader(sheet).map_err(unreadable_workbook(self.file))?;
        while let Some(cell) =
            cells.next_cell_with_formula().map_err(unreadable_workbook(self.file))?
        {
            if cell.formula.is_some() && cell.value == DataRef::Empty {
                let place = row_place(self.file, cell.pos.0);
                let finding = read_as_empty("a formula without a stored result", sheet, place);
                cx.findings.push(finding.advise("open the workbook in a spreadsheet, and save it"));
            }
        }
        Ok(())
    }
}
