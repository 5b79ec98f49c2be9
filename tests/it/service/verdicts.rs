//! `POST /validate`.

use std::net::Shutdown;

use super::*;
use crate::support::Run;

#[test]
fn the_answer_is_the_command_s_report_and_the_status_is_its_verdict() {
    let folder = set_folder();
    let server = serve(&folder, SET);
    for (message, status) in [
        (message_with_code("A"), 200),
        (message_with_code("a"), 422),
        ("<a>".into(), 422),
        ("".into(), 422),
    ] {
        folder.write("set/m.xml", &message);
        for format in ["json", "text", "sarif", "junit", "github", "msbuild", "html"] {
            let target = format!("/validate?format={format}&name=m.xml&show-bindings");
            let answer = server.request(post(&target, &[], &message));
            let args =
                format!("validate --catalog catalog.xml m.xml --show-bindings --format {format}");
            // In the set's folder, the command prints bare file names, as the service does.
            let run = Run::of(folder.command(&args).current_dir(folder.path("set")));
            assert_eq!((answer.status, answer.body), (status, run.out), "{format}");
        }
    }
}

#[test]
fn bindings_are_shown_only_to_the_request_that_asks() {
    let server = serve(&set_folder(), SET);
    server
        .request(post("/validate?show-bindings", &[], message_with_code("A")))
        .expect(200, "Apple");
    assert!(!server.validate(message_with_code("A")).body.contains("Apple"));
}

#[test]
fn a_body_may_be_gzipped_or_come_in_chunks() {
    let server = serve(&set_folder(), SET);
    let gzipped = gzip(&message_with_code("A"));
    server.request(post("/validate", &["Content-Encoding: gzip"], &gzipped)).expect(200, VALID);
    assert_ne!(server.validate(&gzipped[..gzipped.len() - 4]).status, 200);
    server
        .request(post("/validate", &["Content-Encoding: br"], message_with_code("A")))
        .expect(415, "gzip");

    let chunks: String =
        message_with_code("Z").split_inclusive(' ').chain([""]).map(chunk).collect();
    server.request(chunked_head() + &chunks).expect(422, "code-not-in-list");
}

#[test]
fn the_content_type_says_which_part_is_the_message() {
    let server = serve(&set_folder(), SET);
    let part =
        |id, value| format!("--b\r\nContent-ID: <{id}>\r\n\r\n{}\r\n", message_with_code(value));
    let body = format!("{}{}--b--\r\n", part("good", "A"), part("bad", "Z"));
    let ask = |start| {
        let header = format!("Content-Type: multipart/related; boundary=b; start=\"<{start}>\"");
        server.request(post("/validate", &[&header], &body))
    };
    ask("good").expect(200, VALID);
    ask("bad").expect(422, "code-not-in-list");
}

#[test]
fn a_valid_message_in_a_body_that_is_truncated_has_no_verdict() {
    let (server, message) = (serve(&set_folder(), SET), message_with_code("A"));
    let mut connection = server.begin_request(format!("{message} and more"));
    connection.send(&message).unwrap();
    connection.0.get_ref().shutdown(Shutdown::Write).unwrap();
    connection.request("").unwrap().expect(400, "cut short");
    server.request(chunked_head() + &chunk(&message) + "zz\r\n").expect(400, "malformed");
}

#[test]
fn an_unknown_parameter_method_or_route_is_refused() {
    let server = serve(&set_folder(), SET);
    for query in ["xsd", "format=pdf", "show-bindings=perhaps", "name="] {
        server
            .request(post(&format!("/validate?{query}"), &[], message_with_code("A")))
            .expect(400, "parameter");
    }
    server.get("/validate").expect(405, "POST");
    server.get("/set/a.csv").expect(404, "no such route");
}

#[test]
fn a_set_that_cannot_be_loaded_stops_the_start() {
    let run = set_folder().run("serve --listen 127.0.0.1:0 --catalog set/absent.xml");
    run.expect(2, "set/absent.xml");
    assert_eq!(run.out, "");
}

#[test]
fn the_baseline_of_the_settings_is_honoured() {
    let (folder, message) = (set_folder(), message_with_code("X"));
    folder
        .write("set/a.csv", "code;definition\nA;Apple\n")
        .write("m.xml", &message)
        .write("niemcl.toml", "version = 1\ncatalog = 'set/catalog.xml'\nbaseline = 'known.json'");
    folder.run("validate m.xml --no-baseline --format json -o known.json").expect(1, "1 warning");
    let server = serve(&folder, "--deny-warnings");
    server.request(post("/validate?name=m.xml", &[], &message)).expect(200, r#""known": 2"#);
    server.request(post("/validate?name=n.xml", &[], &message)).expect(422, r#""known": 1"#);
}
