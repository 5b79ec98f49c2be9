//! The message reader, and the pass over it.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| niemcl_fuzz::message(&niemcl_fuzz::stretched(bytes)));
