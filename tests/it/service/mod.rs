//! `niemcl serve`, as a process on loopback.

mod access;
mod cancellation;
mod clients;
mod connections;
mod description;
mod http;
mod limits;
mod lists;
mod load;
mod privacy;
mod reload;
mod sets;
mod verdicts;

use std::fs::{self, File};
use std::io::Write;
use std::time::{Duration, Instant};

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::Value;

use crate::support::{Folder, catalog, values};
use http::{Answer, Connection, PATIENCE, Server, head, post};

const SET: &str = "--catalog set/catalog.xml";

/// A set in which `urn:l:a` has the codes `A` and `AB`.
fn set() -> Folder {
    let folder = Folder::new();
    folder
        .write("set/catalog.xml", catalog(r#"<uri name="urn:l:a" uri="a.csv"/>"#))
        .write("set/a.csv", "code,definition\nA,Apple\nAB,Apricot\n");
    folder
}

fn code(value: &str) -> String {
    values("#code", &[value])
}

/// Its standard error goes to the file `log`.
fn serve(folder: &Folder, args: &str) -> Server {
    let log = File::create(folder.path("log")).unwrap();
    Server::start(folder.command(&format!("serve {args}")).stderr(log))
        .unwrap_or_else(|error| panic!("{error}: {}", folder.read("log")))
}

/// No reader sees half of the new content.
fn replace(folder: &Folder, name: &str, content: &str) {
    folder.write("next", content);
    fs::rename(folder.path("next"), folder.path(name)).unwrap();
}

#[track_caller]
fn wait_until(mut is_so: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_so() {
        assert!(started.elapsed() < PATIENCE, "it never came to be");
        std::thread::sleep(Duration::from_millis(20));
    }
}

impl Server {
    fn ask(&self, request: impl AsRef<[u8]>) -> Answer {
        self.connect().unwrap().ask(request).unwrap()
    }

    fn get(&self, target: &str) -> Answer {
        self.ask(head(&format!("GET {target}"), &[]))
    }

    fn validate(&self, message: impl AsRef<[u8]>) -> Answer {
        self.ask(post("/validate", &[], message))
    }

    /// A request that is in flight, since the service has asked for its body.
    fn begin(&self, message: impl AsRef<[u8]>) -> Connection {
        let length = format!("Content-Length: {}", message.as_ref().len());
        let mut connection = self.connect().unwrap();
        let answer = connection.ask(head("POST /validate", &[&length, "Expect: 100-continue"]));
        assert_eq!(answer.unwrap().status, 100);
        connection
    }

    fn health(&self) -> Value {
        self.get("/health").json()["sets"][0].clone()
    }
}

impl Answer {
    #[track_caller]
    fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_else(|_| panic!("no JSON: {self:?}"))
    }

    /// The status must be this, and the body must hold `text`.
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
    head("POST /validate", &["Transfer-Encoding: chunked"])
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}
