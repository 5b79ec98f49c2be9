//! What the set denies, and what a request may deny in addition.

use super::*;
use crate::support::{message, schema};

/// A set with a schema, and a message in which one value is checked and `t:OtherCode` is not.
fn incomplete() -> (Folder, String) {
    let folder = set_folder();
    let elements = r#"<xs:element name="Root"/><xs:element name="V"/>
        <xs:element name="OtherCode" type="xs:token"/>"#;
    folder.write("set/t.xsd", schema(elements));
    (folder, message(r#"<t:V cli:codeListURI="urn:l:a">A</t:V><t:OtherCode>X</t:OtherCode>"#))
}

fn ask(server: &Server, query: &str, message: &str) -> Response {
    server.request(post(&format!("/validate?{query}"), &[], message))
}

#[test]
fn a_request_denies_unchecked_content_for_itself_alone() {
    let (folder, message) = incomplete();
    let server = serve(&folder, &format!("{SET} --schema set/t.xsd"));
    ask(&server, "deny-unchecked=true", &message).expect(422, "unchecked-content");
    ask(&server, "deny-unchecked&deny-unchecked=false", &message).expect(422, "unchecked-content");
    server.validate(&message).expect(200, r#""complete": false"#);
    ask(&server, "deny-unchecked=yes", &message).expect(400, "true or false");
}

#[test]
fn a_request_cannot_relax_the_set() {
    let (folder, incomplete) = incomplete();
    let server =
        serve(&folder, &format!("{SET} --schema set/t.xsd --deny-unchecked --deny-warnings"));
    ask(&server, "deny-unchecked=false", &incomplete).expect(422, "unchecked-content");
    ask(&server, "deny-warnings=false", &message("")).expect(422, "no-bindings");
    ask(&server, "allow-unchecked=no-list", &incomplete).expect(400, "no parameter");
}

#[test]
fn a_gap_that_the_set_allows_is_allowed_in_a_strict_request() {
    let (folder, message) = incomplete();
    let server = serve(&folder, &format!("{SET} --schema set/t.xsd --allow-unchecked no-list"));
    ask(&server, "deny-unchecked=true", &message).expect(200, r#""allowed": true"#);
}

#[test]
fn a_request_that_denies_warnings_gets_the_report_of_a_set_that_does() {
    let folder = set_folder();
    let import = r#"<xs:import namespace="urn:absent" schemaLocation="absent.xsd"/>"#;
    folder.write("set/t.xsd", schema(&format!(r#"{import}<xs:element name="Root"/>"#)));
    let options = format!("{SET} --schema set/t.xsd");
    let (lenient, strict) =
        (serve(&folder, &options), serve(&folder, &format!("{options} --deny-warnings")));
    let answer = ask(&lenient, "deny-warnings=true", &message(""));
    answer.expect(422, "no-bindings");
    assert_eq!(answer.json()["findings"][0]["severity"], "error");
    assert_eq!(answer.body, strict.validate(message("")).body);
    assert_eq!(lenient.validate(message("")).json()["findings"][0]["severity"], "warning");
}

#[test]
fn payloads_are_judged_if_the_service_is_told_to() {
    let folder = set_folder();
    let root = r#"<xs:element name="Root"><xs:complexType><xs:sequence>
        <xs:any processContents="skip"/></xs:sequence></xs:complexType></xs:element>
        <xs:element name="V" type="xs:token"/>"#;
    folder.write("set/t.xsd", schema(root));
    let options = format!("{SET} --schema set/t.xsd --bind t:V=urn:l:a");
    let message = message("<t:V>Z</t:V>");
    serve(&folder, &options).validate(&message).expect(200, r#""reason": "payload""#);
    let server = serve(&folder, &format!("{options} --payloads"));
    server.validate(&message).expect(422, "code-not-in-list");
}
