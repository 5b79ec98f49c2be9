//! Why values did not match, and what to do about it.

use unicode_normalization::UnicodeNormalization;

use crate::finding::{Finding, Place, Rule};
use crate::formats::header_doubt;
use crate::matching::{Matcher, Query, SHORT_LIST, Test, Unmatchable, Unreadable, latin_twin};
use crate::table::Table;
use crate::text::{bare, count, nearest, quote, quote_all, trim};
use crate::value::{Builtin, Comparison};
use crate::value::{grouped_number, local_spellings, locally_spelled, spelling_hint};

/// A list with at most this many entries is spelled out.
const TINY_LIST: usize = 12;

/// How hard to look for the value that was meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    Full,
    /// One lookup, for a message that has had its share of searching.
    Quick,
}

/// What to tell of values that matched no entry.
#[derive(Debug, Default)]
pub(crate) struct Advice {
    pub help: Option<String>,
    /// The cells that were probably meant.
    pub suggestions: Vec<String>,
}

pub(crate) fn advise(
    matcher: &Matcher,
    queries: &[Query<'_>],
    values: &[&str],
    effort: Effort,
    _voice: crate::voice::Voice,
) -> Advice {
    Advice { help: help(matcher, queries, values, effort), suggestions: Vec::new() }
}

fn help(
    matcher: &Matcher,
    queries: &[Query<'_>],
    values: &[&str],
    effort: Effort,
) -> Option<String> {
    if matcher.list.table.cells.is_empty() {
        return Some("this list is empty: supply yours with --list".to_owned());
    }
    let is_unreadable = |test: &&Test| {
        !trim(values[test.pair]).is_empty()
            && !test.comparison.value.read_as.reads(values[test.pair])
    };
    if let Some(test) = matcher.tests.iter().find(is_unreadable) {
        let (value, read_as) = (values[test.pair], test.comparison.value.read_as.builtin);
        let whose = if queries[test.pair].value_type.is_some() {
            "its own type"
        } else {
            "the column's type"
        };
        return Some(format!(
            "{} cannot be read as {read_as}, {whose}{}",
            quote(value),
            spelling_hint(value, read_as)
        ));
    }
    if queries.len() > 1 {
        return advise_on_pairs(matcher, queries, values, effort);
    }
    match matcher.tests.first().filter(|test| test.end.is_none()) {
        Some(test) => advise_on_code(matcher, test, &queries[0], values[0], effort),
        None => advise_on_range(matcher, &queries[0], values[0]),
    }
}

fn advise_on_pairs(
    matcher: &Matcher,
    queries: &[Query<'_>],
    values: &[&str],
    effort: Effort,
) -> Option<String> {
    let (list, table) = (&matcher.list, &matcher.list.table);
    for (index, query) in queries.iter().enumerate() {
        let (alone, value) = (list.matcher(&[*query]).ok()?, &values[index..=index]);
        if !alone.matches(value, &mut Vec::new()) {
            let help = help(&alone, &[*query], value, effort).map(|help| format!("; {help}"));
            return Some(format!(
                "no entry has {} {}{}",
                bare(query.column),
                quote(value[0]),
                help.unwrap_or_default()
            ));
        }
    }
    let last = queries.len() - 1;
    let rows = list.matcher(&queries[..last]).ok()?.rows(&values[..last], SHORT_LIST);
    let Some(column) = list.table.column(queries[last].column).filter(|_| !rows.is_empty()) else {
        return Some("each value is in the list, but no entry has them together".to_owned());
    };
    let mut choices: Vec<_> = rows.iter().map(|&row| table.cells.text(row, column)).collect();
    choices.dedup();
    let given: Vec<_> = queries[..last]
        .iter()
        .zip(values)
        .map(|(query, value)| format!("{} {}", bare(query.column), quote(value)))
        .collect();
    Some(format!(
        "with {}, the list has {} {}",
        given.join(" and "),
        bare(queries[last].column),
        quote_all(choices)
    ))
}

fn advise_on_code(
    matcher: &Matcher,
    test: &Test,
    query: &Query<'_>,
    value: &str,
    effort: Effort,
) -> Option<String> {
    let (table, column) = (&matcher.list.table, test.column);
    let spellings = matcher.list.spellings(column);
    let types = types_that_met(query, table, test);
    if let Some(row) = spellings.alike(value, table) {
        let cell = table.cells.text(row, column);
        return Some(match types {
            Some(types) => format!(
                "{types}: {} against {}",
                quote(&test.comparison.value.canonical(value)?),
                quote(cell)
            ),
            None if cell == value => {
                format!("{} equals nothing as {}", quote(value), test.comparison.compared_as)
            }
            None if lookalike(value, cell).is_some() => did_you_mean(value, cell),
            None => format!("did you mean {}? {}", quote(cell), difference(value, cell)),
        });
    }
    if let Some(row) = local_spellings(value).find_map(|spelling| spellings.alike(&spelling, table))
    {
        return Some(format!(
            "the list has {}, in a local spelling; cells are matched by the letter",
            quote(table.cells.text(row, column))
        ));
    }
    if let Some(of) = locally_spelled(value) {
        return Some(format!("this looks like a local spelling{}", spelling_hint(value, of)));
    }
    if let Some(doubt) = header_doubt(table) {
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
    let is_short = effort == Effort::Full && table.cells.len() <= SHORT_LIST;
    let in_other_column = |other: usize| {
        let row = table.cells.column(other).position(|cell| cell.eq_ignore_ascii_case(value))?;
        let (name, meant) =
            (quote(&table.columns[other].name), quote(table.cells.text(row, column)));
        Some(format!(
            "did you mean {meant}? That entry has {} in the column {name}",
            quote(table.cells.text(row, other))
        ))
    };
    let is_compared_as_text = test.comparison.compared_as.is_text();
    let close = || {
        spellings.close(value, table).map(|row| did_you_mean(value, table.cells.text(row, column)))
    };
    (is_short
        .then(|| {
            (0..table.columns.len()).filter(|&other| other != column).find_map(in_other_column)
        })
        .flatten())
    .or_else(|| matcher.unreadable().map(|cells| describe_unreadable(table, cells)))
    .or_else(|| {
        types.map(|types| {
            format!(
                "{types}, and the value is then {}",
                quote(&test.comparison.value.canonical(value).unwrap_or_default())
            )
        })
    })
    .or_else(|| (effort == Effort::Full && is_compared_as_text).then(close).flatten())
    .or_else(|| {
        (table.cells.len() <= TINY_LIST)
            .then(|| format!("the list has {}", quote_all(table.cells.column(column))))
    })
}

fn did_you_mean(value: &str, cell: &str) -> String {
    match lookalike(value, cell) {
        Some(letter) => format!("did you mean {}? {letter}", quote(cell)),
        None => format!("did you mean {}?", quote(cell)),
    }
}

/// Names a letter that only looks like one which the other side has.
fn lookalike(value: &str, cell: &str) -> Option<String> {
    let describe = |whose: &str, own: &str, other: &str| {
        own.chars().filter(|&c| !other.contains(c)).find_map(|c| {
            let twin =
                other.chars().find(|twin| Some(twin.to_ascii_lowercase()) == latin_twin(c))?;
            Some(format!(
                "{whose} has {c} (U+{:04X}), which only looks like the letter {twin}",
                c as u32
            ))
        })
    };
    describe("The value", value, cell).or_else(|| describe("The list", cell, value))
}

fn difference(value: &str, cell: &str) -> &'static str {
    let without_spaces =
        |text: &str| text.replace(|c: char| !c.is_alphanumeric() && !c.is_ascii_punctuation(), "");
    if value.nfkc().eq(cell.nfkc()) && !value.contains('\u{A0}') && !cell.contains('\u{A0}') {
        "They look alike, but are different Unicode characters; save both in normalization form C"
    } else if without_spaces(value) == without_spaces(cell) {
        "They differ in spaces, which count"
    } else if without_spaces(value).to_lowercase() == without_spaces(cell).to_lowercase() {
        "Codes are case-sensitive"
    } else {
        "They are compared as text, so leading zeros count; spreadsheets drop them"
    }
}

/// Says so, if the value and the column have types that meet only as strings.
fn types_that_met(query: &Query<'_>, table: &Table, test: &Test) -> Option<String> {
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

fn advise_on_range(matcher: &Matcher, query: &Query<'_>, value: &str) -> Option<String> {
    let table = &matcher.list.table;
    if trim(value).is_empty() {
        return Some("an empty value is in no range".to_owned());
    }
    if let Some(cells) = matcher.unreadable() {
        return Some(describe_unreadable(table, cells));
    }
    if let Some(test) = matcher.tests.iter().find(|test| test.comparison.compared_as.is_text()) {
        return Some(format!(
            "{} was compared as text: {}",
            quote(value),
            why_text(query, table, test)
        ));
    }
    let near: Vec<_> =
        matcher.neighbours(&[value]).into_iter().map(|row| describe_range(table, row)).collect();
    (!near.is_empty()).then(|| {
        format!(
            "the nearest {} {}",
            if near.len() == 1 { "range is" } else { "ranges are" },
            near.join(" and ")
        )
    })
}

fn why_text(query: &Query<'_>, table: &Table, test: &Test) -> String {
    let name = |of: Option<crate::value::ValueType>| {
        of.map_or("has no type".to_owned(), |of| format!("is {}", of.builtin))
    };
    let column = &table.columns[test.column];
    format!(
        "the value {} and the column {} {}",
        name(query.value_type),
        quote(&column.name),
        name(column.value_type)
    )
}

/// A row's range, as in `0 ≤ value < 22.5`.
pub(crate) fn describe_range(table: &Table, row: usize) -> String {
    let (mut lower, mut upper) = (String::new(), String::new());
    for side in table.end_columns() {
        let sign = if side.end.is_inclusive() { '≤' } else { '<' };
        match bare(trim(table.cells.text(row, side.column))) {
            cell if cell.is_empty() => {}
            cell if side.end.is_lower() => lower = format!("{cell} {sign} "),
            cell => upper = format!(" {sign} {cell}"),
        }
    }
    format!("{lower}value{upper}")
}

fn describe_unreadable(table: &Table, cells: Unreadable) -> String {
    let cell = table.cells.text(cells.row, cells.column);
    let others = if cells.cells > 1 {
        format!(", like {}", count(cells.cells - 1, "other"))
    } else {
        String::new()
    };
    let (place, hint) = (table.row_place(cells.row).brief(), spelling_hint(cell, cells.read_as));
    format!("the cell {} at {place} cannot be read as {}{others}{hint}", quote(cell), cells.read_as)
}

impl Matcher {
    /// What about the list could change this matcher's verdicts.
    pub fn cautions(&self, queries: &[Query<'_>]) -> Vec<Finding> {
        let table = &self.list.table;
        let mut cautions = Vec::new();
        if let Some(test) = self
            .tests
            .iter()
            .find(|test| test.end.is_some() && test.comparison.compared_as.is_text())
        {
            let is_all_empty = || {
                table.end_columns().all(|side| table.cells.column(side.column).all(str::is_empty))
            };
            let message = format!(
                "the ranges of {} are compared as text: {}",
                table.name(),
                why_text(&queries[test.pair], table, test)
            );
            let finding = Finding::new(Rule::TextRange, table.place.clone(), message);
            let help = "as text, 9 is greater than 10; give both sides a number or \
                 date type, and spell bounds as 22.5 or 2024-12-31";
            cautions.extend((!is_all_empty()).then(|| finding.advise(help)));
        }
        cautions.extend(self.unreadable().filter(|_| self.has_ranges()).map(|cells| {
            Finding::new(
                Rule::UnreadableCell,
                table.row_place(cells.row),
                describe_unreadable(table, cells),
            )
            .advise("such an entry matches nothing")
        }));
        cautions.extend(self.grouped_cells().map(|cell| {
            grouped_number(table.cells.text(cell.row, cell.column), table.row_place(cell.row))
        }));
        for test in &self.tests {
            let column = &table.columns[test.column];
            let loosely = |what: &str, help: &str| {
                let message = format!("the column {} is compared {what}", quote(&column.name));
                Finding::new(Rule::UnknownDatatype, table.place.clone(), message)
                    .citing(None)
                    .advise(help)
            };
            cautions.extend(column.has_markup.then(|| {
                loosely(
                    "by the text of its complex values",
                    "their elements and attributes play no part",
                )
            }));
            let is_qualified =
                matches!(test.comparison.compared_as, Builtin::QName | Builtin::Notation);
            cautions.extend(is_qualified.then(|| {
                loosely(
                    "as QNames are written",
                    "prefixes must agree, and their namespaces play no part",
                )
            }));
            cautions.extend(column.foreign_type.as_ref().map(|name| {
                let message = format!(
                    "the column {} has the unknown type {}",
                    quote(&column.name),
                    quote(name)
                );
                Finding::new(Rule::UnknownDatatype, table.place.clone(), message)
                    .advise("its cells are compared as if they had no type")
            }));
        }
        cautions
    }
}

impl Unmatchable {
    pub fn rule(&self) -> Rule {
        match self {
            Self::UnknownColumn(_) | Self::NoRangeColumns => Rule::UnknownColumn,
            Self::Unordered(_) => Rule::UnorderedRange,
            Self::TooLarge => Rule::LimitExceeded,
        }
    }

    pub fn finding(&self, table: &Table, place: Place) -> Finding {
        let list = table.name();
        let columns = format!("its columns are {}", table.column_names());
        match self {
            Self::UnknownColumn(name) => {
                let by_label = table
                    .columns
                    .iter()
                    .find(|column| column.label.as_ref() == Some(name))
                    .map(|column| column.name.as_str());
                let names = table
                    .columns
                    .iter()
                    .map(|column| column.name.as_str())
                    .chain([crate::table::CODE, crate::table::RANGE]);
                let help = match (by_label.or_else(|| nearest(name, names)), header_doubt(table)) {
                    (Some(meant), _) => {
                        format!("did you mean {}? Names are exact, and {columns}", quote(meant))
                    }
                    (None, Some(doubt)) => format!("{columns}; {doubt}"),
                    (None, None) => columns,
                };
                Finding::new(self.rule(), place, format!("{list} has no column {}", quote(name)))
                    .with_help(help)
            }
            Self::NoRangeColumns => {
                let wanted = table.how_ends_are_known();
                let doubt =
                    header_doubt(table).map(|doubt| format!("; {doubt}")).unwrap_or_default();
                Finding::new(self.rule(), place, format!("{list} has no range columns for #range"))
                    .with_help(format!("{wanted}; {columns}{doubt}"))
            }
            Self::Unordered(builtin) => {
                let message =
                    format!("#range cannot match in {list}, since {builtin} has no order");
                Finding::new(self.rule(), place, message)
                    .advise("compare numbers, dates or times, or bind a column of codes")
            }
            Self::TooLarge => {
                Finding::new(self.rule(), place, format!("the index of {list} would be past 4 GB"))
                    .advise("split the list")
            }
        }
    }
}
