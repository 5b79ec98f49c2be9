//! The program's reports, options and exit statuses.

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::*;

/// A value that each format would take for its own syntax.
const HOSTILE: &str = "&lt;x>\"{0}[a](1)%0A&#10;::error::&#x9B;2J";

fn folder() -> Folder {
    let folder = Folder::new();
    folder
        .write(
            "xml-catalog.xml",
            catalog(r#"<uri name="urn:l:a" uri="a.csv"/><uri name="urn:t" uri="t.xsd"/>"#),
        )
        .write("a.csv", "code;name\nA;x\n");
    folder.write("t.xsd", schema(r#"<xs:element name="Root"/><xs:element name="E" type="xs:string">{BOUND}</xs:element>"#));
    folder
        .write("in/bad, one.xml", message(&format!("<t:E>{HOSTILE}</t:E>\n<t:E>a</t:E>")))
        .write("in/sub/good.XML", message("<t:E>A</t:E>"));
    folder
}

/// The published schema lets fields be added; here, one that it does not list is a fault.
fn forbid_unlisted_fields(schema: &mut Value) {
    if schema.get("properties").is_some() {
        schema["additionalProperties"] = false.into();
    }
    schema
        .as_object_mut()
        .into_iter()
        .flat_map(|members| members.values_mut())
        .for_each(forbid_unlisted_fields);
}

#[test]
fn json_follows_its_schema() {
    let mut schema: Value =
        serde_json::from_str(include_str!("../../schemas/report.schema.json")).unwrap();
    forbid_unlisted_fields(&mut schema);
    let (validator, folder) = (jsonschema::validator_for(&schema).unwrap(), folder());
    for args in [
        "validate in",
        "validate in gone.xml --show-bindings --max-findings 1",
        "check --show-bindings",
    ] {
        let report = folder.run(&format!("{args} --format json")).json();
        assert_eq!(
            validator.iter_errors(&report).map(|error| error.to_string()).collect::<Vec<_>>(),
            [""; 0],
            "{args}"
        );
    }
    assert!(!validator.is_valid(&json!({"version": 1})));
}

#[test]
fn sarif_has_rules_regions_and_relative_paths() {
    let folder = folder();
    let log = Run::of(folder.command("validate --format sarif").arg(folder.path("in"))).json();
    let (run, result) = (&log["runs"][0], &log["runs"][0]["results"][2]);
    assert_eq!(
        run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize]["id"],
        "code-not-in-list"
    );
    let place = json!({"artifactLocation": {"uri": "in/bad%2C%20one.xml"}, "region": {"startLine": 3, "startColumn": 6, "endColumn": 7}});
    assert_eq!(result["locations"][0]["physicalLocation"], place);
    assert!(run["results"][1]["message"]["text"].as_str().unwrap().contains(r"{{0}}\[a\](1)"));
}

#[test]
fn junit_has_a_case_for_each_message_and_one_failure() {
    let text = folder().run("validate in --format junit").out;
    let document = roxmltree::Document::parse(&text).unwrap();
    let failures = |case: roxmltree::Node<'_, '_>| {
        case.children().filter(|child| child.has_tag_name("failure")).count()
    };
    assert_eq!(
        document
            .descendants()
            .filter(|node| node.has_tag_name("testcase"))
            .map(failures)
            .collect::<Vec<_>>(),
        [0, 1, 0]
    );
    let failure =
        document.descendants().find(|node| node.has_tag_name("failure")).unwrap().text().unwrap();
    assert!(
        failure.matches("error[code-not-in-list]").count() == 2 && failure.contains("<x>\"{0}"),
        "{failure}"
    );
}

#[test]
fn a_value_cannot_start_a_github_command() {
    let text = folder().run("validate in --format github").out;
    assert_eq!(text.lines().filter(|line| line.starts_with("::")).count(), 3);
    assert!(
        text.contains("::error file=in/bad%2C one.xml,line=2,col=6,") && text.contains("%250A"),
        "{text}"
    );
}

#[test]
fn text_is_safe_for_a_terminal_and_ends_with_a_table() {
    let folder = folder();
    let text = folder
        .write("in/long.xml", message(&format!("<t:E>{}</t:E>", "x".repeat(9000))))
        .run("validate in")
        .out;
    assert!(
        !text.contains(|c: char| c.is_control() && c != '\n')
            && text.lines().all(|line| line.len() < 400),
        "{text}"
    );
    assert!(text.contains("\na.csv            1        4        3  "), "{text}");
    assert!(text.ends_with("\n3 messages, 4 bindings: 3 invalid in 2 messages; 1 warning\n"));
    assert!(folder.run("validate in --color always").out.contains("\x1b[1;31merror"));
}

#[test]
fn output_is_the_same_for_any_number_of_jobs() {
    let folder = folder();
    (0..40).for_each(|number| {
        _ = folder.write(&format!("in/{number}.xml"), message(&"<t:E>B</t:E>".repeat(40 - number)))
    });
    assert_eq!(folder.run("validate in --jobs 1").out, folder.run("validate in --jobs 7").out);
}

#[test]
fn the_exit_status_follows_the_options() {
    let folder = folder();
    folder.run("validate in/sub").expect(0, "csv-dialect");
    folder.run("validate in/sub --deny-warnings").expect(1, "error[csv-dialect]");
    folder
        .run("validate in/sub --deny-warnings --allow csv-dialect")
        .expect(0, "1 finding allowed");
    folder.run("validate in --allow not-well-formed").expect(2, "cannot be allowed");
    folder.run("validate in --allow no-binding").expect(2, "did you mean no-bindings?");
    folder.run("validate gone.xml in/sub").expect(2, "2 messages, 1 binding");
    let run = folder.write("empty/readme.txt", "").run("validate empty in/sub --format json");
    assert_eq!((run.status, &run.json()["valid"]), (2, &json!(false)));
    let quiet = folder.run("validate in --quiet");
    assert_eq!((quiet.status, quiet.out + &quiet.err), (1, String::new()));
}

#[test]
fn a_report_goes_to_its_file_and_the_summary_to_the_terminal() {
    let folder = folder();
    assert_eq!(
        folder.run("validate in --format junit -o r.xml").out,
        "2 messages, 3 bindings: 2 invalid in 1 message; 1 warning\n"
    );
    assert!(folder.read("r.xml").contains("<failure"));
    folder.run("validate in/sub -o gone/r.txt").expect(2, "cannot write to gone/r.txt");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = folder();
    let mut child = folder
        .command("validate -")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(message("<t:E>B</t:E>").as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_status_2() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    Run::of(folder().command("validate in/sub").stdout(full))
        .expect(2, "cannot write to standard output");
}

#[test]
fn the_program_explains_itself() {
    let folder = Folder::new();
    folder.run("explain 4-18").expect(0, "wrong-identifier (error, NIEM 4-18)");
    folder.run("explain").expect(0, "range-gap");
    folder.run("validate --help").expect(0, "with --xsd their structure too");
    folder.run("completions powershell").expect(0, "--deny-warnings");
    folder.run("man pages").expect(0, "");
    assert!(folder.read("pages/niemcl-validate.1").contains("show\\-bindings"));
}
