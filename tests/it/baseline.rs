//! `--baseline`: which findings are known, which are new, and which are gone.

use std::fs;

use niemcl::{Report, Validator};
use serde_json::Value;

use crate::support::*;

const SET: &str = "--list urn:l:a=a.csv";

fn site() -> Folder {
    let folder = Folder::new();
    folder.write("a.csv", "code\nA\nB\n").write("in/m.xml", values("#code", &["A", "X", "Y"]));
    folder
}

fn save(folder: &Folder, command: &str) -> Value {
    let run = folder.run(&format!("{command} --no-baseline --format json"));
    folder.write("known.json", &run.out);
    run.json()
}

#[track_caller]
fn compare(folder: &Folder, command: &str, status: i32, verdict: &str) -> Run {
    let run = folder.run(&format!("{command} --baseline known.json"));
    run.expect(status, &format!("against the baseline: {verdict}"));
    run
}

#[test]
fn a_finding_is_matched_by_file_rule_path_and_values() {
    let (folder, command) = (site(), format!("validate {SET} in"));
    save(&folder, &command);
    folder.write("in/m.xml", format!("\n\n{}", values("#code", &["A", "X", "Y"])));
    let run = compare(&folder, &command, 0, "0 new errors, 2 known, 0 gone");
    assert!(!run.out.contains("code-not-in-list"));
    for (codes, verdict) in [
        (["A", "X", "Z"], "1 new error, 1 known, 1 gone"),
        (["X", "X", "Y"], "1 new error, 2 known, 0 gone"),
        (["A", "Y", "X"], "2 new errors, 0 known, 2 gone"),
    ] {
        folder.write("in/m.xml", values("#code", &codes));
        compare(&folder, &command, 1, verdict);
    }
    folder.write("other.xml", values("#code", &["A", "X", "Y"]));
    compare(&folder, &format!("validate {SET} other.xml"), 1, "2 new errors, 0 known, 0 gone");
}

#[test]
fn the_counts_are_in_the_json_and_in_the_library() {
    let folder = site();
    let message = folder.path("in/m.xml");
    let builder = || Validator::builder().list("urn:l:a", folder.path("a.csv"));
    let report = builder().build().unwrap().validate_file(&message).unwrap();
    folder.write("known.json", serde_json::to_string(&report).unwrap());
    folder.write("a.csv", "code\nA\nX\n");
    let validator = builder().baseline(folder.path("known.json")).build().unwrap();
    let report: Report = validator.validate_file(&message).unwrap();
    report.assert_valid();
    let (summary, document) = (report.summary(), &report.documents()[0]);
    assert_eq!([summary.known, summary.gone, document.known(), document.gone()], [1; 4]);
    let json = folder.run(&format!("validate {SET} in --baseline known.json --format json")).json();
    assert_eq!(
        [&json["summary"]["known"], &json["summary"]["gone"], &json["documents"][0]["gone"]],
        [1; 3]
    );
}

#[test]
fn a_report_from_powershell_matches() {
    let folder = site();
    let report = save(&folder, &format!("validate {SET} in")).to_string();
    let report = format!("\u{feff}{}\r\n", report.replace("in/m.xml", r".\\in\\m.xml"));
    let utf16 = report.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [report.into_bytes(), utf16] {
        folder.write("known.json", bytes);
        compare(&folder, &format!("validate {SET} ./in/../in/m.xml"), 0, "0 new errors, 2 known");
    }
}

#[test]
fn the_reports_of_earlier_releases_match() {
    let folder = Folder::new();
    let elements =
        "<xs:element name=\"Root\"/><xs:element name=\"V\" type=\"xs:token\">{BOUND}</xs:element>";
    folder
        .write("t.xsd", schema(elements))
        .write("a.csv", "code;name\nRED;Red\nBLUE;Blue\n")
        .write("bad.xml", "<Root xmlns=\"urn:t\"><V>red</V><V>RED</V></Root>");
    for release in 1..=2 {
        for (name, arguments, known) in
            [("validate", "--schema t.xsd bad.xml", 2), ("check", "t.xsd", 1)]
        {
            let stored = format!("tests/stored/version-1-baseline/release-{release}-{name}.json");
            folder.write("known.json", fs::read(stored).unwrap());
            let command = format!("{name} {arguments} {SET} --deny-warnings");
            let run =
                compare(&folder, &command, 0, &format!("0 new errors, {known} known, 0 gone"));
            run.expect(0, "that its run omitted");
        }
    }
}

#[test]
fn known_findings_do_not_use_up_the_cap() {
    let folder = site();
    save(&folder, &format!("validate {SET} in"));
    folder.write("in/m.xml", values("#code", &["A", "X", "Y", "NEW"]));
    let run =
        compare(&folder, &format!("validate {SET} in --max-findings 1"), 1, "1 new error, 2 known");
    assert!(run.out.contains("\"NEW\" is not") && !run.out.contains("not listed"), "{}", run.out);
}

