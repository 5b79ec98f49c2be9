//! When a connection stays open, and when an answer announces its end.

use std::io::Read;
use std::net::Shutdown;

use super::*;

#[track_caller]
fn assert_closes(server: &Server, request: impl AsRef<[u8]>, status: u16) {
    let mut connection = server.connect().unwrap();
    let answer = connection.request(request).unwrap();
    let header = answer.headers.get("connection").map(String::as_str);
    assert_eq!((answer.status, header), (status, Some("close")), "{answer:?}");
    assert_eq!(connection.0.read(&mut [0]).unwrap(), 0);
}

#[test]
fn an_answer_that_leaves_the_body_unread_says_that_the_connection_closes() {
    let folder = set_folder();
    folder.write("token", "s3cret");
    let server = serve(&folder, &format!("{SET} --token-file token --max-body 1K"));
    let token = "Authorization: Bearer s3cret";
    let cases: [(&str, &[&str], u16); 9] = [
        ("GET /health", &[], 200),
        ("GET /lookup?list=urn:l:a", &[token], 200),
        ("POST /validate?format=pdf", &[token], 400),
        ("POST /validate", &[token, "Host: localhost"], 400),
        ("POST /validate", &[], 401),
        ("POST http://example.org/validate", &[token], 403),
        ("POST /absent", &[token], 404),
        ("POST /lists", &[token], 405),
        ("POST /validate", &[token, "Content-Encoding: br"], 415),
    ];
    for (start, headers, status) in cases {
        let with = |framing: &[&str]| request_head(start, &[headers, framing].concat());
        assert_closes(&server, with(&["Content-Length: 4"]) + "<a/>", status);
        assert_closes(&server, with(&["Content-Length: 4", "Expect: 100-continue"]), status);
        assert_closes(&server, with(&["Transfer-Encoding: chunked"]) + &chunk("<a"), status);
        let kept_alive = with(&["Content-Length: 4", "Connection: keep-alive"]);
        assert_closes(&server, kept_alive.replace("HTTP/1.1", "HTTP/1.0"), status);
    }
    let chunked = request_head("POST /validate", &[token, "Transfer-Encoding: chunked"]);
    assert_closes(&server, post("/validate", &[token], " ".repeat(2048)), 413);
    assert_closes(&server, chunked.clone() + &chunk(&" ".repeat(2048)), 413);
    assert_closes(&server, chunked + "zz\r\n", 400);
    assert_closes(&server, "not HTTP\r\n\r\n", 400);
}

#[test]
fn a_408_and_a_503_say_that_the_connection_closes() {
    assert_closes(&serve(&set_folder(), &format!("{SET} --timeout 1")), chunked_head(), 408);
    let server = serve(&set_folder(), &format!("{SET} --max-requests 1"));
    let _in_flight = server.begin_request("never sent");
    assert_closes(&server, post("/validate", &[], message_with_code("A")), 503);
}

#[test]
fn a_connection_stays_open_when_no_body_is_left_unread() {
    let server = serve(&set_folder(), SET);
    let mut connection = server.connect().unwrap();
    for (request, status) in [
        (post("/validate", &[], message_with_code("A")), 200),
        (post("/validate", &[], "<a></b>".to_owned() + &" ".repeat(1 << 20)), 422),
        ((chunked_head() + &chunk(&message_with_code("Z")) + &chunk("")).into_bytes(), 422),
        (post("/lists", &[], ""), 405),
        (request_head("GET /absent", &[]).into_bytes(), 404),
        (request_head("GET /health", &[]).into_bytes(), 200),
    ] {
        let answer = connection.request(request).unwrap();
        assert_eq!((answer.status, answer.headers.get("connection")), (status, None));
    }
}

#[test]
fn a_client_that_closes_its_sending_side_still_gets_a_quick_verdict() {
    let server = serve(&set_folder(), SET);
    let mut connection = server.connect().unwrap();
    connection.send(post("/validate", &[], message_with_code("A"))).unwrap();
    connection.0.get_ref().shutdown(Shutdown::Write).unwrap();
    connection.request("").unwrap().expect(200, VALID);
}
