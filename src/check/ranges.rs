//! Checking for ranges that are empty, overlap, or leave values between them.

use std::sync::Arc;

use chrono::{Datelike, NaiveDate};
use rust_decimal::Decimal;

use crate::advice::describe_range;
use crate::finding::{Finding, FoldedFindings, Rule};
use crate::matching::{ColumnQuery, IndexedList, Interval};
use crate::table::{RANGE, Table};
use crate::value::{Builtin, Comparison, RangeEnd};

/// The range of one row, with its ends as keys.
struct RowRange {
    row: usize,
    lower: Vec<u8>,
    upper: Vec<u8>,
}

pub(super) fn check_ranges(list: &Arc<IndexedList>, findings: &mut FoldedFindings) {
    let (table, queries) = (&list.table, [ColumnQuery { column: RANGE, value_type: None }]);
    let Some(first) = table.end_columns().next() else { return };
    match list.matcher(&queries) {
        Ok(matcher) => findings.extend(matcher.warnings(&queries)),
        Err(why) => return findings.push(why.finding(table, table.place.clone())),
    }
    let comparison = |column| Comparison::for_range(None, Some(list.end_type(column)));
    if table.end_columns().any(|end_column| {
        comparison(end_column.column).compared_as != comparison(first.column).compared_as
    }) {
        let finding = Finding::new(
            Rule::TextRange,
            table.place.clone(),
            "the columns of bounds have unrelated types, so gaps and overlaps go unchecked",
        );
        return findings.push(finding.advise("give them one type"));
    }
    let row_ranges = sorted_ranges(list, findings);
    check_neighbors(table, &row_ranges, findings);
}

/// The readable ranges that are not empty, sorted by their lower ends.
fn sorted_ranges(list: &IndexedList, findings: &mut FoldedFindings) -> Vec<RowRange> {
    let table = &list.table;
    let (mut row_ranges, mut interval) = (Vec::new(), Interval::default());
    'rows: for row in 0..table.cells.len() {
        interval.reset(&[]);
        for end_column in table.end_columns() {
            let (column, end) = (end_column.column, end_column.end);
            let reading = Comparison::for_range(None, Some(list.end_type(column))).cell;
            if !interval.narrow(end, reading, table.cells.text(row, column)) {
                continue 'rows;
            }
        }
        if interval.is_empty() {
            let message = format!("the range {} holds nothing", describe_range(table, row));
            let finding = Finding::new(Rule::EmptyRange, table.row_place(row), message);
            findings.push(finding.advise("swap or correct its bounds"));
        } else {
            row_ranges.push(RowRange {
                row,
                lower: interval.lower.clone(),
                upper: interval.upper.clone(),
            });
        }
    }
    row_ranges.sort_by(|a, b| a.lower.cmp(&b.lower));
    row_ranges
}

/// Compares each range with the earlier range that reaches highest.
fn check_neighbors(table: &Table, row_ranges: &[RowRange], findings: &mut FoldedFindings) {
    let is_discrete = is_discrete(table);
    let Some(mut highest) = row_ranges.first() else { return };
    for span in &row_ranges[1..] {
        let ranges = || {
            format!(
                "{} and {} (line {})",
                describe_range(table, span.row),
                describe_range(table, highest.row),
                table.cells.line(highest.row)
            )
        };
        let finding = |rule, message: String| {
            Finding::new(rule, table.row_place(span.row), message).advise(
                "make them meet at one value, which is inclusive in one and exclusive in the other",
            )
        };
        if span.lower < highest.upper {
            findings.push(finding(Rule::RangeOverlap, format!("the ranges {} overlap", ranges())));
        } else if span.lower > highest.upper
            && !(is_discrete && are_adjacent(table, highest.row, span.row))
        {
            let message = format!("there is a gap between the ranges {}", ranges());
            findings.push(finding(Rule::RangeGap, message));
        }
        if span.upper > highest.upper {
            highest = span;
        }
    }
}

/// A whole number, or a date as its day's number.
fn step_number(cell: &str) -> Option<Decimal> {
    let date = || Some(cell.parse::<NaiveDate>().ok()?.num_days_from_ce().into());
    Decimal::from_str_exact(cell).ok().filter(|_| !cell.contains('.')).or_else(date)
}

/// Whether the list counts in whole numbers or days, so that nothing lies between 9 and 10.
fn is_discrete(table: &Table) -> bool {
    table.end_columns().all(|end_column| {
        let is_stepped = |of: Builtin| of.is_derived_from(Builtin::Integer) || of == Builtin::Date;
        table.columns[end_column.column].value_type.is_none_or(|of| is_stepped(of.builtin))
            && table
                .cells
                .column(end_column.column)
                .map(str::trim)
                .all(|cell| cell.is_empty() || step_number(cell).is_some())
    })
}

fn are_adjacent(table: &Table, below: usize, above: usize) -> bool {
    let outermost = |row: usize, column: usize, end: RangeEnd| {
        let inward = match end {
            RangeEnd::MinInclusive | RangeEnd::MaxInclusive => 0,
            RangeEnd::MinExclusive => 1,
            RangeEnd::MaxExclusive => -1,
        };
        step_number(table.cells.text(row, column).trim())?.checked_add(inward.into())
    };
    // The first whole value of the range above, and the last of the one below.
    let lower_ends = table.end_columns().filter(|end_column| end_column.end.is_lower());
    let upper_ends = table.end_columns().filter(|end_column| !end_column.end.is_lower());
    let first = lower_ends.filter_map(|lower| outermost(above, lower.column, lower.end)).max();
    let last = upper_ends.filter_map(|upper| outermost(below, upper.column, upper.end)).min();
    let step = first.zip(last).and_then(|(first, last)| first.checked_sub(last));
    step.is_some_and(|step| step <= Decimal::ONE)
}
