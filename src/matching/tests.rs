//! Compares indexed matching with a plain scan that uses no keys.

use proptest::prelude::*;

use super::{ColumnQuery, IndexedList};
use crate::finding::Place;
use crate::seeded;
use crate::source::Limits;
use crate::table::{Column, RANGE, Table};
use crate::value::Builtin;

const COLUMNS: [&str; 6] = [
    "word",
    "number",
    "minimum-inclusive",
    "minimum-exclusive",
    "maximum-inclusive",
    "maximum-exclusive",
];

/// Few distinct numbers, so that matches occur. The long ones tie in the fragments of a B-tree
/// node.
fn number() -> impl Strategy<Value = String> {
    prop_oneof![
        4 => (-6..6, 0..3usize).prop_map(|(halves, zeros)| format!("{:.1}{}", f64::from(halves) / 2.0, "0".repeat(zeros))),
        2 => (0..4).prop_map(|last| format!("1234567890123.{last}")),
        1 => Just("n/a".to_owned()),
    ]
}

fn or_empty(cell: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    prop_oneof![cell, Just(String::new())]
}

fn rows() -> impl Strategy<Value = Vec<Vec<String>>> {
    let row = (or_empty("[ab]{1,2}"), prop::collection::vec(or_empty(number()), 5));
    prop::collection::vec(row.prop_map(|(word, numbers)| [vec![word], numbers].concat()), 0..40)
}

fn holds(row: &[String], column: &str, value: &str) -> bool {
    let read = |text: &str| text.parse::<f64>().ok();
    let within = |cell: &str, test: fn(f64, f64) -> bool| {
        cell.is_empty() || read(value).zip(read(cell)).is_some_and(|(v, end)| test(v, end))
    };
    match column {
        "word" => row[0] == value,
        "number" => {
            (value.is_empty() && row[1].is_empty())
                || (read(value).is_some() && read(value) == read(&row[1]))
        }
        _ => {
            read(value).is_some()
                && within(&row[2], |v, b| v >= b)
                && within(&row[3], |v, b| v > b)
                && within(&row[4], |v, b| v <= b)
                && within(&row[5], |v, b| v < b)
        }
    }
}

fn pairs() -> impl Strategy<Value = Vec<(&'static str, String)>> {
    let pair = prop_oneof![
        (Just("word"), or_empty("[ab]{1,2}")),
        (Just("number"), or_empty(number())),
        (Just(RANGE), number())
    ];
    prop::collection::vec(pair, 1..4)
}

proptest! {
    #![proptest_config(seeded::config(400))]

    #[test]
    fn indexed_matching_equals_a_scan(rows in rows(), bindings in prop::collection::vec(pairs(), 20)) {
        let mut table = Table::new(Place::in_file("t"), COLUMNS.map(Column::named).into());
        for row in &rows {
            table.cells.push(row.iter().map(|cell| Some(cell.as_str())), 1, "t", &Limits::default()).unwrap();
        }
        let list = IndexedList::new(table);
        for pairs in bindings {
            let query = |&(column, _): &(&'static str, _)| ColumnQuery { column, value_type: Some(if column == "word" { Builtin::Token } else { Builtin::Decimal }.into()) };
            let matcher = list.matcher(&pairs.iter().map(query).collect::<Vec<_>>()).unwrap();
            let values: Vec<_> = pairs.iter().map(|(_, value)| value).collect();
            let scanned: Vec<_> = (0..rows.len()).filter(|&row| pairs.iter().all(|(column, value)| holds(&rows[row], column, value))).collect();
            prop_assert_eq!(matcher.matches(&values, &mut Vec::new()), !scanned.is_empty(), "{:?}", &pairs);
            prop_assert_eq!(matcher.rows(&values, usize::MAX), scanned, "{:?}", &pairs);
        }
    }
}
