//! Access control: the `Host` header, the token, and other origins.

use serde_json::json;

use super::*;

#[test]
fn on_loopback_a_foreign_host_gets_403() {
    let server = serve(&set_folder(), SET);
    let ask = |host| server.request(request_head("GET /lists", &[]).replace("localhost", host));
    for host in ["localhost:1", "LOCALHOST", "127.0.0.1:8420", "[::1]:8420"] {
        ask(host).expect(200, "urn:l:a");
    }
    for host in ["example.org", "localhost.example.org", "127.0.0.1.example.org", ""] {
        ask(host).expect(403, "Host");
    }
    server.request("GET / HTTP/1.0\r\n\r\n").expect(403, "Host");
    server.get("http://example.org/lists").expect(403, "Host");
}

#[test]
fn a_missing_doubled_or_malformed_host_gets_400() {
    let server = serve(&set_folder(), SET);
    for target in ["/health", "/validate", "/absent", "http://localhost/health"] {
        server.request(format!("GET {target} HTTP/1.1\r\n\r\n")).expect(400, "exactly one Host");
    }
    for second in ["Host: localhost", "host: example.org", "Host:"] {
        let request = request_head("GET /health", &[second]);
        server.request(&request).expect(400, "exactly one Host");
        server.request(request.replace("HTTP/1.1", "HTTP/1.0")).expect(400, "exactly one Host");
    }
    for host in ["a@localhost", "localhost, localhost", "localhost:x", "localhost/a", "[::1"] {
        server
            .request(request_head("GET /health", &[]).replace("localhost", host))
            .expect(400, "Host");
    }
    server.request("GET /health HTTP/1.0\r\nHost: localhost\r\n\r\n").expect(200, "ok");
}

#[test]
fn no_response_has_cors_headers() {
    let server = serve(&set_folder(), SET);
    let headers = ["Origin: https://example.org", "Access-Control-Request-Method: POST"];
    for start in ["OPTIONS /validate", "GET /lists"] {
        let answer = server.request(request_head(start, &headers));
        assert!(
            !answer.headers.keys().any(|name| name.starts_with("access-control")),
            "{answer:?}"
        );
    }
}

#[test]
fn with_a_token_only_the_page_and_the_bare_status_are_open() {
    let folder = set_folder();
    folder.write("token", "s3cret\n");
    let server = serve(&folder, &format!("{SET} --token-file token"));
    for prefix in ["", "/sets/default"] {
        let requests = |headers: &[&str]| {
            let get = |route| request_head(&format!("GET {prefix}{route}"), headers).into_bytes();
            let validate = post(&format!("{prefix}/validate"), headers, message_with_code("A"));
            let with_body = |route, body: &[u8]| post(&format!("{prefix}{route}"), headers, body);
            [
                validate,
                with_body("/root", b""),
                with_body("/unzip", &crate::support::zip(&[])),
                get("/lists"),
                get("/lookup?list=urn:l:a"),
                get("/openapi.json"),
            ]
        };
        let refused: [&[&str]; 3] =
            [&[], &["Authorization: Bearer s3cre"], &["Authorization: Basic s3cret"]];
        for request in refused.into_iter().flat_map(requests) {
            server.request(request).expect(401, "token");
        }
        for request in requests(&["Authorization: Bearer s3cret"]) {
            server.request(request).expect(200, "");
        }
    }
    assert_eq!(server.get("/health").json(), json!({"status": "ok"}));
    server.get("/sets/other/health").expect(401, "token");
    server.get("/").expect(200, "<title>niemcl");
}

#[test]
fn an_open_address_needs_a_token_or_no_auth() {
    let folder = set_folder();
    // The catalog is missing, so that nothing would listen even if the address were let through.
    let run = |options| folder.run(&format!("serve --catalog absent --listen 0.0.0.0:0 {options}"));
    folder.write("token", "s3cret").write("blank", "\n");
    run("").expect(2, "add --token-file FILE, or --no-auth");
    run("--token-file blank").expect(2, "must hold the token");
    run("--token-file token").expect(2, "absent");
    run("--no-auth").expect(2, "absent");
}

#[test]
fn a_token_file_may_be_in_utf_16() {
    let folder = set_folder();
    let bytes: Vec<_> = "\u{FEFF}s3cret\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    folder.write("token", bytes);
    let server = serve(&folder, &format!("{SET} --token-file token"));
    for (header, status) in
        [("Authorization: Bearer s3cret", 200), ("Authorization: Bearer s", 401)]
    {
        server.request(post("/validate", &[header], message_with_code("A"))).expect(status, "");
    }
}
