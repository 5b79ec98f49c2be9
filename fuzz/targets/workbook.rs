//! The workbook reader: a number format, a line end and the rows of a sheet.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| niemcl_fuzz::workbook(&niemcl_fuzz::stretched_text(text)));
