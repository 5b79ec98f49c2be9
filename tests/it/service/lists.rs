//! `GET /lists` and `GET /lookup`.

use serde_json::json;

use super::*;
use crate::support::{codes, schema};

#[test]
fn each_list_has_its_size_and_state() {
    let folder = set_folder();
    let bound = |name| {
        let binding = crate::support::BOUND.replace("urn:l:a", &format!("urn:l:{name}"));
        format!(r#"<xs:element name="{name}" type="xs:token">{binding}</xs:element>"#)
    };
    folder.write("t.xsd", schema(&["a", "far", "lost"].map(bound).concat()));
    folder.write("none.gc", codes("none", &[]));
    let server =
        serve(&folder, &format!("{SET} --schema t.xsd --list none.gc --external urn:l:far"));
    let lists = server.get("/lists").json();
    let row =
        |list: &Value| json!([list["identifier"], list["bound"], list["state"], list["entries"]]);
    assert_eq!(
        Value::from_iter(lists["lists"].as_array().unwrap().iter().map(row)),
        json!([
            ["urn:l:a", true, "loaded", 2],
            ["urn:l:far", true, "external", null],
            ["urn:l:lost", true, "unresolved", null],
            ["urn:l:none", false, "empty", 0],
            ["urn:l:none:1", false, "empty", 0],
        ])
    );
}

#[test]
fn a_lookup_matches_and_searches() {
    let server = serve(&set_folder(), SET);
    let entries =
        |query| server.get(&format!("/lookup?list=urn:l:a&{query}")).json()["entries"].clone();
    for query in ["code=AB", "%23code=AB", "value=AB", "value=definition%3DApricot", "search=RICO"]
    {
        assert_eq!(entries(query), json!([{"code": "AB", "definition": "Apricot"}]), "{query}");
    }
    assert_eq!(entries("code=A&definition=Apricot"), json!([]));
    server.get("/lookup?list=urn:l:a&colour=A").expect(400, "colour");
    server.get("/lookup").expect(400, "list=URI");
}

#[test]
fn the_pages_have_each_entry_once() {
    let folder = set_folder();
    let all: Vec<_> = (0..2500).map(|number| format!("C{number}")).collect();
    folder.write("set/a.csv", format!("code\n{}\n", all.join("\n")));
    let server = serve(&folder, SET);
    let (mut seen, mut offset) = (Vec::new(), json!(0));
    while !offset.is_null() {
        let page = server.get(&format!("/lookup?list=urn:l:a&limit=9999&offset={offset}")).json();
        let entries = page["entries"].as_array().unwrap();
        assert!(entries.len() <= 1000 && page["total"] == 2500);
        seen.extend(entries.iter().map(|entry| entry["code"].as_str().unwrap().to_owned()));
        offset = page["next_offset"].clone();
    }
    assert_eq!(seen, all);
    server.get("/lookup?list=urn:l:a&limit=0").expect(400, "1 or more");
}

#[test]
fn a_lookup_never_takes_a_file() {
    let folder = set_folder();
    let (server, path) = (serve(&folder, SET), folder.path("set/a.csv"));
    let url = url::Url::from_file_path(&path).unwrap();
    for list in ["set/a.csv", "a.csv", url.path(), url.as_str()] {
        server.get(&format!("/lookup?list={list}")).expect(404, "leads to no list");
    }
}
