//! The jobs that show how cost grows with a list.

use std::fs;
use std::io::{Error, Result};
use std::path::{Path, PathBuf};
use std::time::Instant;

use niemcl::{CodeList, Validator};

use crate::measure::{NIEMCL, TimedCommand, invalid_bindings, measure, median, one, print};
use crate::workload::{MILLION, Workload, bare_message, scatter, write_genericode, write_lines};

const LIST: &str = "urn:example:list";

/// A kind of list: its row of each number, and a value that matches that row.
#[derive(Clone, Copy)]
struct ListKind {
    name: &'static str,
    column: &'static str,
    columns: &'static [&'static str],
    row: fn(usize) -> Vec<String>,
    value: fn(usize) -> String,
}

const CODES: ListKind = ListKind {
    name: "bare codes",
    column: "#code",
    columns: &["code"],
    row: |n| vec![code(n)],
    value: code,
};
const DEFINED: ListKind = ListKind {
    name: "defined codes",
    columns: &["code", "definition"],
    row: |n| defined(n).into(),
    ..CODES
};
/// With gaps between them, since the index would merge ranges that meet.
const RANGES: ListKind = ListKind {
    name: "ranges",
    column: "#range",
    columns: &["minimum-inclusive", "maximum-exclusive"],
    row: |n| range(10 * n, 5),
    value: |n| format!("{}.5", 10 * n),
};
const OVERLAPPING: ListKind =
    ListKind { name: "overlapping ranges", row: |n| range(10 * n, 1 + scatter(n, 25)), ..RANGES };
const NESTED: ListKind = ListKind {
    name: "nested ranges",
    row: |n| range(n, 2 * (MILLION - n)),
    value: |n| format!("{n}.5"),
    ..RANGES
};
/// The index's hardest: long numbers that start alike, and each value on a bound.
const LONG: ListKind = ListKind {
    name: "15-digit ranges",
    row: |n| range(long(n), 5),
    value: |n| long(n).to_string(),
    ..RANGES
};

fn code(number: usize) -> String {
    format!("C{number:07}")
}

fn defined(number: usize) -> [String; 2] {
    [code(number), format!("Definition {number}")]
}

fn long(number: usize) -> usize {
    100 * MILLION * MILLION + MILLION * number + scatter(number, MILLION / 2)
}

fn range(start: usize, length: usize) -> Vec<String> {
    vec![start.to_string(), (start + length).to_string()]
}

fn write_csv(workload: &Workload, list_kind: ListKind, rows: usize) -> Result<PathBuf> {
    let path = workload.folder.join("list.csv");
    let lines = (0..rows).map(|n| (list_kind.row)(n).join(","));
    write_lines(&path, &list_kind.columns.join(","), lines, "").map(|()| path)
}

fn against_list(name: &'static str, list: &Path, message: &Path) -> TimedCommand {
    let list = format!("{LIST}={}", list.display());
    TimedCommand::new(name, &[&NIEMCL, &"validate", &"--list", &list, &message], invalid_bindings)
}

pub fn loading(workload: &Workload) -> Result<()> {
    let (message, genericode) = (workload.folder.join("one.xml"), workload.folder.join("list.gc"));
    for (list_kind, kind) in
        [(DEFINED, "CSV"), (DEFINED, "genericode"), (CODES, "CSV"), (RANGES, "CSV")]
    {
        fs::write(&message, bare_message(list_kind.column, [(list_kind.value)(0)].into_iter()))?;
        for rows in [MILLION / 4, MILLION / 2, MILLION] {
            let mut list = write_csv(workload, list_kind, rows)?;
            let megabytes = fs::metadata(&list)?.len() as f64 / f64::from(1 << 20);
            if kind == "genericode" {
                write_genericode(&genericode, LIST, (0..rows).map(defined))?;
                list.clone_from(&genericode);
            }
            let measured =
                one(&format!("{rows} {}", list_kind.name), against_list(kind, &list, &message), 9)?;
            if measured.failures != Some(0) {
                return Err(Error::other("the list was not matched"));
            }
            if rows == MILLION {
                println!(
                    "=> memory is {:.1} times the CSV's {megabytes:.1} MB\n",
                    measured.peak_megabytes / megabytes
                );
            }
        }
    }
    fs::remove_file(genericode)
}

/// In this process, with the list loaded and indexed, on a message of nothing but bindings.
pub fn binding_cost() -> Result<()> {
    for ListKind { name, column, columns, row, value } in [CODES, RANGES, OVERLAPPING, NESTED, LONG]
    {
        let timer = |rows: usize| -> Result<_> {
            let list =
                CodeList::from_rows("list", columns, (0..rows).map(row)).map_err(Error::other)?;
            let validator =
                Validator::builder().code_list(LIST, &list).build().map_err(Error::other)?;
            let message = bare_message(column, (0..MILLION).map(|n| value(scatter(n, rows))));
            Ok(move || {
                let started = Instant::now();
                validator.validate_str(&message).assert_valid();
                1e9 * started.elapsed().as_secs_f64() / MILLION as f64
            })
        };
        let timers = [timer(100)?, timer(MILLION)?];
        // The sizes take turns, and the first round builds the indexes.
        let rounds: Vec<_> = (0..8).map(|_| timers.each_ref().map(|time| time())).collect();
        let [small, large] =
            [0, 1].map(|size| median(rounds[1..].iter().map(|round| round[size]).collect()));
        println!(
            "one binding, {name:<20} {small:>4.0} ns at 100 rows, {large:>4.0} ns at 1,000,000 => {:.1} times",
            large / small
        );
    }
    println!();
    Ok(())
}

pub fn all_wrong(workload: &Workload) -> Result<()> {
    const VALUES: usize = MILLION / 2;
    let list = write_csv(workload, DEFINED, MILLION)?;
    let timed = |name: &'static str, suffix: &str| {
        let message = workload.folder.join(format!("{name}.xml"));
        let values = (0..VALUES).map(|n| code(scatter(n, MILLION)) + suffix);
        fs::write(&message, bare_message("#code", values))
            .map(|()| against_list(name, &list, &message))
    };
    let commands = [timed("valid", "")?, timed("wrong", "XY")?];
    let measured = measure(&commands, 9)?;
    print("500,000 values", &commands, &measured);
    if [measured[0].failures, measured[1].failures] != [Some(0), Some(VALUES)] {
        return Err(Error::other("the verdicts are not as generated"));
    }
    println!("=> {:.1} times as long\n", measured[1].seconds / measured[0].seconds);
    Ok(())
}
