//! The message reader, and the pass over it.

#![no_main]

use niemcl_fuzz::{message, repeated, stretched};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| message(&stretched(&repeated(bytes))));
