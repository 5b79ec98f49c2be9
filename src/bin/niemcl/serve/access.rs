//! Access control: the checks of the `Host` header and of the bearer token.

use std::net::IpAddr;
use std::path::Path;

use axum::extract::Request;
use axum::http::uri::Authority;
use axum::http::{HeaderMap, StatusCode, Version, header};
use sha2::{Digest, Sha256};

use super::problem::Problem;
use crate::CommandError;
use crate::args::ServeArgs;

/// What a request must present, given `--listen` and `--token-file`.
pub struct Access {
    is_on_loopback: bool,
    /// Digests are compared, so that the time of a comparison reveals nothing about the token.
    token_digest: Option<[u8; 32]>,
}

impl Access {
    pub fn new(args: &ServeArgs) -> Result<Self, CommandError> {
        let is_on_loopback = is_loopback(args.listen.ip());
        if !is_on_loopback && args.token_file.is_none() && !args.no_auth {
            return Err(CommandError::Usage(format!(
                "other machines could reach {}: add --token-file FILE, or --no-auth to let anyone in",
                args.listen
            )));
        }
        let token = args.token_file.as_deref().map(read_token).transpose()?;
        Ok(Self { is_on_loopback, token_digest: token.map(|token| Sha256::digest(token).into()) })
    }

    /// On loopback, only a local `Host` is accepted. That stops DNS rebinding, in which a web page's
    /// own name is pointed at 127.0.0.1 so that a browser lets the page call the service.
    pub fn check_host(&self, request: &Request) -> Result<(), Problem> {
        let is_local_request = host_header(request)?.is_some_and(is_local)
            && request.uri().authority().cloned().is_none_or(is_local);
        if is_local_request || !self.is_on_loopback {
            return Ok(());
        }
        let detail = "on loopback, the Host header must be localhost or a loopback address";
        Err(Problem::new(StatusCode::FORBIDDEN, detail))
    }

    pub fn check_token(&self, headers: &HeaderMap) -> Result<(), Problem> {
        let Some(expected) = &self.token_digest else { return Ok(()) };
        let detail = match bearer_token(headers) {
            Some(token) if Sha256::digest(token) == *expected => return Ok(()),
            Some(_) => "the token is wrong",
            None => "this service needs a token: send the header Authorization: Bearer TOKEN",
        };
        Err(Problem::new(StatusCode::UNAUTHORIZED, detail))
    }
}

fn read_token(file: &Path) -> Result<String, CommandError> {
    let bytes = std::fs::read(file).map_err(|error| niemcl::Error::unreadable(file, error))?;
    // A byte-order mark overrides UTF-8. The `>` of Windows PowerShell writes UTF-16 with one.
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
    let token = text.trim();
    if token.is_empty() || !token.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Err(CommandError::Usage(format!(
            "{} must hold the token and nothing else: one line of ASCII, without spaces",
            file.display()
        )));
    }
    Ok(token.to_owned())
}

/// The `Host` header, under RFC 9112, section 3.2. It may be empty, or in HTTP/1.0 absent.
fn host_header(request: &Request) -> Result<Option<Authority>, Problem> {
    let mut hosts = request.headers().get_all(header::HOST).iter();
    let host = match (hosts.next(), hosts.next()) {
        (None, _) if request.version() == Version::HTTP_10 => return Ok(None),
        (Some(host), None) if host.is_empty() => return Ok(None),
        (Some(host), None) => host,
        _ => return Err(Problem::bad_request("the request must have exactly one Host header")),
    };
    // `Authority` also takes a user's name, and any text as a port.
    let is_host_and_port = |authority: &Authority| {
        let port = authority.as_str().strip_prefix(authority.host());
        port.is_some_and(|port| port.bytes().skip(1).all(|byte| byte.is_ascii_digit()))
            && !authority.as_str().contains('@')
    };
    let authority = Authority::try_from(host.as_bytes()).ok().filter(is_host_and_port);
    let detail = "the Host header must be a name or an address, which a port may follow";
    authority.map(Some).ok_or_else(|| Problem::bad_request(detail))
}

fn bearer_token(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then_some(token.trim())
}

/// Any port is accepted, since a tunnel can forward another port to the service's.
fn is_local(authority: Authority) -> bool {
    let host = authority.host().trim_matches(['[', ']']);
    let has_user = authority.as_str().contains('@');
    !has_user && (host.eq_ignore_ascii_case("localhost") || host.parse().is_ok_and(is_loopback))
}

fn is_loopback(address: IpAddr) -> bool {
    address.to_canonical().is_loopback()
}
