//! `--reload`, and what happens to a served set when its files change.

use super::*;
use crate::support::{codes, message, schema, sdmx, urn};

fn reloading(folder: &Folder) -> Server {
    serve(folder, &format!("{SET} --reload"))
}

#[test]
fn without_reload_a_changed_file_affects_no_verdict() {
    let folder = set_folder();
    let server = serve(&folder, SET);
    folder.write("set/a.csv", "code\nZ\n");
    server.validate(message_with_code("A")).expect(200, VALID);
}

#[test]
fn a_changed_list_is_picked_up_and_a_request_in_flight_keeps_the_old() {
    let (folder, message) = (set_folder(), message_with_code("Z"));
    let server = serve(&folder, &format!("{SET} --reload --timeout 600"));
    let mut earlier = server.begin_request(&message);
    replace_file(&folder, "set/a.csv", "code\nZ\n");
    wait_until(|| server.health()["reloads"] == 1);
    server.validate(&message).expect(200, VALID);
    server.get("/lookup?list=urn:l:a").expect(200, r#""code": "Z""#);
    earlier.request(&message).unwrap().expect(422, INVALID);
}

#[test]
fn a_new_file_in_a_folder_of_lists_is_picked_up() {
    let folder = set_folder();
    folder.write("own/b.gc", codes("b", &["B"]));
    let server = serve(&folder, &format!("{SET} --list own --reload"));
    server.validate(message_with_code("Z")).expect(422, INVALID);
    replace_file(&folder, "own/a.gc", &codes("a", &["Z"]));
    wait_until(|| server.validate(message_with_code("Z")).status == 200);
}

#[test]
fn a_broken_catalog_keeps_the_old_set_until_it_is_fixed() {
    let folder = set_folder();
    let (server, intact) = (reloading(&folder), folder.read("set/catalog.xml"));
    replace_file(&folder, "set/catalog.xml", "<catalog");
    wait_until(|| server.get("/health").json()["status"] == "stale");
    let reason = server.health()["reload_error"].to_string();
    assert!(reason.starts_with("\"catalog.xml:1 "), "{reason}");
    assert!(folder.read("log").contains("set/catalog.xml:1"), "{}", folder.read("log"));
    server.validate(message_with_code("A")).expect(200, VALID);

    replace_file(&folder, "set/catalog.xml", &intact);
    wait_until(|| server.health()["status"] == "ok");
    assert_eq!(server.health()["reload_error"], Value::Null);
}

#[test]
fn a_list_that_is_lost_keeps_the_old_set_until_it_is_back() {
    let folder = set_folder();
    let server = reloading(&folder);
    fs::remove_file(folder.path("set/a.csv")).unwrap();
    wait_until(|| server.health()["status"] == "stale");
    server.get("/health").expect(200, "urn:l:a cannot be loaded: it leads to a.csv");
    server.validate(message_with_code("A")).expect(200, VALID);

    replace_file(&folder, "set/a.csv", "code\nZ\n");
    wait_until(|| server.health()["status"] == "ok");
    server.validate(message_with_code("A")).expect(422, INVALID);
}

#[test]
fn a_schema_that_is_lost_or_broken_keeps_the_old_set() {
    let folder = Folder::new();
    let intact = crate::support::schema(r#"<xs:element name="Root" type="xs:int"/>"#);
    folder.write("p/t.xsd", &intact).write("p/u.xsd", intact.replace("urn:t", "urn:u"));
    let server = serve(&folder, "--xsd --iepd p --reload");
    let is_stale_for = |reason: &str| server.health()["reload_error"].to_string().contains(reason);
    fs::remove_file(folder.path("p/t.xsd")).unwrap();
    wait_until(|| is_stale_for("is gone"));
    server.validate(crate::support::message("x")).expect(422, "xs:int");
    replace_file(&folder, "p/t.xsd", &intact[..intact.len() - 5]);
    wait_until(|| is_stale_for("a schema cannot be loaded: t.xsd"));
    server.validate(crate::support::message("x")).expect(422, "xs:int");
    replace_file(&folder, "p/t.xsd", &intact);
    wait_until(|| server.health()["status"] == "ok");
}

#[test]
fn a_list_that_is_emptied_keeps_the_old_set() {
    for option in ["", "--skip-empty-lists"] {
        let folder = set_folder();
        let server = serve(&folder, format!("{SET} --reload {option}").trim());
        replace_file(&folder, "set/a.csv", "code,definition\n");
        wait_until(|| server.health()["status"] == "stale");
        server.get("/health").expect(200, "urn:l:a had 2 entries, and is now empty");
        server.validate(message_with_code("A")).expect(200, VALID);
        server.validate(message_with_code("Z")).expect(422, INVALID);
    }
}

#[test]
fn a_list_that_only_messages_name_is_compared_too() {
    let folder = set_folder();
    let rewrite = r#"<rewriteURI uriStartString="urn:l:" rewritePrefix="./"/>"#;
    folder.write("set/catalog.xml", catalog(rewrite));
    let server = serve(&folder, &format!("{SET} --reload --skip-empty-lists"));
    let message = message_with_code("Z").replace("urn:l:a", "urn:l:a.csv");
    server.validate(&message).expect(422, INVALID);
    replace_file(&folder, "set/a.csv", "code,definition\nA,Apple\n");
    wait_until(|| folder.read("log").contains("a.csv: 2 entries, now 1 (1 removed)"));
    replace_file(&folder, "set/a.csv", "code,definition\n");
    wait_until(|| server.health()["status"] == "stale");
    server.validate(&message).expect(422, INVALID);
}

#[test]
fn a_constraint_that_is_lost_keeps_the_old_set() {
    let (folder, model) = (Folder::new(), "urn:sdmx:org.sdmx.infomodel.");
    let structure = format!(
        r#"<Codelist agencyID="X" id="GEO"><Code id="DE"/><Code id="FR"/></Codelist>
        <DataStructure agencyID="X" id="D"><DataStructureComponents><DimensionList><Dimension id="AREA">
        <LocalRepresentation><Enumeration>{}</Enumeration></LocalRepresentation>
        </Dimension></DimensionList></DataStructureComponents></DataStructure>"#,
        urn("GEO")
    );
    let constraint = format!(
        r#"<DataConstraint agencyID="X" id="R"><ConstraintAttachment><DataStructure>{model}datastructure.DataStructure=X:D(1.0)</DataStructure>
        </ConstraintAttachment><CubeRegion><KeyValue id="AREA"><Value>DE</Value></KeyValue></CubeRegion></DataConstraint>"#
    );
    let entry = format!(r#"<uri name="{model}registry.DataConstraint=X:R(1.0)" uri="r.xml"/>"#);
    folder.write("s.xml", sdmx(&structure)).write("set/r.xml", sdmx(&constraint));
    folder.write("set/catalog.xml", catalog(&entry));
    let server = serve(&folder, &format!("{SET} --list s.xml --reload"));
    let dimension = format!("{model}datastructure.Dimension=X:D(1.0).AREA");
    let message = message_with_code("FR").replace("urn:l:a", &dimension);
    server.validate(&message).expect(422, INVALID);
    fs::remove_file(folder.path("set/r.xml")).unwrap();
    wait_until(|| server.health()["status"] == "stale");
    server.validate(&message).expect(422, INVALID);
}

#[test]
fn a_list_that_was_empty_from_the_start_stops_no_reload() {
    let folder = set_folder();
    folder.write("set/a.csv", "code\n");
    let server = reloading(&folder);
    replace_file(&folder, "set/a.csv", "code\n\n");
    wait_until(|| folder.read("log").contains("no list or enumeration has changed"));
    assert_eq!(server.health()["status"], "ok");
}

#[test]
fn a_reload_logs_the_changed_lists_and_only_the_new_warnings() {
    let folder = set_folder();
    let _server = reloading(&folder);
    let reload = |content: &[u8], line: &str| {
        folder.write("next", content);
        fs::rename(folder.path("next"), folder.path("set/a.csv")).unwrap();
        wait_until(|| folder.read("log").contains(line));
    };
    reload(b"code,definition\nA,Apple\n", "default\n  a.csv: 2 entries, now 1 (1 removed)\n");
    reload(b"code,definition\nA,P\xeache\n", "warning[");
    reload(b"code,definition\nB,P\xeache\n", "a.csv: 1 entry, now 1 (1 added, 1 removed)\n");
    let log = folder.read("log");
    assert!(log.contains("(1 changed)") && log.matches("warning[").count() == 1, "{log}");
}

#[test]
fn a_binding_that_is_moved_to_an_empty_file_keeps_the_old_set() {
    let folder = set_folder();
    let settings = |list: &str| {
        format!(
            "version = 1\nschema = ['t.xsd']\nskip-empty-lists = true\n[[bind]]\nname = 't:Root'\nlist = '{list}'\n"
        )
    };
    folder.write("set/t.xsd", schema(r#"<xs:element name="Root" type="xs:token"/>"#));
    folder.write("set/empty.csv", "code\n").write("set/b.csv", "code\nB\n");
    folder.write("set/site.toml", settings("a.csv"));
    let server = serve(&folder, "--config set/site.toml --reload");
    replace_file(&folder, "set/site.toml", &settings("empty.csv"));
    wait_until(|| server.health()["status"] == "stale");
    server.validate(message("Z")).expect(422, INVALID);
    replace_file(&folder, "set/site.toml", &settings("b.csv"));
    wait_until(|| folder.read("log").contains("the settings file has changed"));
    server.validate(message("B")).expect(200, VALID);
}
