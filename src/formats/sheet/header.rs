//! Warns of header rows that will probably not be read as their authors meant.

use hashbrown::HashSet;

use crate::finding::{Finding, Place, Rule};
use crate::formats::context::ListReadContext;
use crate::hint_style::HintedSetting;
use crate::table::{Table, WellKnownColumn};
use crate::text::quote;

pub(in crate::formats) const REMOVE_TITLE: &str =
    "if that is a title, remove it: the names of the columns must come first";

/// Why `#code` may not be the column that the list's author meant.
pub(crate) fn code_column_problem(table: &Table) -> Option<String> {
    if !table.conventions.has_header_row || table.declared_code_column().is_some() {
        return None;
    }
    let first = quote(&table.columns.first()?.name);
    let is_like_code =
        |name: &str| WellKnownColumn::resembling(name) == Some(WellKnownColumn::Code);
    if let Some(near) = table.columns.iter().skip(1).find(|column| is_like_code(&column.name)) {
        return Some(format!(
            "{} is not \"code\", so #code is the first column, {first}",
            quote(&near.name)
        ));
    }
    let is_header_like = |cell: &str| {
        matches!(
            WellKnownColumn::resembling(cell),
            Some(WellKnownColumn::Code | WellKnownColumn::RangeEnd(_))
        )
    };
    let is_one_name = table.columns.iter().skip(1).all(|column| column.name.trim().is_empty());
    let has_names_below =
        !table.cells.is_empty() && table.cells.row(0).flatten().any(is_header_like);
    if has_names_below || (is_one_name && table.columns.len() > 1) {
        return Some(format!(
            "{first} looks like a title, but is read as the header, so #code is the first column"
        ));
    }
    let has_bars = table.columns.len() == 1 && table.columns[0].name.contains('|');
    has_bars
        .then(|| format!("the header {first} is read as one column, since \"|\" is no separator"))
}

/// Reports on the header of a CSV file or a sheet, which is at `place`.
pub(super) fn check_header(table: &Table, place: &Place, cx: &mut ListReadContext<'_>) {
    let misleading = |message: String, help: &str| {
        Finding::new(Rule::MisleadingHeader, place.clone(), message).advise(help)
    };
    if let Some(problem) = code_column_problem(table) {
        let [row, column] = [HintedSetting::HeaderRow, HintedSetting::CodeColumn]
            .map(|setting| cx.limits.hint_style.name(setting));
        let help = format!(
            "start the file with the names of the columns, and name the codes' column \"code\"; \
             or say which they are with {row} and {column}"
        );
        cx.findings.push(misleading(problem, &help));
    }
    let mut names = HashSet::new();
    for (index, column) in table.columns.iter().enumerate() {
        let name = quote(&column.name);
        let near = WellKnownColumn::resembling(&column.name)
            .filter(|&known| table.well_known(known).is_none());
        if column.name.trim().is_empty() {
            let finding = Finding::new(
                Rule::EmptyColumnName,
                place.clone(),
                format!("column {} has no name", index + 1),
            );
            cx.report_always(
                finding.advise("name the column, or remove any title above the header"),
            );
        } else if !names.insert(&column.name) {
            cx.findings.push(misleading(
                format!("two columns are named {name}"),
                "only the first is used; rename the other",
            ));
        } else if let Some(known @ WellKnownColumn::SubclassOf) = near {
            let message = format!(
                "the column {name} is not the well-known {}, and is not used as that",
                quote(known.name())
            );
            cx.findings.push(misleading(message, "column names are exact"));
        }
    }
}
