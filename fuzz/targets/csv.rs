//! The CSV reader, with the decoding of its bytes.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| niemcl_fuzz::list_file(&niemcl_fuzz::stretched(bytes)));
