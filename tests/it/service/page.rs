//! What the service offers for its page. `tests/browser` tests the page itself.

use serde_json::json;

use super::*;
use crate::support::{message, schema, zip};

#[test]
fn a_zip_is_unpacked_and_a_file_that_cannot_be_read_is_named() {
    let server = serve(&set_folder(), SET);
    let body = zip(&[("b/m.xml", b"<a/>"), ("../up.xml", b"<a/>"), ("__MACOSX/._m.xml", b"")]);
    let files = server.request(post("/unzip", &[], body)).json()["files"].clone();
    assert_eq!(files[0], json!({"path": "b/m.xml", "base64": "PGEvPg=="}));
    assert!(files[1]["error"].as_str().unwrap().contains("leads out of the ZIP"), "{files}");
    assert_eq!(files.as_array().unwrap().len(), 2);
}

#[test]
fn what_is_no_zip_or_unpacks_past_the_body_limit_is_refused() {
    let server = serve(&set_folder(), &format!("{SET} --max-body 1K"));
    server.request(post("/unzip", &[], "<a/>")).expect(400, "");
    server.request(post("/unzip?x", &[], zip(&[]))).expect(400, "no parameter x");
    let body = zip(&[("a.xml", &[b' '; 600]), ("b.xml", &[b' '; 600])]);
    server.request(post("/unzip", &[], body)).expect(413, "unpacks to more than 1024 bytes");
}

#[test]
fn the_root_is_named_only_if_the_set_declares_it() {
    let folder = Folder::new();
    folder.write("t.xsd", schema(r#"<xs:element name="Root"/>"#));
    let server = serve(&folder, "--schema t.xsd");
    let root =
        |body: &str| server.request(post("/root", &[], body)).json()["declared_root"].clone();
    let soap = "http://www.w3.org/2003/05/soap-envelope";
    let envelope = format!(r#"<Envelope xmlns="{soap}"><Body>{}</Body></Envelope>"#, message(""));
    for declared in [&message(""), &envelope, r#"{"t:Root": {}}"#] {
        assert_eq!(root(declared), "Root", "{declared}");
    }
    for other in ["<Root/>", "", "no message"] {
        assert_eq!(root(other), Value::Null, "{other}");
    }
}

#[test]
fn enumerations_are_listed_once_for_each_distinct_set_of_values() {
    let with_value = |value: &str| {
        schema(&format!(
            r#"<xs:simpleType name="Color"><xs:restriction base="xs:token">
            <xs:enumeration value="{value}"/></xs:restriction></xs:simpleType>"#
        ))
    };
    let folder = Folder::new();
    for (file, value) in [("p/a/t.xsd", "RED"), ("p/b/t.xsd", "RED"), ("p/c/t.xsd", "BLUE")] {
        folder.write(file, with_value(value));
    }
    let server = serve(&folder, "--iepd p");
    let lists = server.get("/lists").json();
    let enumerations = lists["enumerations"].as_array().unwrap();
    let identifiers: Vec<_> = enumerations.iter().map(|list| &list["identifier"]).collect();
    assert_eq!(identifiers, ["{urn:t}Color", "{urn:t}Color#2"]);
    assert_eq!(lists["lists"], json!([]));
    server.get("/lookup?list=%7Burn:t%7DColor%232").expect(200, r#""code": "BLUE""#);
}

#[test]
fn only_a_browser_is_led_from_a_wrong_address_to_the_page() {
    let server = serve(&set_folder(), SET);
    let get = |path, accept| server.request(request_head(&format!("GET {path}"), &[accept]));
    for (path, location) in [
        ("/index.html", "./#not-found"),
        ("//example.org/", "./../../#not-found"),
        ("/sets/default", "./../sets/default/"),
        ("/sets/default/a/b", "./../../../sets/default/#not-found"),
    ] {
        let answer = get(path, "Accept: text/html,application/xhtml+xml");
        assert_eq!((answer.status, answer.headers["location"].as_str()), (303, location));
        get(path, "Accept: text/html, */*").expect(404, "no such route");
    }
}
