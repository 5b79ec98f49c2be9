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

/// A message with a good bound code, an enumerated one, and `A1Code` once up to `A12Code` 12 times.
fn set_with_gaps() -> Folder {
    let mut elements = r#"<xs:element name="Root"/><xs:element name="V" type="xs:token">{BOUND}</xs:element>
        <xs:simpleType name="Size"><xs:restriction base="xs:token"><xs:enumeration value="S"/></xs:restriction></xs:simpleType>
        <xs:element name="SizeCode" type="t:Size"/>"#.to_owned();
    let mut body = "<t:V>A</t:V><t:SizeCode>S</t:SizeCode>".to_owned();
    for n in 1..=12 {
        elements += &format!(r#"<xs:element name="A{n}Code" type="xs:token"/>"#);
        body += &format!("<t:A{n}Code>x&#x9b;y</t:A{n}Code>").repeat(n);
    }
    let folder = Folder::new();
    folder
        .write("t.xsd", schema(&elements))
        .write("a.csv", "code\nA\n")
        .write("m.xml", message(&body));
    folder
}

const WITH_GAPS: &str = "validate --schema t.xsd --list urn:l:a=a.csv m.xml";

#[test]
fn the_text_ends_with_the_largest_gaps_and_then_the_allowed_ones() {
    let run =
        set_with_gaps().run(&format!("{WITH_GAPS} --show-bindings --allow-unchecked t:A12Code"));
    assert_eq!(run.status, 0);
    insta::assert_snapshot!("gaps_text", run.out);
}

#[test]
fn max_findings_0_shows_every_gap() {
    let rows = |options| {
        set_with_gaps().run(&format!("{WITH_GAPS} {options}")).out.matches("first at").count()
    };
    assert_eq!((rows("--max-findings 5"), rows("--max-findings 0")), (10, 12));
}

#[test]
fn the_remedy_that_is_shown_closes_the_gap() {
    let folder = set_with_gaps();
    let gaps = |options: &str| {
        folder.run(&format!("{WITH_GAPS} --format json{options}")).json()["unchecked"].take()
    };
    let option = gaps("")[0]["help"]
        .as_str()
        .unwrap()
        .split_once("or use")
        .unwrap()
        .1
        .replace("FILE", "a.csv");
    assert_eq!(gaps(&option).as_array().unwrap().len(), 11);
}

#[test]
fn no_format_hides_a_gap_or_fails_for_it() {
    let folder = set_with_gaps();
    for (format, said) in [
        ("text", "none invalid; 1 enumerated value valid; 78 items not checked"),
        ("github", "title=unchecked-content::12 items not checked (no-list): t:A12Code"),
        ("msbuild", "note unchecked-content: 12 items not checked"),
        ("junit", "not complete: 78 items not checked"),
        ("sarif", "2 more gaps not shown"),
    ] {
        let mut command = folder.command(&format!("{WITH_GAPS} --format {format}"));
        let run = Run::of(command.env("GITHUB_STEP_SUMMARY", folder.path("summary.md")));
        run.expect(0, said);
        let unwanted = ["all valid", "\u{9b}", "::warning", "::error", "<failure", "ruleId"];
        assert!(
            run.out.contains("t:A12Code") && !unwanted.iter().any(|text| run.out.contains(text)),
            "{}",
            run.out
        );
    }
    let summary = folder.read("summary.md");
    assert!(
        summary.starts_with("### niemcl: valid, but some content was not checked"),
        "{summary}"
    );
    assert_eq!(summary.matches("| no-list |").count(), 12, "{summary}");
}

#[test]
fn show_bindings_adds_enumerated_values_and_unchecked_items_to_the_json() {
    let document = |options| {
        set_with_gaps().run(&format!("{WITH_GAPS} --format json{options}")).json()["documents"][0]
            .take()
    };
    let (plain, shown) = (document(""), document(" --show-bindings"));
    assert!(plain.get("enumerated").is_none() && plain.get("unchecked").is_none());
    assert_eq!(shown["enumerated"][0]["value"], "S");
    assert_eq!(shown["unchecked"].as_array().unwrap().len(), 78);
    assert_eq!(shown["unchecked"][0]["path"], "/t:Root/t:A1Code[1]");
}

#[test]
fn skipped_values_are_counted_by_list_and_their_empty_list_is_named() {
    let folder = set();
    folder.write("a.csv", "code\n");
    let run = folder
        .run("validate --schema t.xsd --list urn:l:a=a.csv --skip-empty-lists good.xml bad.xml");
    insta::assert_snapshot!("skipped_text", run.out);
}

#[test]
fn the_html_report_folds_a_finding_that_is_often_repeated() {
    let codes = [["Z"; 300].as_slice(), &["Y"]].concat();
    let report =
        with_list().show_bindings(false).build().unwrap().validate_str(&values("code", &codes));
    let mut html = Vec::new();
    report.write(niemcl::ReportFormat::Html, &mut html).unwrap();
    let html = String::from_utf8(html).unwrap();
    assert_eq!(html.matches(r#"data-rule="code-not-in-list""#).count(), 6);
    assert!(html.contains("295 more times") && html.contains(":301 "), "{html}");
}
