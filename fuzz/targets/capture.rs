//! MIME, HTTP and mail, with their encodings.

#![no_main]

use niemcl_fuzz::{capture, repeated, stretched};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| capture(&stretched(&repeated(bytes))));
