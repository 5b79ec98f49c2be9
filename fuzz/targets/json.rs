//! The reader of JSON messages, with their contexts.

#![no_main]

use niemcl_fuzz::{json, repeated, stretched};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| json(&stretched(&repeated(bytes))));
