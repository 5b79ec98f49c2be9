//! What the program says when it cannot do its job, or does not read the settings file.

use serde_json::Value;

use crate::support::*;

#[test]
fn status_2_comes_with_a_json_report_of_the_cause() {
    let folder = Folder::new();
    folder.write("m.xml", message("")).write("a.csv", "code\nA\n").write("bad.toml", "version = 7");
    let schema: Value =
        serde_json::from_str(include_str!("../../schemas/report.schema.json")).unwrap();
    let schema = jsonschema::validator_for(&schema).unwrap();
    for (args, cause) in [
        ("validate m.xml --catalog none.xml", "none.xml"),
        ("validate none.xml", "none.xml"),
        ("validate m.xml --config bad.toml", "not 7"),
        ("validate m.xml --nonsense", "--nonsense"),
        ("validate m.xml -o none/report.json", "none/report.json"),
        ("validate", "MESSAGE"),
        ("check", "nothing to check"),
        ("lookup a.csv size=1", "size"),
        ("resolve urn:a --catalog none.xml", "none.xml"),
        ("convert none.csv --to csv -o a.csv", "none.csv"),
        ("diff a.csv none.csv", "none.csv"),
        ("init none.zip", "none.zip"),
        ("explain nonsense", "nonsense"),
        ("nonsense", "nonsense"),
    ] {
        let run = folder.run(&format!("{args} --format json"));
        let report = run.json();
        assert!(run.status == 2 && report["valid"] == false && schema.is_valid(&report), "{args}");
        assert!(json_findings(&report)[0].to_string().contains(cause), "{args}: {report}");
        assert_eq!(folder.run(args).out, "", "{args}");
    }
    assert_eq!(folder.read("a.csv"), "code\nA\n");
    assert_eq!(folder.run("check none.zip --format=json -o report.json").out, "");
    assert!(folder.read("report.json").contains(r#""error": "none.zip"#));
}

#[test]
fn a_settings_file_that_is_not_read_is_mentioned() {
    let folder = Folder::new();
    folder.write("m.xml", message("")).write("t.xsd", schema("")).write("a.csv", "code\nA\n");
    folder.write("other.toml", "version = 1");
    let is_mentioned = |args: &str| folder.run(args).err.contains("niemcl.toml is not read");
    assert!(!is_mentioned("validate m.xml --schema t.xsd"));
    folder.write("niemcl.toml", "version = 1");
    for args in ["validate m.xml --schema t.xsd", "check a.csv", "lookup a.csv --config other.toml"]
    {
        assert!(is_mentioned(args) && !is_mentioned(&format!("{args} --quiet")), "{args}");
        assert!(!is_mentioned(&format!("{args} --config ./niemcl.toml")), "{args}");
    }
    assert!(!is_mentioned("validate m.xml --list urn:l:a=a.csv"));
}
