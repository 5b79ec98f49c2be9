//! The help for values that matched no entry.

use super::describe::{describe_range, describe_types, describe_unreadable};
use super::difference::{describe_difference, describe_lookalike};
use super::warnings::unintended_column;
use crate::formats::code_column_problem;
use crate::hint_style::{HintStyle, HintedSetting};
use crate::matching::{ColumnQuery, ColumnTest, MAX_SCANNED_ROWS, Matcher};
use crate::table::{CellShape, Table};
use crate::text::{nearest, printable_name, quote, quote_all, trim};
use crate::value::{Comparison, local_spellings, spelling_hint, type_of_local_spelling};

/// The help lists every code of a list with at most this many entries.
const MAX_LISTED_CODES: usize = 12;

/// The most cells that are suggested. It equals the most items that `quote_all` lists.
const MAX_SUGGESTIONS: usize = 12;

/// How hard to look for the value that was meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SearchEffort {
    Full,
    /// One index lookup only, for a message that has used up its budget of searches.
    Quick,
}

/// The help and suggestions for values that matched no entry.
#[derive(Debug, Default)]
pub(crate) struct Advice {
    pub help: Option<String>,
    /// The cells that were probably meant.
    pub suggestions: Vec<String>,
}

impl Advice {
    fn with_help(help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), suggestions: Vec::new() }
    }

    fn with_suggestion(cell: &str, help: String) -> Self {
        Self { help: Some(help), suggestions: vec![cell.to_owned()] }
    }
}

