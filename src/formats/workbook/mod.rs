//! The sheets of an Excel workbook, as lists.

mod display;

use std::collections::BTreeMap;
use std::io::{self, Cursor};

use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Xlsx};

use display::display;

use crate::finding::{Fault, Finding, Place, Rule};
use crate::formats::reading::{Context, not_a_list};
use crate::source::{Limit, Location, unreadable};
use crate::table::{Column, Table};
use crate::text::quote;

/// The cells that are not empty, by row and then by column.
type Grid = BTreeMap<u32, BTreeMap<u32, String>>;

pub(super) fn read(location: &Location, cx: &mut Context<'_>) -> Result<Vec<Table>, Fault> {
    const HELP: &str = "save it as an .xlsx workbook without a password, or as CSV";
    let file = location.to_string();
    let bytes = location.read(cx.limits, Limit::ListSize)?;
    if !bytes.starts_with(b"PK") {
        // The number formats, and so the leading zeros, of an .xls file are out of our reach.
        return Err(not_a_list(location.place(), "this is an old or encrypted Office file", HELP));
    }
    // Unpacking each part once holds the workbook to the limits of any ZIP.
    let archive = location.archive(cx.limits)?;
    archive.paths().try_for_each(|path| archive.read(path).map(drop))?;
    let broken = |error: calamine::XlsxError| {
        Box::new(unreadable(&file, &io::Error::other(error)).advise(HELP))
    };
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(broken)?;
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    });
    let mut tables = Vec::new();
    for sheet in sheets {
        let mut grid = Grid::new();
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(broken)?;
        let formats: Vec<_> = cells
            .styles()
            .iter()
            .map(|style| style.number_format.as_ref().map(|f| f.format_code.clone()))
            .collect();
        let mut size = 0;
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(broken)? {
            let (row, column) = cell.get_position();
            let data = Data::from(cell.get_value().clone());
            let place = || Place::on_line(&file, u64::from(row) + 1);
            if let Data::Error(error) = &data {
                let message =
                    format!("a cell of the sheet {} holds the error {error}", quote(&sheet.name));
                cx.findings.push(
                    Finding::new(Rule::LossyConversion, place(), message)
                        .advise("correct its formula"),
                );
            }
            let text = display(data, formats.get(style).and_then(Option::as_deref));
            // Many cells can share one long string.
            size += text.len();
            if !cx.limits.allows(Limit::ZipSize, size) {
                return Err(cx.limits.exceeded(Limit::ZipSize, "the text of the sheet", place()));
            }
            if !text.is_empty() {
                grid.entry(row).or_default().insert(column, text);
            }
        }
        drop(cells);
        let mut doubt = |row: u32, what: &str, help: &str| {
            let message = format!("{what}, on the sheet {}, is read as empty", quote(&sheet.name));
            cx.findings.push(
                Finding::new(
                    Rule::LossyConversion,
                    Place::on_line(&file, u64::from(row) + 1),
                    message,
                )
                .advise(help),
            );
        };
        for merged in workbook.merge_cells_by_sheet_name(&sheet.name).map_err(broken)? {
            doubt(
                merged.start.0,
                "all but the first of some merged cells",
                "unmerge them, and fill each",
            );
        }
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(broken)?;
        while let Some(cell) = cells.next_cell_with_formula().map_err(broken)? {
            if cell.formula.is_some() && cell.value == DataRef::Empty {
                doubt(
                    cell.pos.0,
                    "a formula without a stored result",
                    "open the workbook in a spreadsheet, and save it",
                );
            }
        }
        tables.extend(table_of(grid, sheet.name, &file, cx)?);
    }
    if tables.is_empty() {
        return Err(not_a_list(
            location.place(),
            "the workbook has no visible sheet with cells",
            "put the list on a sheet",
        ));
    }
    Ok(tables)
}

fn table_of(
    mut grid: Grid,
    name: String,
    file: &str,
    cx: &Context<'_>,
) -> Result<Option<Table>, Fault> {
    let mut used: Vec<u32> = grid.values().flat_map(BTreeMap::keys).copied().collect();
    used.sort_unstable();
    used.dedup();
    let Some((header_row, names)) = grid.pop_first() else { return Ok(None) };
    let columns =
        used.iter().map(|column| Column::headed(names.get(column).map_or("", String::as_str)));
    let place = Place::on_line(file, u64::from(header_row) + 1);
    let mut table = Table::new(place, columns.collect());
    table.about.name = Some(name);
    for (row, cells) in &grid {
        let texts = used.iter().map(|column| Some(cells.get(column).map_or("", String::as_str)));
        table.cells.push(texts, u64::from(*row) + 1, file, cx.limits)?;
    }
    Ok(Some(table))
}
