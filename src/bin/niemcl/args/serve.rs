//! The options of `serve`.

use std::net::SocketAddr;
use std::path::PathBuf;

use clap::{Args, value_parser};

use super::set::{SetArgs, parse_size};
use super::validate::JudgingArgs;

const SERVICE: &str = "The service";

#[derive(Args)]
pub struct ServeArgs {
    /// Listen on this address; port 0 picks a free one. The first line of output is the URL
    #[arg(long, value_name = "ADDRESS:PORT", default_value = "127.0.0.1:8420", value_parser = address, help_heading = SERVICE)]
    pub listen: SocketAddr,
    /// Require each request to send the token in this file, as `Authorization: Bearer TOKEN`
    #[arg(long, value_name = "FILE", help_heading = SERVICE)]
    pub token_file: Option<PathBuf>,
    /// Let other machines connect without a token
    #[arg(long, conflicts_with = "token_file", help_heading = SERVICE)]
    pub no_auth: bool,
    /// Load the settings, schemas and lists again when they change. If that fails, the old ones stay
    #[arg(long, help_heading = SERVICE)]
    pub reload: bool,
    /// Answer 413 to a larger body. The number may end in K, M or G
    #[arg(long, value_name = "BYTES", default_value = "64M", value_parser = size, help_heading = SERVICE)]
    pub max_body: u64,
    /// Answer 408 to a request that takes longer
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = value_parser!(u32).range(1..=86_400), help_heading = SERVICE)]
    pub timeout: u32,
    /// Answer 503 while this many requests are running
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = value_parser!(u16).range(1..), help_heading = SERVICE)]
    pub max_requests: u16,
    #[command(flatten)]
    pub judging: JudgingArgs,
    #[command(flatten)]
    pub set: SetArgs,
}

fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let numeric = text.replacen("localhost:", "127.0.0.1:", 1);
    numeric.parse().map_err(|_| "write an IP address and a port, as in 127.0.0.1:8420 or [::1]:0")
}

fn size(text: &str) -> Result<u64, &'static str> {
    parse_size(text).ok_or("write a whole number, which K, M or G may follow")
}