#[test]
fn folded_repeats_are_known_one_for_one() {
    let folder = site();
    let list = |twice: usize| {
        (0..twice).fold("code\n".to_owned(), |csv, n| csv + &format!("C{n}\nC{n}\n"))
    };
    folder.write("a.csv", list(9)).write("b.csv", "code\nA\n");
    for cap in [1000, 0] {
        folder.write("a.csv", list(9));
        let report = save(&folder, &format!("check a.csv b.csv --max-findings {cap}"));
        assert_eq!(json_findings(&report).len() < 9, cap > 0);
        let run =
            compare(&folder, "check a.csv --deny-warnings", 0, "0 new errors, 9 known, 0 gone");
        assert_eq!(run.out.contains("only counts 4 findings as repeats"), cap > 0, "{}", run.out);
        compare(&folder, "check b.csv", 0, "0 new errors, 0 known, 0 gone");
        folder.write("a.csv", list(10));
        compare(&folder, "check a.csv --deny-warnings", 1, "1 new error, 9 known").expect(1, "C9");
        folder.write("a.csv", list(7));
        compare(&folder, "check a.csv", 0, "0 new errors, 7 known, 2 gone");
    }
}

#[test]
fn a_finding_about_a_list_is_known_once_for_all_messages() {
    let (folder, command) = (site(), format!("validate {SET} in --deny-warnings"));
    folder.write("a.csv", "code;name\nA;a\nX;x\nY;y\n");
    (0..70).for_each(|n| _ = folder.write(&format!("in/{n}.xml"), values("#code", &["A"])));
    save(&folder, &format!("validate {SET} in"));
    compare(&folder, &command, 0, "0 new errors, 1 known, 0 gone");
    folder.write("a.csv", "code\nA\nX\nY\n");
    compare(&folder, &command, 0, "0 new errors, 0 known, 1 gone");
    compare(&folder, &format!("validate {SET} in/m.xml"), 0, "0 new errors, 0 known, 0 gone");
}

#[test]
fn what_was_not_looked_for_is_not_gone() {
    let folder = site();
    save(&folder, &format!("validate {SET} in"));
    folder.write("empty.csv", "code\n");
    for set in [
        "--external urn:l:a",
        "--list urn:l:a=empty.csv --skip-empty-lists",
        "--list urn:l:a=a.csv --allow code-not-in-list",
    ] {
        compare(&folder, &format!("validate {set} in"), 0, "0 new errors, 0 known, 0 gone");
    }
    folder.write("in/m.xml", "<broken");
    compare(&folder, &format!("validate {SET} in"), 1, "1 new error, 0 known, 0 gone");
}

#[test]
fn a_message_that_is_not_read_to_its_end_always_fails() {
    let (folder, command) = (site(), format!("validate {SET} in"));
    folder.write("in/m.xml", values("#code", &["X"]).replace("</t:Root>", "<"));
    save(&folder, &command);
    compare(&folder, &command, 1, "1 new error, 1 known").expect(1, "not-well-formed");
}

#[test]
fn a_new_gap_fails_a_message_that_was_known_to_be_incomplete() {
    let (folder, command) = (site(), "validate --schema t.xsd --deny-unchecked in");
    let codes =
        r#"<xs:element name="ACode" type="xs:token"/><xs:element name="BCode" type="xs:token"/>"#;
    folder.write("t.xsd", schema(&format!("<xs:element name=\"Root\"/>{codes}")));
    folder.write("in/m.xml", message("<t:ACode>1</t:ACode>"));
    save(&folder, command);
    compare(&folder, command, 0, "0 new errors");
    folder.write("in/m.xml", message("<t:ACode>1</t:ACode><t:BCode>1</t:BCode>"));
    compare(&folder, command, 1, "1 new error").expect(1, "BCode");
}

#[test]
fn the_setting_holds_from_any_folder_and_its_file_is_not_overwritten() {
    let folder = site();
    let settings =
        "version = 1\nbaseline = 'known.json'\n[[list]]\nuri = 'urn:l:a'\nfile = 'a.csv'\n";
    folder.write("niemcl.toml", settings);
    folder.run("validate in").expect(2, "known.json");
    folder.run("validate in --no-baseline --format json -o known.json").expect(1, "2 invalid");
    folder.run("validate in --format json -o known.json").expect(2, "--no-baseline");
    let mut command = folder.command("validate --config ../niemcl.toml m.xml");
    Run::of(command.current_dir(folder.path("in"))).expect(0, "2 known");
}

#[test]
fn a_file_that_is_no_report_stops_the_run() {
    let folder = site();
    let failure = folder.run("validate in --catalog none.xml --format json").out;
    let later = r#"{"version": 2, "findings": [], "documents": []}"#;
    for text in ["", "[]", "{}", "<a/>", later, &failure] {
        folder.write("known.json", text);
        folder.run("validate in --baseline known.json").expect(2, "cannot be the baseline");
    }
}

