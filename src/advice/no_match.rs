//! The help for values that matched no entry.

use super::candidates::{Candidates, MAX_SUGGESTIONS, meaning_column};
use super::describe::{describe_range, describe_types, describe_unreadable};
use super::difference::{describe_difference, describe_lookalike};
use super::warnings::unintended_column;
use crate::formats::code_column_problem;
use crate::hint_style::{HintStyle, HintedSetting};
use crate::matching::{ColumnQuery, ColumnTest, MAX_SCANNED_ROWS, Matcher};
use crate::table::{CellShape, ExcludingConstraint, Table};
use crate::text::{all_nearest, printable_name, quote, quote_all, trim};
use crate::value::{Comparison, local_spellings, spelling_hint, type_of_local_spelling};

/// The help lists every code of a list with at most this many entries.
const MAX_LISTED_CODES: usize = 12;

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
    /// The cells that may have been meant, of which none is likelier than another.
    pub suggestions: Vec<String>,
    /// The cell to write in place of the value, if the cause is plain and no other cell ties.
    pub fix: Option<String>,
}

impl Advice {
    fn with_help(help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..Self::default() }
    }

    fn with_fix(cell: &str, help: String) -> Self {
        Self { help: Some(help), suggestions: vec![cell.to_owned()], fix: Some(cell.to_owned()) }
    }

    /// Names the candidates after `lead`, and offers none as the fix.
    fn with_candidates(lead: &str, candidates: &Candidates<'_>) -> Self {
        let help = format!("{lead} {}", candidates.describe());
        Self { suggestions: candidates.suggestions(), ..Self::with_help(help) }
    }
}

pub(crate) fn advise(
    matcher: &Matcher,
    queries: &[ColumnQuery<'_>],
    values: &[&str],
    effort: SearchEffort,
    hint_style: HintStyle,
) -> Advice {
    if let Some((code, constraint)) = exclusion(&matcher.list.table, queries, values) {
        let (name, place) = (&constraint.name, constraint.place.brief());
        return Advice::with_help(format!(
            "the constraint {name}, at {place}, excludes {}; use a code that it allows",
            quote(code)
        ));
    }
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

/// The code among `values` that an SDMX constraint took out of the list, with that constraint.
pub(crate) fn exclusion<'a>(
    table: &'a Table,
    queries: &[ColumnQuery<'_>],
    values: &[&'a str],
) -> Option<(&'a str, &'a ExcludingConstraint)> {
    queries.iter().zip(values).find_map(|(query, &value)| {
        let constraint = table.excluded_codes.get(value)?;
        (table.column(query.column) == Some(table.code_column())).then_some((value, &**constraint))
    })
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
            let Advice { help, suggestions, .. } =
                advise(&alone, &[query], &[value], effort, hint_style);
            let why = help.map(|help| format!("; {help}")).unwrap_or_default();
            let help =
                format!("no entry has {} {}{why}", printable_name(query.column), quote(value));
            return Some(Advice { suggestions, ..Advice::with_help(help) });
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
    Some(Advice { suggestions, ..Advice::with_help(help) })
}

fn advise_on_member(members: &[String], value: &str) -> Advice {
    let candidates = members.iter().map(String::as_str).take(MAX_SCANNED_ROWS);
    let near = all_nearest(value, candidates, |member| member);
    match near[..] {
        [] => Advice::with_help(format!("a value is one of the members {}", quote_all(members))),
        _ if near.contains(&trim(value)) => {
            Advice::with_help("it is a member of the column, but no entry's set holds it")
        }
        [member] if member.to_lowercase() == trim(value).to_lowercase() => {
            did_you_mean(member, describe_difference(value, member))
        }
        _ => Advice {
            suggestions: near.iter().take(MAX_SUGGESTIONS).map(|&member| member.into()).collect(),
            ..Advice::with_help(format!("the nearest of the members: {}", quote_all(&near)))
        },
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
    let folded = |value: &str| Candidates::of(table, column, spellings.find_folded(value, table));
    if let Some(candidates) = folded(value) {
        return advise_on_folded_match(test, value, &candidates, cast_explanation);
    }
    if let Some(candidates) = local_spellings(value).find_map(|local| folded(&local)) {
        return advise_on_local_spelling(&candidates);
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
        && let Some(near) = Candidates::of(table, column, spellings.find_nearest(value, table))
    {
        return advise_on_nearest(value, &near);
    }
    if table.cells.len() <= MAX_LISTED_CODES {
        return Advice::with_help(format!(
            "the list has {}",
            quote_all(table.cells.column(column))
        ));
    }
    Advice::default()
}

fn advise_on_local_spelling(candidates: &Candidates<'_>) -> Advice {
    let Some(cell) = candidates.only() else {
        return Advice::with_candidates("in a local spelling, the list has", candidates);
    };
    let help = format!(
        "the list has {}, in a local spelling; cells are compared exactly as they are written",
        quote(cell)
    );
    Advice::with_fix(cell, help)
}

/// A cell that is a few edits away may mean something quite different, so it is no fix.
fn advise_on_nearest(value: &str, near: &Candidates<'_>) -> Advice {
    let Some(cell) = near.only() else {
        return Advice::with_candidates("these are equally near:", near);
    };
    let mut advice = Advice::with_candidates("the nearest in spelling is", near);
    if let (Some(help), Some(why)) = (&mut advice.help, describe_lookalike(value, cell)) {
        *help += &format!(". {why}");
    }
    advice
}

/// For cells that differ from the value at most in case, spaces or leading zeros.
fn advise_on_folded_match(
    test: &ColumnTest,
    value: &str,
    candidates: &Candidates<'_>,
    cast_explanation: Option<String>,
) -> Advice {
    let cell = candidates.first();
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
    if candidates.only().is_none() {
        let lead = "these differ from it only in letter case, spaces or zeros:";
        return Advice::with_candidates(lead, candidates);
    }
    let why = describe_lookalike(value, cell);
    did_you_mean(cell, why.as_deref().unwrap_or_else(|| describe_difference(value, cell)))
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

/// Suggests the codes of the entries that have the value in another column. The cause is plain
/// only when a message gives one entry's meaning in place of its code, or the reverse.
fn in_other_column(table: &Table, column: usize, value: &str) -> Option<Advice> {
    (0..table.columns.len()).filter(|&other| other != column).find_map(|other| {
        let has_value = |&row: &usize| table.cells.text(row, other).eq_ignore_ascii_case(value);
        let rows: Vec<_> = (0..table.cells.len()).filter(has_value).collect();
        let cell = quote(table.cells.text(*rows.first()?, other));
        let found = format!("{cell} in the column {}", quote(&table.columns[other].name));
        let candidates = Candidates::of(table, column, rows)?;
        let names_entry = other == table.code_column() || Some(other) == meaning_column(table);
        Some(match candidates.only().filter(|_| names_entry) {
            Some(code) => did_you_mean(code, &format!("That entry has {found}")),
            None => Advice::with_candidates(&format!("the list has {found}, for"), &candidates),
        })
    })
}

fn did_you_mean(cell: &str, why: &str) -> Advice {
    Advice::with_fix(cell, format!("did you mean {}? {why}", quote(cell)))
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
