//! No response reveals a path on the server, and no message is logged or stored.

use super::*;
use crate::support::{schema, zip};

/// A set with a fault of each kind that names a file.
fn faulty_set() -> Folder {
    let folder = Folder::new();
    let entries = r#"<uri name="urn:l:a" uri="a.csv"/><uri name="urn:l:b" uri="absent.csv"/>
        <uri name="urn:l:c" uri="broken.gc"/><uri name="urn:l:d" uri="private-d/a.csv"/>
        <rewriteURI uriStartString="urn:r:" rewritePrefix="private-d/"/>
        <nextCatalog catalog="../private-next/catalog.xml"/>"#;
    let body = r#"<xs:import namespace="urn:u" schemaLocation="u.xsd"/><xs:element name="Root"/>"#;
    let zipped = catalog(r#"<uri name="urn:l:z" uri="z.csv"/>"#);
    folder
        .write("private/catalog.xml", catalog(entries))
        .write("private/t.xsd", schema(body))
        .write("private/a.csv", "code;name\nA;a\nA;b\n")
        .write("private/private-d/a.csv", "code;name\nD;d\n")
        .write("private/broken.gc", "<a")
        .write("private/p.zip", zip(&[("xml-catalog.xml", zipped.as_bytes())]));
    folder
}

#[test]
fn no_answer_shows_a_path() {
    let folder = faulty_set();
    let mut command = folder.command("serve --schema private/t.xsd --iepd private/p.zip --catalog");
    let server = Server::start(command.arg(folder.path("private/catalog.xml"))).unwrap();
    let mut answers = vec![server.get("/lists"), server.get("/health")];
    for list in ["urn:l:a", "urn:l:b", "urn:l:c", "urn:l:d", "urn:l:z", "urn:r:x", "urn:r:../a.csv"]
    {
        answers.push(server.get(&format!("/lookup?list={list}&colour=red")));
        for format in ["json", "text", "sarif", "junit", "github", "msbuild", "html"] {
            let target = format!("/validate?show-bindings&format={format}");
            answers.push(server.request(post(
                &target,
                &[],
                message_with_code("Z").replace("urn:l:a", list),
            )));
        }
    }
    let bodies: String = answers.into_iter().map(|answer| answer.body).collect();
    for file in ["absent.csv", "broken.gc:1", "t.xsd", "2/a.csv", "p.zip/z.csv"] {
        assert!(bodies.contains(file), "{file}");
    }
    let folder_name = folder.path("").file_name().unwrap().to_string_lossy().into_owned();
    let leak = bodies.lines().find(|line| line.contains("private") || line.contains(&folder_name));
    assert_eq!(leak, None);
}

#[test]
fn nothing_of_a_message_is_logged_stored_or_cached() {
    let folder = set_folder();
    let log = File::create(folder.path("log")).unwrap();
    let mut command = folder.command(&format!("serve {SET}"));
    let server = Server::start(command.env("TMPDIR", folder.path("set")).stderr(log)).unwrap();
    for message in [message_with_code("Jane Doe"), "<Jane Doe".to_owned()] {
        let answer = server.validate(message);
        answer.expect(422, INVALID);
        assert_eq!(answer.headers["cache-control"], "no-store");
    }
    drop(server);
    assert_eq!(folder.read("log"), "");
    let entries = walkdir::WalkDir::new(folder.path("")).sort_by_file_name().min_depth(1);
    let names: Vec<_> =
        entries.into_iter().map(|entry| entry.unwrap().file_name().to_owned()).collect();
    assert_eq!(names, ["log", "set", "a.csv", "catalog.xml"]);
}
