//! Detects repeated headers, a closing total, and a header row that is probably an entry.

use crate::finding::{Finding, Place, Rule};
use crate::formats::context::ListReadContext;
use crate::table::{Table, WellKnownColumn};
use crate::text::{fold_name, quote};
use crate::value::{Builtin, ValueType};

/// What the names of columns often end with, and codes seldom do.
const HEADER_WORDS: [&str; 22] = [
    "abbr",
    "abbreviation",
    "category",
    "cd",
    "class",
    "code",
    "codes",
    "date",
    "desc",
    "description",
    "id",
    "iso",
    "key",
    "label",
    "make",
    "model",
    "name",
    "status",
    "text",
    "title",
    "type",
    "value",
];

const TOTAL_WORDS: [&str; 5] = ["total", "totals", "subtotal", "grandtotal", "sum"];

/// How many rows a doubtful header is compared with.
const SAMPLE: usize = 50;

/// Warns of doubtful rows, and removes repeats of the header. `header` is the place of the header.
pub(super) fn check_rows(table: &mut Table, header: &Place, cx: &mut ListReadContext<'_>) {
    let misleading = |place: Place, message: String, help: &str| {
        Finding::new(Rule::MisleadingHeader, place, message).advise(help)
    };
    if cx.options.header_row.is_none() && header_is_like_entries(table) {
        let message = format!(
            "{} looks like a code, but is read as the header, and so is no entry",
            quote(&table.columns[0].name)
        );
        let help = "if the header is missing, add a line that names the columns";
        cx.findings.push(misleading(header.clone(), message, help));
    }
    let rows = 0..table.cells.len();
    if rows.clone().any(|row| repeats_header(table, row)) {
        let (repeats, entries): (Vec<_>, Vec<_>) =
            rows.partition(|&row| repeats_header(table, row));
        for row in repeats {
            let message = "this row repeats the header, and is left out".to_owned();
            cx.findings.push(misleading(
                table.row_place(row),
                message,
                "keep one header, at the top",
            ));
        }
        table.cells = table.cells.copy_rows(&entries);
    }
    if let Some(last) = table.cells.len().checked_sub(1)
        && let Some(label) = total_label(table, last)
    {
        let message =
            format!("the last row, {}, looks like a total, but is read as an entry", quote(label));
        cx.findings.push(misleading(
            table.row_place(last),
            message,
            "if it is no entry, remove it",
        ));
    }
}

fn repeats_header(table: &Table, row: usize) -> bool {
    // Files that were joined keep their byte-order marks.
    let cells = table
        .cells
        .row(row)
        .map(|cell| cell.unwrap_or_default().trim_start_matches('\u{FEFF}').trim());
    // In a single column, a code may well be the column's name in another letter case.
    let is_wide = table.columns.len() > 1;
    cells.zip(&table.columns).all(|(cell, column)| {
        cell == column.name || (is_wide && cell.eq_ignore_ascii_case(&column.name))
    })
}

/// The cells of a row that have text, trimmed.
pub(super) fn filled_cells(table: &Table, row: usize) -> impl Iterator<Item = &str> {
    table.cells.row(row).flatten().map(str::trim).filter(|cell| !cell.is_empty())
}

pub(super) fn is_number(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit()) && !cell.contains(char::is_alphabetic)
}

/// The label of a row that has a word such as "Total", and otherwise only figures.
pub(super) fn total_label(table: &Table, row: usize) -> Option<&str> {
    let mut cells = filled_cells(table, row);
    let label = cells.next()?;
    let words = label.split(|c: char| c.is_ascii_digit() || c == ':').next()?;
    let is_total = TOTAL_WORDS.contains(&fold_name(words).as_str())
        || ["totalrows", "totalrecords", "totalcodes", "totalcount"]
            .contains(&fold_name(words).as_str());
    let is_figure = |cell: &str| cell.split(' ').next().is_some_and(is_number);
    (is_total && cells.all(is_figure)).then_some(label)
}

/// The kinds of character that a cell has.
#[derive(Clone, Copy, PartialEq, Eq)]
struct CharacterKinds {
    has_digit: bool,
    has_upper: bool,
    has_lower: bool,
}

impl CharacterKinds {
    fn of(cell: &str) -> Self {
        Self {
            has_digit: cell.contains(|c: char| c.is_ascii_digit()),
            has_upper: cell.contains(char::is_uppercase),
            has_lower: cell.contains(char::is_lowercase),
        }
    }
}

pub(super) fn is_header_word(name: &str) -> bool {
    let last =
        name.rsplit(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty()).unwrap_or_default();
    WellKnownColumn::resembling(name).is_some()
        || HEADER_WORDS.contains(&last.to_lowercase().as_str())
}

/// Whether the header looks like an entry: no column name differs in kind from the cells below it,
/// and the first name is spelled like a code.
fn header_is_like_entries(table: &Table) -> bool {
    let Some(first) = table.columns.first().map(|column| column.name.as_str()) else {
        return false;
    };
    let below =
        |column: usize| table.cells.column(column).take(SAMPLE).filter(|cell| !cell.is_empty());
    let stands_out = |(column, name): (usize, &str)| {
        let is_capitals =
            |cell: &str| CharacterKinds::of(cell).has_upper && !CharacterKinds::of(cell).has_lower;
        let has_cells = below(column).next().is_some() && !name.is_empty();
        is_header_word(name)
            || (has_cells && !is_number(name) && below(column).all(is_number))
            || (has_cells && is_capitals(name) && !below(column).any(is_capitals))
    };
    if table.columns.iter().map(|column| column.name.as_str()).enumerate().any(stands_out) {
        return false;
    }
    let kinds = CharacterKinds::of(first);
    let longest = below(0).map(str::len).max().unwrap_or(0);
    let is_like_below =
        below(0).any(|cell| CharacterKinds::of(cell) == kinds) && first.len() <= longest + 1;
    let is_defined_by_itself = table
        .columns
        .get(1)
        .is_some_and(|second| second.name != first && second.name.eq_ignore_ascii_case(first));
    ValueType::from(Builtin::Decimal).is_lexically_valid(first)
        || is_defined_by_itself
        || (is_like_below && (kinds.has_digit || (kinds.has_upper && !kinds.has_lower)))
}
