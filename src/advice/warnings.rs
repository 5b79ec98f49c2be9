//! Warnings about a list's cells and types that could change a matcher's verdicts.

use hashbrown::HashSet;

use super::describe::{describe_types, describe_unreadable};
use crate::finding::{Finding, Rule};
use crate::matching::{ColumnQuery, ColumnTest, Matcher};
use crate::table::{CODE, RANGE, Table, WellKnownColumn};
use crate::text::quote;
use crate::value::{Builtin, thousands_point_warning};

impl Matcher {
    /// `queries` must be the ones that made this matcher.
    pub fn warnings(&self, queries: &[ColumnQuery<'_>]) -> Vec<Finding> {
        let table = &self.list.table;
        let mut warnings = Vec::from_iter(text_range_warning(self, queries));
        if let Some(cells) = self.unreadable_cells()
            && self.has_ranges()
        {
            let message = describe_unreadable(table, cells);
            let finding = Finding::new(Rule::UnreadableCell, table.row_place(cells.row), message);
            warnings.push(finding.advise("such an entry matches nothing"));
        }
        for cell in self.cells_with_thousands_separator() {
            let text = table.cells.text(cell.row, cell.column);
            warnings.push(thousands_point_warning(text, table.row_place(cell.row)));
        }
        for test in &self.tests {
            add_comparison_warnings(table, test, &mut warnings);
        }
        warnings
    }
}

/// The warning for ranges that are compared as text.
fn text_range_warning(matcher: &Matcher, queries: &[ColumnQuery<'_>]) -> Option<Finding> {
    let table = &matcher.list.table;
    let is_text_range =
        |test: &&ColumnTest| test.end.is_some() && test.comparison.compared_as.is_text();
    let test = matcher.tests.iter().find(is_text_range)?;
    let mut ends = table.end_columns().flat_map(|end_column| table.cells.column(end_column.column));
    if ends.all(str::is_empty) {
        return None;
    }
    let why = describe_types(&queries[test.pair], table, test);
    let message = format!("the ranges of {} are compared as text: {why}", table.name());
    let help = "as text, 9 is greater than 10; give both sides a number or \
                date type, and spell bounds as 22.5 or 2024-12-31";
    Some(Finding::new(Rule::TextRange, table.place.clone(), message).advise(help))
}

/// Adds a warning for each way in which the comparison ignores part of what the cells mean.
fn add_comparison_warnings(table: &Table, test: &ColumnTest, warnings: &mut Vec<Finding>) {
    let column = &table.columns[test.column];
    let warning = |what: &str, help: &str| {
        let message = format!("the column {} {what}", quote(&column.name));
        Finding::new(Rule::UnknownDatatype, table.place.clone(), message).advise(help)
    };
    if column.has_complex_values {
        let help = "their elements and attributes play no part";
        warnings.push(warning("is compared by the text of its complex values", help).citing(None));
    }
    if matches!(test.comparison.compared_as, Builtin::QName | Builtin::Notation) {
        let help = "prefixes must agree, and their namespaces play no part";
        warnings.push(warning("is compared as QNames are written", help).citing(None));
    }
    if let Some(name) = &column.unknown_type {
        let help = "its cells are compared as if they had no type";
        warnings.push(warning(&format!("has the unknown type {}", quote(name)), help));
    }
}

/// A column that a binding's author probably did not mean.
pub(crate) struct UnintendedColumn {
    /// The index of the column/value pair.
    pub pair: usize,
    pub problem: String,
    pub remedy: &'static str,
}

/// Finds the slips that leaving out `columnName` causes. Without the list, only names are compared.
pub(crate) fn unintended_column(
    references: &[&str],
    table: Option<&Table>,
) -> Option<UnintendedColumn> {
    let resolved = |reference| table.and_then(|table| table.columns.get(table.column(reference)?));
    let mut taken = HashSet::new();
    // Two values may well be meant to lie in one range.
    let mut pairs = references.iter().enumerate().filter(|(_, reference)| **reference != RANGE);
    let repeated = pairs.find_map(|(pair, &reference)| {
        let name = resolved(reference).map_or(reference, |column| &column.name);
        (!taken.insert(name)).then(|| UnintendedColumn {
            pair,
            problem: format!(
                "two values are matched against the column {}, so they must be equal",
                quote(name)
            ),
            remedy: "give each ElementCodeListBinding its own columnName; without one, it takes #code",
        })
    });
    repeated.or_else(|| {
        let pair = references.iter().position(|&reference| reference == CODE)?;
        let column = resolved(CODE)?;
        matches!(column.well_known, Some(WellKnownColumn::RangeEnd(_))).then(|| UnintendedColumn {
            pair,
            problem: format!(
                "#code is the column {}, so only that end of each range matches",
                quote(&column.name)
            ),
            remedy: "to match the values between the ends, give #range as the columnName",
        })
    })
}
