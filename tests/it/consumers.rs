//! The reports, tested against the rules of the programs that read them.

use serde_json::Value;

use crate::support::*;

const VALIDATE: &str = "validate --list urn:l:a=a.csv";

fn with_message(name: &str, codes: &[&str]) -> Folder {
    let folder = Folder::new();
    folder
        .write("a.csv", "code,definition\nA,Clerk error: fee\n")
        .write(name, values("#code", codes));
    folder
}

fn results(run: &Run) -> Vec<Value> {
    run.json()["runs"][0]["results"].as_array().unwrap().clone()
}

fn location(result: &Value) -> &Value {
    &result["locations"][0]["physicalLocation"]
}

/// MSBuild takes a level from before the first or second colon, or else from Clang's form.
fn msbuild_levels(report: &str) -> Vec<String> {
    let own = regex::Regex::new(r"(?i)^(?:[^:]*:)?(?:[^:]* )?(error|warning)(?: +[^: ]*)? *:");
    let clang = regex::Regex::new(r"(?i):\d*:\d*: (error|warning):");
    let (own, clang) = (own.unwrap(), clang.unwrap());
    let found = report.lines().filter_map(|line| own.captures(line).or(clang.captures(line)));
    found.map(|found| found[1].to_owned()).collect()
}

#[test]
fn msbuild_sees_each_error_once() {
    let folder = with_message("m.xml", &["B", "x&#10;y.cs(1,1): error E1: z"]);
    let run = folder.run(&format!("{VALIDATE} m.xml --format msbuild"));
    run.expect(1, "m.xml(2,");
    assert_eq!(msbuild_levels(&run.out), ["error", "error"], "{}", run.out);
}

#[test]
fn msbuild_sees_no_error_in_a_passing_report() {
    let folder = with_message("m.xml", &["A"]);
    let run = |format| folder.run(&format!("{VALIDATE} m.xml --show-bindings --format {format}"));
    run("text").expect(0, "Clerk error: fee");
    let passing = run("msbuild");
    passing.expect(0, "none invalid");
    assert_eq!(msbuild_levels(&passing.out), [""; 0]);
}

#[test]
fn paths_start_from_the_root_of_the_repository() {
    let folder = with_message("sub/m.xml", &["B"]);
    folder.write(".git/HEAD", "");
    let run = |format| {
        let args = format!("validate --list urn:l:a=../a.csv m.xml --format {format}");
        Run::of(folder.command(&args).current_dir(folder.path("sub")))
    };
    run("github").expect(1, "::error file=sub/m.xml,line=2,");
    assert_eq!(location(&results(&run("sarif"))[0])["artifactLocation"]["uri"], "sub/m.xml");
}

#[test]
fn the_job_summary_has_the_findings_past_the_ten_annotations() {
    let mut codes: Vec<_> = (0..12).map(|number| format!("B{number}")).collect();
    codes.push("&lt;img>|[x](y)".to_owned());
    let folder = with_message("m.xml", &codes.iter().map(String::as_str).collect::<Vec<_>>());
    folder.write("summary.md", "earlier\n");
    let mut command = folder.command(&format!("{VALIDATE} m.xml --format github"));
    let run = Run::of(command.env("GITHUB_STEP_SUMMARY", folder.path("summary.md")));
    let summary = folder.read("summary.md");
    assert_eq!(run.out.matches("::error ").count(), 13);
    assert_eq!(summary.matches("| error | m.xml:").count(), 13, "{summary}");
    assert!(summary.starts_with("earlier\n### niemcl: invalid"), "{summary}");
    assert!(summary.contains(r"&lt;img&gt;\|\[x\](y)"), "{summary}");
}

#[test]
fn a_sarif_result_about_a_whole_file_has_a_region_and_a_fingerprint() {
    let results = results(&Folder::new().run("validate absent.xml --format sarif"));
    assert_eq!(location(&results[0])["region"]["startLine"], 1);
    assert!(results[0]["partialFingerprints"]["primaryLocationLineHash"].is_string());
}

