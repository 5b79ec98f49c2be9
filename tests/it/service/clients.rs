//! The manual's Java client, and messages that others published.

use std::process::Command;

use super::*;
use crate::corpus::corpus;
use crate::support::{Run, program};

#[test]
#[ignore = "needs a JDK"]
fn the_manual_s_java_client_tells_valid_from_invalid_from_no_verdict() {
    let manual = fs::read_to_string("docs/service.md").unwrap();
    let source = manual.split_once("```java\n").unwrap().1.split_once("```").unwrap().0;
    let folder = set_folder();
    folder
        .write("Check.java", source)
        .write("good", message_with_code("A"))
        .write("bad", message_with_code("Z"));
    folder.write("large", message_with_code("A") + &" ".repeat(2048));
    let server = serve(&folder, &format!("{SET} --max-body 1K"));
    let url = format!("http://{}/validate", server.address);
    let run = |message| {
        Run::of(
            Command::new("java").args(["Check.java", &url, message]).current_dir(folder.path("")),
        )
    };
    run("good").expect(0, VALID);
    run("bad").expect(1, "code-not-in-list");
    run("large").expect(1, "no verdict: 413");
}

#[test]
#[ignore = "needs NIEMCL_CORPUS"]
fn each_ecf_sample_gets_the_command_s_verdict_and_findings() {
    // The service shortens the paths of the set's files, so fields that quote them are left out.
    let comparable_fields = |document: &Value| {
        let fields = ["rule", "severity", "line", "column", "path", "values", "suggestions"];
        let findings = document["findings"].as_array().unwrap().iter();
        Vec::from_iter(findings.map(|finding| fields.map(|key| finding[key].clone())))
    };
    for options in [&["--iepd"][..], &["--xsd", "--iepd"]] {
        let with_set = |command| {
            let mut program = program();
            program.arg(command).args(options).arg(corpus("ecf-5.0"));
            program
        };
        let server = Server::start(&mut with_set("serve")).unwrap();
        let samples = corpus("ecf-5.0/examples");
        let report = Run::of(with_set("validate").args(["--format", "json"]).arg(samples)).json();
        let documents = report["documents"].as_array().unwrap();
        assert_eq!(documents.len(), 44);
        for document in documents {
            let file = document["file"].as_str().unwrap();
            let answer = server.validate(fs::read(file).unwrap());
            assert_eq!(answer.status, if document["valid"] == true { 200 } else { 422 }, "{file}");
            assert_eq!(
                comparable_fields(&answer.json()["documents"][0]),
                comparable_fields(document),
                "{file}"
            );
            assert!(!answer.body.contains("ecf-5.0/"), "{}", answer.body);
        }
    }
}
