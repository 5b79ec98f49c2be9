//! The value parsers: two type numbers, a value, a line end and a cell.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| niemcl_fuzz::values(&niemcl_fuzz::stretched(bytes)));
