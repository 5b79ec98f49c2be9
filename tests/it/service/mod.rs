//! Tests of `niemcl serve`, run as a process on loopback.
//!
//! `http` has the `Server` and a minimal client. This file adds the set and the requests that the
//! tests share.

mod access;
mod cancellation;
mod clients;
mod connections;
mod http;
mod limits;
mod lists;
mod load;
mod openapi;
mod page;
mod privacy;
mod reload;
mod sets;
mod strictness;
mod verdicts;

use std::fs::{self, File};
use std::io::Write;
use std::time::{Duration, Instant};

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::Value;

use crate::support::{Folder, catalog, values};
use http::{Connection, MAX_WAIT, Response, Server, post, request_head};

const SET: &str = "--catalog set/catalog.xml";

/// A set in which `urn:l:a` has the codes `A` and `AB`.
fn set_folder() -> Folder {
    let folder = Folder::new();
    folder
        .write("set/catalog.xml", catalog(r#"<uri name="urn:l:a" uri="a.csv"/>"#))
        .write("set/a.csv", "code,definition\nA,Apple\nAB,Apricot\n");
    folder
}

/// A message with one value, which is bound to `urn:l:a`.
fn message_with_code(value: &str) -> String {
    values("#code", &[value])
}

/// Starts the service in `folder`. Its standard error goes to the file `log`.
fn serve(folder: &Folder, args: &str) -> Server {
    let log = File::create(folder.path("log")).unwrap();
    Server::start(folder.command(&format!("serve {args}")).stderr(log))
        .unwrap_or_else(|error| panic!("{error}: {}", folder.read("log")))
}

/// Replaces a file atomically, so that the service never reads half of the new content.
fn replace_file(folder: &Folder, name: &str, content: &str) {
    folder.write("next", content);
    fs::rename(folder.path("next"), folder.path(name)).unwrap();
}

#[track_caller]
fn wait_until(mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < MAX_WAIT, "the condition never became true");
        std::thread::sleep(Duration::from_millis(20));
    }
}

impl Server {
    fn request(&self, request: impl AsRef<[u8]>) -> Response {
        self.connect().unwrap().request(request).unwrap()
    }

    fn get(&self, target: &str) -> Response {
        self.request(request_head(&format!("GET {target}"), &[]))
    }

    fn validate(&self, message: impl AsRef<[u8]>) -> Response {
        self.request(post("/validate", &[], message))
    }

    /// Sends only the head of a request for `message`, and waits for `100 Continue`. The request then
    /// counts as in flight.
    fn begin_request(&self, message: impl AsRef<[u8]>) -> Connection {
        let length = format!("Content-Length: {}", message.as_ref().len());
        let mut connection = self.connect().unwrap();
        let answer =
            connection.request(request_head("POST /validate", &[&length, "Expect: 100-continue"]));
        assert_eq!(answer.unwrap().status, 100);
        connection
    }

    fn health(&self) -> Value {
        self.get("/health").json()["sets"][0].clone()
    }
}

impl Response {
    #[track_caller]
    fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_else(|_| panic!("no JSON: {self:?}"))
    }

    /// Asserts the status, that the body contains `text`, and that an error is a problem document.
    #[track_caller]
    fn expect(&self, status: u16, text: &str) {
        assert!(self.status == status && self.body.contains(text), "{self:?}");
        let is_problem = self.headers["content-type"] == "application/problem+json";
        assert_eq!(is_problem, ![200, 422].contains(&status), "{self:?}");
        if is_problem {
            assert_eq!(self.json()["status"], status);
        }
    }
}

const VALID: &str = r#""valid": true"#;
const INVALID: &str = r#""valid": false"#;

fn chunk(text: &str) -> String {
    format!("{:x}\r\n{text}\r\n", text.len())
}

fn chunked_head() -> String {
    request_head("POST /validate", &["Transfer-Encoding: chunked"])
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}
