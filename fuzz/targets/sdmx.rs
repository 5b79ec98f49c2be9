//! The SDMX reader. The seeds and the dictionary lead to it.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| niemcl_fuzz::list(&niemcl_fuzz::stretched_text(text)));
