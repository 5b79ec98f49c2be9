//! The ways in which a message can be packed for sending, and then captured.

use std::io::Write;

use base64::Engine;
use flate2::Compression;
use flate2::write::GzEncoder;

const SOUND: &str = r#"<Color xmlns="urn:t">A</Color>"#;

/// One layer of MIME, HTTP or compression.
#[derive(Clone, Copy, Debug)]
pub enum Transport {
    OnlyPart,
    SecondPart,
    BeforeRootPart,
    Base64Part,
    QuotedPrintablePart,
    MailAttachment,
    AfterClosingBoundary,
    Request,
    SecondRequest,
    Chunked,
    GzipEncoded,
}

/// A MIME entity: header lines, and a body.
struct Entity {
    headers: String,
    body: Vec<u8>,
}

impl Entity {
    fn of_message(text: &str) -> Self {
        let syntax = if text.starts_with('{') { "json" } else { "xml" };
        Self { headers: format!("Content-Type: application/{syntax}\r\n"), body: text.into() }
    }

    fn with(self, header: &str) -> Self {
        Self { headers: format!("{}{header}\r\n", self.headers), ..self }
    }

    fn bytes(&self) -> Vec<u8> {
        [self.headers.as_bytes(), b"\r\n", &self.body].concat()
    }

    fn request(self) -> Vec<u8> {
        let length = format!("Content-Length: {}", self.body.len());
        [b"POST /in HTTP/1.1\r\n".to_vec(), self.with(&length).bytes()].concat()
    }
}

fn multipart(kind: &str, depth: usize, parts: &[Entity]) -> Entity {
    let mut body = Vec::new();
    for part in parts {
        body.extend(
            [format!("--b{depth}\r\n").into_bytes(), part.bytes(), b"\r\n".into()].concat(),
        );
    }
    body.extend(format!("--b{depth}--\r\n").bytes());
    Entity { headers: format!("Content-Type: multipart/{kind}; boundary=b{depth}\r\n"), body }
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

impl Transport {
    pub const ALL: &[Self] = &[
        Self::OnlyPart,
        Self::SecondPart,
        Self::BeforeRootPart,
        Self::Base64Part,
        Self::QuotedPrintablePart,
        Self::MailAttachment,
        Self::AfterClosingBoundary,
        Self::Request,
        Self::SecondRequest,
        Self::Chunked,
        Self::GzipEncoded,
    ];

    /// Makes `inner` a part of a multipart. `None` for a layer that can only be the outermost.
    fn as_part(self, inner: &Entity, depth: usize) -> Option<Entity> {
        let part = |body| Entity { headers: inner.headers.clone(), body };
        let (own, sound) = (part(inner.body.clone()), Entity::of_message(SOUND));
        // RFC 2045, section 6.4: a multipart is never encoded.
        let is_leaf = !inner.headers.contains("multipart");
        Some(match self {
            Self::SecondPart => multipart("related", depth, &[sound, own]),
            Self::BeforeRootPart => multipart(
                "related; start=\"<root>\"",
                depth,
                &[own, sound.with("Content-ID: <root>")],
            ),
            Self::Base64Part if is_leaf => {
                let encoded = part(base64::prelude::BASE64_STANDARD.encode(&inner.body).into());
                multipart("mixed", depth, &[encoded.with("Content-Transfer-Encoding: base64")])
            }
            Self::QuotedPrintablePart if is_leaf => {
                let encoded = inner.body.iter().map(|byte| format!("={byte:02X}=\r\n"));
                let encoded = part(encoded.collect::<String>().into());
                multipart(
                    "mixed",
                    depth,
                    &[encoded.with("Content-Transfer-Encoding: quoted-printable")],
                )
            }
            Self::MailAttachment => {
                let text =
                    Entity { headers: "Content-Type: text/plain\r\n".into(), body: "Hello".into() };
                multipart("mixed", depth, &[text, own])
            }
            Self::OnlyPart | Self::Base64Part | Self::QuotedPrintablePart => {
                multipart("related", depth, &[own])
            }
            _ => return None,
        })
    }

    fn as_capture(self, inner: Entity) -> Vec<u8> {
        let sound = Entity::of_message(SOUND);
        match self {
            Self::AfterClosingBoundary => [
                multipart("related", 9, &[sound]).bytes(),
                multipart("related", 9, &[inner]).bytes(),
            ]
            .concat(),
            Self::SecondRequest => [sound.request(), inner.request()].concat(),
            Self::GzipEncoded => {
                Entity { body: gzip(&inner.body), ..inner }.with("Content-Encoding: gzip").request()
            }
            Self::Chunked => {
                let chunk = |bytes: &[u8]| {
                    [format!("{:x}\r\n", bytes.len()).as_bytes(), bytes, b"\r\n"].concat()
                };
                let body = inner.body.chunks(50).chain([&[][..]]).flat_map(chunk).collect();
                let entity = Entity { body, ..inner }.with("Transfer-Encoding: chunked");
                [b"POST /in HTTP/1.1\r\n".to_vec(), entity.bytes()].concat()
            }
            _ => inner.request(),
        }
    }
}

/// The bytes of `message` after `transports`, which go from the innermost outwards.
pub fn send(message: String, transports: &[Transport]) -> Vec<u8> {
    let mut entity = Entity::of_message(&message);
    for (depth, transport) in transports.iter().enumerate() {
        match transport.as_part(&entity, depth) {
            Some(outer) => entity = outer,
            None => return transport.as_capture(entity),
        }
    }
    if transports.is_empty() { entity.body } else { entity.bytes() }
}
