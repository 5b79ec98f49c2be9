//! Sets from settings files.

use super::*;
use crate::support::{message, schema};

const BOTH: &str = "--config north.toml --config courts/south/niemcl.toml";

fn config(list: &str) -> String {
    format!("version = 1\n[[list]]\nuri = 'urn:l:a'\nfile = '{list}'\n")
}

/// The north has the code `N`, and the south has `S`.
fn courts() -> Folder {
    let folder = Folder::new();
    folder.write("north.toml", config("n.csv")).write("n.csv", "code\nN\n");
    folder.write("courts/south/niemcl.toml", config("s.csv"));
    folder.write("courts/south/s.csv", "code\nS\n");
    folder
}

fn status(server: &Server, set: &str, value: &str) -> u16 {
    server.request(post(&format!("/sets/{set}/validate"), &[], message_with_code(value))).status
}

#[test]
fn each_set_has_its_own_lists_and_none_is_guessed() {
    let server = serve(&courts(), BOTH);
    assert_eq!(["N", "S"].map(|value| status(&server, "north", value)), [200, 422]);
    assert_eq!(["N", "S"].map(|value| status(&server, "south", value)), [422, 200]);
    server.get("/sets/south/lookup?list=urn:l:a").expect(200, r#""code": "S""#);
    assert_eq!(status(&server, "west", "N"), 404);
    server.validate(message_with_code("N")).expect(404, "/sets/north/, /sets/south/");
}

#[test]
fn two_sets_cannot_have_one_name() {
    let folder = courts();
    folder.write("south.toml", config("n.csv"));
    let run = folder.run(&format!("serve --listen 127.0.0.1:0 {BOTH} --config south.toml"));
    run.expect(2, "two sets would be called south");
}

#[test]
fn a_settings_file_is_reloaded_and_a_broken_one_touches_no_other_set() {
    let folder = courts();
    let server = serve(&folder, &format!("{BOTH} --reload"));
    replace_file(&folder, "courts/south/niemcl.toml", "version = ");
    replace_file(&folder, "north.toml", &config("courts/south/s.csv"));
    wait_until(|| server.get("/health").json()["status"] == "stale");
    wait_until(|| status(&server, "north", "S") == 200);
    assert_eq!(status(&server, "south", "S"), 200);
    assert_eq!(server.get("/sets/north/health").json()["status"], "ok");
    assert!(!server.get("/health").body.contains("courts"));
}

#[test]
fn the_working_folder_s_settings_hold_for_xml_and_json() {
    let server =
        Server::start(crate::support::program().arg("serve").current_dir("examples/towing"));
    let server = server.unwrap();
    assert_eq!(server.health()["name"], "towing");
    let sample = |name| fs::read_to_string(format!("examples/towing/messages/{name}")).unwrap();
    server.validate(sample("valid.json")).expect(200, VALID);
    server.validate(sample("valid.json").replace("ALDER", "ELDER")).expect(422, "code-not-in-list");
    // The file says `xsd = true`.
    let misplaced = sample("valid.xml").replace("<tow:Vehicle>", "<tow:Vehicle><tow:Other/>");
    server.validate(misplaced).expect(422, "schema-invalid");
}

#[test]
fn bound_files_of_one_name_stay_apart_and_show_no_path() {
    let folder = Folder::new();
    let elements = ["Root", "A", "B", "C"].map(|name| match name {
        "Root" => r#"<xs:element name="Root"/>"#.to_owned(),
        _ => format!(r#"<xs:element name="{name}" type="xs:token"/>"#),
    });
    let bind = |name, list| format!("[[bind]]\nname = '{{urn:t}}{name}'\nlist = '{list}'\n");
    let binds = bind("A", "a/x.csv") + &bind("B", "b/x.csv") + &bind("C", "x.csv");
    let named = "[[list]]\nuri = 'x.csv'\nfile = 'c.csv'\n";
    folder
        .write("private/court.toml", format!("version = 1\nschema = ['t.xsd']\n{named}{binds}"))
        .write("private/t.xsd", schema(&elements.concat()))
        .write("private/a/x.csv", "code\nA\n")
        .write("private/b/x.csv", "code\nB\n")
        .write("private/c.csv", "code\nC\n");
    let server = serve(&folder, "--config private/court.toml");
    server.validate(message("<t:A>A</t:A><t:B>B</t:B><t:C>C</t:C>")).expect(200, VALID);
    let wrong = server.validate(message("<t:A>C</t:A><t:B>A</t:B><t:C>A</t:C>"));
    assert_eq!(wrong.json()["summary"]["invalid_bindings"], 3);
    let lists = server.get("/lists").body;
    assert_eq!(lists.matches(r#""bound": true"#).count(), 3);
    assert!(!(wrong.body + &lists).contains("private"));
}

#[test]
fn a_context_that_a_catalog_maps_is_reloaded_before_any_message_names_it() {
    let folder = set_folder();
    let entry = r#"<system systemId="https://example.org/c" uri="c.jsonld"/>"#;
    folder.write("set/catalog.xml", catalog(entry)).write("set/c.jsonld", "{}");
    let server = serve(&folder, &format!("{SET} --reload"));
    replace_file(&folder, "set/c.jsonld", r#"{"t": "urn:t"}"#);
    wait_until(|| server.health()["reloads"] == 1);
}
