//! Each module of the library uses only the modules before it in the table of `docs/architecture.md`.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::Path;

use regex::Regex;
use walkdir::WalkDir;

/// Any module may use these: the crate's `Error`, and the settings of property tests.
const SHARED: [&str; 2] = ["error", "seeded"];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The library's modules in the table's first column, row by row and from left to right.
fn documented_order(page: &str) -> Vec<&str> {
    let section = page.split("\n## ").find(|section| section.starts_with("Modules")).unwrap();
    let cells = section.lines().filter_map(|line| line.strip_prefix('|')?.split('|').next());
    let names = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2));
    // The program is a crate of its own, which can see only the public API.
    names.filter(|name| !name.starts_with("bin/")).collect()
}

/// The module that defines each name that `lib.rs` exports, for paths such as `crate::Rule`.
fn exporting_modules(lib: &str) -> HashMap<&str, &str> {
    let mut modules = HashMap::new();
    for export in Regex::new(r"(?m)^pub use (\w+)::([^;]+);").unwrap().captures_iter(lib) {
        let (_, [module, names]) = export.extract();
        modules.extend(names.split(|c| !is_name_char(c)).map(|name| (name, module)));
    }
    modules
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The first segment of each path that starts with `crate::`, outside comment lines.
fn first_segments(source: &str) -> BTreeSet<String> {
    let lines: Vec<_> =
        source.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let code = lines.join("\n");
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(group) => group_members(group),
        None => vec![rest],
    });
    let names = paths.filter_map(|path| path.trim_start().split(|c| !is_name_char(c)).next());
    names.filter(|name| !name.is_empty()).map(str::to_owned).collect()
}

/// The text from the start of each member of a `use` group. `group` follows the opening brace.
fn group_members(group: &str) -> Vec<&str> {
    let (mut members, mut depth) = (vec![group], 0);
    for (at, c) in group.char_indices() {
        match c {
            '{' => depth += 1,
            '}' if depth == 0 => break,
            '}' => depth -= 1,
            ',' if depth == 0 => members.push(&group[at + 1..]),
            _ => {}
        }
    }
    members
}

#[test]
fn plain_grouped_and_nested_paths_are_found() {
    let source = "/// [`crate::doc`]\nuse crate::a::{x, y};\nuse crate::{\n    B,\n    c::{x, y},\n    d,\n};\nfn f() { crate::e::g(h, i) }";
    assert_eq!(Vec::from_iter(first_segments(source)), ["B", "a", "c", "d", "e"]);
}

#[test]
fn each_module_uses_only_those_above_it() {
    let [page, lib] = ["docs/architecture.md", "src/lib.rs"]
        .map(|file| fs::read_to_string(root().join(file)).unwrap());
    let (order, exported, src) =
        (documented_order(&page), exporting_modules(&lib), root().join("src"));
    let rank = |module: &str| order.iter().position(|listed| *listed == module);
    let mut unseen = BTreeSet::from_iter(order.iter().copied());
    let mut faults = BTreeSet::new();
    for entry in WalkDir::new(&src).into_iter().map(Result::unwrap) {
        let file = entry.path().strip_prefix(&src).unwrap();
        if file.extension().is_none_or(|ending| ending != "rs") {
            continue;
        }
        let module = file.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
        unseen.remove(module);
        if ["lib", "bin"].contains(&module) || SHARED.contains(&module) {
            continue;
        }
        let Some(own_rank) = rank(module) else {
            faults.insert(format!("the table lacks `{module}`"));
            continue;
        };
        for name in first_segments(&fs::read_to_string(entry.path()).unwrap()) {
            let used = exported.get(name.as_str()).copied().unwrap_or(&name);
            if !SHARED.contains(&used) && rank(used).is_none_or(|rank| rank > own_rank) {
                faults.insert(format!("{} uses `{used}`, which is not above it", file.display()));
            }
        }
    }
    faults.extend(unseen.iter().map(|module| format!("src lacks `{module}`")));
    assert!(faults.is_empty(), "against the table in docs/architecture.md: {faults:#?}");
}
