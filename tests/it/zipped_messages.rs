//! A ZIP that is given as a message is a folder of messages.

use std::io::{Cursor, Write};
use std::process::{Command, Output};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::support::{Folder, values, zip};

/// Validates a ZIP of these paths. A file whose path has "bad" has a wrong code.
fn validate(paths: &[&str], options: &[&str]) -> (Option<i32>, String) {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for path in paths {
        zip.start_file(*path, SimpleFileOptions::default()).unwrap();
        zip.write_all(values("code", &[if path.contains("bad") { "Z" } else { "A" }]).as_bytes())
            .unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("day"), zip.finish().unwrap().into_inner()).unwrap();
    std::fs::write(folder.path().join("a.csv"), "code\nA\n").unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_niemcl"));
    command.current_dir(&folder).args(["validate", "--list", "urn:l:a=a.csv", "day"]).args(options);
    let Output { status, stdout, stderr } = command.output().unwrap();
    (status.code(), String::from_utf8([stdout, stderr].concat()).unwrap())
}

#[test]
fn the_files_that_match_the_glob_are_judged() {
    let paths = ["in/good.xml", "in\\bad.XML", "bad.txt", "__MACOSX/in/._bad.xml"];
    let (status, output) = validate(&paths, &[]);
    assert!(
        status == Some(1) && output.contains("day/in/bad.XML:2") && output.contains("2 messages"),
        "{output}"
    );
    assert_eq!(validate(&paths, &["--glob", "in/g*"]).0, Some(0));
}

#[test]
fn no_file_of_a_zip_passes_unread() {
    for (paths, option, said) in [
        (&["notes.txt"][..], "depth=9", "holds no *.xml file"),
        (&["good.xml", "../bad.xml"], "depth=9", "leads out of the ZIP"),
        (&["in/good.xml", "in\\good.xml"], "depth=9", "repeats another"),
        (&["[Content_Types].xml"], "depth=9", "Office document"),
        (&["good.xml"], "zip-size=10", "zip-size"),
        (&["good.xml", "good2.xml"], "zip-entries=1", "zip-entries"),
    ] {
        let (status, output) = validate(paths, &["--limit", option]);
        assert!(status == Some(2) && output.contains(said), "{output}");
    }
}

#[test]
fn a_name_that_a_zip_has_twice_hides_no_file() {
    let [bad, good] = ["Z", "A"].map(|code| values("code", &[code]));
    // `ZipWriter` refuses to repeat a name, so the second is changed afterwards.
    let bytes = zip(&[("one.xml", bad.as_bytes()), ("two.xml", good.as_bytes())]);
    let repeated = regex::bytes::Regex::new("two.xml").unwrap().replace_all(&bytes, b"one.xml");
    let folder = Folder::new();
    folder.write("day.zip", repeated).write("a.csv", "code\nA\n");
    folder.run("validate --list urn:l:a=a.csv day.zip").expect(2, "several files of one name");
}

#[test]
fn the_messages_of_a_large_zip_share_the_listed_findings() {
    let (bad, good) = (values("code", &["Z"; 300]), values("code", &["A"]));
    let names: Vec<_> = (1..500).map(|number| format!("{number}.xml")).collect();
    let long_name = format!("{}end.xml", "é".repeat(2000));
    let mut entries: Vec<_> = names.iter().map(|name| (name.as_str(), good.as_bytes())).collect();
    entries.push((&long_name, bad.as_bytes()));
    let folder = Folder::new();
    folder.write("day.zip", zip(&entries)).write("a.csv", "code\nA\n");
    for (option, omitted) in [("", 100), ("--max-findings 0", 0)] {
        let report = folder
            .run(&format!("validate --format json --list urn:l:a=a.csv day.zip {option}"))
            .json();
        let document = report["documents"].as_array().unwrap().last().unwrap();
        assert_eq!(document["omitted"].as_u64().unwrap_or(0), omitted);
        let file = document["file"].as_str().unwrap();
        assert!(file.starts_with("day.zip/…é") && file.ends_with("end.xml") && file.len() < 500);
    }
}
