//! The SDMX readers of lists and structures, and the grammar. The seeds lead to them.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| niemcl_fuzz::sdmx(&niemcl_fuzz::stretched_text(text)));
