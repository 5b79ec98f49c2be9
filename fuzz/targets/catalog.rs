//! The catalog reader, and resolution through it.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| niemcl_fuzz::catalog(&niemcl_fuzz::stretched_text(text)));
