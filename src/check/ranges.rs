//! Ranges that hold nothing, overlap, or leave a gap.

use std::sync::Arc;

use chrono::{Datelike, NaiveDate};
use rust_decimal::Decimal;

use crate::advice::describe_range;
use crate::finding::{Finding, FoldedFindings, Rule};
use crate::matching::{Interval, List, Query};
use crate::table::{RANGE, Table};
use crate::value::{Builtin, Comparison};

struct Span {
    row: usize,
    lower: Vec<u8>,
    upper: Vec<u8>,
}

pub(super) fn check_ranges(list: &Arc<List>, findings: &mut FoldedFindings) {
    let (table, queries) = (&list.table, [Query { column: RANGE, value_type: None }]);
    let Some(first) = table.end_columns().next() else { return };
    match list.matcher(&queries) {
        Ok(matcher) => findings.extend(matcher.cautions(&queries)),
        Err(why) => return findings.push(why.finding(table, table.place.clone())),
    }
    let comparison = |column| Comparison::for_range(None, Some(list.end_type(column)));
    if table
        .end_columns()
        .any(|side| comparison(side.column).compared_as != comparison(first.column).compared_as)
    {
        let finding = Finding::new(
            Rule::TextRange,
            table.place.clone(),
            "the columns of bounds have unrelated types, so gaps and overlaps go unchecked",
        );
        return findings.push(finding.advise("give them one type"));
    }
    let (mut spans, mut interval) = (Vec::new(), Interval::default());
    for row in 0..table.cells.len() {
        interval.reset(&[]);
        if !table.end_columns().all(|side| {
            interval.narrow(
                side.end,
                comparison(side.column).cell,
                table.cells.text(row, side.column),
            )
        }) {
            continue;
        } else if interval.is_empty() {
            let message = format!("the range {} holds nothing", describe_range(table, row));
            findings.push(
                Finding::new(Rule::EmptyRange, table.row_place(row), message)
                    .advise("swap or correct its bounds"),
            );
        } else {
            spans.push(Span { row, lower: interval.lower.clone(), upper: interval.upper.clone() });
        }
    }
    spans.sort_by(|a, b| a.lower.cmp(&b.lower));
    let is_discrete = is_discrete(table);
    let Some(mut highest) = spans.first() else { return };
    for span in &spans[1..] {
        let ranges = || {
            format!(
                "{} and {} (line {})",
                describe_range(table, span.row),
                describe_range(table, highest.row),
                table.cells.line(highest.row)
            )
        };
        let help =
            "make them meet at one value, which is inclusive in one and exclusive in the other";
        if span.lower < highest.upper {
            findings.push(
                Finding::new(
                    Rule::RangeOverlap,
                    table.row_place(span.row),
                    format!("the ranges {} overlap", ranges()),
                )
                .advise(help),
            );
        } else if span.lower > highest.upper
            && !(is_discrete && are_adjacent(table, highest.row, span.row))
        {
            findings.push(
                Finding::new(
                    Rule::RangeGap,
                    table.row_place(span.row),
                    format!("there is a gap between the ranges {}", ranges()),
                )
                .advise(help),
            );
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
    table.end_columns().all(|side| {
        let is_stepped = |of: Builtin| of.is_derived_from(Builtin::Integer) || of == Builtin::Date;
        table.columns[side.column].value_type.is_none_or(|of| is_stepped(of.builtin))
            && table
                .cells
                .column(side.column)
                .map(str::trim)
                .all(|cell| cell.is_empty() || step_number(cell).is_some())
    })
}

fn are_adjacent(table: &Table, below: usize, above: usize) -> bool {
    // The whole values at one end of a row's range.
    let ends = |row: usize, is_lower: bool| {
        table.end_columns().filter(move |side| side.end.is_lower() == is_lower).filter_map(
            move |side| {
                let inward = if side.end.is_inclusive() {
                    0
                } else if is_lower {
                    1
                } else {
                    -1
                };
                step_number(table.cells.text(row, side.column).trim())?.checked_add(inward.into())
            },
        )
    };
    let step = ends(above, true)
        .max()
        .zip(ends(below, false).min())
        .and_then(|(first, last)| first.checked_sub(last));
    step.is_some_and(|step| step <= Decimal::ONE)
}
