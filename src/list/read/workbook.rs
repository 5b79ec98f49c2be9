//! The sheets of an Excel workbook, as lists.

use std::collections::BTreeMap;
use std::io::{self, Cursor};

use calamine::{Data, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};

use super::{Context, not_a_list};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::list::{Column, Kind, Table};
use crate::source::{Limit, Location, unreadable};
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
        used.iter().map(|column| Column::named(names.get(column).map_or("", String::as_str)));
    let place = Place::on_line(file, u64::from(header_row) + 1);
    let mut table = Table::new(Kind::Plain, place, columns.collect());
    table.about.name = Some(name);
    for (row, cells) in &grid {
        let texts = used.iter().map(|column| Some(cells.get(column).map_or("", String::as_str)));
        table.cells.push(texts, u64::from(*row) + 1, file, cx.limits)?;
    }
    Ok(Some(table))
}

/// A cell as XML Schema would spell it, with the zeros that its format shows.
fn display(data: Data, format: Option<&str>) -> String {
    match data {
        Data::Int(number) => pad(number.to_string(), format),
        // Excel shows 15 significant digits; the rest is binary noise.
        Data::Float(number) => {
            pad(format!("{number:.14e}").parse().unwrap_or(number).to_string(), format)
        }
        Data::DateTime(moment) => iso(moment),
        other => other.to_string(),
    }
}

fn iso(moment: ExcelDateTime) -> String {
    if moment.is_duration() {
        let seconds = (moment.as_f64() * 86_400.0).round();
        return format!("{}PT{}S", if seconds < 0.0 { "-" } else { "" }, seconds.abs());
    }
    let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    let fraction = if milli == 0 { String::new() } else { format!(".{milli:03}") };
    let time = format!("{hour:02}:{minute:02}:{second:02}{fraction}");
    match moment.as_f64() {
        days if days < 1.0 => time,
        days if days.fract() == 0.0 => date,
        _ => format!("{date}T{time}"),
    }
}

/// One step of a number format.
enum Step {
    /// `0` shows a zero where the number has no digit; `#` does not.
    Digit {
        pads: bool,
    },
    Literal(char),
}

/// Applies a format of digits and literal text, such as `00000` or `000\-00\-0000`. Digits are
/// never rounded away. Any other format, such as a currency, leaves the plain number.
fn pad(number: String, format: Option<&str>) -> String {
    let Some(format) = format.and_then(|format| section_for(&number, format)) else {
        return number;
    };
    let (whole_format, fraction_format) = match format.rsplit_once('.') {
        Some((whole, fraction))
            if !whole.ends_with('\\') && fraction.bytes().all(|b| b"0#".contains(&b)) =>
        {
            (whole, fraction)
        }
        _ => (format, ""),
    };
    let Some(steps) = parse_steps(whole_format) else { return number };
    let unsigned = number.trim_start_matches('-');
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let mut digits = whole.chars().rev();
    let mut slots = steps.iter().filter(|step| matches!(step, Step::Digit { .. })).count();
    let mut reversed = String::new();
    for step in steps.iter().rev() {
        match step {
            Step::Literal(c) => reversed.push(*c),
            Step::Digit { pads } => {
                slots -= 1;
                reversed.extend(digits.next().or(pads.then_some('0')));
                // The first slot takes all the digits that are left.
                reversed.extend(digits.by_ref().take(if slots == 0 { usize::MAX } else { 0 }));
            }
        }
    }
    let sign = &number[..number.len() - unsigned.len()];
    let fraction = format!("{fraction:0<width$}", width = fraction_format.matches('0').count());
    let point = if fraction.is_empty() { "" } else { "." };
    format!("{sign}{}{point}{fraction}", reversed.chars().rev().collect::<String>())
}

/// The first section of a format, or the second if the first has a condition that fails, as in
/// Excel's own formats for postal codes and telephone numbers.
fn section_for<'a>(number: &str, format: &'a str) -> Option<&'a str> {
    let mut sections = format.split(';');
    let first = sections.next()?;
    let Some((most, rest)) = first.strip_prefix("[<=").and_then(|rest| rest.split_once(']')) else {
        return Some(first);
    };
    if number.parse::<f64>().ok()? <= most.parse().ok()? { Some(rest) } else { sections.next() }
}

fn parse_steps(format: &str) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    let mut chars = format.chars();
    while let Some(c) = chars.next() {
        match c {
            '0' | '#' => steps.push(Step::Digit { pads: c == '0' }),
            '\\' => steps.push(Step::Literal(chars.next()?)),
            '"' => steps.extend(chars.by_ref().take_while(|&c| c != '"').map(Step::Literal)),
            '-' | ' ' | '(' | ')' => steps.push(Step::Literal(c)),
            // The room of a character, which aligns columns and shows nothing.
            '_' => drop(chars.next()),
            _ => return None,
        }
    }
    steps.iter().any(|step| matches!(step, Step::Digit { .. })).then_some(steps)
}
