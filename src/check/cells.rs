//! Checking a list's cells against its own columns and keys.

use crate::finding::{Finding, FoldedFindings, Rule, Severity};
use crate::matching::SpellingIndex;
use crate::table::{ForeignKey, KeyedRows, Table};
use crate::text::{quote, quote_all};
use crate::value::{Fit, ValueType, spelling_hint, type_of_local_spelling};

pub(super) fn check_cells(table: &Table, findings: &mut FoldedFindings) {
    for row in 0..table.cells.len() {
        findings
            .extend((0..table.columns.len()).filter_map(|column| cell_fault(table, row, column)));
    }
    for key in &table.keys {
        // In genericode, rules 34 and 37 say the same.
        let rows_without_key = (0..table.cells.len()).filter(|&row| {
            table.conventions.may_lack_keys
                && key.columns.iter().all(|&column| table.cells.get(row, column).is_none())
        });
        findings.extend(rows_without_key.map(|row| {
            Finding::new(
                Rule::MissingValue,
                table.row_place(row),
                format!("this row has no value for the key {}", quote(&key.id)),
            )
            .citing(None)
            .with_severity(Severity::Warning)
        }));
        let describe = |cells: String| format!("the key {} repeats: {cells}", quote(&key.id));
        findings.extend(repeats(table, &key.columns, &describe));
    }
    check_codes(table, findings);
}

/// Genericode's rules 37 and 41, and the same for other kinds.
fn cell_fault(table: &Table, row: usize, column: usize) -> Option<Finding> {
    let definition = &table.columns[column];

    let Some(cell) = table.cells.get(row, column) else {
        if !definition.required {
            return None;
        }
        let message =
            format!("this row has no value for the required column {}", quote(&definition.name));
        return Some(
            Finding::new(Rule::MissingValue, table.row_place(row), message)
                .citing(table.conventions.missing_cell_rule)
                .advise("add the value, or make the column optional"),
        );
    };
    let of = definition.value_type?;
    let mut is_undecided = false;
    let mut refuses = |fit: Fit| {
        is_undecided |= fit == Fit::Undecided;
        fit == Fit::No
    };
    let named = definition.schema_type.as_ref();
    let refusing = named.filter(|named| refuses(named.datatype.fit_ignoring_prefixes(cell)));
    let demand = if let Some(named) = refusing {
        format!("be of the schema's type {}", quote(&named.name))
    } else if !of.is_lexically_valid(cell) {
        format!("be of the type {}{}", of.builtin, spelling_hint(cell, of.builtin))
    } else if let Some(facet) = definition.facets.iter().find(|facet| refuses(facet.fit(of, cell)))
    {
        facet.to_string()
    } else {
        return is_undecided.then(|| undecided_cell(table, row, cell, &definition.name));
    };
    let message = format!("{} does not fit the column {}", quote(cell), quote(&definition.name));
    Some(
        Finding::new(Rule::InvalidCell, table.row_place(row), message)
            .citing(table.conventions.invalid_cell_rule)
            .with_help(format!("it must {demand}")),
    )
}

/// No rule is cited, since none is known to be broken.
fn undecided_cell(table: &Table, row: usize, cell: &str, column: &str) -> Finding {
    let message = format!(
        "{} cannot be judged, since a pattern of the column {} can count its characters in too many ways",
        quote(cell),
        quote(column)
    );
    Finding::new(Rule::InvalidCell, table.row_place(row), message)
        .citing(None)
        .advise("simplify the nested groups and counts of the pattern")
}

/// A finding for each row that has the same values in `columns` as an earlier one.
fn repeats<'a>(
    table: &'a Table,
    columns: &'a [usize],
    describe: &'a dyn Fn(String) -> String,
) -> impl Iterator<Item = Finding> {
    let rows = KeyedRows::new(table, columns);
    (0..table.cells.len()).filter_map(move |row| {
        let later = rows.next_duplicate(row)?;
        let cells = |row: usize| quote_all(table.cells.in_columns(row, columns));
        let help = format!(
            "line {} has {}; remove or correct one of the two",
            table.cells.line(row),
            cells(row)
        );
        Some(
            Finding::new(Rule::DuplicateKey, table.row_place(later), describe(cells(later)))
                .with_help(help),
        )
    })
}