fn typed_site(value: &str) -> Folder {
    let folder = Folder::new();
    let day = r#"<xs:element name="Day" type="xs:date"/><xs:element name="Root"><xs:complexType>
        <xs:sequence><xs:element ref="t:Day"/></xs:sequence></xs:complexType></xs:element>"#;
    folder.write("t.xsd", schema(day)).write("m.xml", message(&format!("<t:Day>{value}</t:Day>")));
    folder
}

const TYPED: &str = "validate --xsd --schema t.xsd m.xml";

#[test]
fn another_wrong_value_of_a_type_is_new_however_the_first_was_worded() {
    let folder = typed_site("2024-13-45");
    let mut report = save(&folder, TYPED);
    for wording in [None, Some(r#"no date: "2024-13-45""#)] {
        if let Some(wording) = wording {
            report["documents"][0]["findings"][0]["message"] = wording.into();
        }
        folder.write("known.json", report.to_string());
        folder.write("m.xml", message("\n<t:Day>2024-13-45</t:Day>"));
        compare(&folder, TYPED, 0, "0 new errors, 1 known, 0 gone");
        for day in ["<t:Day>banana</t:Day>", "<t:Day/>", "<t:Day xsi:nil='true'/>"] {
            folder.write("m.xml", message(day));
            compare(&folder, TYPED, 1, "1 new error, 0 known, 1 gone");
        }
    }
    report["documents"][0]["findings"][0]["message"] = "other words".into();
    folder.write("known.json", report.to_string());
    compare(folder.write("m.xml", message("<t:Day>2024-13-45</t:Day>")), TYPED, 0, "0 new errors");
}

#[test]
fn another_fault_at_the_same_element_is_new() {
    let folder = typed_site("2024-01-01");
    save(folder.write("m.xml", message("")), TYPED);
    compare(&folder, TYPED, 0, "0 new errors, 1 known");
    folder.write("m.xml", message("text<t:Day>2024-01-01</t:Day>"));
    compare(&folder, TYPED, 1, "1 new error, 0 known, 1 gone");
}

#[test]
fn another_wrong_code_is_new_to_a_report_of_the_first_release() {
    let folder = Folder::new();
    let stored = "tests/stored/version-1-baseline/release-1-validate.json";
    let elements =
        r#"<xs:element name="Root"/><xs:element name="V" type="xs:token">{BOUND}</xs:element>"#;
    folder.write("known.json", fs::read(stored).unwrap()).write("t.xsd", schema(elements));
    folder.write("next.csv", "code\nRED\n");
    for (code, status, verdict) in [("red", 0, "0 new errors"), ("TEAL", 1, "1 new error")] {
        folder.write("bad.xml", format!("<Root xmlns=\"urn:t\"><V>{code}</V><V>RED</V></Root>"));
        compare(
            &folder,
            "validate --schema t.xsd --list urn:l:a=next.csv bad.xml",
            status,
            verdict,
        );
    }
}

#[test]
fn another_unresolved_list_is_new() {
    let folder = site();
    save(&folder, "validate in");
    compare(&folder, "validate in", 0, "0 new errors");
    folder.write("in/m.xml", folder.read("in/m.xml").replace("urn:l:a", "urn:l:typo"));
    compare(&folder, "validate in", 1, "3 new errors");
}

#[test]
fn a_fault_of_the_set_in_place_of_another_is_new() {
    let (folder, command) = (Folder::new(), "check a.csv c.xml --deny-warnings");
    let write = |twice: &str, missing: &str| {
        folder.write("a.csv", format!("code\n{twice}\n{twice}\n"));
        folder.write("c.xml", catalog(&format!(r#"<nextCatalog catalog="{missing}"/>"#)))
    };
    save(write("A", "gone.xml"), command);
    compare(&folder, command, 0, "0 new errors, 2 known, 0 gone");
    compare(write("B", "gone.xml"), command, 1, "1 new error, 1 known, 1 gone");
    compare(write("A", "lost.xml"), command, 1, "1 new error, 1 known, 1 gone");
}

#[test]
fn paths_may_start_from_the_folder_of_the_baseline() {
    let folder = site();
    save(&folder, &format!("validate {SET} in"));
    let mut command = folder.command("validate --list urn:l:a=../a.csv --baseline ../known.json .");
    Run::of(command.current_dir(folder.path("in"))).expect(0, "0 new errors, 2 known");
}

#[test]
fn a_message_with_known_faults_is_never_headed_valid() {
    let folder = typed_site("banana");
    save(&folder, TYPED);
    let command = format!("{TYPED} --baseline known.json");
    let run = folder.run(&format!("{command} --format html"));
    run.expect(0, "<h2>No new error</h2>");
    run.expect(0, ">no new error</span>");
    let mut command = folder.command(&format!("{command} --format github"));
    Run::of(command.env("GITHUB_STEP_SUMMARY", folder.path("step.md"))).expect(0, "1 known");
    assert!(folder.read("step.md").starts_with("### niemcl: no new error\n"));
}
