//! Expanding `*` and `?` on the command line, which the shells of Windows leave to the program.
//!
//! Only paths are expanded. Quotes cannot tell a path from a pattern or a value, since PowerShell
//! drops them, so the parser is asked which argument each word belongs to.

use std::any::TypeId;
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use clap::{Arg, Command};
use glob::MatchOptions;

/// Replaces each path that has a wildcard with its matches. An option is repeated for each match.
/// A path without a match stays as it is, and is later reported as missing.
pub fn expand(command: &Command, words: Vec<OsString>) -> Vec<OsString> {
    let mut expanded = Vec::new();
    for word in words {
        let pattern = word.to_str().and_then(pattern);
        let argument = pattern.as_ref().and_then(|_| next_path_argument(command, &expanded));
        let (Some(pattern), Some(argument)) = (pattern, argument) else {
            expanded.push(word);
            continue;
        };
        let mut paths = matches(&pattern).into_iter().map(PathBuf::into_os_string);
        expanded.push(paths.next().unwrap_or(word));
        for path in paths {
            expanded.extend(argument.get_long().map(|name| format!("--{name}").into()));
            expanded.push(path);
        }
    }
    expanded
}

/// `word` in the syntax of the `glob` crate; `None` if it has no wildcard.
fn pattern(word: &str) -> Option<String> {
    // The `?` of the prefix `\\?\` is no wildcard.
    let has_wildcard = Path::new(word).components().any(|component| {
        matches!(component, Component::Normal(name) if name.to_string_lossy().contains(['*', '?']))
    });
    // Brackets are common in file names, and are no wildcard on Windows.
    let escaped = || word.replace('[', "[[]").replace(r"\\?\UNC\", r"\\");
    (has_wildcard && !word.starts_with('-')).then(escaped)
}

/// The argument that a word after `words` would be a value of, if that argument names input files.
/// A global option, such as `--output`, is not among a subcommand's own arguments.
fn next_path_argument<'a>(command: &'a Command, words: &[OsString]) -> Option<&'a Arg> {
    // No real word can hold this character.
    let probe = OsString::from("\0");
    let parser = command.clone().ignore_errors(true);
    let parsed = parser.try_get_matches_from(words.iter().chain([&probe])).ok()?;
    let (name, parsed) = parsed.subcommand()?;
    let argument = command.find_subcommand(name)?.get_arguments().find(|argument| {
        parsed.get_raw(argument.get_id().as_str()).into_iter().flatten().any(|word| word == probe)
    })?;
    // An `OsString` is a file or an identifier.
    let value_type = argument.get_value_parser().type_id();
    (value_type == TypeId::of::<PathBuf>() || value_type == TypeId::of::<OsString>())
        .then_some(argument)
}

/// A folder that cannot be listed counts as a match, so that it is reported.
fn matches(pattern: &str) -> Vec<PathBuf> {
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    let found = glob::glob_with(pattern, options).into_iter().flatten();
    found
        .map(|path| path.unwrap_or_else(|error| error.path().to_owned()))
        .filter(|path| !is_excel_lock_file(path))
        .collect()
}

/// Excel keeps a hidden `~$NAME.xlsx` beside each open workbook.
fn is_excel_lock_file(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.starts_with("~$") && name.contains(".xls")
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;
    use crate::args::Arguments;

    /// Expands a command line, in which `@` stands for a folder with a few files.
    fn expanded(line: &str) -> String {
        let folder = tempfile::tempdir().unwrap();
        for name in ["a.csv", "b.CSV", "m1.xml", "m[1].xml", "w.xlsx", "~$w.xlsx"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let prefix = folder.path().join("").display().to_string();
        let words = ["niemcl"].into_iter().chain(line.split(' '));
        let words = words.map(|word| word.replace('@', &prefix).into()).collect();
        let words = expand(&Arguments::command(), words);
        words[1..].join(" ".as_ref()).to_string_lossy().replace(&prefix, "@")
    }

    #[test]
    fn paths_are_expanded() {
        for (line, expected) in [
            ("validate @m?.xml @*.csv", "validate @m1.xml @a.csv @b.CSV"),
            ("-q validate --list @*.csv m", "-q validate --list @a.csv --list @b.CSV m"),
            ("validate -- @m[1]*", "validate -- @m[1].xml"),
            ("diff @*.csv", "diff @a.csv @b.CSV"),
            ("check @*.xlsx", "check @w.xlsx"),
        ] {
            assert_eq!(expanded(line), expected);
        }
    }

    #[test]
    fn other_words_are_kept() {
        for line in [
            "validate --glob @*.xml m",
            "validate --glob=@*.xml m",
            "validate --external @* m",
            "validate m --output @*.xml",
            "-o @*.xml validate m",
            "validate @m[1].xml @*.absent",
            "lookup a.csv @*",
        ] {
            assert_eq!(expanded(line), line);
        }
    }
}
