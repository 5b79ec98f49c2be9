//! A running service, and a client that sends exactly the bytes it is given. The benchmark uses
//! them too.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Error, Read, Result, Write};
use std::net::{SocketAddr, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

/// The longest that a test waits. Only a failing test reaches it.
pub const MAX_WAIT: Duration = Duration::from_secs(60);

/// A running `niemcl serve`. The process is killed when this is dropped.
pub struct Server {
    pub process: Child,
    pub address: SocketAddr,
}

impl Server {
    /// `command` is `niemcl serve` and its options.
    pub fn start(command: &mut Command) -> Result<Self> {
        let mut process =
            command.args(["--listen", "127.0.0.1:0"]).stdout(Stdio::piped()).spawn()?;
        let mut line = String::new();
        if let Some(out) = &mut process.stdout {
            BufReader::new(out).read_line(&mut line)?;
        }
        let address = line.trim_end().strip_prefix("http://").and_then(|rest| rest.parse().ok());
        Ok(Self { process, address: address.ok_or_else(|| Error::other("it gave no URL"))? })
    }

    pub fn connect(&self) -> Result<Connection> {
        let stream = TcpStream::connect(self.address)?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(MAX_WAIT))?;
        stream.set_write_timeout(Some(MAX_WAIT))?;
        Ok(Connection(BufReader::new(stream)))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

pub struct Connection(pub BufReader<TcpStream>);

#[derive(Debug)]
pub struct Response {
    pub status: u16,
    pub headers: BTreeMap<String, String>,
    pub body: String,
}

impl Connection {
    pub fn send(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.0.get_mut().write_all(bytes.as_ref())
    }

    /// Sends a request, or the rest of one, and reads the response.
    pub fn request(&mut self, bytes: impl AsRef<[u8]>) -> Result<Response> {
        self.send(bytes)?;
        let status = self.line()?.split(' ').nth(1).and_then(|code| code.parse().ok());
        let status = status.ok_or_else(|| Error::other("no answer came"))?;
        let mut answer = Response { status, headers: BTreeMap::new(), body: String::new() };
        while let Some((name, value)) = self.line()?.split_once(':') {
            answer.headers.insert(name.to_lowercase(), value.trim().to_owned());
        }
        let length = answer.headers.get("content-length").map_or(Ok(0), |length| length.parse());
        let mut body = vec![0; length.map_err(Error::other)?];
        self.0.read_exact(&mut body)?;
        answer.body = String::from_utf8(body).map_err(Error::other)?;
        Ok(answer)
    }

    fn line(&mut self) -> Result<String> {
        let mut line = String::new();
        self.0.read_line(&mut line).map(|_| line)
    }
}

/// The head of a request. `method_and_target` is, for example, `GET /lists`.
pub fn request_head(method_and_target: &str, headers: &[&str]) -> String {
    let headers: String = headers.iter().map(|header| format!("{header}\r\n")).collect();
    format!("{method_and_target} HTTP/1.1\r\nHost: localhost\r\n{headers}\r\n")
}

pub fn post(target: &str, headers: &[&str], body: impl AsRef<[u8]>) -> Vec<u8> {
    let length = format!("Content-Length: {}", body.as_ref().len());
    let head = request_head(&format!("POST {target}"), &[headers, &[&length]].concat());
    [head.as_bytes(), body.as_ref()].concat()
}
