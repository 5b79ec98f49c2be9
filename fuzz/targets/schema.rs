//! The schema loader, and type assignment under what it loads.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| niemcl_fuzz::schema(&niemcl_fuzz::stretched_text(text)));
