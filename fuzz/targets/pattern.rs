//! XML Schema patterns: compiling one, and matching values against it.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| niemcl_fuzz::pattern(&niemcl_fuzz::stretched_text(text)));