pub(crate) fn advise(
    matcher: &Matcher,
    queries: &[ColumnQuery<'_>],
    values: &[&str],
    effort: SearchEffort,
    hint_style: HintStyle,
) -> Advice {
    if matcher.list.table.cells.is_empty() {
        let [list, skip] = [HintedSetting::List, HintedSetting::SkipEmptyLists]
            .map(|setting| hint_style.name(setting));
        return Advice::with_help(format!(
            "this list is empty: supply yours with {list}, or skip its values with {skip}"
        ));
    }
    let references: Vec<_> = queries.iter().map(|query| query.column).collect();
    if let Some(slip) = unintended_column(&references, Some(&matcher.list.table)) {
        return Advice::with_help(format!("{}; {}", slip.problem, slip.remedy));
    }
    if let Some(help) = unreadable_value(matcher, queries, values) {
        return Advice::with_help(help);
    }
    if queries.len() > 1 {
        return advise_on_pairs(matcher, queries, values, effort, hint_style).unwrap_or_default();
    }
    let equality = matcher.tests.first().filter(|test| test.end.is_none());
    if let Some(CellShape::Set(members)) =
        equality.map(|test| &matcher.list.table.columns[test.column].shape)
    {
        return advise_on_member(members, values[0]);
    }
    match equality {
        Some(test) => advise_on_code(matcher, test, &queries[0], values[0], effort),
        None => advise_on_range(matcher, &queries[0], values[0]),
    }
}

fn unreadable_value(
    matcher: &Matcher,
    queries: &[ColumnQuery<'_>],
    values: &[&str],
) -> Option<String> {
    let is_unreadable = |test: &&ColumnTest| {
        !trim(values[test.pair]).is_empty()
            && !test.comparison.value.read_as.is_lexically_valid(values[test.pair])
    };
    let test = matcher.tests.iter().find(is_unreadable)?;
    let (value, read_as) = (values[test.pair], test.comparison.value.read_as.builtin);
    let whose =
        if queries[test.pair].value_type.is_some() { "its own type" } else { "the column's type" };
    let hint = spelling_hint(value, read_as);
    Some(format!("{} cannot be read as {read_as}, {whose}{hint}", quote(value)))
}

fn advise_on_pairs(
    matcher: &Matcher,
    queries: &[ColumnQuery<'_>],
    values: &[&str],
    effort: SearchEffort,
    hint_style: HintStyle,
) -> Option<Advice> {
    for (&query, &value) in queries.iter().zip(values) {
        let alone = matcher.list.matcher(&[query]).ok()?;
        if !alone.matches(&[value], &mut Vec::new()) {
            let Advice { help, suggestions } =
                advise(&alone, &[query], &[value], effort, hint_style);
            let why = help.map(|help| format!("; {help}")).unwrap_or_default();
            let help =
                format!("no entry has {} {}{why}", printable_name(query.column), quote(value));
            return Some(Advice { help: Some(help), suggestions });
        }
    }
    advise_on_last_pair(matcher, queries, values)
}

/// Suggests the cells of the last pair's column, from the entries that match all the other pairs.
fn advise_on_last_pair(
    matcher: &Matcher,
    queries: &[ColumnQuery<'_>],
    values: &[&str],
) -> Option<Advice> {
    let (list, table) = (&matcher.list, &matcher.list.table);
    let (last, others) = queries.split_last()?;
    let rows = list.matcher(others).ok()?.rows(&values[..others.len()], MAX_SCANNED_ROWS);
    let Some(column) = table.column(last.column).filter(|_| !rows.is_empty()) else {
        return Some(Advice::with_help(
            "each value is in the list, but no entry has them together",
        ));
    };
    let cells = rows.iter().map(|&row| table.cells.text(row, column));
    let mut choices: Vec<_> =
        cells.flat_map(|cell| table.columns[column].shape.values(cell)).collect();
    choices.dedup();
    let given: Vec<_> = others
        .iter()
        .zip(values)
        .map(|(query, value)| format!("{} {}", printable_name(query.column), quote(value)))
        .collect();
    let help = format!(
        "with {}, the list has {} {}",
        given.join(" and "),
        printable_name(last.column),
        quote_all(&choices)
    );
    let mut suggestions = Vec::new();
    for choice in choices.into_iter().take(MAX_SUGGESTIONS).map(String::from) {
        if !suggestions.contains(&choice) {
            suggestions.push(choice);
        }
    }
    Some(Advice { help: Some(help), suggestions })
}

fn advise_on_member(members: &[String], value: &str) -> Advice {
    match nearest(value, members.iter().map(String::as_str).take(MAX_SCANNED_ROWS)) {
        Some(member) if member == trim(value) => {
            Advice::with_help("it is a member of the column, but no entry's set holds it")
        }
        Some(member) => did_you_mean(member, None),
        None => Advice::with_help(format!("a value is one of the members {}", quote_all(members))),
    }
}

/// Advice for one value that equals no cell. Explanations are tried from the likeliest down.
fn advise_on_code(
    matcher: &Matcher,
    test: &ColumnTest,
    query: &ColumnQuery<'_>,
    value: &str,
    effort: SearchEffort,
) -> Advice {
    let (table, column) = (&matcher.list.table, test.column);
    let spellings = matcher.list.spellings(column);
    let cast_explanation = explain_string_cast(query, table, test);
    if let Some(row) = spellings.find_folded(value, table) {
        return advise_on_folded_match(
            test,
            value,
            table.cells.text(row, column),
            cast_explanation,
        );
    }
    if let Some(row) = local_spellings(value).find_map(|local| spellings.find_folded(&local, table))
    {
        let cell = table.cells.text(row, column);
        let help = format!(
            "the list has {}, in a local spelling; cells are compared exactly as they are written",
            quote(cell)
        );
        return Advice::with_suggestion(cell, help);
    }
    if let Some(help) = common_mistake(table, column, value) {
        return Advice::with_help(help);
    }
    let may_search = effort == SearchEffort::Full;
    if may_search
        && table.cells.len() <= MAX_SCANNED_ROWS
        && let Some(advice) = in_other_column(table, column, value)
    {
        return advice;
    }
    if let Some(cells) = matcher.unreadable_cells() {
        return Advice::with_help(describe_unreadable(table, cells));
    }
    if let Some(cast_explanation) = cast_explanation {
        let canonical = test.comparison.value.canonical(value).unwrap_or_default();
        return Advice::with_help(format!(
            "{cast_explanation}, and the value is then {}",
            quote(&canonical)
        ));
    }
    if may_search
        && test.comparison.compared_as.is_text()
        && let Some(row) = spellings.find_nearest(value, table)
    {
        let cell = table.cells.text(row, column);
        return did_you_mean(cell, describe_lookalike(value, cell));
    }
    if table.cells.len() <= MAX_LISTED_CODES {
        return Advice::with_help(format!(
            "the list has {}",
            quote_all(table.cells.column(column))
        ));
    }
    Advice::default()
}

/// For a cell that differs from the value at most in case, spaces or leading zeros.
fn advise_on_folded_match(
    test: &ColumnTest,
    value: &str,
    cell: &str,
    cast_explanation: Option<String>,
) -> Advice {
    if let Some(cast_explanation) = cast_explanation {
        let Some(canonical) = test.comparison.value.canonical(value) else {
            return Advice::default();
        };
        return Advice::with_help(format!(
            "{cast_explanation}: {} against {}",
            quote(&canonical),
            quote(cell)
        ));
    }
    if cell == value {
        let compared_as = test.comparison.compared_as;
        return Advice::with_help(format!("{} equals nothing as {compared_as}", quote(value)));
    }
    let why = describe_lookalike(value, cell)
        .unwrap_or_else(|| describe_difference(value, cell).to_owned());
    did_you_mean(cell, Some(why))
}

/// The mistakes that show without a search of the list.
fn common_mistake(table: &Table, column: usize, value: &str) -> Option<String> {
    if let Some(of) = type_of_local_spelling(value) {
        return Some(format!("this looks like a local spelling{}", spelling_hint(value, of)));
    }
    if let Some(doubt) = code_column_problem(table) {
        return Some(doubt);
    }
    if trim(value).is_empty() {
        return Some("give it a value, or leave it out".to_owned());
    }
    if table.conventions.has_header_row && table.columns[column].name == value {
        return Some(
            "the list has it on its first line, which is read as the \
             header; add a line that names the columns"
                .to_owned(),
        );
    }
    None
}

/// Suggests the code of an entry that has the value in another column, as when a message gives a
/// name in place of its code.
fn in_other_column(table: &Table, column: usize, value: &str) -> Option<Advice> {
    (0..table.columns.len()).filter(|&other| other != column).find_map(|other| {
        let row = table.cells.column(other).position(|cell| cell.eq_ignore_ascii_case(value))?;
        let (cell, name) = (table.cells.text(row, other), &table.columns[other].name);
        let why = format!("That entry has {} in the column {}", quote(cell), quote(name));
        Some(did_you_mean(table.cells.text(row, column), Some(why)))
    })
}

fn did_you_mean(cell: &str, why: Option<String>) -> Advice {
    let why = why.map(|why| format!(" {why}")).unwrap_or_default();
    Advice::with_suggestion(cell, format!("did you mean {}?{why}", quote(cell)))
}

/// An explanation, if the value and the column have different types and so are compared as strings.
fn explain_string_cast(
    query: &ColumnQuery<'_>,
    table: &Table,
    test: &ColumnTest,
) -> Option<String> {
    let Comparison { value, cell, .. } = test.comparison;
    let (value_type, column_type) =
        (query.value_type?.builtin, table.columns[test.column].value_type?.builtin);
    (value.cast_to_string || cell.cast_to_string).then(|| {
        format!(
            "the value is {value_type} and the column is {column_type}, \
             so they are compared as xs:string"
        )
    })
}

fn advise_on_range(matcher: &Matcher, query: &ColumnQuery<'_>, value: &str) -> Advice {
    let table = &matcher.list.table;
    if trim(value).is_empty() {
        return Advice::with_help("an empty value is in no range");
    }
    if let Some(cells) = matcher.unreadable_cells() {
        return Advice::with_help(describe_unreadable(table, cells));
    }
    if let Some(test) = matcher.tests.iter().find(|test| test.comparison.compared_as.is_text()) {
        let why = describe_types(query, table, test);
        return Advice::with_help(format!("{} was compared as text: {why}", quote(value)));
    }
    let near: Vec<_> = matcher
        .nearest_ranges(&[value])
        .into_iter()
        .map(|row| describe_range(table, row))
        .collect();
    match near.as_slice() {
        [] => Advice::default(),
        [only] => Advice::with_help(format!("the nearest range is {only}")),
        _ => Advice::with_help(format!("the nearest ranges are {}", near.join(" and "))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::finding::Place;
    use crate::matching::IndexedList;
    use crate::source::Limits;
    use crate::table::Column;

    fn advice(rows: &[[&str; 2]], values: &[&str], hint_style: HintStyle) -> Advice {
        let names = ["make", "model"];
        let mut table = Table::new(Place::in_file("t"), names.map(Column::named).into());
        for row in rows {
            table.cells.push(row.map(Some), 1, "t", &Limits::default()).unwrap();
        }
        let queries = &names.map(|column| ColumnQuery { column, value_type: None })[..values.len()];
        advise(
            &IndexedList::new(table).matcher(queries).unwrap(),
            queries,
            values,
            SearchEffort::Full,
            hint_style,
        )
    }

    #[test]
    fn suggestions_are_the_cells_that_the_help_offers() {
        let rows = [["FORD", "Ka"], ["FORD", "Puma"], ["FORD", "Ka"], ["DODGE", "Viper"]];
        let suggested = |values: &[&str]| advice(&rows, values, HintStyle::Library).suggestions;
        assert_eq!(suggested(&["ford"]), ["FORD"]);
        assert_eq!(suggested(&["DOGDE"]), ["DODGE"]);
        assert_eq!(suggested(&["Viper"]), ["DODGE"]);
        assert_eq!(suggested(&["FORD", "puma"]), ["Puma"]);
        assert_eq!(suggested(&["FORD", "Viper"]), ["Ka", "Puma"]);
        assert!(suggested(&["nothing like it"]).is_empty());
    }

    #[test]
    fn only_the_program_names_an_option() {
        let help = |hint_style| advice(&[], &["FORD"], hint_style).help.unwrap();
        assert!(help(HintStyle::CommandLine).ends_with("--skip-empty-lists"));
        assert!(!help(HintStyle::Library).contains("--"));
    }
}
