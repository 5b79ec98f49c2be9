//! Removes footnote marks that are typed as superscript characters, the only kind that CSV has.

use super::affected_rows::AffectedRows;
use crate::finding::{Fault, Rule};
use crate::formats::context::ListReadContext;
use crate::table::{Cells, Table};

fn is_superscript(c: char) -> bool {
    matches!(c, '¹' | '²' | '³' | '⁰' | '⁴'..='⁹' | '⁽' | '⁾' | 'ᵃ' | 'ᵇ' | 'ᶜ' | 'ᵈ')
}

/// The code without the mark at its end, if it has one.
fn without_footnote_mark(cell: &str) -> Option<&str> {
    let code = cell.trim_end_matches(is_superscript);
    // The power in a unit, such as m² or s⁻¹, is no footnote.
    let is_power = code.ends_with('⁻')
        || (matches!(&cell[code.len()..], "²" | "³")
            && ["m", "s", "ft", "in", "yd", "mi"].iter().any(|unit| code.ends_with(unit)));
    (code.len() < cell.len() && !code.is_empty() && !is_power).then(|| code.trim_end())
}

pub(super) fn remove_footnote_marks(
    table: &mut Table,
    cx: &mut ListReadContext<'_>,
) -> Result<(), Fault> {
    let column = table.code_column();
    if !table.cells.column(column).any(|cell| without_footnote_mark(cell).is_some()) {
        return Ok(());
    }
    let file = &table.place.file;
    let (mut cells, mut affected) = (Cells::new(table.columns.len()), AffectedRows::default());
    for row in 0..table.cells.len() {
        let (line, written) = (table.cells.line(row), table.cells.text(row, column));
        let mut texts: Vec<_> = table.cells.row(row).collect();
        if let Some(code) = without_footnote_mark(written) {
            affected.add(line, written);
            texts[column] = Some(code);
        }
        cells.push(texts, line, file, cx.limits)?;
    }
    let what = "superscript footnote marks are not part of the codes";
    let help = "move the marks to a column of their own";
    cx.findings.extend(affected.finding(Rule::CellFormatting, file, what, help));
    table.cells = cells;
    Ok(())
}
