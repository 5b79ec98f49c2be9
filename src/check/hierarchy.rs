//! Checking for `subclass-of` cells that name no code, or that form a cycle.

use crate::finding::{Finding, FoldedFindings, Rule};
use crate::table::{ParentEntry, Table, WellKnownColumn};
use crate::text::{nearest, quote, quote_all};

/// The most rows of a list in which a misspelled parent is searched for.
const SEARCHED_ROWS: usize = 400;

pub(super) fn check_hierarchy(table: &Table, findings: &mut FoldedFindings) {
    // A hierarchy's nesting cannot be broken, though a code may stand in it twice.
    if table.is_hierarchy {
        return;
    }
    let (Some(parents), Some(column)) =
        (table.parents(), table.well_known(WellKnownColumn::SubclassOf))
    else {
        return;
    };
    let code = |row: usize| table.cells.text(row, table.code_column());
    // For each row, the row from which a walk first came to it.
    let mut reached_from = vec![None; parents.len()];
    for start in 0..parents.len() {
        if parents[start] == ParentEntry::Missing {
            findings.push(missing_parent(table, start, column));
        }
        let up = |&row: &usize| {
            if let ParentEntry::Row(parent) = parents[row] { Some(parent) } else { None }
        };
        let mut known = None;
        for row in std::iter::successors(Some(start), up) {
            if reached_from[row].is_some() {
                known = Some(row);
                break;
            }
            reached_from[row] = Some(start);
        }
        if let Some(first) = known.filter(|&row| reached_from[row] == Some(start)) {
            let circle =
                std::iter::successors(Some(first), |row| up(row).filter(|&next| next != first));
            let message =
                format!("subclass-of runs in a circle through {}", quote_all(circle.map(code)));
            findings.push(
                Finding::new(Rule::BrokenHierarchy, table.row_place(first), message)
                    .advise("leave one of them without a parent"),
            );
        }
    }
}

fn missing_parent(table: &Table, row: usize, column: usize) -> Finding {
    let parent = table.cells.text(row, column);
    let help = match nearest(parent, table.cells.column(table.code_column()).take(SEARCHED_ROWS)) {
        Some(near) => format!("did you mean {}?", quote(near)),
        None => "add that code, or correct this one".to_owned(),
    };
    let message = format!(
        "{} is a subclass of {}, which is no code in the list",
        quote(table.cells.text(row, table.code_column())),
        quote(parent)
    );
    Finding::new(Rule::BrokenHierarchy, table.row_place(row), message).with_help(help)
}
