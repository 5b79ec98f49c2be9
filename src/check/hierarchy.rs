//! `subclass-of` cells that dangle or run in a circle.

use crate::finding::{Finding, FoldedFindings, Rule};
use crate::table::{Parent, Table, WellKnown};
use crate::text::{nearest, quote, quote_all};

/// The most rows of a list in which a misspelled parent is searched for.
const SEARCHED_ROWS: usize = 400;

pub(super) fn check_hierarchy(table: &Table, findings: &mut FoldedFindings) {
    // A hierarchy's nesting cannot be broken, though a code may stand in it twice.
    let (Some(parents), Some(column), false) =
        (table.parents(), table.well_known(WellKnown::SubclassOf), table.is_hierarchy)
    else {
        return;
    };
    let code = |row: usize| table.cells.text(row, table.code_column());
    // For each row, the row from which a walk first came to it.
    let mut reached_from = vec![None; parents.len()];
    for start in 0..parents.len() {
        if parents[start] == Parent::Missing {
            let parent = table.cells.text(start, column);
            let near = nearest(parent, table.cells.column(table.code_column()).take(SEARCHED_ROWS));
            let help = near.map_or("add that code, or correct this one".to_owned(), |near| {
                format!("did you mean {}?", quote(near))
            });
            let message = format!(
                "{} is a subclass of {}, which is no code in the list",
                quote(code(start)),
                quote(parent)
            );
            findings.push(
                Finding::new(Rule::BrokenHierarchy, table.row_place(start), message)
                    .with_help(help),
            );
        }
        let up =
            |&row: &usize| if let Parent::Row(parent) = parents[row] { Some(parent) } else { None };
        let known = std::iter::successors(Some(start), up)
            .find(|&row| reached_from[row].is_some() || reached_from[row].replace(start).is_some());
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