#[test]
fn fingerprints_differ_and_outlast_a_move() {
    let fingerprints = |codes| {
        let args = format!("{VALIDATE} m.xml --format sarif --max-findings 0");
        let results = results(&with_message("m.xml", codes).run(&args));
        Vec::from_iter(results.iter().map(|result| result["partialFingerprints"].to_string()))
    };
    let before = fingerprints(&["B", "B", "C"]);
    assert_eq!(before, fingerprints(&["A", "B", "A", "B", "C"]));
    assert_eq!(std::collections::BTreeSet::from_iter(before).len(), 3);
}

#[cfg(unix)]
#[test]
fn sarif_uris_escape_brackets_and_bars() {
    let (inside, outside) = (with_message("[a|b].xml", &["B"]), with_message("[a|b].xml", &["B"]));
    let mut command = inside.command(&format!("{VALIDATE} [a|b].xml --format sarif"));
    let results = results(&Run::of(command.arg(outside.path("[a|b].xml"))));
    let uri = |index: usize| location(&results[index])["artifactLocation"]["uri"].as_str().unwrap();
    assert_eq!(uri(0), "%5Ba%7Cb%5D.xml");
    assert!(uri(1).starts_with("file:///") && uri(1).ends_with("/%5Ba%7Cb%5D.xml"), "{}", uri(1));
}

#[test]
fn sarif_stops_at_github_s_limit_and_says_so() {
    let folder = with_message("m.xml", &vec!["B"; 25_002]);
    let run = folder.run(&format!("{VALIDATE} m.xml --format sarif --max-findings 0"));
    assert_eq!(run.out.matches("\"ruleId\"").count(), 25_000);
    assert!(run.out.contains("2 more findings not listed"));
}

#[test]
fn junit_has_only_attributes_that_jenkins_allows_on_testsuites() {
    let run = with_message("m.xml", &["B"]).run(&format!("{VALIDATE} m.xml --format junit"));
    let document = roxmltree::Document::parse(&run.out).unwrap();
    let names: Vec<_> = document.root_element().attributes().map(|each| each.name()).collect();
    assert_eq!(names, ["name", "tests", "failures", "errors"]);
}

#[test]
fn html_keeps_a_user_s_text_as_text() {
    let folder = with_message("m.xml", &["<![CDATA[\"><script>x</script>]]>"]);
    let run = folder.run(&format!("{VALIDATE} m.xml --format html --show-bindings"));
    run.expect(1, "&lt;script&gt;x");
    run.expect(1, "default-src 'none'");
    assert_eq!(run.out.matches("<script").count(), 1);
}

#[test]
fn html_does_not_call_a_message_valid_in_which_nothing_was_checked() {
    let args = format!("{VALIDATE} m.xml --format html --allow-unchecked undeclared");
    let run = |codes| with_message("m.xml", codes).run(&args);
    run(&["A"]).expect(0, "<h2>Valid</h2>");
    run(&[]).expect(0, "<h2>No code was checked</h2>");
}

#[test]
fn html_does_not_call_a_message_valid_that_is_not_complete() {
    let run = with_message("m.xml", &["A"]).run(&format!("{VALIDATE} m.xml --format html"));
    run.expect(0, "<h2>No error, but not all was checked</h2>");
    run.expect(0, "--allow-unchecked {urn:t}Root");
}

#[test]
fn html_does_not_call_a_wrong_value_valid_that_is_only_a_warning() {
    let element = r#"<xs:element name="Root"><xs:simpleType><xs:restriction base="xs:token">
        <xs:enumeration value="A"/></xs:restriction></xs:simpleType></xs:element>"#;
    let folder = Folder::new();
    folder.write("t.xsd", schema(element)).write("m.xml", message("B"));
    let run = folder.run("validate --schema t.xsd m.xml --format html");
    run.expect(0, "<h2>No error, but wrong values</h2>");
}

#[test]
fn html_folds_away_only_lists_without_an_invalid_value() {
    let folder = with_message("m.xml", &[]);
    let (mut args, mut body) = ("validate m.xml --format html".to_owned(), String::new());
    for number in 0..20 {
        args += &format!(" --list urn:l:{number}=a.csv");
        let code = if number < 5 { "A" } else { "B" };
        body += &format!("<t:V cli:codeListURI=\"urn:l:{number}\">{code}</t:V>");
    }
    folder
        .write("m.xml", message(&body))
        .run(&args)
        .expect(1, "5 more lists with no invalid value");
}
