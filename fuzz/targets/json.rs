//! The reader of JSON messages, with their contexts.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| niemcl_fuzz::json(&niemcl_fuzz::stretched(bytes)));