fn check_codes(table: &Table, findings: &mut FoldedFindings) {
    let code = match table.declared_code_column() {
        Some(column) => column,
        None if table.end_columns().next().is_none() && !table.columns.is_empty() => 0,
        None => return,
    };
    let spaced = table.cells.column(code).enumerate().filter(|(_, cell)| cell.trim() != *cell);
    findings.extend(spaced.map(|(row, cell)| {
        Finding::new(
            Rule::StraySpace,
            table.row_place(row),
            format!("the code {} has spaces around it", quote(cell)),
        )
        .advise("remove them")
    }));
    findings.extend(local_spelling(table, code));
    // SDMX's value lists and hierarchies may repeat a code, and a first column need not be a code.
    let is_keyed = table.keys.iter().any(|key| key.columns == [code]);
    if table.declared_code_column().is_some() && !is_keyed && !table.conventions.may_repeat_codes {
        let describe = |cell: String| format!("the code {cell} repeats");
        findings.extend(
            repeats(table, &[code], &describe)
                .map(|finding| finding.with_severity(Severity::Warning)),
        );
    }
    if table.columns[code].reading().read_as.builtin.is_text() {
        check_similar_codes(table, code, findings);
    }
}

/// Reports codes that are all numbers or all dates, if some are in a local spelling.
fn local_spelling(table: &Table, code: usize) -> Option<Finding> {
    let mut cells = table.cells.column(code).filter(|cell| !cell.is_empty());
    let could_be_local =
        |cell: &&str| cell.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
    let (cell, of) = cells
        .clone()
        .take_while(could_be_local)
        .find_map(|cell| Some((cell, type_of_local_spelling(cell)?)))?;
    if !cells.all(|cell| {
        type_of_local_spelling(cell) == Some(of) || ValueType::from(of).is_lexically_valid(cell)
    }) {
        return None;
    }
    let message = format!("the codes, such as {}, look like {of} in a local spelling", quote(cell));
    let help = format!("they are compared exactly as they are written{}", spelling_hint(cell, of));
    Some(Finding::new(Rule::UnreadableCell, table.row_place(0), message).with_help(help))
}

fn check_similar_codes(table: &Table, code: usize, findings: &mut FoldedFindings) {
    let spellings = SpellingIndex::build(table, code);
    for (row, cell) in table.cells.column(code).enumerate() {
        let Some(later) = spellings
            .next_with_same_folding(row)
            .filter(|&later| table.cells.text(later, code) != cell)
        else {
            continue;
        };
        let message = format!(
            "the code {} differs from {} only in case, spaces, leading zeros or look-alike letters",
            quote(table.cells.text(later, code)),
            quote(cell)
        );
        let help = format!(
            "the other is on line {}; if they are one code, remove one",
            table.cells.line(row)
        );
        findings.push(
            Finding::new(Rule::SimilarCodes, table.row_place(later), message).with_help(help),
        );
    }
}

pub(super) fn check_foreign_key(
    table: &Table,
    reference: &ForeignKey,
    target: &Table,
    key_columns: &[usize],
    findings: &mut FoldedFindings,
) {
    let entries = KeyedRows::new(target, key_columns);
    for row in 0..table.cells.len() {
        let cells = table.cells.in_columns(row, &reference.columns);
        if !reference.columns.is_empty()
            && cells.clone().all(|cell| !cell.is_empty())
            && entries.find(cells.clone()).is_none()
        {
            let message = format!("{} refers to no entry of {}", quote_all(cells), target.name());
            findings.push(
                Finding::new(Rule::DanglingReference, table.row_place(row), message)
                    .with_help(format!("the reference is declared at {}", reference.place.brief())),
            );
        }
    }
}
