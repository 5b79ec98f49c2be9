//! Each report format, whole. `INSTA_UPDATE=always cargo test reports` rewrites the snapshots.

use serde_json::{Value, json};

use crate::support::*;

/// A set with one error and one warning, a valid message, and one with two wrong values.
fn set() -> Folder {
    let folder = Folder::new();
    let message = |codes: &str| format!("<Root xmlns=\"urn:t\">\n{codes}\n</Root>\n");
    let elements = "<xs:element name=\"Root\"/>\n<xs:element name=\"V\" type=\"xs:token\">\n{BOUND}\n</xs:element>";
    folder
        .write("t.xsd", schema(elements))
        .write("a.csv", "code;name\nRED;Red\nBLUE;Blue\nBLUE;Navy\n")
        .write("good.xml", message("<V>RED</V>"))
        .write("bad.xml", message("<V>red</V>\n<V>PINK</V>"));
    folder
}

/// The rules and the version change without the format changing.
fn redact_sarif(text: &str) -> String {
    let mut log: Value = serde_json::from_str(text).unwrap();
    let run = &mut log["runs"][0];
    let rules = std::mem::replace(&mut run["tool"]["driver"]["rules"], json!("[rules]"));
    run["tool"]["driver"]["version"] = json!("[version]");
    for result in run["results"].as_array_mut().unwrap() {
        let index = result["ruleIndex"].as_u64().unwrap() as usize;
        assert_eq!(rules[index]["id"], result["ruleId"]);
        result["ruleIndex"] = json!("[index]");
    }
    format!("{log:#}")
}

/// `tests/browser` judges the style and the script.
fn redact_html(text: &str) -> String {
    let main = text.split_once("<main>").unwrap().1.split_once("</main>").unwrap().0;
    ["<section", "<details", "<li", "<tr"]
        .iter()
        .fold(main.to_owned(), |html, tag| html.replace(tag, &format!("\n{tag}")))
}

fn assert_snapshots(format: &str, options: &str, redact: fn(&str) -> String) {
    let folder = set();
    let commands =
        [("validate", "--schema t.xsd good.xml bad.xml"), ("check", "t.xsd --deny-warnings")];
    for (command, args) in commands {
        let args = format!("{command} {args} --list urn:l:a=a.csv --max-findings 1 {options}");
        let run = folder.run(&args);
        assert_eq!((run.status, run.err.as_str()), (1, ""), "{args}");
        insta::assert_snapshot!(format!("{command}_{format}"), redact(&run.out), &args);
    }
}

#[test]
fn text() {
    assert_snapshots("text", "--show-bindings", str::to_owned);
}

#[test]
fn colored_text() {
    assert_snapshots("colored_text", "--color always", |text| text.replace('\x1b', "␛"));
}

#[test]
fn json() {
    assert_snapshots("json", "--format json --show-bindings", str::to_owned);
}

#[test]
fn sarif() {
    assert_snapshots("sarif", "--format sarif", redact_sarif);
}

#[test]
fn junit() {
    assert_snapshots("junit", "--format junit", str::to_owned);
}

#[test]
fn github() {
    assert_snapshots("github", "--format github", str::to_owned);
}

#[test]
fn msbuild() {
    assert_snapshots("msbuild", "--format msbuild", str::to_owned);
}

#[test]
fn html() {
    assert_snapshots("html", "--format html --show-bindings", redact_html);
}

#[test]
fn a_finding_about_a_value_has_its_list_values_and_suggestions() {
    let report =
        set().run("validate --schema t.xsd --list urn:l:a=a.csv bad.xml --format json").json();
    let about_list = report["findings"][0].as_object().unwrap();
    assert!(
        ["code_list", "values", "suggestions"].iter().all(|key| !about_list.contains_key(*key))
    );
    let about_value = &report["documents"][0]["findings"][0];
    assert_eq!(about_value["code_list"], "urn:l:a");
    assert_eq!(about_value["values"], json!([{"column": "#code", "value": "red"}]));
    assert_eq!(about_value["suggestions"], json!(["RED"]));
}
